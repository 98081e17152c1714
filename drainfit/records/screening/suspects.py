"""Tests a column as its file has it, for codes among the values and for faults of the clock."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from drainfit.arrays import DAY, Floats, Mask, Times, to_days
from drainfit.config.source import Source
from drainfit.errors import counted
from drainfit.findings import Verdict
from drainfit.records.part import Part

Finding = tuple[Verdict, str]
# Runs of one digit, small negative numbers, and the ends of a logger's range of integers.
_CODES = (
    *(9.99, 9.999, 99, 99.9, 99.99, 99.999, 999, 999.9, 999.99, 9999, 99999, 88.8, 88.88, 888),
    *(888.8, 8888, 8888.8, 777, 7777, 6999, 7999, 255, 32767, 3276.7, 327.67, 65535, 6553.5),
)
_NEGATIVE_CODES = (-1, -2, -8, -9, -9.9, -32768, *(-code for code in _CODES))
FEWEST_REPEATS = 2
HALF_DAY = np.timedelta64(12, "h")
# A clock goes back by less than this [d] when summer time ends, or when it is set right.
LEAST_JUMP = 0.1
YEAR = 365
# With more jumps than this, a table is simply not in the order of time.
MOST_JUMPS = 50
# Loggers that have lost the time start again on the first of January of these years.
FIRST_YEARS = ("1900", "1904", "1970", "1980", "1990", "2000", "2001")


def repeated_codes(values: Floats) -> list[float]:
    """Return values that occur more often than all near them, or repeat far beyond all others."""
    values = values[np.isfinite(values)]
    if not values.size:
        return []
    low, high, codes = values.min(), values.max(), []
    likely = [code for code in (*_CODES, *_NEGATIVE_CODES) if low <= code <= high]
    for code in {*np.unique(values[np.isin(values, likely)]).tolist(), low, high} - {0}:
        is_code = values == code
        if (count := int(is_code.sum())) < FEWEST_REPEATS:
            continue
        others = values[~is_code]
        if others.size < 5 or others.min() == others.max():
            continue
        distance, span = np.abs(others - code), np.ptp(others)
        is_varied = np.unique(others[:5000]).size >= 8
        if -3 < code < 0:
            # Rain is never negative, where a temperature or a depth may well pass through zero.
            is_amount = np.mean(values <= 0) > 0.3 or distance.min() > 5
            stands_out = is_amount and np.sum(others < 0) < count / 10
        else:
            stands_out = count > 2 * np.sum(distance <= 0.25 * abs(code))
            # A weir has few settings, and one of them may be 99 cm.
            stands_out &= (count > 2 and is_varied) or distance.min() > 2 * span
        is_far = count > 2 and is_varied and distance.min() > 3 * span
        if is_far or (code in likely and stands_out):
            codes.append(float(code))
    return sorted(codes)


def code_warnings(parts: list[Part], source: Source) -> Iterator[str]:
    if source.skips("code"):
        return
    values = np.concatenate([part.values for part in parts])
    for code in set(repeated_codes(values)) - {part.column.trace for part in parts}:
        part = next(part for part in parts if (part.values == code).any())
        row = part.index[np.argmax(part.values == code)]
        dry = f"If it stands for no rain or a trace, set `trace: {code:g}`. " * (-3 < code < 0)
        yield (
            f'{part.table.at(row)}: the value {code:g} in column "{part.column.name}" occurs '
            f"{np.sum(values == code):,} times, which suggests a code. {dry}If it stands for a "
            f"missing value, set `missing: [{code:g}]`. If it was measured, add `code` to "
            "`screening.skip`."
        )


class Stretch(NamedTuple):
    """Rows from `first` to before `stop`, whose times jump away from those of the row before."""

    first: int
    stop: int


def is_twelve_hour(times: Times) -> bool:
    """Whether a clock runs from 1 to 12 o'clock only."""
    hours = (times - times.astype("datetime64[D]")) // np.timedelta64(1, "h")
    return bool(hours.min() >= 1 and hours.max() <= 12)


def with_afternoons(times: Times) -> Times | None:
    """Turn a 12-hour clock without AM and PM into 24 hours; None unless that is an even series."""
    if times.size < 6 or not is_twelve_hour(times[:2000]) or not is_twelve_hour(times):
        return None
    dates = times.astype("datetime64[D]")
    morning, new_day = dates + (times - dates) % HALF_DAY, np.r_[True, dates[1:] != dates[:-1]]
    noon = np.r_[False, morning[1:] < morning[:-1]] & ~new_day
    day = np.cumsum(new_day) - 1
    passed, noons = np.cumsum(noon), np.bincount(day, noon)
    is_afternoon = (passed > passed[new_day][day]) | ((day == 0) & (noons[0] == 0))
    completed = morning + is_afternoon * HALF_DAY
    steps = np.diff(completed).astype(np.int64)
    # The halves of the day are certain only if the clock passes noon and midnight in even steps.
    even = steps == np.median(steps)
    is_shown = even[noon[1:]].any() and even[new_day[1:]].any() and even.mean() >= 0.9
    return completed if is_shown and noons.max() == 1 and noons[1:-1].all() else None


def _rising_days(times: Times) -> Floats:
    """Return the times in days, negated if the file lists the newest first."""
    days = to_days(times)
    steps = np.diff(days)
    return -days if np.sum(steps < 0) > np.sum(steps > 0) else days


def _stretches(cuts: Mask) -> list[Stretch]:
    edges = [0, *(np.flatnonzero(cuts) + 1).tolist(), cuts.size + 1]
    return list(map(Stretch, edges[:-1], edges[1:])) if len(edges) <= 2 * MOST_JUMPS else []


def misdated(times: Times) -> list[Stretch]:
    """Find rows whose times lie far from those around them, as after a reset or a mistyped year."""
    if times.size < 6:
        return []
    days, wrong = _rising_days(times), []
    steps = np.diff(days)
    least_jump = (
        max(20.0, 3 * float(np.median(np.abs(steps)))) if np.abs(steps).max() > 20 else 20.0
    )
    for first, stop in _stretches(np.abs(steps) > least_jump):
        count, span = stop - first, float(np.ptp(days[first:stop]))
        if count > times.size / 2:
            continue
        if first > 0 and stop < times.size:
            # The record goes on after them, and has left room for them.
            room = days[stop] - days[first - 1]
            is_outside = steps[first - 1] * steps[stop - 1] < 0
            is_wrong = is_outside and span / 2 < room < np.abs(steps[[first - 1, stop - 1]]).max()
            is_wrong &= not np.isin(days[first:stop], np.delete(days, np.s_[first:stop])).all()
        else:
            gap = abs(steps[first - 1] if first else steps[stop - 1])
            start = np.datetime_as_string(times[first:stop].min(), "D")
            is_reset = start[:4] in FIRST_YEARS and start[4:] in ("-01-01", "-01-02")
            is_typo = count <= 2 and gap > 5 * np.ptp(np.delete(days, np.s_[first:stop]))
            is_wrong = gap > max(YEAR, 10 * span) and (is_reset or is_typo)
        if is_wrong:
            wrong.append(Stretch(first, stop))
    return wrong


def jump_back(times: Times) -> tuple[Stretch, bool] | None:
    """Find the first rows that go back in time without being repeats, and whether that is harmless.

    It is harmless if they fill a separate period near the others, as an older download does.
    """
    days, harmless = _rising_days(times), None
    cuts = np.diff(days) < -LEAST_JUMP
    for first, stop in _stretches(cuts)[1:] if cuts.sum() <= max(1, times.size / 10) else ():
        before, after = days[:first], days[first:stop]
        after = after[after < before[-1]]
        if np.isin(after, before).mean() > 0.5:
            continue
        is_among = np.any((before > after[0]) & (before < after[-1]))
        is_far = np.abs(before - after[-1]).min() > YEAR
        if is_among or is_far:
            return Stretch(first, first + after.size), False
        harmless = harmless or (Stretch(first, first + after.size), True)
    return harmless


def has_day_and_month_swapped(times: Times) -> bool:
    """Whether the dates make a better series when the two change places wherever they can."""
    dates = times.astype("datetime64[D]")
    dates = dates[np.r_[True, dates[1:] != dates[:-1]]]
    months, years = dates.astype("datetime64[M]"), dates.astype("datetime64[Y]")
    day, month = (dates - months).astype(int), (months - years).astype(int)
    swapped = np.where(day < 12, (years + day.astype("timedelta64[M]")) + month * DAY, dates)
    as_read, as_swapped = np.diff(_rising_days(dates)), np.diff(_rising_days(swapped))
    if dates.size < 3 or as_read.min() < 0 <= as_swapped.min():
        return bool(np.sum(as_read < 0) >= 2 or np.sum(as_read > 20) > np.sum(as_swapped > 20) + 1)
    # Readings on the first of each month are monthly, unless there are several on each day.
    if np.all(day < 12) and times.size < 2 * dates.size and np.all(np.abs(as_read) > 20):
        return False
    breaks = np.sum(np.abs(as_read) > 20)
    left = np.sum(np.diff(np.unique(swapped)).astype(int) != 1)
    return bool(breaks >= 2 and left <= breaks / 3 and as_read.min() > 0)


def with_checked_clock(part: Part, source: Source) -> tuple[Part, list[Finding]]:
    """Return the part with a 12-hour clock completed and misdated rows marked, and findings."""
    if part.times is None or source.skips("clock") or part.times.size < 3:
        return part, []
    times, findings = part.times, list[Finding]()
    if (completed := with_afternoons(times)) is not None:
        times = completed
        note = "has a 12-hour clock without AM and PM; the order of its rows gave the afternoons"
        findings.append(("note", f"{part.table.place} {note}."))
    part = replace(part, times=times)
    if has_day_and_month_swapped(times):
        message = (
            f"{part.table.place}: the step between its dates changes as when day and month are "
            "swapped. Check `date_format`. If a spreadsheet has swapped them, use the original "
            "file. If the dates are right, add `clock` to `screening.skip`."
        )
        return part, [*findings, ("warning", message)]

    def jump(stretch: Stretch) -> str:
        row = stretch.first or stretch.stop
        before, after = np.datetime_as_string(
            times[[row - 1, row]], "D" if part.dates_only else "m"
        )
        return f"{part.table.at(part.index[row])}: the time jumps from {before} to {after}"

    wrong = np.zeros(times.size, dtype=bool)
    for stretch in (stretches := misdated(times)):
        wrong[stretch.first : stretch.stop] = True
    if stretches:
        message = (
            f"{jump(stretches[0])}, as when a clock is reset or a date is mistyped; "
            f"{counted(int(wrong.sum()), 'reading')} flagged and left out. Correct their times. "
            "If they are right, add `clock` to `screening.skip`."
        )
        return replace(part, misdated=wrong), [*findings, ("warning", message)]
    if back := jump_back(times):
        rows = part.table.rows[part.index[[back[0].first, back[0].stop - 1]]]
        message = (
            f"{jump(back[0])}. The readings were put in the order of their times. If the clock "
            f"was wrong, correct or remove rows {rows[0]} to {rows[1]}."
        )
        if_right = " If it was right, add `clock` to `screening.skip`."
        findings.append(("note", message) if back[1] else ("warning", message + if_right))
    return part, findings
