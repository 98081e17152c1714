"""The priors of the nonlinear model, and the search for the models that fit about equally well."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from typing import NamedTuple

import numpy as np
from scipy.optimize import approx_fprime, least_squares

from drainfit.arrays import Floats
from drainfit.calibration.transient.observations import Misfit
from drainfit.calibration.transient.setting import Setting, WarmRun
from drainfit.errors import listing
from drainfit.flow.lumped import Lumped

MEMBERS = 16
# Daily errors persist for about this many days, which sets the weight of the priors.
ERROR_MEMORY = 30
# Snow and frost are fitted where the weather has so many days under freezing.
FEWEST_COLD_DAYS = 15
# The standard deviation of a weak prior, as a share of the distance between its bounds.
WIDE_SD = 0.25
# The starting points: soils that behave differently. Unnamed parameters are at the prior's centre.
STARTS: tuple[dict[str, float], ...] = (
    {},
    {"rise": 0.01, "bypass_deficit": 0.003, "travel": 2, "porosity": 0.15},
    {"root_store": 0.12, "bypass_deficit": 0.05, "rise": 0.0003},
    {"root_store": 0.01, "bypass_deficit": 0.001, "travel": 0.03, "quick": 0.19, "narrowing": 0.05},
)


class LumpedPrior(NamedTuple):
    """A normal prior within bounds. `sd` is a share of the distance between the bounds."""

    low: float
    centre: float
    high: float
    sd: float = WIDE_SD
    logarithmic: bool = False


PRIORS = {
    # A factor on the steady discharge. Under a wide prior it grows, to flatten mistimed peaks.
    "conductance": LumpedPrior(0.2, 1, 5, 0.05, True),
    "level": LumpedPrior(-1, 0, 1, 0.05),
    "porosity": LumpedPrior(0.004, 0.05, 0.5, WIDE_SD, True),
    # A factor on the porosity above the drains.
    "porosity_below_drains": LumpedPrior(0.2, 1, 5, 0.1, True),
    "narrowing": LumpedPrior(0.03, 0.5, 40, WIDE_SD, True),
    "root_store": LumpedPrior(0.0005, 0.1, 0.5, 0.18, True),
    "crop_factor": LumpedPrior(0.3, 1, 2, 0.08),
    "bypass_deficit": LumpedPrior(0.0005, 0.008, 0.2, WIDE_SD, True),
    "rise": LumpedPrior(2e-5, 0.002, 0.1, WIDE_SD, True),
    "rise_depth": LumpedPrior(0.1, 0.4, 1.5, WIDE_SD, True),
    "rise_deficit": LumpedPrior(0.001, 0.01, 0.1, WIDE_SD, True),
    "seepage": LumpedPrior(-0.005, 0, 0.005, 0.1),
    "leakance": LumpedPrior(0, 0.0002, 0.01, 0.15),
    "travel": LumpedPrior(0.01, 0.7, 30, WIDE_SD, True),
    "quick": LumpedPrior(0, 0.05, 0.3),
    "rain_early": LumpedPrior(-0.9, 0, 0.9, 0.15),
    "melt": LumpedPrior(0.001, 0.003, 0.009, 0.2, True),
    "shed": LumpedPrior(0, 0.5, 1),
}


class Space:
    """Maps points of the unit cube to models that differ in the parameters `names`.

    The others are `given`, or at their prior's centre. The `loose` ones get a wide prior.
    """

    def __init__(self, given: dict[str, float], names: list[str], loose: Iterable[str]) -> None:
        self.names = names
        self._fixed = {name: prior.centre for name, prior in PRIORS.items()} | given
        columns = zip(*(PRIORS[name] for name in names), strict=True)
        self._low, _, self._high, sd, self._logarithmic = map(np.array, columns)
        self.sd = np.where(np.isin(names, list(loose)), WIDE_SD, sd)
        self._origin = self._on_scale(self._low)
        self._span = self._on_scale(self._high) - self._origin
        self.centre = self.point({})

    def _on_scale(self, values: Floats) -> Floats:
        return np.log(values, out=values.astype(float), where=self._logarithmic)

    def point(self, values: dict[str, float]) -> Floats:
        listed = [values.get(name, PRIORS[name].centre) for name in self.names]
        return (self._on_scale(np.clip(listed, self._low, self._high)) - self._origin) / self._span

    def model(self, point: Floats) -> Lumped:
        scaled = self._origin + self._span * point
        fitted = np.exp(scaled, out=scaled, where=self._logarithmic).tolist()
        values = self._fixed | dict(zip(self.names, fitted, strict=True))
        factor = values.pop("conductance")
        values["linear"] *= factor
        values["quadratic"] *= factor
        values["porosity_below_drains"] *= values["porosity"]
        return Lumped(**values)


def space_of(setting: Setting) -> Space:
    """Return the models to search among. What the record cannot show is not fitted."""
    weather, drains = setting.weather, setting.drainage
    fixed = {"rain_early"} if weather.per_day > 1 else set()
    if np.sum(weather.daily(weather.temperature) < 0) < FEWEST_COLD_DAYS:
        fixed |= {"melt", "shed"}
    highest = float(np.nanmax(setting.observed.head))
    given = {
        "linear": drains.linear,
        "quadratic": drains.quadratic,
        "entrance": drains.entrance,
        "capacity": drains.capacity,
        "surface": max(setting.plot.drains.depth or highest + 0.3, highest),
    }
    loose = () if drains.fitted else ("conductance", "level")
    return Space(given, [name for name in PRIORS if name not in fixed], loose)


def search_faults(converged: bool, names: Iterable[str], shares: Floats) -> list[str]:
    """List what went wrong, as ends of sentences. `shares` are 0 and 1 on the two bounds."""
    at_bound = [name for name, share in zip(names, shares, strict=True) if abs(share - 0.5) > 0.495]
    bounds = f"ended on a bound of {listing(name.replace('_', ' ') for name in at_bound)}"
    return ["stopped before it converged"] * (not converged) + [bounds] * bool(at_bound)


class Optimum(NamedTuple):
    """A local optimum. `cholesky` is the Cholesky factor of the covariance about it."""

    point: Floats
    cost: float
    cholesky: Floats
    converged: bool


@dataclass(frozen=True)
class Search:
    """Robust least squares on the misfit, with weak priors for what the record leaves free."""

    space: Space
    run: WarmRun
    misfit: Misfit

    def _errors(self, run: Callable[[Lumped], tuple[Floats, Floats]], point: Floats) -> Floats:
        return self.misfit(*run(self.space.model(point)))

    def _prior_residuals(self, point: Floats, errors: Floats) -> Floats:
        scores = (point - self.space.centre) / self.space.sd
        return np.asarray(np.sqrt(ERROR_MEMORY * np.mean(errors**2)) * scores)

    @cached_property
    def _errors_at(self) -> Callable[[bytes], Floats]:
        """Caches the last run, since the Jacobian is asked for where the residuals just were."""
        return lru_cache(1)(lambda point: self._errors(self.run.daily, np.frombuffer(point)))

    def _residuals(self, point: Floats) -> Floats:
        errors = self._errors_at(point.tobytes())
        return np.concatenate([errors, self._prior_residuals(point, errors)])

    def _jacobian(self, point: Floats) -> Floats:
        """Take finite differences of the rough run, which takes a quarter of the time."""
        errors = self._errors_at(point.tobytes())
        of_errors = approx_fprime(point, partial(self._errors, self.run.roughly), 1e-4)
        size = np.sqrt(ERROR_MEMORY * np.mean(errors**2))
        growth = errors @ of_errors / (errors @ errors + 1e-30)
        through_size = np.outer(self._prior_residuals(point, errors), growth)
        return np.vstack([of_errors, np.diag(size / self.space.sd) + through_size])

    def _cost(self, point: Floats) -> float:
        return float(np.sum(np.sqrt(1 + self._residuals(point) ** 2) - 1))

    def _cost_unit(self, cost: float) -> float:
        """The rise in cost that makes a model e times less likely."""
        return max(2 * ERROR_MEMORY * cost / self.misfit.size, 1e-30)

    def descend(self, start: Floats, most_steps: int) -> Optimum:
        solution = least_squares(
            self._residuals,
            start.clip(1e-3, 1 - 1e-3),
            self._jacobian,
            bounds=(0, 1),
            x_scale="jac",
            loss="soft_l1",
            ftol=4e-3,
            max_nfev=most_steps,
        )
        precision = solution.jac.T @ solution.jac / self._cost_unit(solution.cost)
        cholesky = np.linalg.cholesky(np.linalg.inv(precision + np.eye(start.size)))
        return Optimum(solution.x, self._cost(solution.x), cholesky, solution.success)

    def acceptable(self, optima: list[Optimum]) -> list[Optimum]:
        """Return the optima that the record cannot tell from the best, which comes first."""
        ranked = sorted(optima, key=lambda optimum: optimum.cost)
        return [optimum for optimum in ranked if optimum.cost <= self._highest_cost(ranked[0])]

    def _highest_cost(self, best: Optimum) -> float:
        return best.cost + self._cost_unit(best.cost) * best.point.size * 0.75

    def members(self, optima: list[Optimum], generator: np.random.Generator) -> Floats:
        """The best point, then others about each acceptable optimum in turn, a row for each."""
        optima = self.acceptable(optima)
        points, highest = [optima[0].point], self._highest_cost(optima[0])
        for number in range(MEMBERS - 1):
            centre, _, cholesky, _ = optima[number % len(optima)]
            step = cholesky @ generator.standard_normal(centre.size)
            # The valley of good fits is curved, so a straight step may have to be shortened.
            trials = ((centre + share * step).clip(0, 1) for share in (1, 0.6, 0.3))
            points.append(next((trial for trial in trials if self._cost(trial) <= highest), centre))
        return np.array(points)
