"""Joins many tables into one series, in one unit and on one clock, and finds its intervals."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import repeat
from typing import Literal

import numpy as np
import pandas as pd

from drainfit.arrays import DAY, Durations, Floats, Times
from drainfit.config.source import Source
from drainfit.config.units import GRAVITY, Kind, Unit, parse_climate_unit, parse_unit
from drainfit.errors import DrainfitError, counted, listing
from drainfit.records.instruments import counters
from drainfit.records.part import Part
from drainfit.records.reader import Reader
from drainfit.records.screening.suspects import is_twelve_hour
from drainfit.records.series import Flag, Series
from drainfit.records.tables.table import Column
from drainfit.records.times.clocks import shifted, steady_times

Stamp = Literal["start", "end"]
_EXAMPLES: dict[Kind, str] = {
    "length": "m, cm, mm, ft",
    "rate": "mm/d, m/d",
    "flow": "L/s, m3/d",
    "volume": "L, m3",
    "pressure": "kPa, psi",
    "duration": "s, min",
}
_CLIMATE_EXAMPLES: dict[Kind, str] = {
    "temperature": "°C, °F, K",
    "irradiance": "W/m2, MJ/m2/d",
    "insolation": "MJ/m2, J/cm2",
    "speed": "m/s, km/h, mph",
    "humidity": "%, fraction",
}
_TWELVE_HOURS = (
    " If the file has a 12-hour clock without AM and PM, export it again with a 24-hour clock."
)


@dataclass(frozen=True)
class Assembled:
    """A source's series. `factor` and `column` are those of its first table."""

    series: Series
    stamp: Stamp | None
    factor: float
    column: Column
    # Whether the rows are single tips.
    events: bool = False


def stated_unit(part: Part) -> str:
    """Return the unit that the header states, or else a column of units in a long table."""
    if not part.column.unit and (
        columns := part.table.matches("unit") or part.table.matches("units")
    ):
        stated = [unit for unit in columns[0].cells.take(part.index).unique().to_pylist() if unit]
        if len({parse_unit(unit) or parse_climate_unit(unit) for unit in stated}) > 1:
            raise DrainfitError(
                f"{part.table.place}: the chosen rows mix the units {listing(stated)}. "
                "Choose the rows of one unit with `where`."
            )
        return stated[0] if stated else ""
    return part.column.unit


def _same_unit(one: Unit, other: Unit) -> bool:
    """Whether two units are equal. A daily total in mm equals one in mm/d."""
    alike = {one.kind, other.kind} in ({one.kind}, {"length", "rate"}, {"volume", "flow"})
    alike |= {one.kind, other.kind} == {"insolation", "irradiance"}
    equal = np.isclose(one.factor, other.factor, rtol=1e-6, atol=0) and one.offset == other.offset
    return alike and bool(equal)


def unit_of_part(part: Part, source: Source, kinds: tuple[Kind, ...]) -> Unit:
    """Return the unit of the file or the source. They must agree, and be of one of `kinds`."""
    text = stated_unit(part)
    # A unit of the other family is still recognised, to be refused as unfitting.
    parsers = (parse_unit, parse_climate_unit)[:: -1 if kinds[0] in _CLIMATE_EXAMPLES else 1]
    stated, given = (parsers[0](name) or parsers[1](name) for name in (text, source.unit or ""))
    about = f'{part.table.place}: column "{part.column.name}"'
    if given and stated and not source.override_unit and not _same_unit(given, stated):
        raise DrainfitError(
            f"{about} is in {text} by its header, but `unit` says {source.unit}. Remove `unit`, "
            "or add `override_unit: true` if the header is wrong."
        )
    unit = given or stated
    fitting = ", ".join((_EXAMPLES | _CLIMATE_EXAMPLES)[kind] for kind in kinds)
    if unit is None:
        problem = f'has the unknown unit "{text}"' if text else "states no unit"
        raise DrainfitError(f"{about} {problem}. Set `unit`, for example to one of: {fitting}.")
    if unit.kind not in kinds:
        remedy = " A pressure needs the key `pressure`." if unit.kind == "pressure" else ""
        raise DrainfitError(
            f"{about} is in {source.unit or text}, which does not fit here. Check `column` and "
            f"`unit`; units that fit include {fitting}.{remedy}"
        )
    return unit


def _in_one_kind(parts: list[Part], units: list[Unit], area: float | None) -> list[Unit]:
    """Convert volumes to depths over `area` [m²], and water columns among pressures to Pa."""
    kinds = {unit.kind for unit in units}
    change: dict[Kind, tuple[Kind, float]] = {}
    if area:
        change = {"flow": ("rate", 1 / area), "volume": ("length", 1 / area)}
    if "pressure" in kinds:
        change = {"length": ("pressure", 1000 * GRAVITY)}
    units = [
        Unit(change[unit.kind][0], unit.factor * change[unit.kind][1])
        if unit.kind in change
        else unit
        for unit in units
    ]
    for part, unit in zip(parts, units, strict=True):
        if unit.kind == units[0].kind:
            continue
        if {unit.kind, units[0].kind} == {"length", "rate"} and all(p.dates_only for p in parts):
            continue
        raise DrainfitError(
            f"{part.table.place} gives a {unit.kind} where {parts[0].table.place} gives a "
            f"{units[0].kind}, and the two cannot be joined. Convert one of them."
        )
    return units


def _values(part: Part, factor: float, offset: float) -> Floats:
    trace = np.nan if part.column.trace is None else part.column.trace
    return np.where(part.values == trace, 0, part.values) * factor + offset


def assemble(
    reader: Reader,
    source: Source,
    kinds: tuple[Kind, ...],
    area: float | None = None,
    amounts: bool = False,
) -> Assembled:
    """Read a source whose unit is of one of `kinds`. Without `kinds`, the values are counts.

    The source is tested for being a log of single tips only if it holds `amounts`.
    """
    parts = _with_values(reader.parts(source))
    events = amounts and counters.is_event_log(parts)
    parts = list(map(counters.tallied, parts)) if events else parts
    if not kinds:
        return _joined(parts, None, [1.0] * len(parts), reader, source, events=events)
    units = _in_one_kind(parts, [unit_of_part(part, source, kinds) for part in parts], area)
    factors, offsets = [unit.factor for unit in units], [unit.offset for unit in units]
    return _joined(parts, units[0].kind, factors, reader, source, offsets, events)


def as_written(reader: Reader, source: Source) -> tuple[Assembled, str | None]:
    """Read a source in the unit of its first table, and return that unit too if it is known."""
    parts = _with_values(reader.parts(source))
    texts = [source.unit or stated_unit(part) for part in parts]
    if len(set(texts)) == 1 and not parse_unit(texts[0]):
        known = texts[0] if parse_climate_unit(texts[0]) else None
        return _joined(parts, None, [1.0] * len(parts), reader, source), known
    units = _in_one_kind(parts, [unit_of_part(p, source, tuple(_EXAMPLES)) for p in parts], None)
    first = unit_of_part(parts[0], source, tuple(_EXAMPLES))
    factors = [unit.factor / units[0].factor for unit in units]
    return _joined(parts, first.kind, factors, reader, source), texts[0]


def _with_values(parts: list[Part]) -> list[Part]:
    return [part for part in parts if np.isfinite(part.values).any()] or parts


def _joined(
    parts: list[Part],
    kind: Kind | None,
    factors: list[float],
    reader: Reader,
    source: Source,
    offsets: Iterable[float] = repeat(0.0),
    events: bool = False,
) -> Assembled:
    values = np.concatenate(list(map(_values, parts, factors, offsets)))
    flags = np.where(np.isnan(values), Flag.MISSING, Flag.GOOD).astype(np.uint8)
    flags[np.concatenate([part.unreadable for part in parts])] = Flag.UNREADABLE
    marks = (np.zeros(p.index.size, bool) if p.misdated is None else p.misdated for p in parts)
    flags[np.concatenate(list(marks)) & (flags == Flag.GOOD)] = Flag.MISDATED
    if parts[0].times is None:
        never = np.full(values.size, np.datetime64("NaT", "us"))
        return Assembled(
            Series(values, flags, kind, never, never, never),
            None,
            factors[0],
            parts[0].column,
        )

    clocks = [steady_times(part, source.timezone) for part in parts]
    offset = min((offset for _, offset in clocks if offset is not None), default=None)
    for part, (_, stated) in zip(parts, clocks, strict=True):
        if offset is not None and stated is None:
            reader.add_finding(
                "warning",
                f"{part.table.place} states no time zone, and was taken to be in that of the "
                "other files. Set `timezone` to be sure.",
            )
    time = np.concatenate(
        [
            t if stated is None or offset is None else shifted(t, offset - stated)
            for t, stated in clocks
        ]
    )
    dates_only = all(part.dates_only and part.column.ends_at_hour is None for part in parts)
    end = time + DAY if dates_only else time
    series = Series(values, flags, kind, time, time, end, offset, dates_only)
    by_logger = any(p.column.stamp or p.column.ends_at_hour is not None for p in parts)
    stamp = source.stamp or ("end" if by_logger else None)
    merged = _largest_at_each_time(series) if events else _merged(series, reader, source)
    return Assembled(merged, stamp, factors[0], parts[0].column, events)


def _largest_at_each_time(series: Series) -> Series:
    """Keep the largest amount at each time, since a download may end between two tips of it."""
    series = series.take(np.lexsort((series.values, series.time)))
    return series.take(np.r_[series.time[1:] != series.time[:-1], True])


def _merged(series: Series, reader: Reader, source: Source) -> Series:
    """Sort by time, merge equal readings of one time, and flag those that differ."""
    if np.all(series.time[1:] > series.time[:-1]):
        return series
    series = series.take(np.lexsort((series.flags, series.values, series.time)))
    values, same_time = series.values, np.r_[False, series.time[1:] == series.time[:-1]]
    equal = same_time & np.r_[False, np.isclose(values[1:], values[:-1], rtol=1e-6, atol=0)]
    series = series.take(~(equal | (same_time & np.isnan(values))))
    files = listing(source.file, 3)
    if equal.any():
        reader.add_finding(
            "note", f"{files}: {counted(int(equal.sum()), 'repeated reading')} merged."
        )
    # A misdated reading does not conflict with the one that was really taken at that time.
    dated = np.flatnonzero(series.flags != Flag.MISDATED)
    repeated, conflict = np.diff(series.time[dated]) == 0, np.zeros(len(series), dtype=bool)
    conflict[dated] = np.r_[repeated, False] | np.r_[False, repeated]
    if not conflict.any():
        return series
    first = np.datetime_as_string(series.time[np.argmax(conflict)], "m")
    shared = f'{files}: {counted(int(conflict.sum()), "reading")} of "{source.column}" share a time'
    # A 12-hour clock without AM and PM shows each time twice a day.
    hint = _TWELVE_HOURS * is_twelve_hour(series.time)
    if conflict.sum() > max(10, 0.6 * len(series)):
        raise DrainfitError(
            f"{shared} but differ, first at {first}. If the file holds several plots or wells, "
            f"choose one with `where`; if the time of day is in another column, set `time`.{hint}"
        )
    reader.add_finding(
        "warning",
        f"{shared} but differ, first at {first}, and were flagged. If the clock follows summer "
        f"time, set `timezone`.{hint}",
    )
    return series.flagged(conflict, Flag.CONFLICTING_DUPLICATE)


def _interval_lengths(distinct: Times, stamp: Stamp, dates_only: bool) -> tuple[Durations, bool]:
    """Return the length of each interval, and whether the readings keep to a schedule."""
    steps = np.diff(distinct).astype(np.int64)
    if not steps.size:
        return np.array([DAY], dtype="timedelta64[us]"), dates_only
    usual = pd.Series(steps).rolling(7, center=True, min_periods=1).median().to_numpy()
    regular = bool(np.mean(np.abs(steps / usual - 1) < 0.15) >= 0.6)
    if dates_only and (
        not regular or steps.size < 3 or np.median(distinct[1:] - distinct[:-1]) <= DAY
    ):
        return np.full(distinct.size, DAY, dtype="timedelta64[us]"), True
    if regular:
        # On a schedule, a long step is a gap and not a long interval.
        steps = np.where(steps > 1.5 * usual, usual.astype(np.int64), steps)
    padded = np.r_[steps[0], steps] if stamp == "end" else np.r_[steps, steps[-1]]
    return padded.astype("timedelta64[us]"), regular


def with_intervals(series: Series, stamp: Stamp | None, longest: float = np.inf) -> Series:
    """Let each reading cover the interval that it sums or averages, up to `longest` days.

    A time of day ends its interval and a date names the last day of it, unless `stamp` differs.
    """
    distinct, index = np.unique(series.time, return_inverse=True)
    lengths, regular = _interval_lengths(distinct, stamp or "end", series.dates_only)
    if np.isfinite(longest):
        lengths = np.minimum(lengths, np.timedelta64(int(longest * 86400), "s"))
    if stamp == "start":
        series = replace(series, start=series.time, end=series.time + lengths[index])
    else:
        end = series.time + DAY if series.dates_only and stamp is None else series.time
        series = replace(series, start=end - lengths[index], end=end)
    open_ended = distinct.size - 1 if stamp == "start" else 0
    unknown = (index == open_ended) & (not regular and np.isinf(longest))
    return series.flagged(unknown, Flag.UNKNOWN_INTERVAL)
