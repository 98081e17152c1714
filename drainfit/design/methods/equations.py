"""Each method as one function: by how much the water table is too high, as a share of the head."""

from collections.abc import Callable

import numpy as np

from drainfit.arrays import Floats, Values
from drainfit.design.methods.problem import Problem
from drainfit.design.methods.well_fields import well_entrance, well_losses, well_water_table
from drainfit.errors import DrainfitError
from drainfit.flow import ernst, hooghoudt, profile, recession, strata
from drainfit.flow.section import Section, solve_section

TITLES = {
    "hooghoudt": "Hooghoudt",
    "hooghoudt_ideal_drains": "Hooghoudt, without entrance resistance",
    "ernst": "Ernst",
    "darcy": "Profile by Darcy's law",
    "energy": "Energy balance",
    "energy_calibrated": "Energy balance, recalibrated",
    "section": "Two-dimensional flow",
    "glover_dumm": "Glover-Dumm",
    "glover_dumm_extended": "Glover-Dumm, with flow above drain level",
    "weather": "Transient model on the weather record",
    "wells": "Well field",
    "welldrain": "Well field, layered profile",
    "interceptor": "Interceptor drain",
}


def mean_k_below(problem: Problem) -> float:
    """Conductivity under the drain; for several layers a rough mean, good for a first guess."""
    parts = strata.between(problem.layers, problem.drain.depth, problem.drain.depth + 10)
    return (
        float(np.average([layer.kh for _, layer in parts], weights=[t for t, _ in parts]))
        if parts
        else 0.0
    )


def _entrance(problem: Problem) -> float:
    return float(
        hooghoudt.entrance_head(
            problem.discharge, problem.spacing, problem.drain.entrance_resistance
        )
    )


def _transmissivity(problem: Problem) -> float:
    depth = hooghoudt.equivalent_depth(
        problem.spacing, problem.depth_below_drain, problem.drain.radius
    )
    return mean_k_below(problem) * float(depth)


def _hooghoudt(p: Problem) -> float:
    loss = _entrance(p)
    if loss >= p.head:
        return loss / p.head
    k_above = strata.k_above(p.layers, p.drain.depth, p.head, loss)
    carried = hooghoudt.discharge(p.head, p.spacing, k_above, _transmissivity(p), loss)
    return float(1 - carried / p.discharge)


def _ernst(p: Problem) -> float:
    losses = ernst.head_losses(
        p.layers, p.drain, p.spacing, p.discharge, p.head, p.scenario.geometry_factor
    )
    return sum(losses.values()) / p.head - 1


def water_table(p: Problem, distances: Floats, energy: bool) -> Floats:
    """The profile's height above drain level."""
    return profile.heights(p.layers, p.drain, p.spacing, p.discharge, p.head, distances, energy)


def _profile(energy: bool) -> Callable[[Problem], float]:
    return lambda p: (
        float(_entrance(p) - water_table(p, np.array([p.drain.half_width]), energy)[0]) / p.head
    )


def section_of(p: Problem) -> Section:
    return solve_section(p.layers, p.drain, p.spacing, p.discharge, p.head)


def drawdown_heads(p: Problem) -> tuple[float, float]:
    """The head at the start and at the end of a drawdown."""
    return p.drain.depth - (p.scenario.initial_water_table_depth or 0), p.head


def drawdown_shortfall(
    kd: Values,
    porosity: Values,
    spacing: Values,
    resistance: Values,
    heads: tuple[float, Values],
    days: float,
) -> Values:
    """By how much the reaction factor falls short of Glover and Dumm's."""
    kd = recession.with_entrance_resistance(kd, spacing, resistance)
    return 1 - recession.reaction_factor(
        kd, porosity, spacing
    ) / recession.required_reaction_factor(*heads, days)


def _glover_dumm(with_flow_above: bool) -> Callable[[Problem], float]:
    def excess(p: Problem) -> float:
        if p.drainable_porosity is None:
            raise DrainfitError(
                "Glover-Dumm needs the drainable porosity. Give drainable_porosity."
            )
        heads, kd = drawdown_heads(p), _transmissivity(p)
        if with_flow_above:
            k_above = strata.k_above(p.layers, p.drain.depth, float(np.mean(heads)))
            kd += k_above * float(recession.thickness_above_drain(*heads))
        resistance, days = p.drain.entrance_resistance, p.scenario.days or 0
        return float(
            drawdown_shortfall(kd, p.drainable_porosity, p.spacing, resistance, heads, days)
        )

    return excess


EXCESS: dict[str, Callable[[Problem], float]] = {
    "hooghoudt": _hooghoudt,
    "ernst": _ernst,
    "darcy": _profile(energy=False),
    "energy": _profile(energy=True),
    "section": lambda p: section_of(p).head / p.head - 1,
    "glover_dumm": _glover_dumm(with_flow_above=False),
    "glover_dumm_extended": _glover_dumm(with_flow_above=True),
    "wells": lambda p: sum(well_losses(p).values()) / p.head - 1,
    "welldrain": lambda p: (
        float(well_entrance(p) - well_water_table(p, np.array([p.drain.radius]))[0]) / p.head
    ),
}
