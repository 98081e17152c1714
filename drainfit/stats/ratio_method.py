"""The ratio method (Ritzema 1994, Section 6.5.2)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from drainfit.errors import DrainfitError
from drainfit.stats.least_squares import Linear, linear
from drainfit.stats.sample import Estimate, checked_pairs, is_constant, student_t, symmetric


@dataclass(frozen=True)
class Ratio:
    """The result of `ratio`.

    Attributes
    ----------
    mean : Estimate
        The mean of y/x [unit of y per unit of x].
    sd : float
        Standard deviation of y/x, in the same unit.
    trend : Linear or None
        The regression of y/x upon x; None with under three pairs, or if all x are equal.
    n : int
        Number of pairs.
    confidence : float
        Probability that each interval is to cover.

    Examples
    --------
    >>> from drainfit import stats
    >>> fit = stats.ratio([1, 2, 4], [1, 4, 12])
    >>> fit.mean.value, fit.sd
    (2.0, 1.0)
    """

    mean: Estimate
    sd: float
    trend: Linear | None
    n: int
    confidence: float

    @property
    def has_trend(self) -> bool | None:
        """Whether y/x changes significantly with x, so that its mean misleads.

        Returns
        -------
        bool or None
            None if that cannot be tested.

        Examples
        --------
        >>> from drainfit import stats
        >>> stats.ratio([1, 2, 3, 4], [1, 4, 9, 17]).has_trend
        True
        """
        return None if self.trend is None else self.trend.p_value < 1 - self.confidence


def ratio(x: ArrayLike, y: ArrayLike, *, confidence: float = 0.9) -> Ratio:
    r"""The ratio method: the mean of y/x, for a line through the origin whose errors grow with x.

    Parameters
    ----------
    x, y : array_like
        The paired values, in any units, without missing ones. No x may be zero.
    confidence : float, default 0.9
        Probability that each interval is to cover.

    Returns
    -------
    Ratio
        The mean ratio with its confidence interval, and a test for a trend in it.

    Raises
    ------
    DrainfitError
        If a value is missing, the lengths differ, there are under two pairs, or an x is zero.

    Notes
    -----
    Ritzema (1994), Eqs. 6.26 to 6.30, with Student's t for n − 1 degrees of freedom:

    .. math:: \bar p \pm t \, \frac{s_p}{\sqrt n}, \qquad p_i = \frac{y_i}{x_i}

    Examples
    --------
    The handbook's Example 6.1, with head in cm and discharge in mm/d, gives 8.8 mm/d per m:

    >>> from drainfit import stats
    >>> head = [30, 35, 40, 45, 50, 50, 50, 55, 55, 60, 60, 60, 60, 65, 65, 70, 75, 75]
    >>> discharge = [3, 4, 3, 4.5, 6, 5, 4, 5, 4.5, 7, 6, 4.5, 4, 5, 4.5, 5, 6, 5]
    >>> mean = stats.ratio(head, discharge).mean.scaled(100)
    >>> print(f"{mean.value:.1f}, from {mean.lower:.1f} to {mean.upper:.1f}")
    8.8, from 8.1 to 9.5
    """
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
