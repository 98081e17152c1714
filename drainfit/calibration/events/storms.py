"""Storms and the recessions between them, with or without a rain record."""

from dataclasses import dataclass, replace

import numpy as np

from drainfit.arrays import Floats, Indices, Mask, noise_level, to_days
from drainfit.calibration.events.readings import Readings, Use
from drainfit.config.calibration import Events
from drainfit.findings import Check
from drainfit.records.result import Records

# Readings further apart than this [d] cannot show a rise.
COARSEST_STEP = 1.6
# The second term of Glover's series is gone after about this many times 1/α.
DELAY_IN_REACTION_TIMES = 0.35
SHORTEST_DELAY, LONGEST_DELAY, USUAL_DELAY = 0.25, 3.0, 1.5


@dataclass(frozen=True, eq=False)
class StormPeriods:
    """`calm` marks the readings at least `delay` [d] after a storm, with or without flow."""

    calm: Mask
    delay: float
    # Whether the readings or the rain record are frequent enough to show storms.
    detectable: bool


def longest_gap(readings: Readings, settings: Events) -> float:
    return settings.max_gap or max(1.5 * readings.step, 0.25)


def _rain_ends(records: Records, days: Floats, least: float) -> Floats:
    """For each day number, the end of the last storm that began before it."""
    latest = np.full(days.size, -np.inf)
    for name in sorted({"rain", "irrigation"} & records.series.keys()):
        series = records.series[name]
        wet = series.take(series.good & (series.values > 0))
        start, end = to_days(wet.start), to_days(wet.end)
        total = np.r_[0, np.cumsum(wet.values)]
        in_a_day = total[1:] - total[np.searchsorted(end, end - 1 + 1e-6, side="right")]
        # A drizzle that only trails a storm does not prolong it.
        storm = (in_a_day >= least * np.maximum(wet.lengths, 1)) & (
            wet.values >= least * wet.lengths
        )
        last = np.searchsorted(start[storm], days)
        ends, lengths = np.r_[-np.inf, end[storm]][last], np.r_[0, wet.lengths[storm]][last]
        # Once an interval is over, its rain is taken to have ended halfway through it.
        latest = np.maximum(latest, np.where(days > ends, ends - np.minimum(lengths, 1) / 2, ends))
    return latest


def _rising(values: Floats, days: Floats, step: float, relative: float, least: float) -> Mask:
    """Mark where a series, smoothed over a few hours, stands above its recent minimum."""
    # Imported here, since the stages that only load a calibration have no use for it.
    import pandas as pd

    known = np.isfinite(values)
    rising = np.zeros(values.size, dtype=bool)
    if known.sum() < 3:
        return rising
    series = pd.Series(values[known], pd.to_timedelta(days[known] - days[0], unit="D"))
    width = int(np.clip(round(0.2 / step), 1, 5)) | 1
    if relative:
        flowing = series[series > np.median(series[series > 0])] if series.any() else series
        noise_sd = noise_level(np.log(flowing.to_numpy())) if flowing.all() else 0.0
        # At a daily step the differences are the storms themselves, and not noise.
        relative += 4 * min(noise_sd, 0.2 if width > 1 else 0.01) / np.sqrt(width)
    else:
        least += (
            4 * min(noise_level(series.to_numpy()), 0.03 if width > 1 else 0.004) / np.sqrt(width)
        )
    smooth = series.rolling(width, center=True, min_periods=1).mean()
    low = smooth.rolling(pd.Timedelta(days=max(0.5, 1.2 * step)), closed="both").min()
    rising[known] = (smooth > low * (1 + relative) + least).to_numpy()
    return rising


def _rough_reaction_factor(readings: Readings, calm: Mask) -> float | None:
    lag = max(1, round(0.5 / readings.step))
    flow = np.where(calm & readings.receding, readings.discharge, np.nan)
    span = readings.days[lag:] - readings.days[:-lag]
    both = np.isfinite(flow[lag:] + flow[:-lag]) & (span < 1.5 * lag * readings.step)
    if both.sum() < 3:
        return None
    rate = np.log(flow[:-lag][both].sum() / flow[lag:][both].sum()) / span[both].mean()
    return float(rate) if rate > 0 else None


def _separate(
    readings: Readings, records: Records, settings: Events
) -> tuple[Readings, StormPeriods]:
    """Mark the rising limb and the early recession."""
    days, step = readings.days, readings.step
    storm_end = _rain_ends(records, days, settings.min_rain)
    fine = step <= COARSEST_STEP
    if fine:
        rising = _rising(readings.discharge, days, step, settings.min_rise, settings.min_discharge)
        rising |= _rising(readings.head, days, step, 0, 0.005)
        # A storm may have fallen in a gap, or before the record began.
        paired = np.isfinite(readings.discharge + readings.head)
        unseen = np.zeros(days.size, dtype=bool)
        unseen[paired] = np.diff(days[paired], prepend=-np.inf) > max(3 * step, 1.0)
        rising |= unseen & (not records.has_rain)
        storm_end = np.maximum(storm_end, np.maximum.accumulate(np.where(rising, days, -np.inf)))
    since = days - storm_end
    delay = settings.delay
    if delay is None:
        rate = _rough_reaction_factor(readings, since > 0.5) if fine else None
        delay = USUAL_DELAY if rate is None else DELAY_IN_REACTION_TIMES / rate
        delay = float(np.clip(delay, SHORTEST_DELAY, LONGEST_DELAY))
    # The delay is rounded to the nearest reading.
    calm = (since > 0) & (since + fine * step / 2 >= delay)
    readings = replace(readings, last_storm=np.maximum(storm_end, days[0] - 1e4))
    readings = readings.marked(since <= 0, Use.STORM)
    readings = readings.marked((since > 0) & ~calm, Use.EARLY_RECESSION)
    rain = records.series.get("rain")
    return readings, StormPeriods(calm, delay, fine or (rain is not None and rain.step <= 2))


def separate_storms(
    readings: Readings, records: Records, settings: Events, by_hand: bool
) -> tuple[Readings, StormPeriods | None, Check]:
    """Mark the storms, unless that would leave too few hand readings in recession."""
    marked, storms = _separate(readings, records, settings)
    too_few = marked.receding.sum() < max(readings.receding.sum() / 2, 4)
    if by_hand and too_few and not records.has_rain:
        message = (
            "The readings are too few to tell storms from recessions, so all were taken as read "
            "during recession. Confirm that with calibration.readings: all, or add a rain record."
        )
        return readings, None, Check("Recessions", "warning", message)
    if storms.detectable:
        message = f"Readings count as recession from {storms.delay:.2g} d after a storm."
        return marked, storms, Check("Recessions", "pass", message)
    message = (
        "The readings are too far apart to show storms, so some may have been taken during "
        "one. The interval allows for that; a daily rain record would narrow it."
    )
    return marked, storms, Check("Recessions", "warning", message)


def recession_runs(readings: Readings, settings: Events) -> Indices:
    """Number the unbroken recession of each receding reading. A gap or a step splits one."""
    index = np.flatnonzero(readings.receding)
    broken = np.diff(readings.days[index]) > longest_gap(readings, settings)
    broken |= (np.diff(readings.last_storm[index]) > 0) | (np.diff(readings.period[index]) != 0)
    if readings.step > COARSEST_STEP:
        broken |= np.diff(readings.discharge[index]) >= 0
    return np.r_[0, np.cumsum(broken)]


def with_events(readings: Readings, settings: Events) -> Readings:
    """Mark the low heads, and number each recession that is long enough to be an event."""
    low = readings.above_outlet <= (settings.min_head if readings.timed else 0)
    readings = readings.marked(low & readings.receding, Use.LOW_HEAD)
    index = np.flatnonzero(readings.receding)
    if not readings.timed or not index.size:
        return readings
    run = recession_runs(readings, settings)
    first = np.flatnonzero(np.diff(run, prepend=-1))
    last = np.r_[first[1:], index.size] - 1
    long = last - first + 1 >= settings.min_readings
    long &= readings.days[index[last]] - readings.days[index[first]] >= settings.min_days
    event = np.full(len(readings), -1)
    event[index] = np.where(long, np.cumsum(long) - 1, -1)[run]
    return replace(readings, event=event)
