"""A date and a time of day in several columns, by their names, their values and their order."""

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
from drainfit.records.tables.table import Column, Table
from drainfit.records.times.calendar import CENTURY, days_from_parts, is_regular, reversals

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
# So many columns without a telling name are tried.
MOST_UNNAMED = 8
_PATTERNS = {"year": "YYYY", "month": "MM", "day": "DD", "day_of_year": "DDD"}
_USUAL_ORDERS = ("YYYY MM DD", "DD MM YYYY", "MM DD YYYY")
# Each part with its length [d].
_LENGTHS = {"hour": 1 / 24, "minute": 1 / 1440, "second": 1 / 86400}


def _number(text: str, name: str) -> float | None:
    if re.fullmatch(r"[12][\s,.]\d{3}", text) and possible_parts(name) & {"year", "time"}:
        return float(text[0] + text[2:])
    if not text[:1].isalpha():
        return plain_number(text)
    word = unicodedata.normalize("NFKD", text[:20].casefold()).encode("ascii", "ignore").decode()
    return float(month_named(word.rstrip("."))) or None


def part_values(column: Column) -> Floats:
    """NaN where a cell is neither a number nor a month's name."""
    encoded = column.cells.dictionary_encode()
    numbers = np.array(
        [_number(text, column.name) for text in encoded.dictionary.to_pylist()], dtype=float
    )
    return numbers[encoded.indices.to_numpy()]


@dataclass(frozen=True, eq=False)
class PartColumn:
    """`named` is the part that its name surely means, and `hints` those that it may mean."""

    column: Column
    named: str | None
    hints: set[str]

    @cached_property
    def values(self) -> Floats:
        return part_values(self.column)

    @cached_property
    def _span(self) -> tuple[float, float]:
        """Without the few rows that are totals or slips."""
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
    """The part that a column is named as, and those that it may be. None if it is no part."""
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
class _Reading:
    """One way to take columns for the parts of a date."""

    parts: Parts

    @cached_property
    def _all_days(self) -> Floats:
        values = {part: own.values for part, own in self.parts.items()}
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
        return sum(part in own.hints for part, own in self.parts.items())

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
        """Whether it runs evenly over the end of a month or year, as no mere counter does."""
        day = self.parts.get("day") or self.parts["day_of_year"]
        known = np.isfinite(self._all_days)
        count = day.values[np.isfinite(sum(own.values for own in self.parts.values()))][known]
        steps = np.diff(self.days)
        ends = np.abs(steps[steps * np.diff(count) < 0])
        usual = np.median(np.abs(steps[steps != 0])) if steps.any() else 0
        return self.regular and ends.size > 0 and bool(np.median(ends) == usual)

    @property
    def side_by_side(self) -> bool:
        positions = [own.column.position for own in self.parts.values()]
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
    named = {own.named: own for own in reversed(columns)}
    complete = (scheme for scheme in SCHEMES if all(part in named for part in scheme))
    return {part: named[part] for part in next(complete, ())}


def _readings(columns: list[PartColumn]) -> list[_Reading]:
    unnamed = [own for own in columns if not own.hints][:MOST_UNNAMED]
    tried = [own for own in columns if own.hints or own in unnamed]
    found = [
        _Reading(dict(zip(scheme, chosen, strict=True)))
        for scheme in SCHEMES
        for chosen in product(*([own for own in tried if own.may_be(part)] for part in scheme))
        if len(set(chosen)) == len(chosen)
    ]
    most = max((own.hinted for own in found), default=0)
    return [own for own in found if own.hinted >= most - 1 and own.valid]


def _likeliest(readings: list[_Reading], date_format: str | None) -> list[_Reading]:
    """Each test narrows the choice, unless none passes it."""
    for merit in (
        lambda own: bool(date_format) and own.follows(date_format),
        lambda own: _has_full_year(own) or "year" in own.parts["year"].hints,
        lambda own: all(part in o.hints or not o.hints for part, o in own.parts.items()),
        lambda own: own.in_order,
        lambda own: own.hinted,
        lambda own: own.seamless,
        lambda own: own.regular,
    ):
        best = max(map(merit, readings), default=0)
        readings = [own for own in readings if merit(own) == best]
    by_month = [own for own in readings if "month" in own.parts]
    # Beside a year and a day of at most 31, a column that may be the month is the month.
    return by_month if any(own.side_by_side for own in by_month) else readings


def _has_full_year(reading: _Reading) -> bool:
    return bool(np.nanmax(reading.parts["year"].values) > 99)


def _is_certain(reading: _Reading, date_format: str | None) -> bool:
    if date_format and reading.follows(date_format) and _has_full_year(reading):
        return True
    if reading.hinted == len(reading.parts):
        return reading.in_order or "month" in reading.parts or reading.regular
    return reading.in_order and (reading.hinted == 2 or reading.seamless)


def _is_likely(reading: _Reading) -> bool:
    """More than a year beside a count of the rows."""
    day = reading.parts.get("day") or reading.parts["day_of_year"]
    counts = np.array_equal(day.values, np.arange(day.values.size) + 1) and not day.hints
    varies = np.unique(reading.days).size > 3
    return reading.in_order and _has_full_year(reading) and varies and not counts


def find_date_parts(
    table: Table, columns: list[PartColumn], date_format: str | None, named_by_user: bool
) -> Parts:
    """The columns by part; none if they make no date."""
    by_names = _by_names(columns)
    if by_names and (not date_format or named_by_user or _Reading(by_names).follows(date_format)):
        return by_names
    if by_names:
        columns = [PartColumn(own.column, None, own.hints) for own in by_names.values()]
        asked = (own.parts for own in _readings(columns) if own.follows(date_format or ""))
        return next(asked, by_names)
    readings = _likeliest(_readings(columns), date_format)
    if named_by_user and len(readings) > 1:
        as_listed = [
            own for own in readings if list(own.parts.values()) == columns[: len(own.parts)]
        ]
        readings = as_listed[:1] or readings
    if len(readings) == 1 and (named_by_user or _is_certain(readings[0], date_format)):
        return readings[0].parts
    doubts = [o for o in readings if named_by_user or _is_certain(o, None) or _is_likely(o)]
    doubts = [own for own in doubts if own.hinted > 1 or own.seamless or "month" in own.parts]
    if not doubts:
        return {}
    first = doubts[0]
    patterns = list(dict.fromkeys(own.pattern for own in doubts if own.names == first.names))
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


def _count(days: Floats) -> int:
    return np.unique(days[np.isfinite(days)]).size


def _evenness(days: Floats) -> float:
    """The share of the steps that are exactly the usual one."""
    steps = np.diff(np.unique(np.round(days[np.isfinite(days)] * 86400)))
    return float(np.mean(steps == np.median(steps))) if steps.size else 0.0


def _fits(days: Floats, part: str, column: PartColumn, within: float, beside: bool) -> bool:
    """Whether the column tells the time within the unit `within` [d] that `days` has so far."""
    finer = days + _share_of_day(part, column.values)
    known = np.isfinite(finer)
    splits = _count(finer) > _count(days)
    # Without a telling name, only an even series of several readings a day is evidence.
    several = _count(finer) >= min(2 * _count(days), known.sum()) or part in column.hints
    if splits and several and is_regular(finer[known], within) and _evenness(finer) >= 0.8:
        return True
    if part not in column.hints or not beside:
        return False
    # A name such as mm may mean rain, and h a head, which would upset a regular series.
    if part == "hour" and column.column.name.casefold() == "h":
        return splits
    return splits or _evenness(finer[known]) >= _evenness(days[known]) or _evenness(days) < 0.9


def find_clock_parts(days: Floats, columns: list[PartColumn], after: int | None) -> Parts:
    """Those that their names or values show to be the clock of these days.

    `after` is the position of a date in one column. Numbers that are further from it may be a
    duration, whatever their name.
    """
    found: Parts = {}
    within, last = 1.0, after
    for parts in (("time", "hour"), ("minute",), ("second",)):
        options = [
            (part, own, last is None or own.column.position == last + 1)
            for own in columns
            for part in parts
            if own not in found.values() and (own.named == part or own.may_be(part))
            if part != "time" or own.named == part or np.nanmax(own.values) > 24
        ]
        chosen = [o for o in options if o[1].named == o[0] and (o[2] or found)] or [
            (part, own, beside)
            for part, own, beside in options
            if _fits(days, part, own, within, beside or after is None)
        ]
        if not chosen:
            break
        part, column, _ = max(chosen, key=lambda option: option[0] in option[1].hints)
        found[part] = column
        if part == "time":
            break
        days = days + _share_of_day(part, column.values)
        within, last = _LENGTHS[part], column.column.position
    return found


def as_listed(columns: list[PartColumn]) -> Parts:
    """The columns that the user names: by their names, and else from the hour down."""
    if len(columns) == 1:
        return {"hour" if "hour" in columns[0].hints else "time": columns[0]}
    named = {own.named: own for own in columns if own.named in _LENGTHS}
    others = iter(own for own in columns if own not in named.values())
    return {part: own for part in _LENGTHS if (own := named.get(part) or next(others, None))}
