"""drainfit.calibrate: a plot from pandas, or from files, through the stages of the workflow."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from drainfit.api.arguments import as_keys
from drainfit.api.fitted_plot import FittedPlot
from drainfit.api.reading import origin_of
from drainfit.area.analysis import Analysis
from drainfit.area.summary import summarise
from drainfit.calibration.calibrate import calibrate as calibrate_records
from drainfit.config.messages import validated
from drainfit.config.names import CLIMATE, LEVELS
from drainfit.config.plot import Plot
from drainfit.config.reference import lists_keys
from drainfit.config.series import SeriesSet
from drainfit.config.source import Source
from drainfit.config.study import Study
from drainfit.errors import DrainfitError, suggestion
from drainfit.records.part import Part
from drainfit.records.read import read_records
from drainfit.records.reader import Reader
from drainfit.records.result import WELL
from drainfit.records.tables.table import Column, Table

NAMES = sorted(
    (name for name in SeriesSet.model_fields if name != "wells"), key=CLIMATE.__contains__
)
# Stands in for the file's name, also in messages.
IN_MEMORY = "the Series"
_EXAMPLE_UNITS = {"discharge": "mm/d", "rain": "mm", "evaporation": "mm", **CLIMATE}
_DATE = r"\d+[-/.]\d+[-/.]\d+"
_FILE_KEYS = {
    "file",
    "column",
    "time",
    "date_format",
    "sheet",
    "where",
    "decimal",
    "missing",
    "trace",
}


def _is_series(name: object) -> bool:
    return name in NAMES or str(name).startswith(WELL)


def given_series(data: Any) -> dict[str, pd.Series]:
    """Return the Series by name, as floats on their times, or on the rows that pair them."""
    if isinstance(data, pd.DataFrame):
        data = _columns(data)
    if not isinstance(data, Mapping):
        raise DrainfitError(
            'The records must be a DataFrame, or Series by name: {"discharge": ..., "head": ...}.'
        )
    checked = {}
    for name, series in data.items():
        if not _is_series(name):
            hint = suggestion(str(name), NAMES) or f" The series are: {', '.join(NAMES)}."
            raise DrainfitError(f'unknown series "{name}".{hint}')
        if not isinstance(series, pd.Series) or series.empty:
            raise DrainfitError(f"{name}: give a pandas Series with readings in it.")
        checked[name] = _numbers(name, series).set_axis(_index(name, series.index))
        checked[name].attrs = series.attrs
    rows = [
        series.index
        for series in checked.values()
        if not isinstance(series.index, pd.DatetimeIndex)
    ]
    if rows and (len(rows) < len(checked) or not all(map(rows[0].equals, rows))):
        raise DrainfitError(
            "Give every Series its times as the index. Readings without times are paired by "
            "their rows, so all Series must then have the same index."
        )
    return checked


def _columns(table: pd.DataFrame) -> dict[str, pd.Series]:
    """Return the columns that are named after a series. A near miss is refused as a likely slip."""
    absent = [name for name in NAMES if name not in table.columns]
    for name, column in table.items():
        if _is_series(name):
            continue
        spelt = str(name).casefold()
        near = [known for known in absent if spelt.startswith((f"{known}_", f"{known} "))]
        if near := near or get_close_matches(spelt, absent, 1, 0.75):
            raise DrainfitError(f'Did you mean "{near[0]}" by column "{name}"? Rename or drop it.')
        if table.index.dtype.kind in "iu" and column.astype(str).str.match(_DATE).any():
            raise DrainfitError(
                f'Column "{name}" holds times, which belong in the index. Use '
                f'table.set_index(pandas.to_datetime(table["{name}"])).'
            )
    return {name: table[name] for name in table.columns if _is_series(name)}


def _numbers(name: str, series: pd.Series) -> pd.Series:
    numbers = pd.to_numeric(series, errors="coerce")
    wrong = series[
        series.notna().to_numpy() & (numbers.isna().to_numpy() | (series.dtype.kind in "bmM"))
    ]
    if len(wrong):
        raise DrainfitError(
            f'{name}: "{str(wrong.iloc[0])[:40]}" at {wrong.index[0]} is not a number. '
            "Correct it, or make it NaN."
        )
    values = numbers.to_numpy(dtype=float, na_value=np.nan)
    return pd.Series(np.where(np.isfinite(values), values, np.nan))


def _index(name: str, index: pd.Index) -> pd.Index:
    if isinstance(index, pd.PeriodIndex) and index.freqstr == "D":
        index = index.to_timestamp()
    if index.inferred_type in ("date", "datetime"):
        index = pd.to_datetime(index, utc=getattr(index[0], "tzinfo", None) is not None)
    if index.inferred_type not in ("datetime64", "integer") or index.hasnans:
        raise DrainfitError(
            f"{name}: the index must hold a time for every reading. Convert it with "
            "pandas.to_datetime; for pairs without times, number the rows."
        )
    return index


def series_keys(given: dict[str, pd.Series], units: Any, keys: Any) -> dict[str, Any]:
    """Return a plot's `series`: the user's `keys`, with a stand-in file for each given Series."""
    if not (isinstance(units, Mapping) and isinstance(keys, Mapping)):
        raise DrainfitError('units and series go by name, as in units={"discharge": "mm/d"}.')
    for name in units.keys() - given.keys():
        hint = suggestion(str(name), given)
        raise DrainfitError(f'units names "{name}", which is not among the Series.{hint}')
    settings = dict(keys)
    for name, series in given.items():
        place, key, quantities = settings, name, [name]
        if name.startswith(WELL):
            if not isinstance(wells := settings.get("wells", {}), Mapping):
                raise DrainfitError('series.wells go by name, as in {"north": {"distance": 3}}.')
            settings["wells"] = dict(wells)
            place, key, quantities = settings["wells"], name.removeprefix(WELL), list(LEVELS)
        stated, origin = place.get(key, {}), origin_of(series)
        if not isinstance(stated, Mapping) or stated.keys() & _FILE_KEYS:
            raise DrainfitError(
                f"series.{name}: beside a Series, this takes only keys such as stamp, exclude and "
                "screening. Those of a file belong to drainfit.read."
            )
        if origin.quantity not in (None, *quantities):
            raise DrainfitError(f"{name}: this Series was read as {origin.quantity}. Name it so.")
        unit = units.get(name) or stated.get("unit")
        if not (unit or origin.unit or "tips" in stated):
            changed = "it has changed since it was read, so " * bool(series.attrs.get("unit"))
            example = _EXAMPLE_UNITS.get(name, "m")
            raise DrainfitError(
                f'{name}: {changed}its unit is not known. Give it, as in units={{"{name}": '
                f'"{example}"}}.'
            )
        remembered = {"stamp": origin.stamp, "screening": origin.screening, **origin.place}
        place[key] = {**remembered, **stated, "file": IN_MEMORY, "column": name, "unit": unit}
    return settings


@dataclass
class SeriesReader(Reader):
    """Reads the given Series as tables of one column, and any other source from its files."""

    given: dict[str, pd.Series] = field(default_factory=dict)

    def parts(self, source: Source) -> list[Part]:
        if source.file != [IN_MEMORY]:
            return super().parts(source)
        if source.column not in self.given:
            raise DrainfitError(f'a Series has no column "{source.column}". Use drainfit.read.')
        series = self.given[source.column]
        origin, rows, index = origin_of(series), np.arange(len(series)), series.index
        column = Column(source.column, 0, pa.array([]), origin.unit or "")
        table = Table(IN_MEMORY, (column,), rows + 1, from_logger=origin.moments)
        times = offsets = None
        if isinstance(index, pd.DatetimeIndex):
            local = index.tz_localize(None)
            times = local.to_numpy().astype("datetime64[us]")
            # Dates have no zone, even where summer time gives their midnights two offsets.
            if index.tz and (origin.moments or not local.is_normalized):
                offsets = (local - index.tz_convert(None)).total_seconds().to_numpy()
        return [Part(table, column, rows, series.to_numpy(), rows < 0, times, offsets)]


@lists_keys(Plot)
def calibrate(
    records: Mapping[str, pd.Series] | pd.DataFrame | None = None,
    /,
    *,
    units: Mapping[str, str] | None = None,
    name: str = "plot",
    design: Mapping[str, Mapping[str, Any]] | None = None,
    confidence: float = 0.9,
    seed: int = 0,
    **keys: Any,
) -> FittedPlot:
    r"""Screen the records of one plot, and fit its conductivity and reaction factor.

    Parameters
    ----------
    records : pandas.DataFrame or dict of pandas.Series, optional
        The series by their names: ``discharge``; one of ``head``, ``water_table_depth`` and
        ``water_level``; and any other under ``series`` below. ``well east`` is the further well
        ``east``. The index holds the times; numbered rows are paired hand readings. Leave it out
        for a plot with a given ``soil``, with only ``auger_holes``, or with files in ``series``.
    units : dict, optional
        The unit of each series, such as ``{"discharge": "mm/d", "head": "m"}``. Only a Series
        that comes unchanged from `read` needs none.
    name : str, default "plot"
        Name of the plot in its tables and its report.
    design : dict, optional
        Scenarios by name, each with the keys of `FittedPlot.design`, for the tables and the report.
    confidence : float, default 0.9
        Probability that every interval is to cover.
    seed : int, default 0
        Seed of all random draws.
    **keys
        The keys of a plot in the config, which are listed below. A dot stands for a dict:
        ``drains.spacing`` is given as ``drains={"spacing": 15}``. Bare numbers are in metres and
        days; text may carry a unit, as in ``"60 ft"``. An entry of ``series`` takes the keys of
        `read`, with ``distance`` [m] for a well that is not midway and ``height`` [m] for a wind
        gauge. Beside a Series in `records` it takes no keys of a file, only those such as
        ``stamp``, ``exclude`` and ``screening``.

    Returns
    -------
    FittedPlot
        The plot, with its tables, designs, figures and report. Too little data is no error, but
        gives the status ``insufficient``.

    Other Parameters
    ----------------
    {keys}

    Raises
    ------
    DrainfitError
        If a key, a unit or a series cannot be used.

    Notes
    -----
    The estimators fit a relation between discharge and head that rests on Hooghoudt's equation
    (Ritzema 1994, Eq. 8.7 and Section 12.7). In steady flow to ideal drains it is

    .. math:: q = \frac{8 K_b d h + 4 K_a h^2}{L^2}

    The manual's pages on the estimators and the model give what is fitted to each kind of record.

    Examples
    --------
    The hand readings of Ritzema (1994), Example 12.3, which finds Kb = 0.30 m/d:

    >>> import pandas as pd, drainfit
    >>> readings = pd.DataFrame({
    ...     "discharge": [3, 4, 3, 4.5, 6, 5, 4, 5, 4.5, 7, 6, 4.5, 4, 5, 4.5, 5, 6, 5],
    ...     "head": [31, 40, 50, 50, 70, 60, 55, 63, 72, 70, 80, 75, 85, 70, 75, 85, 95, 90],
    ...     "entrance_head": [1, 5, 10, 5, 20, 10, 5, 8, 12, 10, 20, 15, 25, 5, 10, 15, 20, 15],
    ... })
    >>> arable = {"discharge": 0.005, "head": 0.7, "drain_depth": 1.5, "entrance_resistance": 0}
    >>> plot = drainfit.calibrate(
    ...     readings,
    ...     units={"discharge": "mm/d", "head": "cm", "entrance_head": "cm"},
    ...     drains={"spacing": 20, "radius": 0.1},
    ...     impermeable_depth="deep",
    ...     name="north",
    ...     design={"arable": arable},
    ... )
    >>> plot.parameters.query("adopted and parameter == 'k_below'").estimate.round(2).item()
    0.3
    """
    given = {} if records is None else given_series(records)
    if records is not None or units:
        keys["series"] = series_keys(given, units or {}, keys.get("series", {}))
    config = {"confidence": confidence, "seed": seed, "plots": {str(name): keys}}
    study = validated(Study, as_keys(config | {"design": design or {}}), _argument)
    plot, confidence, seed = study.plots[str(name)], study.confidence, study.seed

    screened = read_records(plot, SeriesReader(given=given))
    calibration = calibrate_records(screened, plot, confidence, seed)
    analysis = Analysis(str(name), plot, confidence, seed, screened, calibration)
    analysis = analysis.with_scenarios(study.scenarios_of(str(name)))
    return FittedPlot(summarise(analysis), lambda: analysis)


def _argument(path: tuple[str | int, ...]) -> str:
    """Return the keyword of `calibrate` that a key of the study came from."""
    path = path[2:] if path[:1] == ("plots",) else path
    return ".".join(map(str, path))
