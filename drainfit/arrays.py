"""Array types and helpers that every stage uses."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]
Times = NDArray[np.datetime64]
Durations = NDArray[np.timedelta64]
# One value, or one for each joint draw of the parameters.
Values = float | Floats

DAY = np.timedelta64(1, "D")


def runs(mask: Mask) -> tuple[Indices, Indices]:
    """Start and one-past-the-end of each stretch of true values."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return edges[::2], edges[1::2]


def cover(size: int, starts: NDArray[Any], stops: NDArray[Any]) -> Mask:
    """True from each start up to, and not including, its stop."""
    change = np.bincount(starts, minlength=size + 1) - np.bincount(stops, minlength=size + 1)
    return np.cumsum(change)[:size] > 0


def to_days(times: Any) -> Floats:
    """Days since 1970."""
    return (np.asarray(times, dtype="datetime64[us]") - np.datetime64(0, "us")) / DAY


def usual_step(days: Floats) -> float:
    """Median time between successive distinct readings [d]; a day if there is only one."""
    steps = np.diff(days)
    steps = steps[steps > 0]
    return float(np.median(steps)) if steps.size else 1.0


def noise_level(values: Floats) -> float:
    """Standard deviation of white noise on a smooth series, from its second differences."""
    if values.size < 3:
        return 0.0
    return float(1.4826 * np.median(np.abs(np.diff(values, 2))) / np.sqrt(6))
