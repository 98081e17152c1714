"""Finds the time zone that a table states, and puts its times on a clock that never jumps."""

import re
from datetime import datetime, tzinfo

import numpy as np
import pandas as pd

from drainfit.arrays import Floats, Indices, Times
from drainfit.config.zones import OFFSET, fixed_offset, offset_text, parse_zone
from drainfit.errors import DrainfitError
from drainfit.records.cells.numbers import parse_numbers, plain_number
from drainfit.records.part import Part
from drainfit.records.tables.date_parts import TimeColumns
from drainfit.records.tables.table import Column, Table, distinct_cells

_ZONE = re.compile(
    rf"(?<![^\W_])(?:(?=UTC|GMT){OFFSET}|[A-Z][a-z]+(?:/[A-Za-z_-]+){{1,2}}"
    r"|[A-Z]{3,4}(?:/[A-Z]{3,4})?|utc|gmt|UT)(?![^\W_])"
)
_ZONE_WORDS = (
    r"(?:time[ _]?zone|tz|tijdzone|zeitzone|fuseau(?: horaire)?|zona horaria|huso horario"
    r"|(?:utc|gmt)[ _]?offset)"
)
_STATEMENT = re.compile(
    rf"(?i)\b(?:{_ZONE_WORDS}|(?:times?|timestamps|dates?|tijden|zeiten|heures|horas)"
    r"(?: \w+){0,2} (?:in|en))\b[\s:=,;\"]*(.{1,60})"
)
SECOND = np.timedelta64(1_000_000, "us")


def _zone_in(text: str) -> str | None:
    named = (match[0] for match in _ZONE.finditer(text))
    return next((zone for zone in named if parse_zone(zone)), None)


def stated_zone(table: Table, columns: TimeColumns) -> str | None:
    """Return the zone of the whole table: from the time's header, the format, or the notes."""
    for column in columns.values():
        header = f"{column.name} ({column.unit})"
        header += f" {column.label}" * bool(_ZONE.fullmatch(column.label.strip("()[]")))
        bare = re.search(r"[(\[]([+−-]\d\d:\d\d)[)\]]", header)
        if zone := _zone_in(header) or (bare and bare[1]):
            return zone
    if table.timezone:
        return table.timezone
    # The nearest statement counts, since a file may join several exports. Then a footnote does.
    footnotes = "\n".join(table.columns[0].cells[-10:].to_pylist())
    return next(iter(_zones_stated_in(table.preamble)[::-1] + _zones_stated_in(footnotes)), None)


def _zones_stated_in(text: str) -> list[str]:
    """The zone of each statement such as "Times are in UTC"."""
    zones = []
    for match in _STATEMENT.finditer(text):
        offset = re.match(OFFSET + r"(?![\d.])", match[1])
        zones.append(offset[0] if offset and parse_zone(offset[0]) else _zone_in(match[1][:40]))
    return list(filter(None, zones))


def zone_statement(text: str) -> str:
    """Return a line for a preamble that names the zone, if the text states exactly one."""
    zones = set(_zones_stated_in(text))
    return f"Time zone: {zones.pop()}" if len(zones) == 1 else ""


def zone_of_rows(table: Table, index: Indices) -> str | None:
    """Return the rows' zone from a column of names such as America/Chicago, which vary by site."""
    for column in table.columns:
        if column.sample and "/" in (name := column.sample[0]) and _zone_in(name) == name:
            names = column.cells.take(index).unique().to_pylist()
            return next(filter(None, map(_zone_in, names)), None)
    return None


def _parse_offset(text: str) -> float | None:
    """Return an offset from UTC [s]. A bare number is in hours, or in seconds if it is large."""
    if (offset := fixed_offset(text)) is not None or (number := plain_number(text)) is None:
        return offset
    return number * 3600 if abs(number) <= 14 else number if number % 900 == 0 else None


def _holds_zones(column: Column) -> bool:
    if not column.sample:
        return False
    if re.match(rf"(?i){_ZONE_WORDS}(?![a-z])", column.name):
        return all(_parse_offset(cell) is not None for cell in column.sample)
    # WET and WEST more often describe a plot.
    return all(
        re.match("(?!WE)[A-Z]{3}", cell) and fixed_offset(cell) is not None
        for cell in column.sample
    )


def offsets_in_a_column(table: Table) -> Floats | None:
    """Return each row's offset from UTC [s], if a column or the format states it."""
    if (column := next(filter(_holds_zones, table.columns), None)) is None:
        return table.offsets
    texts, index = distinct_cells(column.cells)
    return np.array([_parse_offset(text) for text in texts], float)[index]


def shifted(times: Times, seconds: Floats | float) -> Times:
    """Return the times, later by `seconds`."""
    return times + np.round(np.multiply(seconds, 1e6)).astype("timedelta64[us]")


def _winter_offset(zone: tzinfo, year: int) -> int:
    offsets = (zone.utcoffset(datetime(year, month, 15)) for month in (1, 7))
    return int(min(offset.total_seconds() for offset in offsets if offset is not None))


def _offsets_in_zone(part: Part, times: Times, zone: tzinfo) -> Floats:
    index = pd.DatetimeIndex(times)
    summer, winter = (
        (
            index
            - index.tz_localize(
                zone, ambiguous=np.full(len(index), is_summer), nonexistent="NaT"
            ).tz_convert(None)
        )
        .total_seconds()
        .to_numpy()
        for is_summer in (True, False)
    )
    skipped = np.flatnonzero(np.isnan(summer))
    if skipped.size:
        winter_time = offset_text(_winter_offset(zone, index[0].year))
        raise DrainfitError(
            f"{part.table.at(part.index[skipped[0]])}: {index[skipped[0]]} does not exist in "
            f"{zone}, where summer time skips it. The clock was probably fixed all year: "
            f'set `timezone` to its offset, such as "{winter_time}".'
        )
    offsets = summer.copy()
    twice = np.flatnonzero(summer != winter)
    twice = twice if times[-1] >= times[0] else twice[::-1]
    for night in np.unique(index.year[twice]):
        # The repeated hour is in summer time until the clock steps back.
        rows = twice[index.year[twice] == night]
        after = np.cumsum(np.diff(times[rows]) <= np.timedelta64(0)) > 0
        offsets[rows[1:][after]] = winter[rows[1:][after]]
    return offsets


def _without_clock_changes(part: Part, times: Times) -> Times:
    """Undo clock changes of whole half hours, by the logger's count of elapsed seconds."""
    assert part.table.elapsed is not None
    elapsed = parse_numbers(part.table, part.table.elapsed)[0][part.index]
    jump = (times - times[0]) / SECOND - (elapsed - elapsed[0])
    whole = np.round(jump / 1800) * 1800
    if np.all(np.abs(jump - whole) < 60) and np.all(np.abs(whole) <= 7200):
        return shifted(times, -whole)
    return times


def steady_times(part: Part, timezone: str | None) -> tuple[Times, int | None]:
    """Return the part's times on a fixed clock, and its offset from UTC [s] if that is known."""
    times = part.times
    assert times is not None
    if part.column.ends_at_hour is not None:
        return shifted(times, part.column.ends_at_hour * 3600), 0
    if part.offsets is not None:
        offsets = pd.Series(part.offsets).ffill().bfill().to_numpy()
        return shifted(times, offsets.min() - offsets), int(offsets.min())
    if part.dates_only:
        return times, None
    name = timezone or part.zone
    zone = parse_zone(name) if name else None
    if part.table.elapsed is not None:
        times = _without_clock_changes(part, times)
    if zone is None:
        return times, None
    winter = _winter_offset(zone, pd.Timestamp(times[0]).year)
    if zone.utcoffset(None) is not None:
        return times, winter
    first_only = part.table.elapsed is not None
    offsets = _offsets_in_zone(part, times[:1] if first_only else times, zone)
    return shifted(times, winter - offsets), winter
