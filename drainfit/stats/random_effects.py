"""A random-effects model of estimates with known errors, any of which may be an outlier.

Each estimate is normal about the mean, with its variance plus τ², or else it is an outlier that
says nothing of the mean. The posterior of the mean and τ is computed on a grid.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from drainfit.arrays import Floats
from drainfit.stats.resampling import DRAWS

# The standard deviation of ln τ in its prior.
PRIOR_SD_OF_LOG_TAU = 0.3
# The prior odds of an outlier, times its density: one to ten, anywhere within a factor of 50.
OUTLIER_DENSITY = 0.025
_TAU_SCORES = np.linspace(-5, 5, 41)
# The grid of the mean is finest at the median, where many estimates pin the mean down.
_MEAN_STEPS = np.sinh(np.linspace(-4, 4, 161)) / np.sinh(4)
# Multiples of these fill a square evenly, so the draws have next to no sampling noise.
_LATTICE = np.array([[0.7548776662], [0.5698402910]])


@dataclass(frozen=True, eq=False)
class RandomEffects:
    """Joint draws with the estimate first: the mean, τ, and the effect of one more member.

    Each estimate has a share in the mean, `weights`, and a chance of being an `outlier`.
    `log_evidence` is the logarithm of the marginal likelihood.
    """

    mean: Floats
    tau: Floats
    new_effect: Floats
    weights: Floats
    outlier: Floats
    log_evidence: float


def fit_random_effects(values: Floats, variances: Floats, prior_tau: float) -> RandomEffects:
    """`values` are logarithms, and `prior_tau` is the median of τ's log-normal prior."""
    taus = max(prior_tau, 1e-3) * np.exp(PRIOR_SD_OF_LOG_TAU * _TAU_SCORES)
    centre, sds = np.median(values), np.sqrt(variances + taus[:, None] ** 2)
    means = centre + _MEAN_STEPS * (np.abs(values - centre).max() + 3 * sds[-1].min())
    steps = np.gradient(means)[:, None]
    # An estimate that is all but exact must not fall between two points of the grid.
    sds = np.maximum(sds, steps[..., None] / 2)
    scores = (values - means[:, None, None]) / sds
    # By mean, τ and estimate: the odds that it is no outlier. With two, neither can be one.
    density = OUTLIER_DENSITY if values.size > 2 else 1e-100
    odds = np.exp(-(scores**2) / 2) / (np.sqrt(2 * np.pi) * density * sds)
    logs = np.log1p(odds).sum(axis=2)
    # Not all can be outliers, or a few estimates would leave the mean anywhere.
    any_inlier = -np.expm1(-logs)
    mass = np.exp(logs - logs.max() - _TAU_SCORES**2 / 2) * steps
    evidence = float(np.sum(mass * any_inlier))
    inlier = np.tensordot(mass / evidence, odds / (1 + odds), 2).clip(0, 1)
    mean, tau, effect = _draws(mass * any_inlier / evidence, means, taus)
    precision = inlier / (variances + tau[0] ** 2)
    log_evidence = float(np.log(evidence) + logs.max())
    weights, outlier = precision / precision.sum(), (1 - inlier).round(9)
    return RandomEffects(mean, tau, effect, weights, outlier, log_evidence)


def _draws(posterior: Floats, means: Floats, taus: Floats) -> tuple[Floats, Floats, Floats]:
    """Draw the mean at even quantiles, τ given each mean, and an effect. The medians come first."""
    steps, of_mean = np.arange(1, DRAWS), posterior.sum(axis=1)
    shares, (for_tau, for_effect) = (steps - 0.5) / steps.size, steps * _LATTICE % 1
    mean = np.interp(np.append(0.5, shares), np.cumsum(of_mean) - of_mean / 2, means)
    given_mean = np.cumsum(posterior[np.searchsorted(np.cumsum(of_mean), shares)], axis=1)
    drawn = taus[np.sum(given_mean < for_tau[:, None] * given_mean[:, -1:], axis=1)]
    of_tau = posterior.sum(axis=0)
    median = np.interp(0.5, np.cumsum(of_tau) - of_tau / 2, taus)
    return mean, np.r_[median, drawn], np.r_[0, drawn * scipy.special.ndtri(for_effect)]
