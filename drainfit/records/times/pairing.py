"""The value of one series at the readings of another, from real readings only."""

import numpy as np

from drainfit.arrays import Floats, to_days
from drainfit.records.series import Series

# Readings further apart than this [d] are never taken as simultaneous.
FURTHEST = 0.5
_TOLERANCE = 1e-8


def values_at(other: Series, base: Series) -> tuple[Floats, Floats]:
    """Return `other` at each reading of `base`, NaN if it has none, and how much later it is [d].

    Over an interval that is the mean of the readings within it; at a moment, the nearest reading.
    Nothing is interpolated.
    """
    step = other.step
    other = other.take(other.good)
    if not len(other):
        return np.full(len(base), np.nan), np.zeros(len(base))
    values, lags = _nearest(other, base, step)
    covers = base.lengths > 0
    if covers.any():
        means, mean_lags = _means(other, base, step)
        values, lags = np.where(covers, means, values), np.where(covers, mean_lags, lags)
    return values, lags


def _nearest(other: Series, base: Series, step: float) -> tuple[Floats, Floats]:
    after = np.minimum(np.searchsorted(other.days, base.days), len(other) - 1)
    before = np.maximum(after - 1, 0)
    earlier_is_nearer = base.days - other.days[before] <= other.days[after] - base.days + _TOLERANCE
    nearest = np.where(earlier_is_nearer, before, after)
    lags = other.days[nearest] - base.days
    furthest = np.maximum(other.lengths[nearest] / 2, min(max(step, base.step / 2) / 2, FURTHEST))
    return np.where(np.abs(lags) <= furthest + _TOLERANCE, other.values[nearest], np.nan), lags


def _means(other: Series, base: Series, step: float) -> tuple[Floats, Floats]:
    start, end = to_days(base.start), to_days(base.end)
    origin = other.days[0]
    sums = np.zeros((3, len(other) + 1))
    np.cumsum([np.ones(len(other)), other.values, other.days - origin], axis=1, out=sums[:, 1:])

    def up_to(moment: Floats) -> Floats:
        # A reading on a boundary counts half to either side, so the mean does not lag.
        before, after = (
            np.searchsorted(other.days, moment + nudge) for nudge in (-_TOLERANCE, _TOLERANCE)
        )
        return (sums[:, before] + sums[:, after]) / 2

    count, total, moments = up_to(end) - up_to(start)
    covered = count > 0
    count[~covered] = 1
    lags = moments / count + origin - base.days
    # A logger's few readings at one end of the interval do not represent all of it.
    covered &= (base.lengths < 1.5 * step) | (np.abs(lags) <= base.lengths / 4 + _TOLERANCE)
    return np.where(covered, total / count, np.nan), np.where(covered, lags, 0)


def coarser(first: Series, second: Series) -> Series:
    """Return the series with the longer step, whose times the pairs of readings take."""
    if max(first.step, second.step) > 1.2 * min(first.step, second.step):
        return max(first, second, key=lambda series: series.step)
    return second if second.lengths.any() and not first.lengths.any() else first


def period(series: Series) -> str:
    """The first and last date of the good readings, for a message."""
    dates = np.datetime_as_string(series.time[series.good], "D")
    return f"{dates[0]} to {dates[-1]}" if dates.size else "no usable reading"
