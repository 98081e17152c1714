"""Flags readings that cannot be right (Ritzema 1994, Section 6.6.4). Nothing is deleted.

The tests tell a fault from a storm, in which the water rises quickly and then recedes slowly.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from drainfit.arrays import DAY, Floats, Indices, Mask, cover, noise_level, runs, to_days
from drainfit.config.names import CLIMATE, WEATHER, upward
from drainfit.config.series import SeriesSettings
from drainfit.records.series import Flag, Series

WIDEST_SPIKE = 3
# No soil takes in a storm and drains it again within this time [d].
TOO_FAST_FOR_A_STORM = 0.2
# If a larger share of the readings look like spikes, they are the instrument's normal noise.
MOST_SPIKES = 0.05
STUCK_READINGS = 8
STUCK_DAYS = 0.25
DRY_DAYS = 2.0
# A level this flat for so long [d], this far under the drains [m], is the bottom of the well.
LONG_DRY_DAYS = 90.0
FAR_UNDER_DRAINS = 0.25
# In daily values, so is a level that stays within this band [m] for this many days.
FLAT_BAND, FLAT_DAYS = 0.015, 60
# A sensor may be put back deeper, so the deepest reading is sought only this far [d] around.
NEARBY_DAYS = 150
# The allowed values: discharge in m/d, levels in m, and weather in m a day or a shorter reading.
RANGES = {
    "discharge": (-0.0005, 0.5),
    "water_table_depth": (-0.5, 20.0),
    "head": (-10.0, 10.0),
    "entrance_head": (-10.0, 10.0),
    "water_level": (-500.0, 6000.0),
    "outlet_depth": (-0.5, 20.0),
    "rain": (0.0, 0.6),
    "irrigation": (0.0, 0.6),
    "evaporation": (-0.002, 0.025),
    **dict.fromkeys(("temperature", "temperature_min", "temperature_max"), (-70.0, 57.0)),
    # In MJ/m²/d, and wide enough for a moment at noon.
    "radiation": (-2.0, 135.0),
    "wind": (0.0, 45.0),
    # Under 1.5% it is a fraction that was taken for a percentage.
    "humidity": (1.5, 106.0),
}
SMALLEST_SPIKE = {"discharge": 0.001, "level": 0.04}


@dataclass(frozen=True, eq=False)
class Signal:
    """The unflagged readings of a series, signed so that higher values mean more water."""

    days: Floats
    values: Floats
    step: float

    @cached_property
    def resolution(self) -> float:
        """The smallest change that the record shows."""
        changes = np.abs(np.diff(self.values))
        changes = changes[changes > 1e-9 * np.abs(self.values).max()]
        return float(np.quantile(changes, 0.02)) if changes.size else 0.0

    @cached_property
    def noise(self) -> float:
        """The standard deviation of a reading about its neighbours."""
        return max(noise_level(self.values), self.resolution / 3)


@dataclass
class StormTimes:
    """The periods in which rain fell or another series rose [days since 1970]."""

    starts: list[Floats] = field(default_factory=list)
    ends: list[Floats] = field(default_factory=list)
    # The times at which the other series rose, without those of the rain.
    rises: Floats = field(default_factory=lambda: np.zeros(0))
    # The good readings of the series that would have shown a storm.
    watched: list[Series] = field(default_factory=list)

    def add_rain(self, rain: Series) -> None:
        wet = rain.good & (rain.values > 0)
        self._add(rain, to_days(rain.start[wet]), to_days(rain.end[wet]))

    def add_rises(self, series: Series, sign: int) -> None:
        good = series.take(series.good)
        if len(good) > 10:
            signal = Signal(good.days, sign * good.values, series.step)
            least = max(6 * signal.noise, 0.02 * float(np.ptp(good.values)))
            # A rise that is gone within a few readings may be a spike itself.
            ahead = 3 if series.step < 0.2 else 1
            rose = np.flatnonzero(np.diff(signal.values[:-ahead]) > least)
            rose = rose[signal.values[rose + 1 + ahead] - signal.values[rose] > least / 2]
            self._add(series, good.days[rose], good.days[rose + 1])
            self.rises = good.days[rose]

    def _add(self, series: Series, starts: Floats, ends: Floats) -> None:
        self.starts.append(starts)
        self.ends.append(ends)
        self.watched.append(series.take(series.good))

    def seen(self, start: Floats, end: Floats) -> Mask:
        """Whether there was a storm in each period."""
        stormy = np.zeros(start.size, dtype=bool)
        for starts, ends in zip(self.starts, self.ends, strict=True):
            stormy |= np.searchsorted(starts, end, "right") > np.searchsorted(ends, start)
        return stormy

    def ruled_out(self, start: Floats, end: Floats) -> Mask:
        """Whether another series has readings in each period, and none of them shows a storm."""
        watched = np.zeros(start.size, dtype=bool)
        for series in self.watched:
            margin = max(series.step, 0.5)
            watched |= np.searchsorted(series.days, end + margin) > np.searchsorted(
                series.days, start - margin
            )
        return watched & ~self.seen(start, end)


def _local_change(values: Floats, first: Indices, last: Indices) -> Floats:
    """Return the median change between the six readings on either side of each stretch."""
    around = np.arange(1, 7)
    index = np.hstack([first[:, None] - 1 - around, last[:, None] + around])
    index = np.clip(index, 0, values.size - 2)
    return np.median(np.abs(values[index + 1] - values[index]), axis=1)


def spikes(signal: Signal, smallest: float, storms: StormTimes, is_level: bool) -> Mask:
    """Mark up to three readings that stand clear of the readings before and after them."""
    values, days = signal.values, signal.days
    least = max(smallest, 4 * signal.resolution if signal.resolution < smallest else 0)
    onsets = np.flatnonzero(np.abs(np.diff(values)) > least) + 1
    is_spike = np.zeros(values.size, dtype=bool)
    for width in range(1, WIDEST_SPIKE + 1):
        first = onsets[onsets + width < values.size]
        before, after = values[first - 1], values[first + width]
        inner = values[first[:, None] + np.arange(width)]
        above = inner.min(axis=1) - np.maximum(before, after)
        below = np.minimum(before, after) - inner.max(axis=1)
        height = np.maximum(above, below)
        local_change = _local_change(values, first, first + width - 1)
        clear = (height > max(least, 6 * signal.noise)) & (height > 5 * local_change)
        clear &= height > 2 * abs(after - before)
        if not is_level:
            # A shower can send a brief pulse through the drain.
            shower = (above > 0) & storms.seen(days[first - 1], days[first + width - 1])
            clear &= (height > 0.4 * np.minimum(before, after)) & ~shower
        start, end = days[first - 1], days[first + width]
        brief = end - start <= TOO_FAST_FOR_A_STORM
        # A fall that comes back is no storm, unless it is the trough between two.
        is_dip = (below > 0) & (end - start <= 1.5 * (width + 1) * signal.step) & (width == 1)
        # A storm that no gauge saw, such as a thaw, still leaves the water higher than before.
        no_tail = height > 8 * abs(after - before)
        clear &= brief | is_dip | (no_tail & storms.ruled_out(start - 1, end))
        # The readings between two spikes also stand clear of their neighbours.
        clear &= ~is_spike[first - 1] & ~is_spike[first + width]
        is_spike |= cover(values.size, first[clear], first[clear] + width)
    return is_spike & (is_spike.mean() <= max(MOST_SPIKES, 3 / values.size))


def steps(signal: Signal, smallest: float, storms: StormTimes) -> Mask:
    """Mark the first reading after a sudden shift of the level between calm readings."""
    values, days = signal.values, signal.days
    is_step = np.zeros(values.size, dtype=bool)
    at = np.flatnonzero(np.abs(np.diff(values)) > max(smallest, 8 * signal.noise)) + 1
    at = at[(at >= 4) & (at <= values.size - 5)]
    if signal.step > 1.5 or not at.size:
        return is_step
    before, after = values[at[:, None] - np.arange(1, 5)], values[at[:, None] + np.arange(5)]
    jump = after[:, 0] - before[:, 0]
    changes = np.abs(np.hstack([np.diff(before), np.diff(after[:, :4])]))
    usual_change = np.maximum(changes.max(axis=1) - 3 * signal.noise, 0)
    gap_steps = (days[at] - days[at - 1]) / signal.step
    abrupt = np.abs(jump) > 2.5 * usual_change * np.maximum(gap_steps, 2)
    stays = np.abs(np.median(after, axis=1) - np.median(before, axis=1)) > 0.6 * np.abs(jump)
    # After a storm the level would sink back; a day later a step is still all there.
    later = values[
        np.minimum(np.searchsorted(days, days[at] + max(1, 3 * signal.step)), days.size - 1)
    ]
    earlier = values[np.searchsorted(days, days[at - 1] - max(1, 3 * signal.step))]
    unchanged = np.abs((later - after[:, 0]) - (before[:, 0] - earlier)) < 0.1 * np.abs(jump)
    unexplained = storms.ruled_out(days[at - 1] - max(signal.step, 0.1), days[at]) | (
        unchanged & (not storms.watched)
    )
    short_gap = days[at] - days[at - 1] <= max(1, 1.5 * signal.step)
    is_step[at] = abrupt & stays & short_gap & ((jump < 0) | unexplained)
    return is_step


def stuck(signal: Signal, resting_value: float | None, resting_steps: int) -> Mask:
    """Mark equal readings that last longer than the movement around them allows.

    No flow, a water table at rest on the drains, and the top of the record (a pipe at capacity,
    water at the surface) are all truly constant. So is a trickle within `resting_steps` of the
    instrument's resolution.
    """
    values, days = signal.values, signal.days
    repeats = np.diff(values) == 0
    first, last = runs(repeats)
    long = (last - first + 1 >= STUCK_READINGS) & (days[last] - days[first] >= STUCK_DAYS)
    top = np.quantile(values, 0.9999) - signal.resolution
    is_stuck = np.zeros(values.size, dtype=bool)
    for start, end in zip(first[long], last[long], strict=True):
        value, count = values[start], end - start + 1
        at_rest = (
            resting_value is not None
            and abs(value - resting_value) <= resting_steps * signal.resolution
        )
        if at_rest or value >= top:
            continue
        sides = (repeats[max(start - 40, 0) : start], repeats[end : end + 40])
        # How often a working sensor repeats itself here, judged on its calmer side.
        chance = max(((side.sum() + 1) / (side.size + 2) for side in sides if side.size), default=1)
        moving = np.ptp(values[max(start - min(count, 24), 0) : start + 1]) > 4 * signal.resolution
        leap = end + 1 < values.size and value - values[end + 1] > 4 * signal.resolution
        if chance ** (count - 1) < 1e-7 or (
            moving and leap and days[end + 1] - days[end] < 2 * signal.step
        ):
            is_stuck[start + 1 : end + 1] = True
    return is_stuck


def dry_well(signal: Signal, drain_level: float | None, storms: StormTimes) -> Mask:
    """Mark the readings at which the level lies on the bottom of the well.

    That is a floor which the level falls onto without slowing and never passes, or lies on for
    months under the drains, or stays on while the drains respond to a storm.
    """
    days = signal.days
    times = pd.to_timedelta(days - days[0], unit="D")
    smooth = (
        pd.Series(signal.values, times)
        .rolling(9 if signal.step < 0.2 else 1, center=True, min_periods=1)
        .median()
    )
    floor = smooth.rolling("30D", center=True).min().to_numpy()
    level = smooth.to_numpy()
    band = max(
        0.008, 2.5 * signal.noise if signal.step < 0.2 else 0, 1.1 * min(signal.resolution, 0.02)
    )
    first, stop = runs(level <= floor + 2 * band)
    long = (days[stop - 1] - days[first] >= DRY_DAYS) & (stop - first >= 4)
    starts, stops = [], []
    for start, end in zip(first[long], stop[long], strict=True):
        bottom = float(np.median(level[start:end]))
        lying = start + np.flatnonzero(level[start:end] <= bottom + band / 2)
        if np.quantile(level[lying], 0.05) < bottom - 1.5 * band:
            continue
        # A well that read clearly deeper within the last month does not end here.
        if level[np.searchsorted(days, days[start] - 30) : end].min() < bottom - 6 * band:
            continue
        duration = days[lying[-1]] - days[lying[0]]
        under = drain_level is not None and bottom < drain_level - FAR_UNDER_DRAINS
        at_drains = drain_level is not None and -0.2 < bottom - drain_level < 0.05
        arrived = not at_drains and _arrives_abruptly(
            signal, level, lying[0], bottom, band, duration
        )
        nearby = np.abs(days - days[start]) < NEARBY_DAYS
        arrived = arrived and level[nearby].min() > bottom - 3 * band
        unmoved = under and np.any(
            (storms.rises > days[lying[0]] + 1) & (storms.rises < days[lying[-1]] - 2)
        )
        if (under and duration >= LONG_DRY_DAYS) or (duration >= DRY_DAYS and (arrived or unmoved)):
            starts.append(lying[0])
            stops.append(lying[-1] + 1)
    is_dry = cover(days.size, np.array(starts, dtype=np.intp), np.array(stops, dtype=np.intp))
    if drain_level is None or signal.step < 0.5:
        return is_dry
    return is_dry | _flat_for_weeks(signal, drain_level)


def _flat_for_weeks(signal: Signal, drain_level: float) -> Mask:
    """Mark a flat level however it began, since a sensor often reads deeper as the well dries."""
    day = (signal.days // 1 - signal.days[0] // 1).astype(np.intp)
    level = pd.Series(signal.values).groupby(day).median().reindex(range(day[-1] + 1))
    spell = level.rolling(FLAT_DAYS, min_periods=FLAT_DAYS * 2 // 3)
    low, high = spell.quantile(0.1), spell.quantile(0.9)
    floors = low.where((high - low <= FLAT_BAND) & (high < drain_level - FAR_UNDER_DRAINS))
    # A day lies on the floor of any flat spell that it is part of.
    floor = floors[::-1].rolling(FLAT_DAYS, min_periods=1).max()[::-1].to_numpy()
    return np.asarray(signal.values <= floor[day] + 1.5 * FLAT_BAND)


def _arrives_abruptly(
    signal: Signal, level: np.ndarray, arrival: int, bottom: float, band: float, duration: float
) -> bool:
    """Whether the level falls onto `bottom` without slowing down, as a natural recession would."""
    days = signal.days
    begin = int(np.searchsorted(days, days[arrival] - 60))
    passed = []
    for height in (9 * band, 5 * band, band):
        higher = np.flatnonzero(level[begin:arrival] > bottom + height)
        if not higher.size:
            return False
        i = begin + higher[-1]
        passed.append(np.interp(bottom + height, [level[i + 1], level[i]], [days[i + 1], days[i]]))
    upper, lower = np.diff(passed)
    # An exponential approach would take 2.7 times as long over the lower stretch.
    # A fall within one reading is a step of the sensor.
    return bool(
        signal.step / 2 < lower < min(1.6 * upper, duration / 1.5, 8)
        and upper + lower > 1.5 * signal.step
    )


def flag_excluded(series: Series, settings: SeriesSettings) -> Series:
    for period in settings.exclude:
        end = np.datetime64(period.end)
        before_end = series.time <= end if ":" in period.end else series.time < end + DAY
        inside = (series.time >= np.datetime64(period.start)) & before_end
        series = series.flagged(inside, Flag.EXCLUDED)
    return series


def flag_out_of_range(name: str, series: Series, settings: SeriesSettings) -> Series:
    """Flag the periods that the user excludes, and values out of range."""
    series, (low, high) = flag_excluded(series, settings), RANGES[name]
    low = low if settings.screening.min is None else settings.screening.min
    high = high if settings.screening.max is None else settings.screening.max
    values = series.values / np.maximum(series.lengths, 1) if name in WEATHER else series.values
    return series.flagged((values < low) | (values > high), Flag.OUT_OF_RANGE)


def without_faults(
    name: str,
    series: Series,
    settings: SeriesSettings,
    storms: StormTimes,
    drain_level: float | None,
) -> Series:
    """Flag spikes, a dry well, a stuck sensor and steps. `drain_level` has the series' datum."""
    if name in (*WEATHER, *CLIMATE, "outlet_depth") or not series.timed:
        return series
    limits = settings.screening
    sign = upward(name)
    is_level = name != "discharge"
    if limits.well_depth and name == "water_table_depth":
        series = series.flagged(series.values >= limits.well_depth - 0.01, Flag.DRY_WELL)
    smallest = limits.spike or SMALLEST_SPIKE["level" if is_level else "discharge"]
    drains = None if drain_level is None else sign * drain_level
    tests = {
        Flag.SPIKE: lambda signal: spikes(signal, smallest, storms, is_level),
        Flag.DRY_WELL: lambda signal: dry_well(signal, drains, storms),
        Flag.STUCK: lambda signal: stuck(
            signal, drains if is_level else 0.0, 1 if is_level else 10
        ),
        Flag.STEP: lambda signal: steps(signal, limits.step, storms),
    }
    for flag, test in tests.items():
        applies = flag in (Flag.SPIKE, Flag.STUCK) or (is_level and name != "entrance_head")
        good = np.flatnonzero(series.good)
        if applies and flag.name.lower() not in limits.skip and good.size >= 10:
            faulty: Mask = np.zeros(len(series), dtype=bool)
            faulty[good] = test(Signal(series.days[good], sign * series.values[good], series.step))
            series = series.flagged(faulty, flag)
    return series
