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
    """The plots of one site, pooled. Its tables have the columns of the workflow's CSV files."""

    def __init__(
        self,
        name: str,
        plots: dict[str, FittedPlot],
        study: Study | None,
        between_plots: float | None = None,
    ) -> None:
        self._name, self._plots, self._study, self._between_plots = (
            name,
            plots,
            study,
            between_plots,
        )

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
        """Those of the study; or else those that the plots were calibrated with."""
        if self._study:
            return self._study.scenarios_of_site(self._name)
        sound = (plot for plot in self._plots.values() if plot._summary.status != "error")
        return {name: own for plot in sound for name, own in plot._analysis.asked.items()}

    @property
    def parameters(self) -> pd.DataFrame:
        """The mean soil with its interval, the spread between plots, and a new field's interval."""
        return as_frame(
            site_tables(SiteSummary(self._name, {}, site_parameters(self._site)))["parameters.csv"]
        )

    def design(self, **keys: Any) -> pd.DataFrame:
        """The spacing [m] for the site's mean and for a new field: the rows of site_design.csv.

        The keys are those of a scenario, in metres and days; without any, the plots' own scenarios
        are answered. What the report would warn of comes as a `DrainfitWarning`.
        """
        scenarios = (not keys and self._scenarios) or {"design": validated(Scenario, as_keys(keys))}
        designs = {name: design_site(self._site, own)[0] for name, own in scenarios.items()}
        warn_of(dict.fromkeys(check for design in designs.values() for check in design.checks))
        return as_frame(study_tables([], [SiteSummary(self._name, designs, [])])["site_design"])

    def field(self, name: str) -> FittedPlot:
        """One of the plots that has auger holes alone, with its designs made from this site."""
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
        """Write the site's page; with the scenarios of `design`, by name, in place of its own.

        `units` is "metric" or "us"; by default that of its study.
        """
        path, site = page_file(file), self._site
        shown = shown_units(units, next(iter(self._plots.values()))._units)
        scenarios = self._scenarios if design is None else named_scenarios(design)
        summary, sections = summarise_site(site, scenarios, drawn=True)
        pictures = site_figures(summary, sections, site.confidence, shown)
        # A plot's warnings about its own scenarios do not concern others.
        plots = [
            replace(
                own, plot=name, checks=[c for c in own.checks if design is None or not c.scenario]
            )
            for name, own in ((name, plot._summary) for name, plot in self._plots.items())
        ]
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
    """Pool one plot or more, from `calibrate` or `open_results`, in a random-effects model.

    `between_plots` is the prior for how much plots differ: the factor of one standard deviation
    in flow at equal head. It, the confidence and the seed are by default those of the first plot.
    Plots with the same name are numbered.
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
