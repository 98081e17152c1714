"""drainfit.open_results: the plots of a finished run, also one of an earlier release."""

import os
import warnings
from collections.abc import Iterator, Mapping
from contextlib import chdir
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np

from drainfit.api.fitted_plot import FittedPlot
from drainfit.api.fitted_site import FittedSite
from drainfit.area.analysis import Analysis
from drainfit.area.changes import state_of
from drainfit.area.summary import Summary, summarise
from drainfit.config.plot import Plot
from drainfit.config.study import Study
from drainfit.errors import DrainfitError, DrainfitWarning, listing, suggestion
from drainfit.installation import code_digest
from drainfit.results.archives import load_records
from drainfit.results.handover import load_analysis
from drainfit.results.layout import RESULTS, safe_names, work_folder
from drainfit.results.provenance import stored_digest
from drainfit.results.writing import read_json, read_stored
from drainfit.site.members import Site

_RUN_AGAIN = "Run `snakemake` or `drainfit update` in the analysis folder."


class NoSuchPlotError(DrainfitError, KeyError):
    def __str__(self) -> str:
        # KeyError would put the sentence in quotes.
        return str(self.args[0])


def open_results(folder: str | os.PathLike[str] = RESULTS) -> "FinishedRun":
    """Open the results of a finished run of the workflow. Nothing is written there.

    Parameters
    ----------
    folder : str or path, default "results"
        The results folder with its ``.work`` folders, or the analysis folder that holds it.

    Returns
    -------
    FinishedRun
        The plots by name, and the sites. Nothing is fitted again, unless another version of
        drainfit made the results. The plots' tables are then shown as stored, while sites, new
        designs and figures rest on a new fit, with a `DrainfitWarning` if that differs.

    Raises
    ------
    DrainfitError
        If the folder holds no results.

    Examples
    --------
    Run the workflow on the soil of Ritzema (1994), Example 8.1, which finds 64 m:

    >>> import pathlib, subprocess, sys, tempfile, drainfit
    >>> folder = pathlib.Path(tempfile.mkdtemp())
    >>> (folder / "config").mkdir()
    >>> config = "plots: {north: {soil: {layers: [{bottom: 6.8, k: 0.14}]}}}"
    >>> _ = (folder / "config/config.yaml").write_text(config)
    >>> _ = subprocess.check_output([sys.executable, "-m", "drainfit", "update"], cwd=folder)
    >>> run = drainfit.open_results(folder)
    >>> table = run["north"].design(discharge=0.001, head=1, drain_depth=2, radius=0.1)
    >>> table.query("adopted").spacing.round(1).item()
    64.0
    """
    for results in (Path(folder), Path(folder) / RESULTS):
        if (results / "provenance.json").is_file():
            return FinishedRun(results.resolve())
    raise DrainfitError(f"{folder} holds no results: it has no provenance.json. {_RUN_AGAIN}")


class FinishedRun(Mapping[str, FittedPlot]):
    """The plots of a finished run, as `drainfit.open_results` returns them.

    It is a read-only mapping from the name of a plot to its `FittedPlot`.

    Examples
    --------
    The examples of this class go on with the ``run`` from that of `drainfit.open_results`.

    >>> list(run)
    ['north']
    """

    def __init__(self, results: Path) -> None:
        self._results = results
        self._provenance = read_stored(results / "provenance.json")
        self._study = Study.model_validate(self._provenance["config"])
        self._folders = safe_names(self._study.plots)

    def __iter__(self) -> Iterator[str]:
        return iter(self._folders)

    def __len__(self) -> int:
        return len(self._folders)

    def __contains__(self, name: object) -> bool:
        return name in self._folders

    def __repr__(self) -> str:
        return f"The results in {self._results}, of the plots {listing(self)}."

    @cached_property
    def sites(self) -> dict[str, FittedSite]:
        """The sites that have a plot with records.

        Returns
        -------
        dict of FittedSite
            By name. The plots that name no site are under ``""``.

        Examples
        --------
        A given soil is not pooled, so this run has no site:

        >>> run.sites
        {}
        """
        return {
            site: FittedSite(site, {name: self[name] for name in self._plots_of(site)}, self._study)
            for site in self._study.sites
        }

    def _plots_of(self, site: str) -> list[str]:
        plots = self._study.plots
        return [name for name, plot in plots.items() if plot.site == site and not plot.soil]

    def _site_for(self, plot: Plot) -> Site | None:
        """Return the site that a field with only auger holes is designed from; else None."""
        if not (plot.is_field and (names := self._study.sites.get(plot.site))):
            return None
        return FittedSite(plot.site, {name: self[name] for name in names}, self._study)._site

    def __getitem__(self, name: str) -> FittedPlot:
        if name not in self:
            hint = suggestion(str(name), self)
            raise NoSuchPlotError(f'There is no plot "{name}", only {listing(self)}.{hint}')
        work = work_folder(self._folders[name], self._results)
        if not (work / "summary.json").is_file():
            raise DrainfitError(f"{work} is missing or incomplete. {_RUN_AGAIN}")
        summary = read_json(work / "summary.json", Summary)
        return FittedPlot(summary, partial(self._analysis, summary, work), self._study.units)

    def _analysis(self, summary: Summary, work: Path) -> Analysis:
        name, study = summary.plot, self._study
        if summary.status == "error":
            raise DrainfitError(summary.message)
        # The digest keeps a later fit from being joined to the drains of this config.
        # Results of releases up to 0.3.0 have none.
        if (digest := self._provenance.get("stored", {}).get(name)) and digest != stored_digest(
            work
        ):
            raise DrainfitError(
                f"A later run has changed plot {name}, or some of {work} is missing. {_RUN_AGAIN} "
                "Then open the results again."
            )
        plot = study.plots[name]
        settings: dict[str, Any] = study.model_dump(include={"confidence", "seed", "between_plots"})
        settings |= {"name": name, "plot": plot, "site": self._site_for(plot)}
        if self._provenance["drainfit"]["code"] == code_digest():
            return load_analysis(work, scenarios=study.scenarios_of(name), **settings)
        try:
            records = load_records(work)
        except FileNotFoundError as error:
            raise DrainfitError(f"{error.filename} is missing. {_RUN_AGAIN}") from None
        # Imported here because the fits take long to load, and are rarely needed.
        from drainfit.calibration.calibrate import calibrate

        calibration = calibrate(records, plot, study.confidence, study.seed)
        analysis = Analysis(records=records, calibration=calibration, **settings)
        with chdir(self._results.parent):
            analysis = analysis.with_scenarios(study.scenarios_of(name))
        _compare(summary, summarise(analysis))
        return analysis


def _compare(stored: Summary, refitted: Summary) -> None:
    before, after = (state_of(summary).estimates for summary in (stored, refitted))
    moved = [
        name
        for name, (value, _, _) in before.items()
        if name not in after or not np.isclose(after[name][0], value, rtol=1e-3, atol=0)
    ]
    if moved:
        message = (
            f"Plot {stored.plot} was fitted again, since another drainfit made these results. New "
            f"designs, figures and reports differ from the stored tables in: {listing(moved)}."
        )
        warnings.warn(message, DrainfitWarning, stacklevel=2)
