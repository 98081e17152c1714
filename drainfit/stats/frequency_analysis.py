"""How often a value is exceeded (Ritzema 1994, Sections 6.2 to 6.4)."""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from drainfit.arrays import Floats
from drainfit.errors import DrainfitError, NoAnswerError
from drainfit.stats.resampling import DRAWS, summary
from drainfit.stats.sample import Estimate, checked_pairs, is_constant, tail_probabilities

DISTRIBUTIONS = ("normal", "lognormal", "gumbel", "exponential")


@dataclass(frozen=True)
class Rank:
    """An observed value with its return period, in the interval between observations."""

    value: float
    return_period: float
    lower: float
    upper: float


def _period_limits(rank: float, n: int, confidence: float) -> tuple[float, float]:
    """The chance of exceeding the r-th highest of n values follows a beta distribution."""
    upper, lower = 1 / np.maximum(
        scipy.special.betaincinv(rank, n + 1 - rank, tail_probabilities(confidence)), 1e-300
    )
    return float(lower), float(upper)


def _variate(distribution: str, chance: Floats) -> Floats:
    """The reduced variate that is not exceeded with this chance."""
    if distribution == "gumbel":
        return -np.log(-np.log(chance))
    return -np.log1p(-chance) if distribution == "exponential" else scipy.special.ndtri(chance)


def _moments(distribution: str, samples: Floats) -> tuple[Floats, Floats]:
    """Location and scale by the handbook's parametric method, along the last axis."""
    mean, sd = samples.mean(axis=-1), samples.std(axis=-1, ddof=1)
    if distribution == "gumbel":
        scale = sd * np.sqrt(6) / np.pi
        return mean - np.euler_gamma * scale, scale
    if distribution == "exponential":
        return samples.min(axis=-1), mean - samples.min(axis=-1)
    return mean, sd


@dataclass(frozen=True)
class Frequency:
    """A distribution fitted to one value a year. For `lognormal`, the parameters are of ln x."""

    distribution: str
    location: float
    scale: float
    ranks: tuple[Rank, ...]
    n: int
    confidence: float

    def value(self, return_period: float, *, seed: int = 0) -> Estimate:
        """The value exceeded once in `return_period`, with limits from seeded simulation."""
        return summary(self.draws(return_period, seed=seed), self.confidence)

    def draws(self, return_period: float, *, seed: int = 0) -> Floats:
        """Values that the sample leaves possible, with the estimate first.

        The error of a fitted quantile, in units of the fitted scale, does not depend on the true
        parameters, so simulating it once gives limits that hold for small samples too.
        """
        if return_period <= 1:
            raise DrainfitError(f"A return period must be over 1, not {return_period:g}.")
        variate = float(_variate(self.distribution, np.array(1 - 1 / return_period)))
        chances = np.random.default_rng(seed).uniform(1e-12, 1, (DRAWS - 1, self.n))
        location, scale = _moments(self.distribution, _variate(self.distribution, chances))
        values = self.location + self.scale * np.r_[variate, (variate - location) / scale]
        return np.exp(values.clip(max=700)) if self.distribution == "lognormal" else values

    def return_period(self, value: float) -> Rank:
        """The return period of a value, with the limits that ranking would give it (6.2.5)."""
        z = (
            (np.log(value) if self.distribution == "lognormal" else value) - self.location
        ) / self.scale
        if self.distribution == "gumbel":
            chance = -np.expm1(-np.exp(min(-z, 700)))
        else:
            chance = (
                np.exp(-max(z, 0)) if self.distribution == "exponential" else scipy.special.ndtr(-z)
            )
        chance = float(np.clip(chance, 1e-300, 1 - 1e-9))
        return Rank(
            value, 1 / chance, *_period_limits(chance * (self.n + 1), self.n, self.confidence)
        )


def frequency(
    values: ArrayLike, distribution: str = "gumbel", *, confidence: float = 0.9
) -> Frequency:
    """Rank the values (Eq. 6.7) and fit `normal`, `lognormal`, `gumbel` or `exponential`."""
    if distribution not in DISTRIBUTIONS:
        raise DrainfitError(
            f'There is no distribution "{distribution}". Choose from: {", ".join(DISTRIBUTIONS)}.'
        )
    sample = checked_pairs(values, values, 3, confidence)[0]
    if is_constant(sample):
        raise NoAnswerError("All values are equal, so no distribution can be fitted.")
    if distribution == "lognormal" and sample.min() <= 0:
        raise NoAnswerError("A log-normal distribution needs values above zero.")
    location, scale = _moments(
        distribution, np.log(sample) if distribution == "lognormal" else sample
    )
    n = sample.size
    ranks = tuple(
        Rank(float(value), (n + 1) / rank, *_period_limits(rank, n, confidence))
        for rank, value in enumerate(np.sort(sample)[::-1], 1)
    )
    return Frequency(distribution, float(location), float(scale), ranks, n, confidence)
