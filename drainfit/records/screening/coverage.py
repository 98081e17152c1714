"""How much of its period a series covers, and the stretches that are flagged or missing."""

import numpy as np
import pandas as pd

from drainfit.arrays import Indices
from drainfit.config.names import OCCASIONAL
from drainfit.records.result import Coverage
from drainfit.records.series import Flag, Series


def gaps(name: str, series: Series) -> Indices:
    """Return the readings before a gap: over six hours, and over 1.5 or 3 usual steps."""
    if name in OCCASIONAL or not series.timed:
        return np.zeros(0, dtype=np.intp)
    steps = np.diff(series.days)
    usual = pd.Series(steps).rolling(21, center=True, min_periods=1).median().to_numpy()
    regular = steps.size and np.mean(np.abs(steps - usual) <= 0.1 * usual) > 0.8
    return np.flatnonzero(steps > np.maximum((1.5 if regular else 3) * usual, 0.25))


def coverage(name: str, series: Series) -> Coverage:
    counts = np.bincount(series.flags, minlength=len(Flag))
    flagged = {flag.name.lower(): int(counts[flag]) for flag in Flag if flag and counts[flag]}
    count, series = len(series), series.dated
    if not (series.timed and len(series)):
        return Coverage(name, "", "", count, 0, 1, flagged)
    lost = np.sum(np.diff(series.days)[gaps(name, series)] - series.step)
    first, last = np.datetime_as_string(series.time[[0, -1]], "D")
    share = float(1 - lost / (np.ptp(series.days) + series.step))
    return Coverage(name, str(first), str(last), count, series.step * 24, share, flagged)


def yearly_drained(discharge: Series) -> float | None:
    """Return the mean discharge over the days with readings [m a year]."""
    good = discharge.take(discharge.good)
    if not (discharge.timed and len(good)):
        return None
    return 365.25 * float(pd.Series(good.values).groupby(good.days // 1).mean().mean())


def flagged_periods(name: str, series: Series) -> pd.DataFrame:
    """Return a row for each stretch of equally flagged readings, and for each gap."""
    edges = np.flatnonzero(np.diff(series.flags, prepend=0, append=0))
    first, stop = edges[:-1], edges[1:]
    first, stop = first[series.flags[first] > 0], stop[series.flags[first] > 0]
    before = gaps(name, series)
    names = np.array([flag.name.lower() for flag in Flag])
    return pd.DataFrame(
        {
            "series": name,
            "from": np.r_[series.time[first], series.time[before]],
            "to": np.r_[series.time[stop - 1], series.time[before + 1]],
            "flag": np.r_[names[series.flags[first]], np.full(before.size, "gap")],
            "readings": np.r_[stop - first, np.zeros(before.size, dtype=int)],
        }
    ).sort_values("from", kind="stable")
