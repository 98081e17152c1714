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
    """A value with its return period.

    Attributes
    ----------
    value : float
        The value, in the unit of the sample.
    return_period : float
        Mean time between exceedances, in steps of the sample: years, for yearly maxima.
    lower, upper : float
        The confidence interval of the return period.

    Examples
    --------
    The highest of n values has the return period n + 1:

    >>> from drainfit import stats
    >>> highest = stats.frequency([40, 50, 60]).ranks[0]
    >>> highest.value, highest.return_period
    (60.0, 4.0)
    """

    value: float
    return_period: float
    lower: float
    upper: float


def _period_interval(rank: float, n: int, confidence: float) -> tuple[float, float]:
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
    """The result of `frequency`: a distribution fitted to one value a year.

    Attributes
    ----------
    distribution : str
        Its name.
    location, scale : float
        Its parameters, in the unit of the values; for ``lognormal``, those of their logarithms.
    ranks : tuple of Rank
        The observed values from the highest down, with the return periods of their ranks.
    n : int
        Number of values.
    confidence : float
        Probability that each interval is to cover.

    Examples
    --------
    >>> from drainfit import stats
    >>> fit = stats.frequency([40, 50, 60], "normal")
    >>> fit.location, fit.scale
    (50.0, 10.0)
    """

    distribution: str
    location: float
    scale: float
    ranks: tuple[Rank, ...]
    n: int
    confidence: float

    def value(self, return_period: float, *, seed: int = 0) -> Estimate:
        """The value that is exceeded once in a return period, on average.

        Parameters
        ----------
        return_period : float
            Over 1, in steps of the sample: years, for yearly maxima.
        seed : int, default 0
            Seed of the draws.

        Returns
        -------
        Estimate
            In the unit of the sample, with a confidence interval from `draws`.

        Examples
        --------
        The median is exceeded once in two years:

        >>> from drainfit import stats
        >>> stats.frequency([40, 50, 60], "normal").value(2).value
        50.0
        """
        return summary(self.draws(return_period, seed=seed), self.confidence)

    def draws(self, return_period: float, *, seed: int = 0) -> Floats:
        """Draws of the value for a return period, which show how uncertain the sample leaves it.

        Parameters
        ----------
        return_period : float
            Over 1, in steps of the sample: years, for yearly maxima.
        seed : int, default 0
            Seed of the draws.

        Returns
        -------
        numpy.ndarray
            The estimate, followed by 999 draws, in the unit of the sample.

        Notes
        -----
        The error of a fitted quantile, in units of the fitted scale, does not depend on the true
        parameters. So simulating it gives intervals that hold for small samples too.

        Examples
        --------
        >>> from drainfit import stats
        >>> draws = stats.frequency([40, 50, 60], "normal").draws(2)
        >>> draws.size, float(draws[0])
        (1000, 50.0)
        """
        if return_period <= 1:
            raise DrainfitError(f"A return period must be over 1, not {return_period:g}.")
        variate = float(_variate(self.distribution, np.array(1 - 1 / return_period)))
        chances = np.random.default_rng(seed).uniform(1e-12, 1, (DRAWS - 1, self.n))
        location, scale = _moments(self.distribution, _variate(self.distribution, chances))
        values = self.location + self.scale * np.r_[variate, (variate - location) / scale]
        return np.exp(values.clip(max=700)) if self.distribution == "lognormal" else values

    def return_period(self, value: float) -> Rank:
        """The return period of a value under the fitted distribution.

        Parameters
        ----------
        value : float
            The value, in the unit of the sample.

        Returns
        -------
        Rank
            The return period, with the interval that ranking would give it (Ritzema 1994,
            Section 6.2.5). That interval depends only on the return period and on ``n``.

        Examples
        --------
        >>> from drainfit import stats
        >>> stats.frequency([40, 50, 60], "normal").return_period(50).return_period
        2.0
        """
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
            value, 1 / chance, *_period_interval(chance * (self.n + 1), self.n, self.confidence)
        )


def frequency(
    values: ArrayLike, distribution: str = "gumbel", *, confidence: float = 0.9
) -> Frequency:
    r"""Frequency analysis: rank the values, and fit a distribution by its moments.

    Parameters
    ----------
    values : array_like
        One value for each year, such as its greatest daily rain, in any unit.
    distribution : {"gumbel", "normal", "lognormal", "exponential"}, default "gumbel"
        The distribution to fit.
    confidence : float, default 0.9
        Probability that each interval is to cover.

    Returns
    -------
    Frequency
        The distribution, which gives the value for a return period and the reverse.

    Raises
    ------
    DrainfitError
        If a value is missing, there are under three, or all are equal; or, for ``lognormal``, if
        one is not above zero.

    Notes
    -----
    Ritzema (1994), Sections 6.2 to 6.4. The r-th highest of n values has the return period
    (n + 1)/r (Eq. 6.7). With the mean and the standard deviation s, Gumbel's value for the return
    period T is

    .. math:: x_T = \bar x - \frac{\sqrt 6}{\pi} s \left[ 0.5772 + \ln \ln \frac{T}{T - 1} \right]

    Examples
    --------
    The greatest daily rain [mm] of each November, from the handbook's Table 6.5. Its Table 6.8 has
    104 mm for five years; recomputed from these values, it is:

    >>> from drainfit import stats
    >>> rain = [200, 158, 111, 99, 92, 74, 67, 65, 65, 57, 56, 46, 45, 40, 38, 36, 30, 28, 10]
    >>> round(stats.frequency(rain, "gumbel").value(5).value, 1)
    102.9
    """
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
        Rank(float(value), (n + 1) / rank, *_period_interval(rank, n, confidence))
        for rank, value in enumerate(np.sort(sample)[::-1], 1)
    )
    return Frequency(distribution, float(location), float(scale), ranks, n, confidence)
