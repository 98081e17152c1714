"""Finds the columns of a table that hold the time."""

import re
from functools import lru_cache

import numpy as np

from drainfit.arrays import Floats
from drainfit.config.source import Source
from drainfit.errors import AmbiguousError, DrainfitError, listing
from drainfit.records.cells.dates import parse_clock, parse_date, parts_of
from drainfit.records.cells.names import is_other_time, time_role
from drainfit.records.cells.numbers import is_number, matching
from drainfit.records.tables.date_parts import (
    SCHEMES,
    PartColumn,
    Parts,
    TimeColumns,
    as_listed,
    days_from_parts,
    find_clock_parts,
    find_date_parts,
    part_columns,
)
from drainfit.records.tables.table import Column, Table, distinct_cells

_PART_OF_A_DATE = re.compile(r"\d{1,4}[-/]\d{1,4}|\d\d?[-. ]+[^\W\d]{3,9}|\d\d?\.\d\d?\.")


@lru_cache(maxsize=10_000)
def _written_role(name: str, sample: tuple[str, ...], named_by_user: bool) -> str | None:
    """Return "date" if the cells are whole dates, "time" if they are times of day, or None."""
    numeric = sum(map(is_number, sample)) > len(sample) / 2
    is_named = named_by_user or time_role(name) in ("date", "time", "day")
    dates = sum(parse_date(cell, is_named) is not None for cell in sample)
    if sample and dates >= len(sample) * (0.5 if is_named or not numeric else 1):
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
    """Number the distinct dates, so that the clock can be found before their order is known."""
    return np.where(matching(date.cells, r"\d"), distinct_cells(date.cells)[1], np.nan)


def _is_the_clock(column: Column, date_position: int, days: Floats) -> bool:
    """Whether times of day belong to the readings: by name, by place, or because dates repeat."""
    dated = days[np.isfinite(days)]
    repeats = np.unique(dated).size < 0.9 * dated.size
    return bool(time_role(column.name)) or abs(column.position - date_position) == 1 or repeats


def _plain_columns(parts: Parts) -> TimeColumns:
    return {name: part.column for name, part in parts.items()}


def _by_format(named: list[Column], date_format: str | None) -> TimeColumns:
    """Assign the columns that the user names to the parts of `date_format`, in its order."""
    parts = parts_of(date_format or "")
    if len(named) == len(parts) - 1 and parts[-2:] == ["hour", "minute"]:
        parts[-2:] = ["time"]
    columns = part_columns(named, named_by_user=True)
    complete = any(set(scheme) <= set(parts) for scheme in SCHEMES)
    if not complete or len(columns) < len(parts) or len(set(parts)) < len(parts):
        return {}
    by_part = {
        part: PartColumn(column.column, None, set())
        for part, column in zip(parts, columns, strict=False)
    }
    if not all(column.may_be(part) for part, column in by_part.items()):
        return {}
    by_part |= as_listed(columns[len(parts) :]) if "hour" not in by_part else {}
    clock = next((c for c in named if _written_role(c.name, c.sample, True) == "time"), None)
    return _plain_columns(by_part) | ({"time": clock} if clock else {})


def _by_content(table: Table, value: Column, named: list[Column], source: Source) -> TimeColumns:
    candidates = named or [column for column in table.columns if column is not value]
    roles = {
        column: _written_role(column.name, column.sample, bool(named)) for column in candidates
    }
    dates = [column for column, role in roles.items() if role == "date"]
    if not named:
        roles = {column: role for column, role in roles.items() if not is_other_time(column.name)}
        dates = [column for column in dates if column in roles] or dates
    by_role = {"date": _one_date(table, value, dates)} if dates else {}
    if dates and any(map(_has_time_of_day, by_role["date"].sample)):
        return by_role
    numbers = part_columns([column for column, role in roles.items() if not role], bool(named))
    if dates:
        days, after = _numbered_days(by_role["date"]), by_role["date"].position
    elif parts := find_date_parts(table, numbers, source.date_format, bool(named)):
        by_role, after = _plain_columns(parts), None
        days = days_from_parts({name: part.values for name, part in parts.items()})
        numbers = [part for part in numbers if part.column not in by_role.values()]
    else:
        return {}
    last = max(column.position for column in by_role.values())
    clocks = [column for column, role in roles.items() if role == "time"]
    if clocks := [column for column in clocks if named or _is_the_clock(column, last, days)]:
        return by_role | {"time": min(clocks, key=lambda c: abs(c.position - (after or 0) - 0.1))}
    clock = as_listed(numbers) if named else find_clock_parts(np.floor(days), numbers, after)
    return by_role | _plain_columns(clock)


def find_time_columns(table: Table, value: Column, source: Source) -> TimeColumns:
    """Return the time's columns by role; none for a table of paired readings."""
    if source.time == ["none"]:
        return {}
    named = [table.column(name) for name in source.time or ()] or list(table.time_columns)
    if columns := _by_format(named, source.date_format) or _by_content(table, value, named, source):
        return columns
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
    """Return the columns that look like a part of a time, in a table where no time was found."""
    others = [column for column in table.columns if column is not value and column.sample]
    numeric = [
        part.column
        for part in part_columns(others, named_by_user=False)
        if part.named in ("year", "month", "day_of_year", "hour")
        or (part.may_be("year") and np.nanmin(part.values) > 1900)
    ]
    return numeric + [
        column
        for column in others
        if _written_role(column.name, column.sample, False)
        or all(_PART_OF_A_DATE.fullmatch(cell) for cell in column.sample)
    ]
