"""What all regressions share: checked input, Student's t and an estimate with its limits."""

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
    """A value with its standard error and confidence limits."""

    value: float
    se: float
    lower: float
    upper: float

    def __float__(self) -> float:
        return self.value

    def scaled(self, factor: float) -> "Estimate":
        """The estimate of `factor` times the quantity."""
        lower, upper = sorted((self.lower * factor, self.upper * factor))
        return Estimate(self.value * factor, self.se * abs(factor), lower, upper)

    def at_least(self, reach: float) -> "Estimate":
        """The estimate with limits that lie at least this far to either side."""
        lower, upper = min(self.lower, self.value - reach), max(self.upper, self.value + reach)
        return Estimate(self.value, self.se, lower, upper)


def tail_probabilities(confidence: float) -> tuple[float, float]:
    """The shares of a distribution that lie under the two limits of an interval."""
    return (1 - confidence) / 2, (1 + confidence) / 2


def student_t(confidence: float, degrees_of_freedom: float) -> float:
    """The t that bounds a two-sided interval."""
    return float(scipy.special.stdtrit(degrees_of_freedom, (1 + confidence) / 2))


def symmetric(value: float, se: float, t: float) -> Estimate:
    """An estimate with limits t standard errors to either side."""
    return Estimate(float(value), float(se), float(value - t * se), float(value + t * se))


def is_constant(values: Floats) -> bool:
    """Whether the values differ by no more than rounding error."""
    return bool(np.ptp(values) <= ROUNDING * np.abs(values).max())


def checked_pairs(
    x: ArrayLike, y: ArrayLike, fewest: int, confidence: float = 0.9
) -> tuple[Floats, Floats]:
    """Both variables as float arrays, or an error that says why they cannot be fitted."""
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


def widened_by(found: Estimate, error: float, confidence: float) -> Estimate:
    """With a further standard error, which is independent of its own."""
    reach = float(scipy.special.ndtri((1 + confidence) / 2)) * error
    below, above = np.hypot([found.value - found.lower, found.upper - found.value], reach).tolist()
    se = float(np.hypot(found.se, error))
    return Estimate(found.value, se, found.value - below, found.value + above)


def geometric_mean(values: Floats, confidence: float) -> tuple[Estimate, float | None]:
    """The geometric mean with its limits, and the geometric standard deviation if there is one."""
    logs = np.log(values)
    mean = float(np.exp(logs.mean()))
    if logs.size < 2:
        return Estimate(mean, np.inf, -np.inf, np.inf), None
    se = float(logs.std(ddof=1) / np.sqrt(logs.size))
    reach = float(np.exp(min(student_t(confidence, logs.size - 1) * se, 50)))
    return Estimate(mean, mean * se, mean / reach, mean * reach), float(np.exp(logs.std(ddof=1)))
