"""Which columns of a table hold the time."""

import re
from functools import lru_cache

import numpy as np
import pyarrow.compute as pc

from drainfit.arrays import Floats
from drainfit.config.source import Source
from drainfit.errors import AmbiguousError, DrainfitError, listing
from drainfit.records.cells.dates import parse_clock, parse_date, parts_of
from drainfit.records.cells.names import is_other_time, time_role
from drainfit.records.cells.numbers import is_number, matching
from drainfit.records.tables.date_parts import (
    SCHEMES,
    PartColumn,
    TimeColumns,
    as_listed,
    find_clock_parts,
    find_date_parts,
    part_columns,
)
from drainfit.records.tables.table import Column, Table
from drainfit.records.times.calendar import days_from_parts

_PART_OF_A_DATE = re.compile(r"\d{1,4}[-/]\d{1,4}|\d\d?[-. ]+[^\W\d]{3,9}|\d\d?\.\d\d?\.")


@lru_cache(maxsize=10_000)
def _written_role(name: str, sample: tuple[str, ...], named_by_user: bool) -> str | None:
    """Whether the cells are whole dates, or clock times."""
    numeric = sum(map(is_number, sample)) > len(sample) / 2
    trusted = named_by_user or time_role(name) in ("date", "time", "day")
    dates = sum(parse_date(cell, trusted) is not None for cell in sample)
    if sample and dates >= len(sample) * (0.5 if trusted or not numeric else 1):
        return "date"
    clocks = not numeric and sum(bool(parse_clock(cell)) for cell in sample) > len(sample) / 2
    return "time" if clocks else None


def _beside(table: Table, value: Column) -> list[Column]:
    """The columns that no empty column separates from the value column."""
    positions = {column.position for column in table.columns}
    low = high = value.position
    while low - 1 in positions:
        low -= 1
    while high + 1 in positions:
        high += 1
    return [column for column in table.columns if low <= column.position <= high]


def _one_date(table: Table, value: Column, dates: list[Column]) -> Column:
    if len(dates) == 1:
        return dates[0]
    near = [column for column in dates if column in _beside(table, value)] or dates
    stems = {re.sub(r"[\W\d_]+$", "", column.name.casefold()) for column in near}
    before = [column for column in near if column.position < value.position]
    if len(stems) == 1 and before:
        # Pairs side by side, each under its own date.
        return before[-1]
    if all(column.cells.equals(near[0].cells) for column in near):
        return near[0]
    raise AmbiguousError(
        f"{table.place} has several columns of dates: {listing(c.name for c in near)}. "
        "Name the one to use in `time`.",
        "time",
        [column.name for column in near],
    )


def _has_time_of_day(cell: str) -> bool:
    date = parse_date(cell, True)
    return bool(date and date.clock and date.clock.seconds)


def _numbered_days(date: Column) -> Floats:
    """Its distinct dates as successive days, which shows the clock without their order."""
    numbers = pc.dictionary_encode(date.cells).indices.to_numpy()
    return np.where(matching(date.cells, r"\d"), numbers, np.nan)


def _is_the_clock(column: Column, date_position: int, days: Floats) -> bool:
    """Times of day are those of the readings by their name, their place, or days that repeat."""
    dated = days[np.isfinite(days)]
    repeats = np.unique(dated).size < 0.9 * dated.size
    return bool(time_role(column.name)) or abs(column.position - date_position) == 1 or repeats


def _by_format(named: list[Column], date_format: str | None) -> TimeColumns:
    """A part for each column that the user names, as the pattern lists them."""
    parts = parts_of(date_format or "")
    if len(named) == len(parts) - 1 and parts[-2:] == ["hour", "minute"]:
        parts[-2:] = ["time"]
    columns = part_columns(named, named_by_user=True)
    complete = any(set(scheme) <= set(parts) for scheme in SCHEMES)
    if not complete or len(columns) < len(parts) or len(set(parts)) < len(parts):
        return {}
    found = {
        part: PartColumn(own.column, None, set()) for part, own in zip(parts, columns, strict=False)
    }
    if not all(own.may_be(part) for part, own in found.items()):
        return {}
    found |= as_listed(columns[len(parts) :]) if "hour" not in found else {}
    clock = next(
        (own for own in named if _written_role(own.name, own.sample, True) == "time"), None
    )
    return {part: own.column for part, own in found.items()} | ({"time": clock} if clock else {})


def _assemble(table: Table, value: Column, named: list[Column], source: Source) -> TimeColumns:
    candidates = named or [column for column in table.columns if column is not value]
    roles = {own: _written_role(own.name, own.sample, bool(named)) for own in candidates}
    dates = [column for column, role in roles.items() if role == "date"]
    if not named:
        roles = {column: role for column, role in roles.items() if not is_other_time(column.name)}
        dates = [column for column in dates if column in roles] or dates
    found = {"date": _one_date(table, value, dates)} if dates else {}
    if dates and any(map(_has_time_of_day, found["date"].sample)):
        return found
    numbers = part_columns([own for own, role in roles.items() if not role], bool(named))
    if dates:
        days, after = _numbered_days(found["date"]), found["date"].position
    elif parts := find_date_parts(table, numbers, source.date_format, bool(named)):
        found, after = {part: own.column for part, own in parts.items()}, None
        days = days_from_parts({part: own.values for part, own in parts.items()})
        numbers = [own for own in numbers if own.column not in found.values()]
    else:
        return {}
    last = max(column.position for column in found.values())
    clocks = [column for column, role in roles.items() if role == "time"]
    if clocks := [column for column in clocks if named or _is_the_clock(column, last, days)]:
        return found | {"time": min(clocks, key=lambda own: abs(own.position - (after or 0) - 0.1))}
    clock = as_listed(numbers) if named else find_clock_parts(np.floor(days), numbers, after)
    return found | {part: own.column for part, own in clock.items()}


def find_time_columns(table: Table, value: Column, source: Source) -> TimeColumns:
    """The columns by role; none for a table of paired readings."""
    if source.time == ["none"]:
        return {}
    named = [table.column(name) for name in source.time or ()] or list(table.time_columns)
    if found := _by_format(named, source.date_format) or _assemble(table, value, named, source):
        return found
    others = (c for c in table.columns if c is not value and time_role(c.name) in ("date", "time"))
    suspects = [column for column in named or others if column.sample]
    if suspects and source.date_format:
        return dict(zip(("date", "time"), suspects, strict=False))
    if suspects:
        raise DrainfitError(
            f'{table.place}: column "{suspects[0].name}" holds "{suspects[0].sample[0][:40]}", '
            "which is not a full date. Set `date_format` (or `time`, if other columns hold the "
            "time), or set `time: none` to use the rows as paired readings."
        )
    return {}


def date_like(table: Table, value: Column) -> list[Column]:
    """Of a table in which no time was found: the columns that look like a part of one."""
    others = [column for column in table.columns if column is not value and column.sample]
    found = [
        own.column
        for own in part_columns(others, named_by_user=False)
        if own.named in ("year", "month", "day_of_year", "hour")
        or (own.may_be("year") and np.nanmin(own.values) > 1900)
    ]
    return found + [
        column
        for column in others
        if _written_role(column.name, column.sample, False)
        or all(_PART_OF_A_DATE.fullmatch(cell) for cell in column.sample)
    ]
