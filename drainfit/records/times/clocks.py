"""From times as stamped to a clock that never jumps, and the faults that the rows' order shows."""

from datetime import datetime, tzinfo
from typing import NamedTuple

import numpy as np
import pandas as pd

from drainfit.arrays import DAY, Floats, Mask, Times, to_days
from drainfit.config.zones import offset_text, parse_zone
from drainfit.errors import DrainfitError
from drainfit.records.cells.numbers import parse_numbers
from drainfit.records.part import Part

SECOND = np.timedelta64(1_000_000, "us")
HALF_DAY = np.timedelta64(12, "h")
# A clock goes back by less than this [d] when summer time ends, or when it is set right.
LEAST_JUMP = 0.1
YEAR = 365
# With more jumps than this, a table is simply not in the order of time.
MOST_JUMPS = 50
# Loggers that have lost the time start again on the first of January of these years.
FIRST_YEARS = ("1900", "1904", "1970", "1980", "1990", "2000", "2001")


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
