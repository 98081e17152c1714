"""What all regressions share: checked input, Student's t and an estimate with its interval."""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from drainfit.arrays import Floats
from drainfit.errors import DrainfitError, NoAnswerError

# Variation below this share of the values is rounding error, not data.
ROUNDING = 1e-13


@dataclass(frozen=True)
class Estimate:
    """A value with its standard error and its confidence interval, all in the value's unit.

    Attributes
    ----------
    value : float
        The estimate. ``float(estimate)`` gives it too.
    se : float
        Its standard error.
    lower, upper : float
        The ends of the interval, which are infinite where the data give none.

    Examples
    --------
    >>> from drainfit import stats
    >>> float(stats.Estimate(value=2.0, se=0.5, lower=1.0, upper=3.0))
    2.0
    """

    value: float
    se: float
    lower: float
    upper: float

    def __float__(self) -> float:
        return self.value

    def scaled(self, factor: float) -> "Estimate":
        """Multiply the estimate by a constant.

        Parameters
        ----------
        factor : float
            The constant, such as 1000 to go from m to mm.

        Returns
        -------
        Estimate
            That of the product.

        Examples
        --------
        >>> from drainfit import stats
        >>> stats.Estimate(2.0, 0.5, 1.0, 3.0).scaled(-10)
        Estimate(value=-20.0, se=5.0, lower=-30.0, upper=-10.0)
        """
        lower, upper = sorted((self.lower * factor, self.upper * factor))
        return Estimate(self.value * factor, self.se * abs(factor), lower, upper)

    def at_least(self, reach: float) -> "Estimate":
        """Widen the interval to a least half-width.

        :meta private:

        Parameters
        ----------
        reach : float
            The least distance from the value to either end, in the value's unit.

        Returns
        -------
        Estimate
            With the same value and standard error.

        Examples
        --------
        >>> from drainfit import stats
        >>> stats.Estimate(2.0, 0.5, 1.5, 4.0).at_least(1)
        Estimate(value=2.0, se=0.5, lower=1.0, upper=4.0)
        """
        lower, upper = min(self.lower, self.value - reach), max(self.upper, self.value + reach)
        return Estimate(self.value, self.se, lower, upper)


def tail_probabilities(confidence: float) -> tuple[float, float]:
    """Return the shares of a distribution that lie under the two ends of an interval."""
    return (1 - confidence) / 2, (1 + confidence) / 2


def student_t(confidence: float, degrees_of_freedom: float) -> float:
    """The t that bounds a two-sided interval."""
    return float(scipy.special.stdtrit(degrees_of_freedom, (1 + confidence) / 2))


def symmetric(value: float, se: float, t: float) -> Estimate:
    """Return an estimate whose interval extends t standard errors to either side."""
    return Estimate(float(value), float(se), float(value - t * se), float(value + t * se))


def is_constant(values: Floats) -> bool:
    """Whether the values differ by no more than rounding error."""
    return bool(np.ptp(values) <= ROUNDING * np.abs(values).max())


def checked_pairs(
    x: ArrayLike, y: ArrayLike, fewest: int, confidence: float = 0.9
) -> tuple[Floats, Floats]:
    """Return both variables as float arrays, or raise an error if they cannot be fitted."""
    if not 0 < confidence < 1:
        raise DrainfitError(f"confidence must lie between 0 and 1, such as 0.9, not {confidence}.")
    try:
        xs, ys = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    except (TypeError, ValueError) as error:
        raise DrainfitError(f"x and y must be numbers: {error}.") from None
    if xs.ndim != 1 or xs.shape != ys.shape:
        raise DrainfitError(
            f"x and y must be lists of equal length, not of shapes {xs.shape} and {ys.shape}."
        )
    unusable = np.flatnonzero(~(np.isfinite(xs) & np.isfinite(ys)))
    if unusable.size:
        raise DrainfitError(
            f"x or y is missing or infinite at index {unusable[0]}. Leave such pairs out first."
        )
    if xs.size < fewest:
        raise NoAnswerError(f"This fit needs at least {fewest} pairs, and there are {xs.size}.")
    return xs, ys


def widened_by(estimate: Estimate, error: float, confidence: float) -> Estimate:
    """Add an independent standard error to an estimate, in quadrature."""
    half_width = float(scipy.special.ndtri((1 + confidence) / 2)) * error
    below, above = np.hypot(
        [estimate.value - estimate.lower, estimate.upper - estimate.value], half_width
    ).tolist()
    se = float(np.hypot(estimate.se, error))
    return Estimate(estimate.value, se, estimate.value - below, estimate.value + above)


def geometric_mean(values: Floats, confidence: float) -> tuple[Estimate, float | None]:
    """Return the geometric mean, and the geometric standard deviation (None for one value)."""
    logs = np.log(values)
    mean = float(np.exp(logs.mean()))
    if logs.size < 2:
        return Estimate(mean, np.inf, -np.inf, np.inf), None
    se = float(logs.std(ddof=1) / np.sqrt(logs.size))
    factor = float(np.exp(min(student_t(confidence, logs.size - 1) * se, 50)))
    return Estimate(mean, mean * se, mean / factor, mean * factor), float(np.exp(logs.std(ddof=1)))
