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
from drainfit.config.series import SeriesSet
from drainfit.config.source import Source
from drainfit.config.study import Study
from drainfit.errors import DrainfitError, suggestion
from drainfit.records.part import Part
from drainfit.records.read import read_records
from drainfit.records.reader import Reader
from drainfit.records.result import WELL
from drainfit.records.tables.table import Column, Table

NAMES = sorted((own for own in SeriesSet.model_fields if own != "wells"), key=CLIMATE.__contains__)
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
    """By name, as numbers on times; or on the rows that pair them, if they have no times."""
    if isinstance(data, pd.DataFrame):
        data = _columns(data)
    if not isinstance(data, Mapping):
        raise DrainfitError(
            'The records must be a DataFrame, or Series by name: {"discharge": ..., "head": ...}.'
        )
    found = {}
    for name, series in data.items():
        if not _is_series(name):
            hint = suggestion(str(name), NAMES) or f" The series are: {', '.join(NAMES)}."
            raise DrainfitError(f'unknown series "{name}".{hint}')
        if not isinstance(series, pd.Series) or series.empty:
            raise DrainfitError(f"{name}: give a pandas Series with readings in it.")
        found[name] = _numbers(name, series).set_axis(_index(name, series.index))
        found[name].attrs = series.attrs
    rows = [own.index for own in found.values() if not isinstance(own.index, pd.DatetimeIndex)]
    if rows and (len(rows) < len(found) or not all(map(rows[0].equals, rows))):
        raise DrainfitError(
            "Give every Series its times as the index. Readings without times are paired by "
            "their rows, so all Series must then have the same index."
        )
    return found


def _columns(table: pd.DataFrame) -> dict[str, pd.Series]:
    """Those named after a series. One that is nearly so is more likely a slip than another."""
    absent = [name for name in NAMES if name not in table.columns]
    for name, column in table.items():
        if _is_series(name):
            continue
        spelt = str(name).casefold()
        near = [own for own in absent if spelt.startswith((f"{own}_", f"{own} "))]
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
    """A plot's `series`: the user's `keys`, and for each given Series what stands for its file."""
    if not (isinstance(units, Mapping) and isinstance(keys, Mapping)):
        raise DrainfitError('units and series go by name, as in units={"discharge": "mm/d"}.')
    for name in units.keys() - given.keys():
        hint = suggestion(str(name), given)
        raise DrainfitError(f'units names "{name}", which is not among the Series.{hint}')
    found = dict(keys)
    for name, series in given.items():
        place, key, quantities = found, name, [name]
        if name.startswith(WELL):
            if not isinstance(wells := found.get("wells", {}), Mapping):
                raise DrainfitError('series.wells go by name, as in {"north": {"distance": 3}}.')
            found["wells"] = dict(wells)
            place, key, quantities = found["wells"], name.removeprefix(WELL), list(LEVELS)
        own, origin = place.get(key, {}), origin_of(series)
        if not isinstance(own, Mapping) or own.keys() & _FILE_KEYS:
            raise DrainfitError(
                f"series.{name}: beside a Series, this takes only keys such as stamp, exclude and "
                "screening. Those of a file belong to drainfit.read."
            )
        if origin.quantity not in (None, *quantities):
            raise DrainfitError(f"{name}: this Series was read as {origin.quantity}. Name it so.")
        unit = units.get(name) or own.get("unit")
        if not (unit or origin.unit or "tips" in own):
            changed = "it has changed since it was read, so " * bool(series.attrs.get("unit"))
            example = _EXAMPLE_UNITS.get(name, "m")
            raise DrainfitError(
                f'{name}: {changed}its unit is not known. Give it, as in units={{"{name}": '
                f'"{example}"}}.'
            )
        remembered = {"stamp": origin.stamp, "screening": origin.screening}
        place[key] = {**remembered, **own, "file": IN_MEMORY, "column": name, "unit": unit}
    return found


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
    """Screen and calibrate one plot. The other keywords are the keys of a config's plot.

    `records` has the series by their names in the config, such as `discharge`, `water_table_depth`
    and `rain`. `units` has the unit of each that does not come straight from `drainfit.read`.
    `design` has scenarios by name, for the plot's tables and report.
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
    """The keyword that a key of the study came from."""
    path = path[2:] if path[:1] == ("plots",) else path
    return ".".join(map(str, path))
