"""Parses the times of a table's rows, and settles the order of day, month and year.

A long record has few distinct dates and clock times, so only those are parsed.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from drainfit.arrays import Floats, Indices, Mask, Times, to_days
from drainfit.errors import AmbiguousError, DrainfitError
from drainfit.records.cells.dates import (
    ORDERS,
    Clock,
    Date,
    order_of,
    parse_clock,
    parse_date,
    with_western_clock,
)
from drainfit.records.cells.names import split_header
from drainfit.records.cells.numbers import parse_numbers, plain_number
from drainfit.records.tables.date_parts import (
    CENTURY,
    TimeColumns,
    days_from_parts,
    is_regular,
    part_values,
    reversals,
)
from drainfit.records.tables.table import Column, Table, are_few, distinct_cells
from drainfit.records.times.clocks import offsets_in_a_column, stated_zone

_WORDS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_PATTERNS = {"dmy": "DD/MM/YYYY", "mdy": "MM/DD/YYYY", "ymd": "YY/MM/DD"}
# A logger's clock may be in a zone that is a day ahead.
_AHEAD = timedelta(days=2)


@dataclass(frozen=True, eq=False)
class Stamps:
    """Times as written; NaN where a row has none. `days` has an entry for each possible order."""

    days: dict[str, Floats]
    seconds: Floats
    # Seconds ahead of UTC, where the rows state it.
    offsets: Floats
    column: Column
    short_years: bool
    zone: str | None = None

    def times(self, order: str) -> Times:
        """Return the times under one order of day, month and year."""
        microseconds = self.days[order] * 86_400e6 + np.round(self.seconds * 1e6)
        known = np.isfinite(microseconds)
        times = np.where(known, microseconds, 0).astype(np.int64).view("datetime64[us]")
        times[~known] = np.datetime64("NaT")
        return times


def _split_at_clock(cells: pa.Array) -> tuple[pa.Array, pa.Array]:
    """Cut each cell two characters before its first colon."""
    ascii_only = pc.all(pc.string_is_ascii(cells)).as_py()
    if not ascii_only:
        cells = pa.array(map(with_western_clock, cells.to_pylist()), pa.string())
    cuts = np.clip(pc.find_substring(cells, ":").to_numpy() - 2, -1, 60)
    cuts[cuts < 1] = 1000
    places = np.flatnonzero(np.bincount(cuts))
    groups = [np.flatnonzero(cuts == place) for place in places]
    pieces = [cells if len(groups) == 1 else cells.take(group) for group in groups]
    # Bytes are much faster to slice, and positions agree with them only in ASCII.
    halves = []
    for bounds in ([(0, int(p)) for p in places], [(int(p), 2000) for p in places]):
        half = pa.concat_arrays(
            [
                pc.binary_slice(piece.view(pa.binary()), *bound)
                for piece, bound in zip(pieces, bounds, strict=True)
            ]
        )
        half = half if len(groups) == 1 else half.take(np.argsort(np.concatenate(groups)))
        half = (
            half
            if ascii_only
            else pa.array([text.decode(errors="ignore") for text in half.to_pylist()], pa.string())
        )
        halves.append(half.view(pa.string()))
    return halves[0], halves[1]


def _clock_arrays(clocks: list[Clock | None], index: Indices) -> tuple[Floats, Floats]:
    table = np.array([clock or (None, None) for clock in clocks], dtype=float).reshape(-1, 2)
    return table[index, 0], table[index, 1]


def _clocks(cells: pa.Array, parse: Callable[[str], Clock | None]) -> tuple[Floats, Floats]:
    texts, index = distinct_cells(cells)
    return _clock_arrays([parse(text) for text in texts], index)


def _trailing_clock(text: str) -> Clock | None:
    return parse_clock(text.lstrip("Tt _")) if text else Clock(0)


def _clock_number(text: str) -> float | None:
    """A spreadsheet may give 1300 a thousands mark."""
    return plain_number(re.sub(r"^([12])[\s,.]([0-9][0-5][05])$", r"\1\2", text))


def _clock_column(column: Column, role: str, dated: Mask) -> tuple[Floats, Floats]:
    """Parse clock times, or numbers that are a share of the day, hours or hhmm."""
    texts = distinct_cells(column.cells.filter(dated))[0]
    numbers = [n for text in texts if (n := _clock_number(text)) is not None]
    largest, whole = max(numbers, default=0), all(n.is_integer() for n in numbers)
    as_fraction = largest <= 1 and not whole and role == "time"

    def parse(text: str) -> Clock | None:
        number = _clock_number(text)
        if number is None:
            # A spreadsheet may put a dummy date before a time.
            date = parse_date(text)
            return parse_clock(text) or (date.clock or Clock(0) if date else None)
        if as_fraction:
            return Clock(round(number * 86400))
        if whole and largest > 24:
            return parse_clock(f"{int(number) // 100}:{int(number) % 100:02}")
        if role == "time" and not whole:
            return parse_clock(f"{number:.2f}")
        return Clock(round(number * 3600)) if 0 <= number <= 24 else None

    return _clocks(column.cells, parse)


def _possible_orders(
    table: Table, column: Column, texts: list[str], dates: list[Date | None], index: Indices
) -> list[str]:
    def example(chosen: int) -> str:
        return f'"{texts[chosen].strip()}" in row {table.rows[np.argmax(index == chosen)]}'

    uncertain = [(i, date) for i, date in enumerate(dates) if date and not date.certain]
    misfits = [[i for i, date in uncertain if date.days[k] is None] for k in range(len(ORDERS))]
    orders = [order for order, misfit in zip(ORDERS, misfits, strict=True) if not misfit]
    if not orders:
        # One or two typing errors do not count against the order that all other dates need.
        lost = [int(np.isin(index, misfit).sum()) for misfit in misfits]
        orders = [o for o, count in zip(ORDERS, lost, strict=True) if are_few(count, index.size)]
        orders = orders if len(orders) == 1 else []
    if not orders:
        raise DrainfitError(
            f'{table.place}: the dates in column "{column.name}" follow no single order of day '
            f"and month: compare {example(misfits[0][0])} with {example(misfits[1][0])}. "
            "Correct the dates that are wrong."
        )
    certain = [date.days[0] for date in dates if date and date.certain]
    early = pd.to_datetime(certain, unit="D").day <= 12
    if len(uncertain) > 3 and len(certain) > 3 and early.all() and len(orders) == 1:
        raise DrainfitError(
            f'{table.place}: column "{column.name}" mixes real dates with text such as '
            f"{example(uncertain[0][0])}, as happens when a spreadsheet swaps day and month where "
            "it can. Import the original file again with the right order of day and month."
        )
    return orders if uncertain else [ORDERS[0]]


def _from_dates(table: Table, column: Column, order: str | None) -> Stamps:
    date_cells, clock_cells = _split_at_clock(column.cells)
    texts, index = distinct_cells(date_cells)
    dates = [parse_date(text, numbers=True) for text in texts]
    orders = [order] if order else _possible_orders(table, column, texts, dates, index)
    days = np.array([date.days if date else (None,) * 3 for date in dates], dtype=float)
    seconds, offsets = _clocks(clock_cells, _trailing_clock)
    if any(date and date.clock for date in dates):
        inner, inner_offsets = _clock_arrays([(d and d.clock) or Clock(0) for d in dates], index)
        seconds, offsets = seconds + inner, np.fmax(offsets, inner_offsets)
    certain = all(date is None or date.certain for date in dates)
    by_order = {"" if certain else o: days[index, ORDERS.index(o)] for o in orders}
    short_years = all(date.short_year for date in dates if date)
    return Stamps(by_order, seconds, offsets, column, short_years)


def _from_pattern(columns: TimeColumns, pattern: str) -> Stamps:
    cells = columns["date"].cells
    if "time" in columns:
        cells = pc.binary_join_element_wise(cells, columns["time"].cells, " ")
    try:
        times = pd.to_datetime(cells.to_pandas(), format=pattern, errors="coerce", utc=True)
    except (ValueError, pd.errors.OutOfBoundsDatetime) as error:
        raise DrainfitError(f'`date_format` "{pattern}" cannot be used: {error}.') from None
    seconds = (times - pd.Timestamp(0, tz="UTC")).dt.total_seconds().to_numpy()
    offsets = np.full(seconds.size, 0.0 if "%z" in pattern else np.nan)
    days, clock = np.floor(seconds / 86400), np.nan_to_num(seconds) % 86400
    return Stamps({"": days}, clock, offsets, columns["date"], "%y" in pattern)


def _from_parts(columns: TimeColumns) -> Stamps:
    names = {"year", "month", "day", "day_of_year"} & columns.keys()
    parts = {name: part_values(columns[name]) for name in names}
    days = days_from_parts(parts)
    seconds, offsets = np.round(days % 1 * 1440) * 60, np.full(days.size, np.nan)
    short_years = not np.any(parts["year"] > 99)
    return Stamps({"": np.floor(days)}, seconds, offsets, columns["year"], short_years)


def _stated_order(column: Column, date_format: str | None) -> str | None:
    if date_format:
        return order_of(date_format)
    return order_of(split_header(column.name)[1] or column.name) or order_of(column.unit)


def parse_stamps(table: Table, columns: TimeColumns, date_format: str | None) -> Stamps:
    """Parse the times of all rows."""
    if "date" not in columns:
        stamps = _from_parts(columns)
    else:
        order = _stated_order(columns["date"], date_format)
        stamps = _from_dates(table, columns["date"], order)
        first = next(iter(stamps.days))
        if date_format and "%" in date_format and np.isnat(stamps.times(first)).mean() > 0.5:
            return _zoned(table, columns, _from_pattern(columns, date_format))
    seconds, offsets = stamps.seconds, stamps.offsets
    if not np.any(seconds > 0):
        dated = np.isfinite(next(iter(stamps.days.values())))
        for role in ("time", "hour"):
            if role in columns:
                clock, offsets = _clock_column(columns[role], role, dated)
                # Hand sheets leave the time out where nobody noted it.
                unnoted = pc.equal(columns[role].cells, "").to_numpy(zero_copy_only=False)
                seconds = np.where(unnoted, 0 if unnoted.all() else 43200, clock)
        for role, length in (("minute", 60), ("second", 1)):
            if role in columns:
                seconds = seconds + length * parse_numbers(table, columns[role], ".")[0]
    if table.subseconds:
        column, fraction = table.subseconds
        seconds = seconds + fraction * np.nan_to_num(parse_numbers(table, column, ".")[0])
    return _zoned(table, columns, replace(stamps, seconds=seconds, offsets=offsets))


def _zoned(table: Table, columns: TimeColumns, stamps: Stamps) -> Stamps:
    stated = offsets_in_a_column(table) if np.any(stamps.seconds > 0) else None
    if stated is not None:
        stamps = replace(stamps, offsets=np.where(np.isnan(stamps.offsets), stated, stamps.offsets))
    return replace(stamps, zone=stated_zone(table, columns))


def _example(stamps: Stamps) -> tuple[int, str]:
    days = np.array(list(stamps.days.values()))
    row = int(np.argmax(np.isfinite(days[0]) & (days != days[0]).any(axis=0)))
    return row, stamps.column.cells[row].as_py()


def settle_orders(dated: dict[Table, Stamps]) -> tuple[dict[Table, str], str]:
    """Return the order of each table's dates, and a note if more than one order was possible."""
    orders = {table: next(iter(stamps.days)) for table, stamps in dated.items()}
    ambiguous = [
        table
        for table, stamps in dated.items()
        if any(
            not np.array_equal(days, stamps.days[orders[table]], equal_nan=True)
            for days in stamps.days.values()
        )
    ]
    if not ambiguous:
        return orders, ""
    table, stamps = ambiguous[0], dated[ambiguous[0]]
    row, text = _example(stamps)
    options = [o for o in _WORDS if all(o in dated[t].days for t in ambiguous)]
    settled = {orders[t] for t in dated if len(dated[t].days) == 1} - {""}
    chosen, why = [o for o in options if {o} == settled], "as in the other tables of the series"
    if not chosen:
        days = {o: [to_days(dated[t].times(o)) for t in ambiguous] for o in options}
        days = {o: [part[np.isfinite(part)] for part in days[o]] for o in options}
        backward = {o: sum(map(reversals, days[o])) for o in options}
        chosen = [
            o
            for o in options
            if backward[o] == min(backward.values()) and is_regular(np.concatenate(days[o]))
        ]
        why = "because only that gives a regular, rising series"
    if len(chosen) != 1 and "dmy" in options and re.match(r"\d\d?\.\d\d?\.\d{4}", text):
        chosen, why = ["dmy"], "as is usual with points and a full year"
    if len(chosen) != 1:
        options = options or list(stamps.days)
        raise AmbiguousError(
            f'{table.at(row)}: the date "{text}" is ambiguous: it may be '
            f"{' or '.join(_WORDS[o] for o in options)}. Set `date_format` to "
            f"{' or '.join(_PATTERNS[o] for o in options)}.",
            "date_format",
            [_PATTERNS[o] for o in options],
        )
    orders |= dict.fromkeys(ambiguous, chosen[0])
    return orders, (
        f'{table.place}: dates such as "{text}" were read {_WORDS[chosen[0]]}, {why}. '
        "`date_format` overrules that."
    )


def in_their_century(times: Times, has_value: Mask) -> Times:
    """Put two-digit years in the century that keeps the series in order and out of the future.

    Only rows that have a value count, since a sheet may list dates that are still to come.
    """
    latest = np.datetime64(datetime.now().date() + _AHEAD)
    steps = np.diff(times).astype("timedelta64[D]").astype(float) / CENTURY
    jumps = np.where(np.abs(steps - np.round(steps)) < 0.05, np.round(steps), 0)
    centuries = np.r_[0, np.cumsum(jumps)][: times.size].astype(int)
    rejoined = _centuries_back(times, centuries - centuries.min(initial=0))
    ahead = has_value & (rejoined > latest)
    if not ahead.any():
        return rejoined
    # In a table that is not in order, only the rows in the future are known to be older.
    leaps = np.abs(np.diff(rejoined)) > np.timedelta64(CENTURY // 2, "D")
    return _centuries_back(rejoined, (rejoined > latest) * 1 if leaps.any() else 1)


def _centuries_back(times: Times, count: np.ndarray | int) -> Times:
    if not np.any(count):
        return times
    months = times.astype("datetime64[M]")
    return (months - np.multiply(count, 1200)) + (times - months)
