"""Finds a date and a time of day that are split over columns, by their names and values."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import product

import numpy as np

from drainfit.arrays import Floats
from drainfit.config.units import parse_unit
from drainfit.errors import AmbiguousError
from drainfit.records.cells.dates import month_named, parts_of
from drainfit.records.cells.names import is_counter, possible_parts, time_role
from drainfit.records.cells.numbers import plain_number
from drainfit.records.tables.table import Column, Table, distinct_cells

# Roles: date (with or without a time of day), time, year, month, day, day_of_year, hour, minute
# and second.
TimeColumns = dict[str, Column]
_RANGES = {
    "year": (0, 2200),
    "month": (1, 12),
    "day": (1, 31),
    "day_of_year": (1, 367),
    "time": (0, 2400),
    "hour": (0, 24),
    "minute": (0, 59),
    "second": (0, 60),
}
SCHEMES = (("year", "month", "day"), ("year", "day_of_year"))
# At most this many columns are tried whose names give no hint.
MOST_UNNAMED = 8
CENTURY = 36525
_PATTERNS = {"year": "YYYY", "month": "MM", "day": "DD", "day_of_year": "DDD"}
_USUAL_ORDERS = ("YYYY MM DD", "DD MM YYYY", "MM DD YYYY")
# The length of each part of the clock [d].
_LENGTHS = {"hour": 1 / 24, "minute": 1 / 1440, "second": 1 / 86400}


def days_from_parts(parts: dict[str, Floats]) -> Floats:
    """Days since 1970 from a year, with a month and day or a day of the year; NaN if impossible."""
    year = parts["year"]
    year = year + np.where(year < 69, 2000, np.where(year < 100, 1900, 0))
    by_month = "day_of_year" not in parts
    month, day = (parts["month"], parts["day"]) if by_month else (1, parts["day_of_year"])
    months = 12 * (year - 1970) + month - 1
    valid = (year >= 1800) & (year <= 2200) & (month >= 1) & (month <= 12) & (months % 1 == 0)
    first = np.where(valid, months, 0).astype(np.int64).view("datetime64[M]")
    start, stop = (
        edge.astype("datetime64[D]").astype(float)
        for edge in (first, first + (1 if by_month else 12))
    )
    return np.where(valid & (day >= 1) & (start + day - 1 < stop), start + day - 1, np.nan)


def is_regular(days: Floats, unit: float = 1.0) -> bool:
    """Whether nine in ten steps into a new day, or another `unit` [d], are the usual step."""
    distinct = np.unique(days)
    steps = np.diff(distinct)
    crossing = steps[np.diff(np.floor(distinct / unit + 1e-7)) > 0]
    if distinct.size < 4 or not crossing.size:
        return False
    return bool(np.mean(np.abs(crossing / np.median(steps) - 1) < 0.12) >= 0.9)


def reversals(days: Floats) -> int:
    """Count the steps against the direction of the file, which may list the newest first."""
    steps = np.diff(days)
    return int(min(np.sum(steps < 0), np.sum(steps > 0)))


def _number(text: str, name: str) -> float | None:
    if re.fullmatch(r"[12][\s,.]\d{3}", text) and possible_parts(name) & {"year", "time"}:
        return float(text[0] + text[2:])
    if not text[:1].isalpha():
        return plain_number(text)
    word = unicodedata.normalize("NFKD", text[:20].casefold()).encode("ascii", "ignore").decode()
    return float(month_named(word.rstrip("."))) or None


def part_values(column: Column) -> Floats:
    """Return the column's numbers, with months by name as 1 to 12, and NaN for other text."""
    texts, index = distinct_cells(column.cells)
    return np.array([_number(text, column.name) for text in texts], dtype=float)[index]


@dataclass(frozen=True, eq=False)
class PartColumn:
    """A column that may be a part of a time: its name surely means `named`, and perhaps `hints`."""

    column: Column
    named: str | None
    hints: set[str]

    @cached_property
    def values(self) -> Floats:
        return part_values(self.column)

    @cached_property
    def _span(self) -> tuple[float, float]:
        """The lowest and highest value, without the few rows that are totals or typing errors."""
        known = self.values[np.isfinite(self.values)]
        low, high = np.quantile(known[: max(known.size - 1, 3)], [0.02, 0.98], method="nearest")
        return float(low), float(high)

    def may_be(self, part: str) -> bool:
        (low, high), (least, most) = self._span, _RANGES[part]
        if part == "year" and high > 99:
            least = 1800
        return least <= low and high <= most and (not self.named or part in self.hints)


@lru_cache(maxsize=10_000)
def _roles(
    name: str, unit_text: str, sample: tuple[str, ...], named_by_user: bool
) -> tuple[str | None, set[str]] | None:
    """Return `named` and `hints` of a `PartColumn`, or None if the column is no part of a time."""
    numbers = [number for cell in sample if (number := _number(cell, name)) is not None]
    if len(numbers) <= len(sample) / 2:
        return None
    named, hints = time_role(name), possible_parts(name)
    if sample[0].isalpha():
        named, hints = "month", {"month"}
    if named_by_user:
        return None if named in ("date", "time") else named, hints
    unit = parse_unit(unit_text)
    # In seconds or minutes, a time is a duration, as of filling a bucket.
    if named == "time" and unit and unit.factor < 1 / 24:
        return None
    measures = unit and unit.kind != "duration" and name.casefold() != "mm"
    whole = all(number.is_integer() for number in numbers)
    plain = whole and not measures and (bool(hints) or not is_counter(name))
    return (named, hints) if named or plain else None


def part_columns(columns: list[Column], named_by_user: bool) -> list[PartColumn]:
    judged = ((c, _roles(c.name, c.unit, c.sample, named_by_user)) for c in columns)
    return [PartColumn(column, *roles) for column, roles in judged if roles]


Parts = dict[str, PartColumn]


@dataclass(frozen=True, eq=False)
class _Candidate:
    """One assignment of columns to the parts of a date."""

    parts: Parts

    @cached_property
    def _all_days(self) -> Floats:
        values = {part: column.values for part, column in self.parts.items()}
        return days_from_parts(values)[np.isfinite(sum(values.values()))]

    @cached_property
    def days(self) -> Floats:
        days = self._all_days[np.isfinite(self._all_days)]
        return np.unwrap(days, period=CENTURY, discont=0.95 * CENTURY)

    @property
    def valid(self) -> bool:
        return self.days.size > 0.95 * self._all_days.size

    @property
    def hinted(self) -> int:
        return sum(part in column.hints for part, column in self.parts.items())

    @property
    def in_order(self) -> bool:
        """A table may also start again for each plot, and then repeats its dates."""
        starts = self.days.size // np.unique(self.days).size
        return reversals(self.days) <= starts - 1 + self.days.size // 200

    @property
    def regular(self) -> bool:
        return is_regular(self.days)

    @property
    def seamless(self) -> bool:
        """Whether the dates run evenly over the end of a month or year, as counters do not."""
        day = self.parts.get("day") or self.parts["day_of_year"]
        known = np.isfinite(self._all_days)
        count = day.values[np.isfinite(sum(part.values for part in self.parts.values()))][known]
        steps = np.diff(self.days)
        ends = np.abs(steps[steps * np.diff(count) < 0])
        usual = np.median(np.abs(steps[steps != 0])) if steps.any() else 0
        return self.regular and ends.size > 0 and bool(np.median(ends) == usual)

    @property
    def side_by_side(self) -> bool:
        positions = [column.column.position for column in self.parts.values()]
        return bool(np.ptp(positions) == 2) and self.pattern in _USUAL_ORDERS

    @property
    def _as_in_file(self) -> list[str]:
        return sorted(self.parts, key=lambda part: self.parts[part].column.position)

    @property
    def pattern(self) -> str:
        return " ".join(_PATTERNS[part] for part in self._as_in_file)

    @property
    def names(self) -> list[str]:
        return [self.parts[part].column.name for part in self._as_in_file]

    def follows(self, date_format: str) -> bool:
        return self._as_in_file == [part for part in parts_of(date_format) if part in _PATTERNS]


def _by_names(columns: list[PartColumn]) -> Parts:
    named = {column.named: column for column in reversed(columns)}
    complete = (scheme for scheme in SCHEMES if all(part in named for part in scheme))
    return {part: named[part] for part in next(complete, ())}


def _candidates(columns: list[PartColumn]) -> list[_Candidate]:
    unnamed = [column for column in columns if not column.hints][:MOST_UNNAMED]
    tried = [column for column in columns if column.hints or column in unnamed]
    candidates = [
        _Candidate(dict(zip(scheme, chosen, strict=True)))
        for scheme in SCHEMES
        for chosen in product(
            *([column for column in tried if column.may_be(part)] for part in scheme)
        )
        if len(set(chosen)) == len(chosen)
    ]
    most = max((date.hinted for date in candidates), default=0)
    return [date for date in candidates if date.hinted >= most - 1 and date.valid]


def _likeliest(candidates: list[_Candidate], date_format: str | None) -> list[_Candidate]:
    """Keep the candidates that score best on each test in turn."""
    for merit in (
        lambda date: bool(date_format) and date.follows(date_format),
        lambda date: _has_full_year(date) or "year" in date.parts["year"].hints,
        lambda date: all(part in c.hints or not c.hints for part, c in date.parts.items()),
        lambda date: date.in_order,
        lambda date: date.hinted,
        lambda date: date.seamless,
        lambda date: date.regular,
    ):
        best = max(map(merit, candidates), default=0)
        candidates = [date for date in candidates if merit(date) == best]
    by_month = [date for date in candidates if "month" in date.parts]
    # Beside a year and a day of at most 31, a column that may be the month is the month.
    return by_month if any(date.side_by_side for date in by_month) else candidates


def _has_full_year(date: _Candidate) -> bool:
    return bool(np.nanmax(date.parts["year"].values) > 99)


def _is_certain(date: _Candidate, date_format: str | None) -> bool:
    if date_format and date.follows(date_format) and _has_full_year(date):
        return True
    if date.hinted == len(date.parts):
        return date.in_order or "month" in date.parts or date.regular
    return date.in_order and (date.hinted == 2 or date.seamless)


def _is_likely(date: _Candidate) -> bool:
    """Whether the columns look like a date, and not like a year beside a row number."""
    day = date.parts.get("day") or date.parts["day_of_year"]
    is_row_number = np.array_equal(day.values, np.arange(day.values.size) + 1) and not day.hints
    varies = np.unique(date.days).size > 3
    return date.in_order and _has_full_year(date) and varies and not is_row_number


def find_date_parts(
    table: Table, columns: list[PartColumn], date_format: str | None, named_by_user: bool
) -> Parts:
    """Return the column of each part of the date; none if the columns make no date."""
    by_names = _by_names(columns)
    if by_names and (not date_format or named_by_user or _Candidate(by_names).follows(date_format)):
        return by_names
    if by_names:
        columns = [PartColumn(part.column, None, part.hints) for part in by_names.values()]
        asked = (c.parts for c in _candidates(columns) if c.follows(date_format or ""))
        return next(asked, by_names)
    candidates = _likeliest(_candidates(columns), date_format)
    if named_by_user and len(candidates) > 1:
        as_listed = [c for c in candidates if list(c.parts.values()) == columns[: len(c.parts)]]
        candidates = as_listed[:1] or candidates
    if len(candidates) == 1 and (named_by_user or _is_certain(candidates[0], date_format)):
        return candidates[0].parts
    possible = [c for c in candidates if named_by_user or _is_certain(c, None) or _is_likely(c)]
    possible = [c for c in possible if c.hinted > 1 or c.seamless or "month" in c.parts]
    if not possible:
        return {}
    first = possible[0]
    patterns = list(dict.fromkeys(c.pattern for c in possible if c.names == first.names))
    raise AmbiguousError(
        f"{table.place}: the columns {', '.join(first.names)} look like a date, but their names "
        f"and values do not settle it. If they are, set `date_format` to {' or '.join(patterns)}, "
        f"and `time` to [{', '.join(first.names)}] with any columns of the clock after them. "
        "Otherwise set `time: none`.",
        "date_format",
        patterns,
    )


def _share_of_day(part: str, values: Floats) -> Floats:
    if part == "time":
        return np.where(values % 100 < 60, values // 100 / 24 + values % 100 / 1440, np.nan)
    return values * _LENGTHS[part]


def _count_distinct(days: Floats) -> int:
    return np.unique(days[np.isfinite(days)]).size


def _evenness(days: Floats) -> float:
    """The share of the steps that are exactly the usual one."""
    steps = np.diff(np.unique(np.round(days[np.isfinite(days)] * 86400)))
    return float(np.mean(steps == np.median(steps))) if steps.size else 0.0


def _refines_days(days: Floats, part: str, column: PartColumn, within: float, beside: bool) -> bool:
    """Whether the column divides `days`, whose finest unit so far is `within` [d], as a clock."""
    finer = days + _share_of_day(part, column.values)
    known = np.isfinite(finer)
    splits = _count_distinct(finer) > _count_distinct(days)
    # Without a hint in the name, only an even series of several readings a day is evidence.
    several = (
        _count_distinct(finer) >= min(2 * _count_distinct(days), known.sum())
        or part in column.hints
    )
    if splits and several and is_regular(finer[known], within) and _evenness(finer) >= 0.8:
        return True
    if part not in column.hints or not beside:
        return False
    # A name such as mm may mean rain, and h a head, which would upset a regular series.
    if part == "hour" and column.column.name.casefold() == "h":
        return splits
    return splits or _evenness(finer[known]) >= _evenness(days[known]) or _evenness(days) < 0.9


def find_clock_parts(days: Floats, columns: list[PartColumn], after: int | None) -> Parts:
    """Return the columns whose names or values show that they are the time of day of `days`.

    `after` is the position of a date in one column. Numbers that are further from it may be a
    duration, whatever their name.
    """
    clock: Parts = {}
    within, last = 1.0, after
    for parts in (("time", "hour"), ("minute",), ("second",)):
        options = [
            (part, candidate, last is None or candidate.column.position == last + 1)
            for candidate in columns
            for part in parts
            if candidate not in clock.values()
            and (candidate.named == part or candidate.may_be(part))
            if part != "time" or candidate.named == part or np.nanmax(candidate.values) > 24
        ]
        chosen = [o for o in options if o[1].named == o[0] and (o[2] or clock)] or [
            (part, candidate, beside)
            for part, candidate, beside in options
            if _refines_days(days, part, candidate, within, beside or after is None)
        ]
        if not chosen:
            break
        part, column, _ = max(chosen, key=lambda option: option[0] in option[1].hints)
        clock[part] = column
        if part == "time":
            break
        days = days + _share_of_day(part, column.values)
        within, last = _LENGTHS[part], column.column.position
    return clock


def as_listed(columns: list[PartColumn]) -> Parts:
    """Assign the clock's columns that the user lists, by name or else from the hour down."""
    if len(columns) == 1:
        return {"hour" if "hour" in columns[0].hints else "time": columns[0]}
    named = {column.named: column for column in columns if column.named in _LENGTHS}
    others = iter(column for column in columns if column not in named.values())
    return {part: column for part in _LENGTHS if (column := named.get(part) or next(others, None))}
