"""The ratio method (Ritzema 1994, Section 6.5.2)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from drainfit.errors import DrainfitError
from drainfit.stats.least_squares import Linear, linear
from drainfit.stats.sample import Estimate, checked_pairs, is_constant, student_t, symmetric


@dataclass(frozen=True)
class Ratio:
    """The mean of y/x. `trend` regresses y/x upon x, and is None where that cannot be done."""

    mean: Estimate
    sd: float
    trend: Linear | None
    n: int
    confidence: float

    @property
    def has_trend(self) -> bool | None:
        """Whether y/x changes with x, so that its mean misleads; None if it cannot be tested."""
        return None if self.trend is None else self.trend.p_value < 1 - self.confidence


def ratio(x: ArrayLike, y: ArrayLike, *, confidence: float = 0.9) -> Ratio:
    """Mean of y/x with Student's limits (Eqs. 6.26 to 6.30), for scatter that grows with x."""
    xs, ys = checked_pairs(x, y, 2, confidence)
    if not xs.all():
        raise DrainfitError(
            f"x is zero at index {np.flatnonzero(xs == 0)[0]}, where y/x has no value. "
            "Leave such pairs out first."
        )
    ratios = ys / xs
    sd = float(ratios.std(ddof=1))
    testable = xs.size > 2 and not is_constant(xs)
    return Ratio(
        mean=symmetric(ratios.mean(), sd / np.sqrt(xs.size), student_t(confidence, xs.size - 1)),
        sd=sd,
        trend=linear(xs, ratios, confidence=confidence) if testable else None,
        n=xs.size,
        confidence=confidence,
    )
