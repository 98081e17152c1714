"""Amounts from counters: the running total of a meter, and the tips of a bucket."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from drainfit.arrays import DAY, Floats, Mask, Times, to_days
from drainfit.records.part import Part
from drainfit.records.series import Flag, Series

# A dial that is back at its highest reading within this time [d] has only slipped.
SETBACK_DAYS = 1.0
# A dial with this many small falls jitters. Falls under this multiple of their median are noise.
FEWEST_FALLS, JITTER = 5, 4.0
# A total restarts on a schedule if it drops at the end of this share of the periods with a total.
SCHEDULED_SHARE = 0.7
# A logger that resets this often, with readings this close together [d], does so on a schedule.
FEWEST_RESETS, SHORT_STEP = 3, 0.13
# The periods after which a total may start again, each with its least length [d].
PERIODS = {"h": 1 / 24, "D": 1, "W": 7, "M": 28}
# Rain is taken to have filled the bucket within this time.
LONGEST_SHOWER = np.timedelta64(1, "h")
# In a log of tips, at least this share of the rows hold one tip.
SINGLE_TIPS = 0.9


def new_periods(times: Times, fell: Mask) -> Iterator[tuple[str, Mask]]:
    """Yield the steps into a new hour, day, week or month, each starting when most falls occur."""
    minutes = (times + np.timedelta64(30, "s")).astype("datetime64[m]")
    step = np.median(np.diff(to_days(times)))
    for unit, length in PERIODS.items():
        if fell.any() and step <= length / 3.5:
            after = (minutes - minutes.astype(f"datetime64[{unit}]"))[1:][fell].astype(int)
            offset = np.timedelta64(np.bincount(after).argmax(), "m")
            yield unit, np.diff((minutes - offset).astype(f"datetime64[{unit}]")).astype(int) > 0


def _scheduled_resets(dial: Floats, times: Times) -> Mask:
    """Mark the steps in which a total restarts on schedule, even if its reading rose in them."""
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
    """Mark readings that leave the course of the dial, which then goes on from where it was."""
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
    """Return each step's gain over the highest total so far, and the steps with a lasting fall."""
    steps = np.diff(total)
    amounts, fallen, highest = np.zeros(steps.size), np.zeros(steps.size, dtype=bool), total[0]
    changes = np.flatnonzero(steps) + 1
    horizons = np.searchsorted(days, days[changes] + SETBACK_DAYS, side="right")
    for number, (at, horizon) in enumerate(zip(changes.tolist(), horizons, strict=True)):
        if (reading := total[at]) > highest:
            amounts[at - 1], highest = reading - highest, reading
        elif reading < highest - jitter and total[at:horizon].max() < highest - jitter:
            following = total[changes[min(number + 1, changes.size - 1)]]
            if abs(following - highest) > 1e-3 * (highest - reading):
                fallen[at - 1], highest = -steps[at - 1] > jitter, reading
    return amounts, fallen


def _amounts(dial: Floats, days: Floats, top: Floats, stated: bool) -> tuple[Floats, Mask]:
    """Return the amount of each step, and the steps in which that is only a lower bound."""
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
    """Return the amount since the previous reading. `factor` converts the unit of the dial.

    Roll-overs, resets on a schedule, jitter and setbacks are bridged. After another reset the
    amount is only known to be at least the new reading, so it is kept with a flag.
    """
    # A reading by date only is taken at noon.
    moments = meter.start + (meter.end - meter.start) // 2
    amounts, start = np.full(len(meter), np.nan), moments.copy()
    misread, is_reset = np.zeros((2, len(meter)), dtype=bool)
    if (known := np.flatnonzero(meter.good)).size > 1:
        dial, days = meter.values[known], to_days(moments[known])
        dial = dial + np.r_[0, np.cumsum(dial[:-1] * _scheduled_resets(dial, moments[known]))]
        misread[known] = wrong = _misread(dial, _jitter(dial))
        known, dial, days = known[~wrong], dial[~wrong], days[~wrong]
        digits = 10 ** np.ceil(np.log10(np.maximum(dial / factor, 1)))
        top = factor * (np.full(dial.size, rollover) if rollover else digits)
        amounts[known[1:]], is_reset[known[1:]] = _amounts(dial, days, top, bool(rollover))
        start[known[1:]] = moments[known[:-1]]
    meter = replace(meter, values=amounts, start=start, end=moments).flagged(misread, Flag.SPIKE)
    return meter.flagged(is_reset, Flag.METER_RESET).flagged(
        np.isnan(amounts), Flag.UNKNOWN_INTERVAL
    )


def rolling_sum_totals(sums: Series, window: float) -> Series:
    """Keep the sums whose windows [d] follow one another without an overlap or a gap."""
    sums = sums.take(sums.good)
    length = np.timedelta64(round(window * 86400), "s")
    # Windows that end at midnight are whole days; a logger may be a few seconds early.
    number = (sums.end + np.timedelta64(1, "m") - np.datetime64(0, "us")) // length
    first = np.flatnonzero(np.diff(number, prepend=number[:1] - 1))
    late = sums.end[first] - (np.datetime64(0, "us") + number[first] * length)
    sums = sums.take(first[np.abs(late - np.median(late)) <= length / 50] if first.size else first)
    return replace(sums, start=sums.end - length)


def is_event_log(parts: list[Part]) -> bool:
    """Whether each row is one tip: the times are irregular, and the amounts equal and not zero."""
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
    """Add up successive rows that have the same time, so that one row holds all of its tips."""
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


def with_tip_intervals(series: Series, of_rain: bool) -> Series:
    """Let each tip cover the time since the one before. The first takes as long as the second."""
    steps = np.diff(series.time)
    lengths = np.r_[steps[:1], steps] if steps.size else LONGEST_SHOWER
    lengths = np.minimum(lengths, LONGEST_SHOWER) if of_rain else lengths
    return replace(series, start=series.time - lengths, end=series.time)
