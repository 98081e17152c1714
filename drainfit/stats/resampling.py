"""Intervals from whole groups of readings, for readings that are not independent."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeVar

import numpy as np
import scipy
from numpy.typing import NDArray

from drainfit.arrays import Floats, Indices, Mask
from drainfit.errors import NoAnswerError
from drainfit.stats.sample import Estimate, student_t, symmetric, tail_probabilities

Fitted = TypeVar("Fitted")
DRAWS = 1000
# Evenly spaced shares of a distribution leave no sampling noise in an interval.
_EVEN_SHARES = (np.arange(DRAWS - 1) + 0.5) / (DRAWS - 1)
# Errors are pooled between these quantiles of the predictions, since storms err most.
CLASSES = (0, 0.25, 0.5, 0.7, 0.85, 0.95, 1)
FEWEST_IN_CLASS = 20


@dataclass(frozen=True)
class Resampling:
    """The confidence of a stage's intervals, and the random numbers behind them."""

    confidence: float
    seed: int
    generator: np.random.Generator

    @classmethod
    def seeded(cls, confidence: float, seed: int) -> "Resampling":
        return cls(confidence, seed, np.random.default_rng(seed))


def group_weights(groups: int, generator: np.random.Generator) -> Floats:
    """Weights of the Bayesian bootstrap (Rubin 1981), a row a draw; the first row is all ones.

    No group ever has weight zero, so a parameter that rests on one group stays defined.
    """
    weights = generator.dirichlet(np.ones(groups), DRAWS) * groups
    weights[0] = 1
    return weights


def few_groups_widening(groups: float, confidence: float) -> float:
    """The factor by which bootstrap draws must be spread to give Student's interval of a mean."""
    groups = max(groups, 2)
    normal = float(scipy.special.ndtri((1 + confidence) / 2))
    return student_t(confidence, groups - 1) / normal * float(np.sqrt((groups + 1) / (groups - 1)))


def effective_groups(importance: NDArray[np.number]) -> float:
    """The number of equally important groups that would carry as much information (Kish)."""
    return float(importance.sum() ** 2 / np.sum(importance**2))


def widened(draws: Floats, factor: float) -> Floats:
    """Stretch the draws by `factor` about the first, which is the estimate."""
    return draws[0] + factor * (draws - draws[0])


def summary(draws: Floats, confidence: float) -> Estimate:
    """The first draw as the estimate, with the percentile interval of all draws."""
    lower, upper = np.quantile(draws, tail_probabilities(confidence))
    value = float(draws[0])
    return Estimate(value, float(draws.std()), min(float(lower), value), max(float(upper), value))


def student_draws(
    estimate: Estimate, degrees_of_freedom: float, generator: np.random.Generator
) -> Floats:
    """Draws that reproduce a Student interval, with the estimate first."""
    quantiles = scipy.special.stdtrit(degrees_of_freedom, _EVEN_SHARES)
    return estimate.value + estimate.se * np.concatenate([[0], generator.permutation(quantiles)])


def leaving_out(fit: Callable[[Mask], Fitted], groups: Indices) -> list[Fitted]:
    """Fit all readings, then leave out each of up to ten sets of groups in turn.

    If any of those replicates has no answer, only the first fit is returned.
    """
    sets = np.unique(groups, return_inverse=True)[1] % 10
    count = int(sets.max()) + 1
    whole = fit(np.ones(groups.size, dtype=bool))
    try:
        return [whole, *(fit(sets != left_out) for left_out in range(count if count > 1 else 0))]
    except NoAnswerError:
        return [whole]


def jackknife_estimate(values: Floats, confidence: float) -> Estimate:
    """The first value, with the jackknife's confidence interval from the other values."""
    value, replicates = float(values[0]), values[1:]
    if not replicates.size:
        return Estimate(value, np.inf, -np.inf, np.inf)
    dof = replicates.size - 1
    return symmetric(value, np.std(replicates) * np.sqrt(dof), student_t(confidence, dof))


def jackknife(statistic: Callable[[Mask], float], groups: Indices, confidence: float) -> Estimate:
    return jackknife_estimate(np.array(leaving_out(statistic, groups)), confidence)


def group_sums(values: Floats, groups: Indices, weights: Floats) -> Floats:
    """The sum of `values` in each draw, given the weights of their groups."""
    return weights @ np.bincount(groups, values, weights.shape[1])


def normal_scores(generator: np.random.Generator, confidence: float | None = None) -> Floats:
    """Normal draws, zero first: standard ones, or with −1 to 1 as the interval at `confidence`."""
    scale = scipy.special.ndtri((1 + confidence) / 2) if confidence else 1.0
    return np.r_[0, generator.permutation(scipy.special.ndtri(_EVEN_SHARES) / scale)]


def prediction_half_widths(
    at: Floats, predicted: Floats, observed: Floats, confidence: float
) -> Floats:
    """The prediction interval's half-widths below and above each value of `at`, in two rows.

    They are quantiles of `observed` − `predicted` at like values. `observed` may have NaN.
    """
    read = np.isfinite(observed)
    order = np.argsort(predicted[read])
    levels, errors = predicted[read][order], (observed - predicted)[read][order]
    cuts = np.round(np.array(CLASSES) * order.size).astype(int)
    ends = ((max(min(a, b - FEWEST_IN_CLASS), 0), max(b, 1) - 1) for a, b in pairwise(cuts))
    # Equal predictions, such as those of no flow, are never parted by their chance order.
    classes = [(levels >= levels[first]) & (levels <= levels[last]) for first, last in ends]
    middles = np.maximum.accumulate([np.median(levels[rows]) for rows in classes])
    widths = np.array(
        [np.quantile(errors[rows], tail_probabilities(confidence)) for rows in classes]
    ) * [-1, 1]
    return np.array([np.interp(at, middles, side) for side in widths.T.clip(0)])
