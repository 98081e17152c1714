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
from drainfit.config.reference import lists_keys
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
    """One calibrated plot, as `drainfit.calibrate` and `drainfit.open_results` return it.

    Its tables have the columns of the workflow's CSV files, in metres and days.

    Examples
    --------
    The examples of this class go on with the ``plot`` from that of `drainfit.calibrate`.

    >>> print(plot)  # doctest: +ELLIPSIS
    Plot north: ok. ...
    Conductivity below drain level, Kb ... 0.295 ... 0.270 to 0.320 ... m/d...
    """

    def __init__(
        self, summary: Summary, analyse: Callable[[], Analysis], units: str = "metric"
    ) -> None:
        self._summary, self._analyse, self._units = summary, analyse, units

    @cached_property
    def _analysis(self) -> Analysis:
        return self._analyse()

    @property
    def status(self) -> pd.DataFrame:
        """One row with the status, ``ok``, ``warning``, ``insufficient`` or ``error``, and why.

        Returns
        -------
        pandas.DataFrame
            The columns ``plot``, ``status`` and ``message``.

        Examples
        --------
        >>> plot.status.status.item()
        'ok'
        """
        return _table(self._summary, "status")

    @property
    def parameters(self) -> pd.DataFrame:
        """Every estimate with its interval. Use the rows where ``adopted`` is True.

        Returns
        -------
        pandas.DataFrame
            The rows of parameters.csv, each with its ``method`` and ``unit``.

        Examples
        --------
        >>> adopted = plot.parameters.query("adopted").set_index("parameter").round(3)
        >>> adopted.loc["k_below", ["estimate", "lower", "upper", "unit"]].to_dict()
        {'estimate': 0.295, 'lower': 0.27, 'upper': 0.32, 'unit': 'm/d'}
        """
        return _table(self._summary, "parameters")

    @property
    def checks(self) -> pd.DataFrame:
        """Every check with its verdict: ``pass``, ``note`` or ``warning``.

        Returns
        -------
        pandas.DataFrame
            The rows of checks.csv, each with its ``statistic``, ``threshold`` and ``message``.

        Examples
        --------
        >>> plot.checks.query("verdict == 'warning'").message.tolist()
        []
        """
        return _table(self._summary, "checks")

    @property
    def estimators(self) -> pd.DataFrame:
        """The spacing of each scenario under each estimator, to compare them.

        Returns
        -------
        pandas.DataFrame
            The rows of estimators.csv: the ``spacing`` [m] with its interval, and the
            ``hindcast_ratio`` of predicted to observed discharge on the wet days.

        Examples
        --------
        >>> plot.estimators.query("adopted").estimator.item()
        'handbook'
        """
        return _table(self._summary, "estimators")

    @property
    def readings(self) -> pd.DataFrame:
        """The paired readings of discharge and head, each with the use that was made of it.

        Returns
        -------
        pandas.DataFrame
            The rows of readings.csv, with ``discharge`` [m/d], ``head`` [m] and ``use``. It is
            empty for a given soil.

        Examples
        --------
        >>> plot.readings[["discharge", "head", "use"]].head(2)
           discharge  head        use
        0      0.003  0.31  recession
        1      0.004  0.40  recession
        """
        return _frame(readings_table(self._analysis.records, self._analysis.calibration))

    @property
    def hindcast(self) -> pd.DataFrame:
        """Each day's discharge as measured, and as predicted from its head alone.

        Returns
        -------
        pandas.DataFrame
            The rows of hindcast.csv: ``head`` [m], and ``discharge`` and ``predicted`` [m/d] with a
            prediction interval. It is empty without a fitted curve.

        Examples
        --------
        >>> days = plot.hindcast
        >>> print(f"{days.predicted.sum() / days.discharge.sum():.1f}")
        1.0
        """
        return _frame(hindcast_table(self._analysis.records, self._analysis.calibration))

    @lists_keys(Scenario, but="plots")
    def design(self, **keys: Any) -> pd.DataFrame:
        """Design drains for this plot's soil. The plot itself is not changed.

        Parameters
        ----------
        **keys
            The keys of a scenario in the config, which are listed below. Give two of
            ``discharge``, ``water_table_depth`` (or ``head``) and ``spacing``. Depth, shape and
            entrance resistance default to those of the existing drains. A dot stands for a dict,
            and bare numbers are in metres and days. Without keys, the scenarios that the plot was
            calibrated with are answered.

        Returns
        -------
        pandas.DataFrame
            The rows of design.csv: each method's ``spacing`` [m] with its interval. Use the row
            where ``adopted`` is True, which also has the ``recommended`` spacing.

        Other Parameters
        ----------------
        {keys}

        Warns
        -----
        DrainfitWarning
            Of whatever the report would warn of in a new scenario.

        Examples
        --------
        >>> table = plot.design(discharge=0.005, head=0.7, drain_depth=1.5, entrance_resistance=0)
        >>> table.query("adopted").spacing.round(1).item()
        28.7

        That is Hooghoudt's spacing for the fitted soil, whose flow is all below drain level:

        >>> soil = dict(k_above=0, k_below=0.295, depth_below_drains=float("inf"), radius=0.1)
        >>> round(drainfit.equations.hooghoudt_spacing(discharge=0.005, head=0.7, **soil), 1)
        28.7
        """
        if not keys and self._summary.spacings:
            return _table(self._summary, "design")
        answered = self._analysis.with_scenarios({"design": validated(Scenario, as_keys(keys))})
        warn_of(answered.scenarios["design"].findings.checks)
        return _table(summarise(answered), "design")

    def figure(self, name: str) -> "Figure":
        """Draw one of the report's figures.

        Parameters
        ----------
        name : str
            The name of its file in the plot's folder ``figures``, such as ``"discharge-head"``.

        Returns
        -------
        matplotlib.figure.Figure
            A new figure, which you may change and save.

        Raises
        ------
        DrainfitError
            If the plot has no such figure. The message lists those that it has.

        Examples
        --------
        >>> plot.figure("discharge-head").axes[0].get_ylabel()
        'Discharge, q (mm/d)'
        """
        figures = {
            drawn.name: drawn.figure
            for drawn in plot_figures(self._analysis, Units(self._units)).all()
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
        """Write the plot's report, as one web page that needs no other file.

        Parameters
        ----------
        file : str or path
            Where to write it. The name must end in ``.html``.
        design : dict, optional
            Scenarios by name, each with the keys of `design`, to show in place of the plot's.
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
        ...     plot.report(f"{folder}/plot.html").is_file()
        True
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
            if (design := summary.spacing(name)) and design.spacing:
                label = f"Spacing: {name}" + " (not recommended)" * (name in summary.refused)
                rows[label] = (*with_interval(design.spacing, design.lower, design.upper), "m")
        return pd.DataFrame(rows.values(), list(rows), ["estimate", "interval", "unit"])

    def __repr__(self) -> str:
        summary, table = self._summary, self._answers()
        rows = "" if table.empty else f"\n{table.to_string()}"
        return f"Plot {summary.plot}: {summary.status}. {summary.message}{rows}"

    def _repr_html_(self) -> str:
        summary = self._summary
        title = f"<strong>Plot {escape(summary.plot)}: {summary.status}.</strong>"
        return f"<p>{title} {escape(summary.message)}</p>{self._answers().to_html()}"
