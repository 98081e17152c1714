"""drainfit.pool: the site that some plots make together."""

import os
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd

from drainfit.api.arguments import as_keys, named_scenarios, page_file, shown_units, warn_of
from drainfit.api.fitted_plot import FittedPlot, as_frame
from drainfit.area.summary import summarise
from drainfit.config.base import Settings
from drainfit.config.messages import validated
from drainfit.config.reference import lists_keys
from drainfit.config.scenario import Scenario
from drainfit.config.study import BetweenPlots, Study
from drainfit.errors import DrainfitError, listing, suggestion
from drainfit.report.overview_figures import site_figures
from drainfit.report.overview_page import ShownSite, site_page
from drainfit.report.pages import Pooling
from drainfit.results.tables import site_tables, study_tables
from drainfit.results.writing import write_text
from drainfit.site.design import design_site, summarise_site
from drainfit.site.members import IN_ERROR, Site
from drainfit.site.pooling import site_parameters
from drainfit.site.result import SiteSummary


class _Prior(Settings):
    between_plots: BetweenPlots


class FittedSite:
    """The pooled plots of one site, as `drainfit.pool` and `FinishedRun.sites` return them.

    Its tables have the columns of the workflow's CSV files, in metres and days.

    Examples
    --------
    The examples of this class go on with the ``site`` from that of `drainfit.pool`.

    >>> site
    Site Pilot, of the plots north.
    """

    def __init__(
        self,
        name: str,
        plots: dict[str, FittedPlot],
        study: Study | None,
        between_plots: float | None = None,
    ) -> None:
        self._name, self._plots = name, plots
        self._study, self._between_plots = study, between_plots

    @cached_property
    def _site(self) -> Site:
        sound = {
            name: plot._analysis
            for name, plot in self._plots.items()
            if plot._summary.status != "error"
        }
        settings = self._study or next(iter(sound.values()), None)
        if settings is None:
            raise DrainfitError("Every plot has an error, so there is nothing to pool.")
        plots = dict.fromkeys(self._plots.keys() - sound.keys(), IN_ERROR) | {
            name: analysis.as_member()
            for name, analysis in sound.items()
            if not analysis.plot.is_field
        }
        prior = self._between_plots or settings.between_plots
        return Site.of(
            self._name, dict(sorted(plots.items())), prior, settings.confidence, settings.seed
        )

    @property
    def _scenarios(self) -> dict[str, Scenario]:
        """The scenarios of the study, or else those that the plots were calibrated with."""
        if self._study:
            return self._study.scenarios_of_site(self._name)
        sound = (plot for plot in self._plots.values() if plot._summary.status != "error")
        return {name: asked for plot in sound for name, asked in plot._analysis.asked.items()}

    @property
    def parameters(self) -> pd.DataFrame:
        """The site's mean soil, the spread between its plots, and the soil of a new field.

        Returns
        -------
        pandas.DataFrame
            The rows of a site's parameters.csv. ``lower`` and ``upper`` bound the credible interval
            of the mean, and ``new_field_lower`` and ``new_field_upper`` the prediction interval of
            a field that was not measured. ``spread`` is the factor of one standard deviation.

        Examples
        --------
        One plot says nothing of the spread, which so stays at its prior:

        >>> site.parameters.set_index("parameter").spread.round(2).to_dict()["conductivity"]
        1.2
        """
        return as_frame(
            site_tables(SiteSummary(self._name, {}, site_parameters(self._site)))["parameters.csv"]
        )

    @lists_keys(Scenario)
    def design(self, **keys: Any) -> pd.DataFrame:
        """Design drains for the site's mean soil, and for a field that was not measured.

        Parameters
        ----------
        **keys
            The keys of a scenario in the config, which are listed below. Give two of
            ``discharge``, ``water_table_depth`` (or ``head``) and ``spacing``. A dot stands for a
            dict, and bare numbers are in metres and days. Without keys, the scenarios of the study
            or of the plots are answered.

        Returns
        -------
        pandas.DataFrame
            The rows of site_design.csv: the ``spacing`` [m] with its interval and the
            ``recommended`` one, for the scopes ``site_mean`` and ``new_field``. Lay drains by the
            second.

        Other Parameters
        ----------------
        {keys}

        Warns
        -----
        DrainfitWarning
            Of whatever the report would warn of.

        Examples
        --------
        With one plot, both estimates are that plot's; only their intervals are wider:

        >>> site.design(**arable).set_index("scope").spacing.round(1).to_dict()
        {'site_mean': 28.7, 'new_field': 28.7}
        """
        scenarios = (not keys and self._scenarios) or {"design": validated(Scenario, as_keys(keys))}
        designs = {name: design_site(self._site, asked)[0] for name, asked in scenarios.items()}
        warn_of(dict.fromkeys(check for design in designs.values() for check in design.checks))
        return as_frame(study_tables([], [SiteSummary(self._name, designs, [])])["site_design"])

    def field(self, name: str) -> FittedPlot:
        r"""Design for one of the pooled plots that has only auger holes.

        Parameters
        ----------
        name : str
            Name of that plot.

        Returns
        -------
        FittedPlot
            The plot, with its designs made from this site.

        Raises
        ------
        DrainfitError
            If the site has no plot of that name with only auger holes.

        Examples
        --------
        The hole of Ritzema (1994), Table 12.4. The measured plot has no holes to compare it with,
        so with the same pipes the field gets the estimate of any new field:

        >>> import pathlib, tempfile
        >>> sheet = "hole,seconds,water_depth,radius,hole_depth,water_table_depth\n"
        >>> sheet += "A,0,145.2,4,240,114\nA,50,139.6,,,\n"
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     file = pathlib.Path(folder, "holes.csv")
        ...     _ = file.write_text(sheet)
        ...     east = drainfit.calibrate(name="east", auger_holes={"file": file, "unit": "cm"})
        >>> field = drainfit.pool([plot, east], between_plots=1.2).field("east")
        >>> field.design(**arable, radius=0.1).query("adopted").spacing.round(1).item()
        28.7
        """
        fields = {
            key: plot
            for key, plot in self._plots.items()
            if plot._summary.status != "error" and plot._analysis.plot.is_field
        }
        if name not in fields:
            raise DrainfitError(
                f'There is no plot "{name}" with auger holes alone. The site has: '
                f"{listing(fields) or 'none'}.{suggestion(str(name), fields)}"
            )
        alone = fields[name]._analysis
        analysis = replace(alone, site=self._site).with_scenarios(alone.asked)
        return FittedPlot(summarise(analysis), lambda: analysis, fields[name]._units)

    def report(
        self,
        file: str | os.PathLike[str],
        design: Mapping[str, Mapping[str, Any]] | None = None,
        units: str | None = None,
    ) -> Path:
        """Write the site's report, as one web page.

        Parameters
        ----------
        file : str or path
            Where to write it. The name must end in ``.html``.
        design : dict, optional
            Scenarios by name, each with the keys of `design`, to show in place of the site's.
        units : {"metric", "us"}, optional
            Units of the page. By default they are those of the study.

        Returns
        -------
        pathlib.Path
            The file that was written.

        Examples
        --------
        >>> import tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     site.report(f"{folder}/site.html").is_file()
        True
        """
        path, site = page_file(file), self._site
        shown = shown_units(units, next(iter(self._plots.values()))._units)
        scenarios = self._scenarios if design is None else named_scenarios(design)
        summary, sections = summarise_site(site, scenarios, drawn=True)
        pictures = site_figures(summary, sections, site.confidence, shown)
        # The warnings about a plot's scenarios do not concern those that replace them.
        plots = []
        for name, plot in self._plots.items():
            checks = [c for c in plot._summary.checks if design is None or not c.scenario]
            plots.append(replace(plot._summary, plot=name, checks=checks))
        pooling = Pooling(site.between_plots, site.seed, scenarios)
        page = site_page(ShownSite(summary, pictures), plots, site.confidence, shown, pooling)
        write_text(path, page)
        return path

    def __repr__(self) -> str:
        return f"Site {self._name or 'without a name'}, of the plots {listing(self._plots)}."

    def _repr_html_(self) -> str:
        return f"<p><strong>{escape(repr(self))}</strong></p>{self.parameters.to_html()}"


def pool(
    plots: Iterable[FittedPlot] | Mapping[str, FittedPlot] | FittedPlot,
    /,
    *,
    name: str = "site",
    between_plots: float | None = None,
) -> FittedSite:
    """Pool plots into a site, to design for fields that were not measured.

    Parameters
    ----------
    plots : FittedPlot, or a list or dict of them
        One plot or more, from `calibrate` or `open_results`. Plots with the same name are numbered.
    name : str, default "site"
        Name of the site in its tables and its report.
    between_plots : float, optional
        The prior for how much plots differ: the factor of one standard deviation in flow at equal
        head, from 1 to 10. By default it is that of the first plot's study, which is 1.35 unless
        its config sets another. The confidence and the seed are always the first plot's.

    Returns
    -------
    FittedSite
        The site, with its mean soil, its designs and its report.

    Raises
    ------
    DrainfitError
        If `plots` is empty, or holds anything but plots.

    Notes
    -----
    The plots are pooled in a random-effects model of the logarithm of their flow at equal head:

    .. math:: y_i = m + u_i + e_i

    Here m is the site's mean, uᵢ the random effect of plot i, and eᵢ the error of its calibration.
    A new field has a new random effect. The manual's page on sites gives the distributions.

    Examples
    --------
    With the ``plot`` from the example of `calibrate`:

    >>> site = drainfit.pool([plot], name="Pilot", between_plots=1.2)
    >>> site.design().query("scope == 'new_field'").spacing.round(1).item()
    28.7
    """
    if isinstance(plots, Mapping):
        plots = plots.values()
    given = list(plots) if isinstance(plots, Iterable) else [plots]
    if not given or not all(isinstance(plot, FittedPlot) for plot in given):
        raise DrainfitError(
            "pool takes a list of one plot or more, from calibrate or open_results."
        )
    if between_plots is not None:
        between_plots = validated(_Prior, as_keys({"between_plots": between_plots})).between_plots
    counts, named = Counter(plot._summary.plot for plot in given), {}
    for number, plot in enumerate(given, 1):
        label = plot._summary.plot
        named[label if counts[label] == 1 else f"{label} (no. {number})"] = plot
    return FittedSite(str(name), named, None, between_plots)
