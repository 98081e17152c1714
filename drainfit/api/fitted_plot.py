"""The plot that `calibrate` and `open_results` give."""

import os
from collections.abc import Callable, Mapping
from functools import cached_property
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
import pyarrow as pa

from drainfit.api.arguments import as_keys, named_scenarios, page_file, shown_units, warn_of
from drainfit.area.analysis import Analysis
from drainfit.area.summary import Summary, summarise
from drainfit.config.messages import validated
from drainfit.config.scenario import Scenario
from drainfit.errors import DrainfitError, suggestion
from drainfit.report.pages import PARAMETERS
from drainfit.report.plot_page import plot_figures, plot_page
from drainfit.report.shown_units import Units, with_interval
from drainfit.results.plot_tables import hindcast_table, readings_table
from drainfit.results.tables import Table, study_tables
from drainfit.results.writing import write_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_NUMBERS = ("estimate", "spacing", "lower", "upper", "recommended", "hindcast_ratio")


def as_frame(table: Table) -> pd.DataFrame:
    columns, rows = table
    types = dict.fromkeys(_NUMBERS, float) | {"adopted": bool, "n": int}
    return pd.DataFrame(rows, columns=columns).astype({c: types[c] for c in columns if c in types})


def _table(summary: Summary, name: str) -> pd.DataFrame:
    return as_frame(study_tables([summary])[name])


def _frame(table: pa.Table | None) -> pd.DataFrame:
    if table is None:
        return pd.DataFrame()
    frame = table.to_pandas()
    return frame.assign(time=pd.to_datetime(frame["time"], format="ISO8601"))


class FittedPlot:
    """One calibrated plot. Its tables have the columns of the workflow's CSV files."""

    def __init__(
        self, summary: Summary, analyse: Callable[[], Analysis], units: str = "metric"
    ) -> None:
        self._summary, self._analyse, self._units = summary, analyse, units

    @cached_property
    def _analysis(self) -> Analysis:
        return self._analyse()

    @property
    def status(self) -> pd.DataFrame:
        return _table(self._summary, "status")

    @property
    def parameters(self) -> pd.DataFrame:
        """Every estimate. Use the rows where `adopted` is True."""
        return _table(self._summary, "parameters")

    @property
    def checks(self) -> pd.DataFrame:
        return _table(self._summary, "checks")

    @property
    def estimators(self) -> pd.DataFrame:
        """The spacing [m] of each scenario under each estimator, and how its hindcast does."""
        return _table(self._summary, "estimators")

    @property
    def readings(self) -> pd.DataFrame:
        """The paired discharge [m/d] and head [m], each with its use. Empty for a given soil."""
        return _frame(readings_table(self._analysis.records, self._analysis.calibration))

    @property
    def hindcast(self) -> pd.DataFrame:
        """Each day's discharge [m/d] as measured, and as predicted from its head [m] alone.

        Empty without a fitted curve.
        """
        return _frame(hindcast_table(self._analysis.records, self._analysis.calibration))

    def design(self, **keys: Any) -> pd.DataFrame:
        """The spacings for the scenario with these keys; without any, for the plot's own.

        What the report would warn of in a new scenario comes as a `DrainfitWarning`.
        """
        if not keys and self._summary.spacings:
            return _table(self._summary, "design")
        answered = self._analysis.with_scenarios({"design": validated(Scenario, as_keys(keys))})
        warn_of(answered.scenarios["design"].findings.checks)
        return _table(summarise(answered), "design")

    def figure(self, name: str) -> "Figure":
        """A new figure, by the name of its file in `figures/`, such as "discharge-head"."""
        figures = {
            own.name: own.figure for own in plot_figures(self._analysis, Units(self._units)).all()
        }
        if (stem := str(name).removesuffix(".png")) not in figures:
            raise DrainfitError(
                f'This plot has no figure "{name}". It has: {", ".join(figures) or "none"}.'
                + suggestion(stem, figures)
            )
        return figures[stem]

    def report(
        self,
        file: str | os.PathLike[str],
        design: Mapping[str, Mapping[str, Any]] | None = None,
        units: str | None = None,
    ) -> Path:
        """Write the plot's page; with the scenarios of `design`, by name, in place of its own.

        `units` is "metric" or "us"; by default that of its study.
        """
        shown, path, analysis = shown_units(units, self._units), page_file(file), self._analysis
        if design is not None:
            analysis = analysis.with_scenarios(named_scenarios(design))
        write_text(path, plot_page(analysis, summarise(analysis), None, shown)[0])
        return path

    def _answers(self) -> pd.DataFrame:
        summary, rows = self._summary, {}
        for name, (label, unit, factor) in PARAMETERS.items():
            if row := summary.adopted(name):
                rows[label] = (*with_interval(row.estimate, row.lower, row.upper, factor), unit)
        for name in summary.spacings:
            if (own := summary.spacing(name)) and own.spacing:
                label = f"Spacing: {name}" + " (not recommended)" * (name in summary.refused)
                rows[label] = (*with_interval(own.spacing, own.lower, own.upper), "m")
        return pd.DataFrame(rows.values(), list(rows), ["estimate", "range", "unit"])

    def __repr__(self) -> str:
        summary, table = self._summary, self._answers()
        rows = "" if table.empty else f"\n{table.to_string()}"
        return f"Plot {summary.plot}: {summary.status}. {summary.message}{rows}"

    def _repr_html_(self) -> str:
        summary = self._summary
        title = f"<strong>Plot {escape(summary.plot)}: {summary.status}.</strong>"
        return f"<p>{title} {escape(summary.message)}</p>{self._answers().to_html()}"
