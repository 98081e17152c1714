"""A drain across a slope that cuts off seepage, after Donnan (Ritzema 1994, Section 8.5.3)."""

import numpy as np

from drainfit.arrays import Values
from drainfit.design.methods.base import DesignMethod, WaterTable
from drainfit.design.problem import Problem
from drainfit.errors import DrainfitError, NoAnswerError


def undisturbed_height(inflow: float, conductivity: float, slope: float) -> float:
    """The water table's height [m] above the sloping base, for an inflow in m²/d (Eq. 8.51)."""
    return inflow / (conductivity * slope)


def distance_uphill(height: Values, undisturbed: float, at_drain: float, slope: float) -> Values:
    """The distance [m] at which the water table has this height above the base (Eq. 8.54)."""
    return (
        undisturbed * np.log((undisturbed - at_drain) / (undisturbed - height))
        - (height - at_drain)
    ) / slope


def _intercepted(problem: Problem) -> tuple[dict[str, float], WaterTable]:
    """The flow that the drain intercepts, and the water table uphill of it."""
    hill, base = problem.scenario.interceptor, problem.layers[-1].bottom
    assert hill is not None
    if len({layer.kh for layer in problem.layers}) > 1 or np.isinf(base):
        raise DrainfitError(
            "An interceptor drain needs one uniform layer on a base of known depth."
        )
    k, inflow, at_drain = (
        problem.layers[0].kh,
        problem.discharge * hill.uphill_length,
        base - problem.drain.depth,
    )
    undisturbed = undisturbed_height(inflow, k, hill.slope)
    if undisturbed <= at_drain:
        raise NoAnswerError(
            f"The water table lies {base - undisturbed:.2f} m deep without a drain, so one at "
            f"{problem.drain.depth:g} m intercepts nothing."
        )
    if undisturbed > base:
        raise NoAnswerError(
            f"The layer cannot carry {inflow:.3g} m²/d downhill: water would seep out at the "
            "surface uphill of the drain. Drain the slope itself, or shorten uphill_length."
        )
    heights = at_drain + (undisturbed - at_drain) * np.linspace(0, 0.95, 20)
    distances = np.asarray(distance_uphill(heights, undisturbed, at_drain, hill.slope))
    details = {
        "undisturbed_depth": base - undisturbed,
        "inflow": inflow,
        "intercepted": inflow - k * at_drain * hill.slope,
    }
    return details, (distances, heights - at_drain)


class InterceptorDrain(DesignMethod):
    """One drain has no spacing, so there is nothing to solve for."""

    name, title = "interceptor", "Interceptor drain"
    description = "the equation for an interceptor drain {8.5.3}"

    def details(self, problem: Problem) -> dict[str, float]:
        return _intercepted(problem)[0]

    def water_table(self, problem: Problem) -> WaterTable:
        return _intercepted(problem)[1]


METHODS = (InterceptorDrain(),)
