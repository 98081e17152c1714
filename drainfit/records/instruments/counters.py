"""Amounts from counters: the running total of a meter, and the tips of a bucket."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from drainfit.arrays import DAY, Floats, Mask, Times, to_days
from drainfit.records.part import Part
from drainfit.records.series import Flag, Series

# A dial that is back at its mark within so many days had only slipped.
SETBACK_DAYS = 1.0
# With so many small falls a dial jitters, and those under this multiple of the usual one are noise.
FEWEST_FALLS, JITTER = 5, 4.0
# A total starts again each day, or other period, if it falls in this share of those with a total.
SCHEDULED_SHARE = 0.7
# A logger that resets this often, with readings this close together [d], does so on a schedule.
FEWEST_RESETS, SHORT_STEP = 3, 0.13
# The periods after which a total may start again, each with its least length [d].
PERIODS = {"h": 1 / 24, "D": 1, "W": 7, "M": 28}
# Rain is taken to have filled the bucket within this time.
LONGEST_SHOWER = np.timedelta64(1, "h")
# This share of a log's rows hold one tip.
SINGLE_TIPS = 0.9


def new_periods(times: Times, fell: Mask) -> Iterator[tuple[str, Mask]]:
    """For an hour, day, week and month: the steps into a new one, timed as most falls are."""
    minutes = (times + np.timedelta64(30, "s")).astype("datetime64[m]")
    step = np.median(np.diff(to_days(times)))
    for unit, length in PERIODS.items():
        if fell.any() and step <= length / 3.5:
            after = (minutes - minutes.astype(f"datetime64[{unit}]"))[1:][fell].astype(int)
            offset = np.timedelta64(np.bincount(after).argmax(), "m")
            yield unit, np.diff((minutes - offset).astype(f"datetime64[{unit}]")).astype(int) > 0


def _scheduled_resets(dial: Floats, times: Times) -> Mask:
    """The steps in which the total of a period starts again, also those in which it still rose."""
    fell = dial[1:] < dial[:-1]
    to_start = fell & (dial[1:] < dial[:-1] / 2)
    for unit, crossing in new_periods(times, fell):
        had_total = crossing & (dial[:-1] > 0)
        least = max(SCHEDULED_SHARE * had_total.sum(), 1 if unit == "D" else 2)
        if to_start[had_total].sum() >= least and fell[~crossing].sum() <= fell[crossing].sum():
            return crossing
    # A year's total has too few falls to show its schedule, but starts again with a month.
    new_month = np.diff(times.astype("datetime64[M]")).astype(int) > 0
    return to_start & new_month & (np.diff(times) <= DAY)


def _jitter(dial: Floats) -> float:
    falls = -np.diff(dial)
    small = falls[(falls > 0) & (dial[1:] >= dial[:-1] / 2)]
    return JITTER * float(np.median(small)) if small.size >= FEWEST_FALLS else 0.0


def _misread(dial: Floats, jitter: float) -> Mask:
    """Readings that leave the course of the dial, which then goes on from where it was."""
    dipped, leapt = np.zeros((2, dial.size), dtype=bool)
    resumes = dial[2:] >= dial[:-2]
    dipped[1:-1] = (dial[1:-1] < dial[:-2] - jitter) & resumes
    leapt[1:-1] = (dial[1:-1] > dial[2:] + jitter) & resumes & ~dipped[2:]
    for fall in np.flatnonzero(dial[1:] < dial[:-1] / 2 - jitter):
        mark, ahead = dial[fall], dial[fall + 1 : fall + 1000]
        back = int(np.argmax(ahead != ahead[0]))
        dipped[fall + 1 : fall + 1 + back] |= mark - jitter <= ahead[back] <= 1.1 * mark
    return dipped | leapt


def _rises(total: Floats, days: Floats, jitter: float) -> tuple[Floats, Mask]:
    """What a total gains over its highest mark in each step, and where it fell for good."""
    steps = np.diff(total)
    amounts, fallen, mark = np.zeros(steps.size), np.zeros(steps.size, dtype=bool), total[0]
    changes = np.flatnonzero(steps) + 1
    horizons = np.searchsorted(days, days[changes] + SETBACK_DAYS, side="right")
    for number, (at, horizon) in enumerate(zip(changes.tolist(), horizons, strict=True)):
        if (value := total[at]) > mark:
            amounts[at - 1], mark = value - mark, value
        elif value < mark - jitter and total[at:horizon].max() < mark - jitter:
            following = total[changes[min(number + 1, changes.size - 1)]]
            if abs(following - mark) > 1e-3 * (mark - value):
                fallen[at - 1], mark = -steps[at - 1] > jitter, value
    return amounts, fallen


def _amounts(dial: Floats, days: Floats, top: Floats, stated: bool) -> tuple[Floats, Mask]:
    """What passed in each step, and where that is only known to be at least so much."""
    before, after = dial[:-1], dial[1:]
    wrapped, jitter = top[:-1] - before + after, _jitter(dial)
    largest = 3 * np.max(after - before, initial=0)
    plausible = top[:-1] / 2 if stated else np.minimum(0.2 * top[:-1], largest)
    rolled = (after < before - jitter) & (wrapped >= 0) & (wrapped <= plausible)
    reset = (after < before / 2 - jitter / 2) & ~rolled
    total = dial + np.r_[0, np.cumsum(np.where(rolled, top[:-1], before * reset))]
    amounts, fallen = _rises(total, days, jitter)
    scheduled = (reset.sum() >= FEWEST_RESETS) & (np.diff(days) <= SHORT_STEP)
    return amounts, fallen | (reset & ~scheduled)


def increments(meter: Series, factor: float, rollover: float | None) -> Series:
    """What passed since the reading before. `factor` converts the unit of the dial.

    Roll-overs, resets on a schedule, jitter and setbacks are bridged. After another reset the
    amount is only known to be at least the new reading, so it is kept with a flag.
    """
    # A reading by date only is taken at noon.
    moments = meter.start + (meter.end - meter.start) // 2
    result, start = np.full(len(meter), np.nan), moments.copy()
    misread, doubtful = np.zeros((2, len(meter)), dtype=bool)
    if (known := np.flatnonzero(meter.good)).size > 1:
        dial, days = meter.values[known], to_days(moments[known])
        dial = dial + np.r_[0, np.cumsum(dial[:-1] * _scheduled_resets(dial, moments[known]))]
        misread[known] = wrong = _misread(dial, _jitter(dial))
        known, dial, days = known[~wrong], dial[~wrong], days[~wrong]
        digits = 10 ** np.ceil(np.log10(np.maximum(dial / factor, 1)))
        top = factor * (np.full(dial.size, rollover) if rollover else digits)
        result[known[1:]], doubtful[known[1:]] = _amounts(dial, days, top, bool(rollover))
        start[known[1:]] = moments[known[:-1]]
    meter = replace(meter, values=result, start=start, end=moments).flagged(misread, Flag.SPIKE)
    return meter.flagged(doubtful, Flag.METER_RESET).flagged(
        np.isnan(result), Flag.UNKNOWN_INTERVAL
    )


def of_rolling_sum(sums: Series, window: float) -> Series:
    """The readings whose windows [d] follow one another, which share nothing and miss nothing."""
    sums = sums.take(sums.good)
    length = np.timedelta64(round(window * 86400), "s")
    # Windows that end at midnight are whole days; a logger may be a few seconds early.
    number = (sums.end + np.timedelta64(1, "m") - np.datetime64(0, "us")) // length
    first = np.flatnonzero(np.diff(number, prepend=number[:1] - 1))
    late = sums.end[first] - (np.datetime64(0, "us") + number[first] * length)
    sums = sums.take(first[np.abs(late - np.median(late)) <= length / 50] if first.size else first)
    return replace(sums, start=sums.end - length)


def is_event_log(parts: list[Part]) -> bool:
    """Whether the rows come at odd times, with the same amount in each and never none."""
    if any(part.times is None or part.dates_only for part in parts):
        return False
    values = np.concatenate([part.values for part in parts])
    values = values[np.isfinite(values)]
    if (
        values.size < 2
        or np.mean(values == values.min(where=values > 0, initial=np.inf)) < SINGLE_TIPS
    ):
        return False
    steps = np.concatenate(
        [np.abs(np.diff(part.times)) for part in parts if part.times is not None]
    )
    return bool(steps.size and np.mean(steps == np.median(steps)) < SINGLE_TIPS)


def tallied(part: Part) -> Part:
    """One row for the tips of each time. Of downloads that were joined, the fuller one counts."""
    assert part.times is not None
    counted = np.flatnonzero(np.isfinite(part.values))
    times = part.times[counted]
    first = np.flatnonzero(np.r_[True, times[1:] != times[:-1]][: times.size])
    rows = counted[first]
    offsets = None if part.offsets is None else part.offsets[rows]
    return replace(
        part,
        index=part.index[rows],
        values=np.add.reduceat(part.values[counted], first),
        unreadable=part.unreadable[rows],
        times=times[first],
        offsets=offsets if offsets is not None and np.isfinite(offsets).any() else None,
        misdated=None if part.misdated is None else part.misdated[rows],
    )


def since_the_tip_before(series: Series, of_rain: bool) -> Series:
    """Each amount with the time in which it gathered. The first takes as long as the second."""
    steps = np.diff(series.time)
    lengths = np.r_[steps[:1], steps] if steps.size else LONGEST_SHOWER
    lengths = np.minimum(lengths, LONGEST_SHOWER) if of_rain else lengths
    return replace(series, start=series.time - lengths, end=series.time)
