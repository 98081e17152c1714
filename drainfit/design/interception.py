"""A design problem as one drain across a slope."""

from dataclasses import replace

import numpy as np

from drainfit.arrays import Floats
from drainfit.design import details, methods
from drainfit.design.problem import Problem
from drainfit.design.result import Spacing
from drainfit.design.uncertain import Draws
from drainfit.design.work import Work
from drainfit.errors import DrainfitError, NoAnswerError
from drainfit.flow import interceptor


def intercepted(p: Problem) -> tuple[dict[str, float], tuple[Floats, Floats]]:
    """What an interceptor drain takes, and the water table uphill above the drain's level there."""
    hill, base = p.scenario.interceptor, p.layers[-1].bottom
    assert hill is not None
    if len({layer.kh for layer in p.layers}) > 1 or np.isinf(base):
        raise DrainfitError(
            "An interceptor drain needs one uniform layer on a base of known depth."
        )
    k, inflow, at_drain = p.layers[0].kh, p.discharge * hill.uphill_length, base - p.drain.depth
    undisturbed = interceptor.undisturbed_height(inflow, k, hill.slope)
    if undisturbed <= at_drain:
        raise NoAnswerError(
            f"The water table lies {base - undisturbed:.2f} m deep without a drain, so one at "
            f"{p.drain.depth:g} m intercepts nothing."
        )
    if undisturbed > base:
        raise NoAnswerError(
            f"The layer cannot carry {inflow:.3g} m²/d downhill: water would seep out at the "
            "surface uphill of the drain. Drain the slope itself, or shorten uphill_length."
        )
    heights = at_drain + (undisturbed - at_drain) * np.linspace(0, 0.95, 20)
    distances = np.asarray(interceptor.distance_uphill(heights, undisturbed, at_drain, hill.slope))
    found = {
        "undisturbed_depth": base - undisturbed,
        "inflow": inflow,
        "intercepted": inflow - k * at_drain * hill.slope,
    }
    return found, (distances, heights - at_drain)


def answer_interceptor(work: Work, case: Draws) -> None:
    problem = case.problem()
    if work.plot.soil is None:
        k = methods.mean_k_below(problem) or problem.layers[0].kh
        problem = replace(problem, layers=(problem.layers[-1]._replace(kh=k, kv=k),))
    found, table = intercepted(problem)
    work.result.answer = (
        f"The drain intercepts {found['intercepted']:.3g} m³/d for each metre of its length, "
        f"{found['intercepted'] / found['inflow']:.0%} of the inflow. "
        f"Without it the water table lies {found['undisturbed_depth']:.2f} m deep."
    )
    work.result.spacings = [
        Spacing("interceptor", None, note=f"One drain has no spacing. {work.result.answer}")
    ]
    details.add_profile(work, table)
