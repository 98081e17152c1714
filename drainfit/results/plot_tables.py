"""The tables in a plot's folder: its screened records and its calibration."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from drainfit.calibration.events.readings import Readings, Use, blocks
from drainfit.calibration.result import Calibration
from drainfit.config.names import unit_of_series
from drainfit.config.zones import offset_text
from drainfit.records.result import Records
from drainfit.records.series import Flag, Series
from drainfit.results.layout import COLUMNS
from drainfit.results.writing import replacing, write_plot_table

CHUNK = 500_000


def iso_times(
    times: np.ndarray, dates_only: bool = False, utc_offset: int | None = None
) -> pa.Array:
    """ISO 8601 text, which pandas and R both read."""
    whole = not (times.astype("datetime64[us]").view(np.int64)[~np.isnat(times)] % 1_000_000).any()
    unit = "D" if dates_only else "s" if whole else "ms"
    text = pc.replace_substring(
        pc.cast(pa.array(times.astype(f"datetime64[{unit}]")), pa.string()), " ", "T"
    )
    if utc_offset is None or dates_only:
        return text
    return pc.binary_join_element_wise(text, offset_text(utc_offset), "")


def numbers(values: np.ndarray, decimals: int) -> pa.Array:
    return pa.array(np.round(values, decimals) + 0.0, from_pandas=True)


def write_long_csv(path: Path, tables: Iterable[pa.Table | None]) -> None:
    """Write a plot's table in pieces. Nothing is quoted, so they must hold no text of a user."""
    columns = COLUMNS[path.name].split()
    options = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none")
    with replacing(path) as partial, partial.open("wb") as stream:
        stream.write((",".join(columns) + "\n").encode())
        for table in filter(None, tables):
            pyarrow.csv.write_csv(table.select(columns), stream, options)


def reading_rows(series: dict[str, Series]) -> Iterator[pa.Table]:
    """Every reading with its flag."""
    flags = pa.array([flag.name.lower() if flag else "ok" for flag in Flag])
    for name, whole in series.items():
        for first in range(0, len(whole), CHUNK):
            chunk = whole.take(np.arange(first, min(first + CHUNK, len(whole))))
            yield pa.table(
                {
                    "series": pa.repeat(name, len(chunk)),
                    "time": iso_times(chunk.time, chunk.dates_only, chunk.utc_offset),
                    "value": numbers(chunk.values, 10),
                    "unit": pa.repeat(unit_of_series(name), len(chunk)),
                    "flag": flags.take(chunk.flags),
                    "start": iso_times(chunk.start, chunk.dates_only, chunk.utc_offset),
                    "end": iso_times(chunk.end, chunk.dates_only, chunk.utc_offset),
                }
            )


def _times(readings: Readings, records: Records, dates_only: bool = False) -> pa.Array:
    if not readings.timed:
        return pa.repeat("", len(readings))
    return iso_times(readings.times, dates_only, records.series["discharge"].utc_offset)


def _are_days(readings: Readings) -> bool:
    """Whether each reading stands for a whole day, so that its date is enough to name it."""
    return bool(np.all(readings.days % 1 == 0.5))


def readings_table(records: Records, result: Calibration) -> pa.Table | None:
    if (readings := result.readings) is None:
        return None
    table = {
        "time": _times(readings, records),
        "discharge": numbers(readings.discharge, 10),
        "head": numbers(readings.head, 6),
        "entrance_head": numbers(readings.entrance_head, 6),
        "use": pa.array([use.name.lower() for use in Use]).take(readings.use),
        "event": pa.array(readings.event + 1, mask=readings.event < 0),
        "outlet": numbers(readings.outlet, 6),
    }
    return pa.table(table)


def hindcast_table(records: Records, result: Calibration) -> pa.Table | None:
    if (hindcast := result.predicted) is None:
        return None
    days = hindcast.days
    table = {"time": _times(days, records, _are_days(days)), "head": numbers(days.head, 6)}
    flows = {"discharge": days.discharge, "predicted": hindcast.predicted}
    flows |= {"lower": hindcast.lower, "upper": hindcast.upper}
    return pa.table(table | {name: numbers(values, 10) for name, values in flows.items()})


def _windows_table(records: Records, result: Calibration) -> pa.Table | None:
    """The windows that the hierarchical model of the flow curve was fitted to."""
    if (model := result.soil.model) is None or (readings := result.readings) is None:
        return None
    windows, middle = model.windows, readings.take(model.windows.middle)
    table = {
        "first": windows.index[windows.first] + 1,
        "last": windows.index[windows.last] + 1,
        "block": model.block + 1,
        "year": middle.years,
        "period": np.searchsorted(model.periods, middle.period) + 1,
        "discharge": numbers(windows.mean(readings.discharge[windows.index]), 10),
        "rain": numbers(windows.mean(readings.supply[windows.index]), 10),
    }
    return pa.table(table)


def _falls_table(records: Records, result: Calibration) -> pa.Table | None:
    """The daily falls that the model of the reaction factor was fitted to."""
    if (falls := result.recession.falls) is None:
        return None
    days = falls.days
    table = {
        "time": _times(days, records),
        "block": blocks(days, np.arange(len(days))) + 1,
        "year": days.years,
        "head": numbers(days.above_outlet, 6),
        "discharge": numbers(days.discharge, 10),
        "fall": numbers(falls.of_head, 10),
        "mean_fall": numbers(falls.of_mean_height, 10),
    }
    return pa.table(table)


def _regression_table(records: Records, result: Calibration) -> pa.Table | None:
    """The points and the line of each regression."""
    fits = [("discharge", fit.regression) for fit in result.soil.fits.values()]
    fits += [("fall", fit.regression) for fit in result.recession.reactions.values()]
    tables = [
        {
            "estimator": pa.repeat(fit.method, fit.x.size),
            "quantity": pa.repeat(quantity, fit.x.size),
            "time": _times(fit.points, records, _are_days(fit.points)),
            "group": fit.groups + 1,
            "head": numbers(fit.points.head, 6),
            "power": np.full(fit.x.size, fit.power),
            "breakpoint": numbers(np.full(fit.x.size, fit.breakpoint), 10),
            "x": numbers(fit.x, 10),
            "y": numbers(fit.y, 10),
            "fitted": numbers(fit.predict(fit.x)[0], 10),
        }
        for quantity, fit in fits
        if fit
    ]
    return pa.concat_tables(map(pa.table, tables)) if tables else None


def _simulation_table(records: Records, result: Calibration) -> pa.Table | None:
    if result.transient is None:
        return None
    simulation = result.transient.simulation
    depth, flow, daily = simulation.depth, simulation.discharge, simulation.per_day == 1
    # A day is named by its date, and a shorter step by its end, as the rain is.
    edges = simulation.edges[:-1] if daily else simulation.edges[1:]
    times = np.round(edges * 86400).astype("datetime64[s]")
    table = {
        "time": iso_times(times, daily, records.series["rain"].utc_offset),
        "water_table_depth": numbers(depth.value, 4),
        "discharge": numbers(flow.value, 7),
        "water_table_depth_lower": numbers(depth.lower, 4),
        "water_table_depth_upper": numbers(depth.upper, 4),
        "discharge_lower": numbers(flow.lower, 7),
        "discharge_upper": numbers(flow.upper, 7),
    }
    return pa.table(table)


def write_calibration_files(folder: Path, records: Records, result: Calibration) -> None:
    for name, rows in {
        "events.csv": result.recession.events,
        "drain_levels.csv": result.soil.levels,
        "auger_holes.csv": result.holes,
    }.items():
        write_plot_table(folder / name, (list(vars(row).values()) for row in rows))
    for name, make in {
        "readings.csv": readings_table,
        "hindcast.csv": hindcast_table,
        "windows.csv": _windows_table,
        "falls.csv": _falls_table,
        "regressions.csv": _regression_table,
        "simulated.csv": _simulation_table,
    }.items():
        write_long_csv(folder / name, [make(records, result)])
