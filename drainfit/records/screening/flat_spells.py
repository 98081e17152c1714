"""A sensor that is stuck, and a well that has run dry."""

import numpy as np
import pandas as pd

from drainfit.arrays import Mask, cover, runs
from drainfit.records.screening.signal import Signal, Storms

STUCK_READINGS = 8
STUCK_DAYS = 0.25
DRY_DAYS = 2.0
# A level this flat for so long [d], this far under the drains [m], is the bottom of the well.
LONG_DRY_DAYS = 90.0
FAR_UNDER_DRAINS = 0.25
# In daily values, so is one that stays within this band [m] for so many days.
FLAT_BAND, FLAT_DAYS = 0.015, 60
# A sensor may be put back deeper, so the deepest reading is sought only this far [d] around.
NEARBY_DAYS = 150


def stuck(signal: Signal, resting_value: float | None, resting_steps: int) -> Mask:
    """Equal readings for longer than the movement around them allows.

    No flow, a water table at rest on the drains, and the top of the record (a pipe at capacity,
    water at the surface) are all truly constant. So is a trickle within `resting_steps` of the
    instrument's resolution.
    """
    values, days = signal.values, signal.days
    repeats = np.diff(values) == 0
    first, last = runs(repeats)
    long = (last - first + 1 >= STUCK_READINGS) & (days[last] - days[first] >= STUCK_DAYS)
    top = np.quantile(values, 0.9999) - signal.resolution
    found = np.zeros(values.size, dtype=bool)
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
            found[start + 1 : end + 1] = True
    return found


def dry_well(signal: Signal, drain_level: float | None, storms: Storms) -> Mask:
    """A floor that the level falls onto without slowing and never passes; that it lies on for
    months under the drains; or that it stays on while the drains answer a storm."""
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
        deaf = under and np.any(
            (storms.rises > days[lying[0]] + 1) & (storms.rises < days[lying[-1]] - 2)
        )
        if (under and duration >= LONG_DRY_DAYS) or (duration >= DRY_DAYS and (arrived or deaf)):
            starts.append(lying[0])
            stops.append(lying[-1] + 1)
    found = cover(days.size, np.array(starts, dtype=np.intp), np.array(stops, dtype=np.intp))
    if drain_level is None or signal.step < 0.5:
        return found
    return found | _flat_for_weeks(signal, drain_level)


def _flat_for_weeks(signal: Signal, drain_level: float) -> Mask:
    """Whatever came before, since a sensor often reads deeper for a while as the well dries."""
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
    """A recession coming to rest takes longer for each centimetre; one that is cut off does not."""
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
