"""Tests for a trend and for a sudden change in yearly values (Ritzema 1994, Section 6.6.1)."""

from dataclasses import dataclass

import numpy as np
import scipy

from drainfit.arrays import Floats
from drainfit.stats.least_squares import linear
from drainfit.stats.segmented_regression import segmented


@dataclass(frozen=True)
class TrendAndChange:
    """A line through the values, and the best split into two levels, from `change_at` on."""

    slope: float
    trend_p: float
    change_at: float
    shift: float
    change_p: float


def trend_and_change(times: Floats, values: Floats) -> TrendAndChange:
    """Test four or more values. Bonferroni's bound allows for the search for the breakpoint."""
    line = linear(times, values)
    split = segmented(times, values, "two_levels", min_points=2)
    total = float(np.sum((values - values.mean()) ** 2))
    f_ratio = max(total - split.sse, 0) / max(split.sse, 1e-20 * total, 1e-300) * (values.size - 2)
    return TrendAndChange(
        slope=line.slope.value,
        trend_p=line.p_value,
        change_at=float(times[times > split.breakpoint].min()),
        shift=split.right_intercept - split.left_intercept,
        change_p=float(
            min(1, (values.size - 3) * scipy.special.fdtrc(1, values.size - 2, f_ratio))
        ),
    )
