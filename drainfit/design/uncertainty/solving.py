"""The unknown of a design in every draw."""

from contextlib import suppress

import numpy as np

from drainfit.arrays import Floats, Indices, Mask
from drainfit.design.methods import METHODS, STEADY
from drainfit.design.solver import Unknown, solve, with_value, worst
from drainfit.design.uncertainty.draws import Draws
from drainfit.errors import DrainfitError
from drainfit.flow import hooghoudt, strata
from drainfit.stats.sample import tail_probabilities

# How many draws are solved by a method that `solves_each_draw`.
SOLVED_DRAWS = 120
# `Draws.quick_spacings` solves these exactly, for all draws at once.
QUICK = ("hooghoudt", "glover_dumm", "glover_dumm_extended")


def solved_draws(
    method: str, draws: Draws, unknown: Unknown, confidence: float, exact_limits: bool = True
) -> Floats:
    """The estimate first. A draw without an answer counts as the worst that there can be.

    A quick formula ranks the draws. The method itself is solved at the estimate and at the two
    draws that bound the interval, and the others are placed by interpolation between those.
    """
    estimate = solve(method, draws.problem(method), unknown)
    if exact_limits and METHODS[method].solves_each_draw:
        return _each_draw(method, draws, unknown, estimate)[1]
    if exact_limits and draws.is_stratified_for(method):
        # The layer that the drains were moved into may decide all, which Hooghoudt cannot see.
        indices, quick = _each_draw("ernst", draws, unknown, estimate)
    else:
        quick = (
            draws.quick_spacings(method) if unknown == "spacing" else quick_other(draws, unknown)
        )
        indices = np.arange(quick.size)
    ratios = {float(np.log(quick[0])): np.log(estimate / quick[0])}
    is_quick = unknown == "spacing" and method in QUICK
    if exact_limits and not is_quick and np.ptp(quick) > 1e-6 * quick[0]:
        order = np.argsort(quick, kind="stable")
        for share in tail_probabilities(confidence):
            place = order[round(share * (quick.size - 1))]
            guess = quick[place] * estimate / quick[0] if unknown == "spacing" else None
            with suppress(DrainfitError):
                value = solve(method, draws.problem(method, int(indices[place]), guess), unknown)
                ratios.setdefault(float(np.log(quick[place])), np.log(value / quick[place]))
    known = sorted(ratios)
    values = quick * np.exp(np.interp(np.log(quick), known, [ratios[x] for x in known]))
    if draws.layers and method in STEADY and unknown == "spacing":
        values[_perched(draws)] = worst(draws.problem(method), unknown)
    return np.asarray(values)


def _each_draw(method: str, draws: Draws, unknown: Unknown, start: float) -> tuple[Indices, Floats]:
    """The estimate and an even sample of the draws."""
    order = np.argsort(draws.quick_spacings(method), kind="stable")
    indices = np.r_[
        0, order[np.linspace(0, order.size - 1, 2 * SOLVED_DRAWS + 1).astype(int)[1::2]]
    ]
    values = []
    for index in indices:
        problem = with_value(draws.problem(method, int(index)), unknown, start)
        try:
            values.append(start := solve(method, problem, unknown))
        except DrainfitError:
            values.append(worst(problem, unknown))
    return indices, np.array(values)


def _perched(draws: Draws) -> Mask:
    """The draws of a given soil in which the discharge cannot percolate down to the drains."""
    depth = draws.drain.depth
    passed = strata.between(draws.layers, depth - float(draws.head[0]), depth)
    return (
        draws.k_factor * min((layer.kv for _, layer in passed), default=np.inf) <= draws.discharge
    )


def quick_other(draws: Draws, unknown: Unknown) -> Floats:
    """Hooghoudt's discharge or head at a given spacing."""
    spacing = draws.scenario.spacing or 0
    if unknown == "discharge":
        return draws.quick_discharges(spacing)
    above, below = draws.two_layers
    kd = below * hooghoudt.equivalent_depth(spacing, draws.depth_below_drain, draws.drain.radius)
    loss = draws.entrance_resistance * spacing
    need = draws.discharge * spacing**2 / 4
    return need / (kd + np.sqrt(kd**2 + above * need) + 1e-30) + loss * draws.discharge
