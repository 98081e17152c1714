"""The search for the many models that fit a record about equally well."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from typing import NamedTuple

import numpy as np
from scipy.optimize import approx_fprime, least_squares

from drainfit.arrays import Floats
from drainfit.calibration.transient.observations import Misfit
from drainfit.calibration.transient.parameters import Space
from drainfit.calibration.transient.setting import WarmRun
from drainfit.errors import listing
from drainfit.flow.lumped import Lumped

MEMBERS = 16
# Daily errors persist for about this many days, which sets the weight of the prior beliefs.
ERROR_MEMORY = 30
# Soils of different habits, from which to search.
STARTS: tuple[dict[str, float], ...] = (
    {},
    {"rise": 0.01, "bypass_deficit": 0.003, "travel": 2, "porosity": 0.15},
    {"root_store": 0.12, "bypass_deficit": 0.05, "rise": 0.0003},
    {"root_store": 0.01, "bypass_deficit": 0.001, "travel": 0.03, "quick": 0.19, "narrowing": 0.05},
)


def search_doubts(converged: bool, names: Iterable[str], shares: Floats) -> list[str]:
    """What went wrong, each as the end of a sentence. `shares` run from one bound to the other."""
    at_bound = [name for name, share in zip(names, shares, strict=True) if abs(share - 0.5) > 0.495]
    bounds = f"ended on a bound of {listing(name.replace('_', ' ') for name in at_bound)}"
    return ["stopped before it converged"] * (not converged) + [bounds] * bool(at_bound)


class Optimum(NamedTuple):
    """`root` times standard normal draws scatters points about it as the record allows."""

    point: Floats
    cost: float
    root: Floats
    converged: bool


@dataclass(frozen=True)
class Search:
    """The misfit of a point, with a weak pull to usual values that steadies what is left free."""

    space: Space
    run: WarmRun
    misfit: Misfit

    def _errors(self, run: Callable[[Lumped], tuple[Floats, Floats]], point: Floats) -> Floats:
        return self.misfit(*run(self.space.model(point)))

    def _pulls(self, point: Floats, errors: Floats) -> Floats:
        away = (point - self.space.usual) / self.space.spread
        return np.asarray(np.sqrt(ERROR_MEMORY * np.mean(errors**2)) * away)

    @cached_property
    def _errors_at(self) -> Callable[[bytes], Floats]:
        """The slopes are asked for where the residuals just were."""
        return lru_cache(1)(lambda point: self._errors(self.run.daily, np.frombuffer(point)))

    def _residuals(self, point: Floats) -> Floats:
        errors = self._errors_at(point.tobytes())
        return np.concatenate([errors, self._pulls(point, errors)])

    def _slopes(self, point: Floats) -> Floats:
        """From the rough run, which takes a quarter of the time."""
        errors = self._errors_at(point.tobytes())
        slopes = approx_fprime(point, partial(self._errors, self.run.roughly), 1e-4)
        size = np.sqrt(ERROR_MEMORY * np.mean(errors**2))
        growth = errors @ slopes / (errors @ errors + 1e-30)
        pulls = np.diag(size / self.space.spread) + np.outer(self._pulls(point, errors), growth)
        return np.vstack([slopes, pulls])

    def _cost(self, point: Floats) -> float:
        return float(np.sum(np.sqrt(1 + self._residuals(point) ** 2) - 1))

    def _unit(self, cost: float) -> float:
        """The rise in cost that makes a model e times less likely."""
        return max(2 * ERROR_MEMORY * cost / self.misfit.size, 1e-30)

    def descend(self, start: Floats, most_steps: int) -> Optimum:
        found = least_squares(
            self._residuals,
            start.clip(1e-3, 1 - 1e-3),
            self._slopes,
            bounds=(0, 1),
            x_scale="jac",
            loss="soft_l1",
            ftol=4e-3,
            max_nfev=most_steps,
        )
        precision = found.jac.T @ found.jac / self._unit(found.cost) + np.eye(start.size)
        root = np.linalg.cholesky(np.linalg.inv(precision))
        return Optimum(found.x, self._cost(found.x), root, found.success)

    def acceptable(self, optima: list[Optimum]) -> list[Optimum]:
        """Those that the record cannot tell from the best, which comes first."""
        ranked = sorted(optima, key=lambda own: own.cost)
        return [own for own in ranked if own.cost <= self._most(ranked[0])]

    def _most(self, best: Optimum) -> float:
        return best.cost + self._unit(best.cost) * best.point.size * 0.75

    def members(self, optima: list[Optimum], generator: np.random.Generator) -> Floats:
        """The best point, then others about each acceptable optimum in turn, a row for each."""
        optima = self.acceptable(optima)
        points, most = [optima[0].point], self._most(optima[0])
        for number in range(MEMBERS - 1):
            centre, _, root, _ = optima[number % len(optima)]
            step = root @ generator.standard_normal(centre.size)
            # The valley of good fits is curved, so a straight step may have to be shortened.
            trials = ((centre + share * step).clip(0, 1) for share in (1, 0.6, 0.3))
            points.append(next((own for own in trials if self._cost(own) <= most), centre))
        return np.array(points)
