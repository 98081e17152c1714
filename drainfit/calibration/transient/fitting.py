"""Least-squares fits of the two transient models."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import OptimizeResult, least_squares

from drainfit.arrays import Floats, Mask
from drainfit.calibration.transient.forcing import Forcing
from drainfit.flow import lumped
from drainfit.flow.zeeuw_hellinga import zeeuw_hellinga

# Discharge counts for this much beside head, each scaled by its own spread.
DISCHARGE_WEIGHT = 0.5
# Daily errors persist for about this many days, which sets the weight of the prior beliefs.
ERROR_MEMORY = 30
# A dry well only says that the water was deeper, so a deeper model costs little there.
DRY_WEIGHT = 0.1
MOST_STEPS = 15
# The soil just under the drains is much like that just above: this is the spread of the log ratio.
POROSITY_CONTRAST = 0.3
# Left free, the conductance grows to flatten peaks that the rain record cannot time.
CONDUCTANCE_ERROR = 0.15


class Range(NamedTuple):
    """A parameter's bounds, its usual value, and whether it varies by factors."""

    low: float
    usual: float
    high: float
    logarithmic: bool = False


RANGES = {
    "linear": Range(0, 0.01, 1),
    "quadratic": Range(0, 0.005, 2),
    "level": Range(-1.5, 0, 1.5),
    "porosity": Range(0.004, 0.05, 0.5, True),
    "porosity_below_drains": Range(0.004, 0.05, 0.5, True),
    "narrowing": Range(0, 0.5, 40),
    "root_store": Range(0.0005, 0.04, 0.5, True),
    "crop_factor": Range(0.3, 1, 2),
    "bypass": Range(0, 0.1, 1),
    "uptake": Range(0, 0.4, 1),
    "uptake_depth": Range(0.1, 0.5, 1.5, True),
    "uptake_power": Range(1, 3, 100, True),
    "seepage": Range(-0.005, 0, 0.005),
    "leakance": Range(0, 0.0002, 0.01),
}
_STARTS: tuple[dict[str, float], ...] = (
    {},
    {"root_store": 0.003, "uptake": 0.7, "bypass": 0.02},
    {"root_store": 0.12, "bypass": 0.25},
    {"bypass": 0.01, "uptake_power": 50},
)


@dataclass(frozen=True, eq=False)
class Observed:
    """Daily means, NaN where there are none. `dry` heads are upper bounds."""

    head: Floats
    discharge: Floats
    dry: Mask


def _to_unit(name: str, value: float) -> float:
    low, _, high, logarithmic = RANGES[name]
    value = float(np.clip(value, low, high))
    return (
        float(np.log(value / low) / np.log(high / low))
        if logarithmic
        else (value - low) / (high - low)
    )


def _from_unit(name: str, share: float) -> float:
    low, _, high, logarithmic = RANGES[name]
    return float(low * (high / low) ** share if logarithmic else low + (high - low) * share)


def simulate(model: lumped.Lumped, weather: Forcing, outlets: Floats) -> dict[str, Floats]:
    """Run the model after warming it up on the first year of its weather."""
    year = 365 * weather.per_day
    warm_up = year if weather.rain.size >= year else 0
    rain, demand, heights = (np.r_[v[:warm_up], v] for v in (weather.rain, weather.demand, outlets))
    result = lumped.run(model, rain, demand, heights, weather.step)
    start = result["storage"][warm_up - 1] if warm_up else 0.0
    result["storage"] = result["storage"] - start
    return {name: values[warm_up:] for name, values in result.items()}


class Misfit:
    """Scaled daily residuals on the chosen days."""

    def __init__(self, observed: Observed, chosen: Mask) -> None:
        self.head_days = np.flatnonzero(chosen & np.isfinite(observed.head))
        self.flow_days = np.flatnonzero(chosen & np.isfinite(observed.discharge))
        self._head, self._flow = observed.head[self.head_days], observed.discharge[self.flow_days]
        self._dry = observed.dry[self.head_days]
        self._head_scale = max(float(self._head.std()), 0.01)
        self._flow_scale = max(float(self._flow.std()), 1e-4) / DISCHARGE_WEIGHT

    def __call__(self, head: Floats, discharge: Floats) -> Floats:
        errors = (head[self.head_days] - self._head) / self._head_scale
        errors[self._dry & (errors < 0)] *= DRY_WEIGHT
        return np.r_[errors, (discharge[self.flow_days] - self._flow) / self._flow_scale]


@dataclass(frozen=True, eq=False)
class LumpedFit:
    """The model, and the standard error of each parameter from whole months of residuals."""

    model: lumped.Lumped
    errors: dict[str, float]
    at_bound: frozenset[str]


def _conductances(model: lumped.Lumped) -> Floats:
    """At a low and a high head."""
    return model.linear + model.quadratic * np.array([0.2, 0.6]) + 1e-9


def fit_lumped(
    start: lumped.Lumped,
    weather: Forcing,
    outlets: Floats,
    misfit: Misfit,
    several_starts: bool,
    known: lumped.Lumped | None,
) -> LumpedFit:
    """Fit from `start`. The conductance stays near that of `known`, as the drains gave it."""
    measured = _conductances(known) if known else None
    names = list(RANGES)
    usual = np.array([_to_unit(name, RANGES[name].usual) for name in names])

    def model_at(point: Floats) -> lumped.Lumped:
        return start._replace(
            **{name: _from_unit(name, x) for name, x in zip(names, point, strict=True)}
        )

    def residuals(point: Floats) -> Floats:
        model = model_at(point)
        result = simulate(model, weather, outlets)
        errors = misfit(weather.daily(result["head"]), weather.daily(result["discharge"]))
        # A weak pull to usual values, in proportion to the misfit, steadies what the data
        # leave free.
        contrast = np.log(model.porosity_below_drains / model.porosity) / POROSITY_CONTRAST
        pull = np.r_[(point - usual) / 0.25, contrast]
        if measured is not None:
            pull = np.r_[pull, np.log(_conductances(model) / measured) / CONDUCTANCE_ERROR]
        return np.r_[errors, np.sqrt(ERROR_MEMORY * np.mean(errors**2)) * pull]

    def descend(model: lumped.Lumped) -> OptimizeResult:
        point = np.array([_to_unit(name, getattr(model, name)) for name in names]).clip(
            1e-4, 1 - 1e-4
        )
        return least_squares(
            residuals,
            point,
            bounds=(0, 1),
            x_scale="jac",
            loss="soft_l1",
            ftol=1e-3,
            max_nfev=MOST_STEPS,
        )

    trials = [
        descend(start._replace(**change)) for change in (_STARTS if several_starts else ({},))
    ]
    best = min(trials, key=lambda trial: trial.cost)
    # Starts that end at fits which the record cannot tell apart lie in one flat valley. Its middle
    # predicts more steadily than whichever end happens to be lowest.
    unit = ERROR_MEMORY * 2 * best.cost / best.fun.size
    likelihoods = [np.exp((best.cost - trial.cost) / max(unit, 1e-30)) for trial in trials]
    middle = np.average([trial.x for trial in trials], axis=0, weights=likelihoods)
    if np.sum(np.sqrt(1 + residuals(middle) ** 2) - 1) < best.cost + 2 * unit:
        best.x = middle
    months = np.r_[misfit.head_days, misfit.flow_days] // 30
    scores = np.array(
        [
            np.bincount(months, column[: months.size] * best.fun[: months.size])
            for column in best.jac.T
        ]
    )
    bread = np.linalg.pinv(best.jac.T @ best.jac, hermitian=True)
    sandwich = np.diag(bread @ scores @ scores.T @ bread)
    spread = np.sqrt(
        np.maximum(sandwich, np.diag(bread) * ERROR_MEMORY * np.mean(best.fun**2)).clip(0, 1)
    )
    errors = {
        name: (_from_unit(name, x + s) - _from_unit(name, x - s)) / 2
        for name, x, s in zip(names, best.x, spread, strict=True)
    }
    at_bound = frozenset(name for name, x in zip(names, best.x, strict=True) if not 0.01 < x < 0.99)
    return LumpedFit(model_at(best.x), errors, at_bound)


def zeeuw_hellinga_days(
    weather: Forcing, alpha: float, porosity: float, level: float
) -> tuple[Floats, Floats]:
    """Daily mean head and discharge, with each day's rain in excess of evaporation as recharge."""
    recharge = (weather.daily(weather.rain - weather.demand) * weather.per_day).clip(0)
    head, flow = zeeuw_hellinga(recharge, alpha, porosity)
    return level + (head + np.r_[0, head[:-1]]) / 2, (flow + np.r_[0, flow[:-1]]) / 2


def fit_zeeuw_hellinga(weather: Forcing, level: float, misfit: Misfit) -> tuple[float, float]:
    """The reaction factor and drainable porosity of De Zeeuw and Hellinga's model."""

    def residuals(logs: Floats) -> Floats:
        alpha, porosity = np.exp(logs)
        return misfit(*zeeuw_hellinga_days(weather, alpha, porosity, level))

    best = least_squares(
        residuals,
        np.log([0.3, 0.05]),
        bounds=(np.log([0.005, 0.002]), np.log([10, 0.6])),
        ftol=1e-4,
    )
    alpha, porosity = np.exp(best.x)
    return float(alpha), float(porosity)
