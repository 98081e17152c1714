"""A robust nonlinear mixed model, whose blocks of observations each have a random effect.

Gauss-Newton steps find the posterior mode. Between steps, each unknown standard deviation is
estimated by empirical Bayes (MacKay 1992), and robust weights from Student's t reduce the influence
of outlying observations and blocks. docs/model.md gives the steps.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from drainfit.arrays import Floats, Indices
from drainfit.stats.resampling import DRAWS

# The names of the errors, and of the random effect of a block, which is mostly a month.
NOISE, MONTH = "noise", "month"
# The prior of an estimated standard deviation counts as this many observed values.
PRIOR_WEIGHT = 3.0
MOST_STEPS = 100
# The fit has converged when no shared value moves by this share of its standard error.
TOLERANCE = 0.02
MOST_AUTOCORRELATION = 0.8
# The least standard deviation, which holds a term at its mean.
_LEAST_SD = 1e-6

Parameters = Mapping[str, Floats]


class Term(NamedTuple):
    """`size` values whose prior is Student's distribution about `mean`, with the scale `sd`.

    With `relative_to`, the scale is estimated, and its prior is `sd` times that of the noise or
    of the earlier term that is named. An `sd` of 0 holds the values at the mean. No
    estimate or draw passes `bounds`.
    """

    sd: float | Floats
    mean: float | Floats = 0.0
    size: int = 1
    relative_to: str = ""
    bounds: tuple[float, float] = (-np.inf, np.inf)


class Linearised(NamedTuple):
    """Fitted values, their Jacobian by term, and the scale of their errors at a noise of 1.

    `noise_weight` is each observation's weight in the estimate of the noise, from 0 to 1.
    """

    fitted: Floats
    jacobian: Parameters
    error_scale: Floats
    noise_weight: Floats


@dataclass(frozen=True, eq=False)
class MixedFit:
    """`draws` has a row a draw for each shared term, with the estimate first.

    `months` has the random effect of each block. `sds` are the estimated scales, of the noise
    and of the terms that are relative to another.
    """

    draws: dict[str, Floats]
    months: Floats
    sds: dict[str, float]
    autocorrelation: float
    converged: bool
    # The terms whose estimate lies on a bound.
    on_bound: tuple[str, ...]

    @property
    def scales(self) -> dict[str, float]:
        """The estimated standard deviations and the autocorrelation, by name."""
        return self.sds | {"autocorrelation": self.autocorrelation}

    @property
    def problems(self) -> list[str]:
        """What went wrong, each as the end of a sentence about the model."""
        bounds = [f"ended with its {name} on a bound" for name in self.on_bound]
        return [f"did not converge in {MOST_STEPS} steps"] * (not self.converged) + bounds


def indicators(groups: Indices) -> Floats:
    """A column for each group that occurs, with 1 in its rows."""
    return np.asarray(groups[:, None] == np.unique(groups), dtype=float)


class _Step(NamedTuple):
    shared: Floats
    local: Floats
    covariance: Floats
    local_variance: Floats


def _step(
    x: Floats, z: Floats, r: Floats, block: Indices, shared: "_TermVector", local: "_TermVector"
) -> _Step:
    """Solve the weighted normal equations, with each block's random effect eliminated first."""
    starts = np.searchsorted(block, np.arange(local.values.size))
    products = np.add.reduceat(z[:, None] * np.column_stack([z, x, r]), starts)
    within, cross = products[:, 0] + local.precision, products[:, 1:-1]
    right = products[:, -1] - local.precision * local.deviation
    carried = cross / within[:, None]
    normal = x.T @ x + np.diag(shared.precision) - cross.T @ carried
    covariance = np.asarray(np.linalg.inv(normal), dtype=float)
    change = covariance @ (x.T @ r - shared.precision * shared.deviation - carried.T @ right)
    variance = 1 / within + np.sum(carried @ covariance * carried, axis=1)
    return _Step(change, right / within - carried @ change, covariance, variance)


class _TermVector:
    """The values of some terms in one vector, with their priors."""

    def __init__(self, terms: Mapping[str, Term], degrees_of_freedom: float) -> None:
        self.terms, self._dof = terms, degrees_of_freedom
        ends = np.cumsum([term.size for term in terms.values()])
        self.places = {
            name: slice(end - terms[name].size, end) for name, end in zip(terms, ends, strict=True)
        }
        self.means = np.concatenate([np.full(term.size, term.mean) for term in terms.values()])
        sizes = [term.size for term in terms.values()]
        self.bounds = np.repeat([term.bounds for term in terms.values()], sizes, axis=0).T
        self.values = self.means.astype(float)
        self.precision = np.ones(self.values.size)
        # The robust weights, and how far the data rather than the prior determine each value.
        self._weights, self.determined = np.ones(self.values.size), np.zeros(self.values.size)

    @property
    def deviation(self) -> Floats:
        return self.values - self.means

    def named(self, values: Floats) -> dict[str, Floats]:
        return {name: values[..., place] for name, place in self.places.items()}

    def update(self, sds: dict[str, float], variance: Floats | None) -> None:
        """Set the precisions, and add the estimated scales to `sds`."""
        if variance is not None:
            self.determined = (1 - variance * self.precision).clip(0, 1)
        squares = self.deviation**2
        expected = squares + (0 if variance is None else variance)
        for name, term in self.terms.items():
            place, sd = self.places[name], term.sd
            if term.relative_to:
                shares = np.maximum(sd, _LEAST_SD) / max(np.max(sd), _LEAST_SD)
                prior = PRIOR_WEIGHT * (np.max(sd) * sds[term.relative_to]) ** 2
                sum_of_squares = self._weights[place] @ (squares[place] / shares**2) + prior
                count = self.determined[place].sum() + PRIOR_WEIGHT
                sds[name] = float(np.sqrt(sum_of_squares / count)) if np.any(sd) else 0.0
                sd = sds[name] * shares
            sd = np.maximum(sd, _LEAST_SD)
            self._weights[place] = _robust_weights(expected[place] / sd**2, self._dof)
            self.precision[place] = self._weights[place] / sd**2


def _robust_weights(squared_scores: Floats, degrees_of_freedom: float) -> Floats:
    return (degrees_of_freedom + 1) / (degrees_of_freedom + squared_scores)


def _noise(squares: float, count: float, prior: float, variance: float) -> tuple[float, float]:
    """Estimate the noise, and the prior `variance` that counts as one more observation of it.

    That variance is reduced for nearly exact data. With under two observations it is kept as given.
    """
    if count >= 2:
        variance = min(prior**2, 10 * squares / count)
    return max(float(np.sqrt((squares + variance) / (count + 1))), 1e-4 * prior), variance


def _autocorrelation(errors: Floats, block: Indices) -> float:
    """The lag-one autocorrelation of the errors within blocks."""
    products = (errors[1:] * errors[:-1])[np.diff(block) == 0]
    return float(np.clip(products.sum() / max(errors @ errors, 1e-300), 0, MOST_AUTOCORRELATION))


def fit_mixed(
    model: Callable[[Parameters], Linearised],
    observed: Floats,
    block: Indices,
    shared_terms: Mapping[str, Term],
    month_sd: float,
    prior_noise: float,
    degrees_of_freedom: float,
    generator: np.random.Generator,
) -> MixedFit:
    """Fit `model`, which takes the shared terms, and `MONTH` as a value for every observation.

    That is the random effect of its `block`, whose prior scale is `month_sd` times the noise.
    Blocks are numbered in order, from zero and without a gap. Student's t has the same
    `degrees_of_freedom` for the errors and for all terms.
    """
    blocks = int(block[-1]) + 1
    shared = _TermVector(shared_terms, degrees_of_freedom)
    local = _TermVector({MONTH: Term(month_sd, size=blocks, relative_to=NOISE)}, degrees_of_freedom)

    def evaluate(shared_values: Floats, local_values: Floats) -> Linearised:
        return model(shared.named(shared_values) | {MONTH: local_values[block]})

    def cost(fitted: Floats, shared_values: Floats, local_values: Floats) -> float:
        return float(
            np.sum((root_weights * (observed - fitted)) ** 2)
            + shared.precision @ (shared_values - shared.means) ** 2
            + local.precision @ (local_values - local.means) ** 2
        )

    now, step, weights = evaluate(shared.values, local.values), None, np.ones(observed.size)
    variance, converged = prior_noise**2, False
    for _ in range(MOST_STEPS):
        errors = (observed - now.fitted) / now.error_scale
        parameter_count = shared.determined.sum() + local.determined.sum()
        residual_count = now.noise_weight.mean() * max(observed.size - parameter_count, 0)
        squares = float(weights * now.noise_weight @ errors**2)
        noise, variance = _noise(squares, residual_count, prior_noise, variance)
        weights = _robust_weights((errors / noise) ** 2, degrees_of_freedom)
        sds = {NOISE: noise}
        local.update(sds, step and step.local_variance)
        shared.update(sds, step and np.diag(step.covariance))
        rho = _autocorrelation(errors * np.sqrt(weights), block) if step else 0.0
        root_weights = np.sqrt(weights * (1 - rho) / (1 + rho)) / (noise * now.error_scale)
        x = root_weights[:, None] * np.column_stack([now.jacobian[name] for name in shared.terms])
        z = root_weights * now.jacobian[MONTH]
        step = _step(x, z, root_weights * (observed - now.fitted), block, shared, local)
        before = cost(now.fitted, shared.values, local.values)
        for step_size in 0.5 ** np.arange(8):
            moved = (shared.values + step_size * step.shared).clip(*shared.bounds)
            values = moved, (local.values + step_size * step.local).clip(*local.bounds)
            now = evaluate(*values)
            if cost(now.fitted, *values) <= before:
                break
        converged = all((moved - shared.values) ** 2 < TOLERANCE**2 * np.diag(step.covariance))
        shared.values, local.values = values
        if converged:
            break
    assert step is not None
    # The weighted normal matrix overstates the information of Student's t (Lange et al. 1989).
    covariance = step.covariance * (degrees_of_freedom + 3) / (degrees_of_freedom + 1)
    draws = _student_draws(shared.values, covariance, blocks + PRIOR_WEIGHT, generator)
    at_bound = shared.named((shared.values == shared.bounds).any(axis=0))
    on_bound = tuple(name for name in at_bound if at_bound[name].any())
    draws_by_term = shared.named(draws.clip(*shared.bounds))
    return MixedFit(draws_by_term, local.values, sds, rho, converged, on_bound)


def _student_draws(
    centre: Floats, covariance: Floats, degrees_of_freedom: float, generator: np.random.Generator
) -> Floats:
    """Draw from a multivariate t: the centre first, then antithetic pairs about it."""
    sds = np.sqrt(np.diag(covariance))
    # On exact data, rounding can leave the covariance slightly short of positive definite.
    variances, axes = np.linalg.eigh(covariance / np.outer(sds, sds))
    root = axes * np.sqrt(variances.clip(0)) @ axes.T
    half = sds * (generator.standard_normal((DRAWS // 2, sds.size)) @ root.T)
    half /= np.sqrt(generator.chisquare(degrees_of_freedom, (DRAWS // 2, 1)) / degrees_of_freedom)
    return centre + np.vstack([0 * centre, half, -half])[:DRAWS]
