"""The time that each reading covers, and totals by calendar day."""

from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

from drainfit.arrays import DAY, Durations, Times
from drainfit.records.series import Flag, Series

Stamp = Literal["start", "end"]


def _interval_lengths(distinct: Times, stamp: Stamp, dates_only: bool) -> tuple[Durations, bool]:
    """Return the length of each interval, and whether the readings keep to a schedule."""
    steps = np.diff(distinct).astype(np.int64)
    if not steps.size:
        return np.array([DAY], dtype="timedelta64[us]"), dates_only
    usual = pd.Series(steps).rolling(7, center=True, min_periods=1).median().to_numpy()
    regular = bool(np.mean(np.abs(steps / usual - 1) < 0.15) >= 0.6)
    if dates_only and (
        not regular or steps.size < 3 or np.median(distinct[1:] - distinct[:-1]) <= DAY
    ):
        return np.full(distinct.size, DAY, dtype="timedelta64[us]"), True
    if regular:
        # On a schedule, a long step is a gap and not a long interval.
        steps = np.where(steps > 1.5 * usual, usual.astype(np.int64), steps)
    padded = np.r_[steps[0], steps] if stamp == "end" else np.r_[steps, steps[-1]]
    return padded.astype("timedelta64[us]"), regular


def with_intervals(series: Series, stamp: Stamp | None, longest: float = np.inf) -> Series:
    """Let each reading cover the interval that it sums or averages, up to `longest` days.

    A time of day ends its interval and a date names the last day of it, unless `stamp` differs.
    """
    distinct, index = np.unique(series.time, return_inverse=True)
    lengths, regular = _interval_lengths(distinct, stamp or "end", series.dates_only)
    if np.isfinite(longest):
        lengths = np.minimum(lengths, np.timedelta64(int(longest * 86400), "s"))
    if stamp == "start":
        series = replace(series, start=series.time, end=series.time + lengths[index])
    else:
        end = series.time + DAY if series.dates_only and stamp is None else series.time
        series = replace(series, start=end - lengths[index], end=end)
    open_ended = distinct.size - 1 if stamp == "start" else 0
    unknown = (index == open_ended) & (not regular and np.isinf(longest))
    return series.flagged(unknown, Flag.UNKNOWN_INTERVAL)


def daily_totals(series: Series) -> pd.Series:
    """`Series.daily_totals`, indexed by date."""
    dates, totals = series.daily_totals()
    return pd.Series(totals, pd.DatetimeIndex(dates.astype("datetime64[us]")))
