"""A water table that must fall within some days, by Glover and Dumm (Ritzema 1994, 8.3.1)."""

from collections.abc import Iterator

import numpy as np

from drainfit.arrays import Values
from drainfit.design.methods.base import DesignMethod, against_layers, against_no_soil
from drainfit.design.problem import Problem
from drainfit.errors import DrainfitError
from drainfit.flow import recession, strata


def drawdown_heads(problem: Problem) -> tuple[float, float]:
    """The head at the start and at the end of a drawdown."""
    return problem.drain.depth - (problem.scenario.initial_water_table_depth or 0), problem.head


def drawdown_shortfall(
    kd: Values,
    porosity: Values,
    spacing: Values,
    resistance: Values,
    heads: tuple[float, Values],
    days: float,
) -> Values:
    """The share by which the soil's reaction factor falls short of the required one."""
    kd = recession.with_entrance_resistance(kd, spacing, resistance)
    return 1 - recession.reaction_factor(
        kd, porosity, spacing
    ) / recession.required_reaction_factor(*heads, days)


class GloverDumm(DesignMethod):
    name, title = "glover_dumm", "Glover-Dumm"
    description = "the Glover-Dumm equation {8.3.1}"
    kind, counts_flow_above, is_quick = "drawdown", False, True

    def excess(self, problem: Problem) -> float:
        if (porosity := problem.drainable_porosity) is None:
            raise DrainfitError(
                "Glover-Dumm needs the drainable porosity. Give drainable_porosity."
            )
        heads, kd = drawdown_heads(problem), problem.mean_k_below * problem.equivalent_depth
        if self.counts_flow_above:
            k_above = strata.k_above(problem.layers, problem.drain.depth, float(np.mean(heads)))
            kd += k_above * float(recession.thickness_above_drain(*heads))
        resistance, days = problem.drain.entrance_resistance, problem.scenario.days or 0
        return float(drawdown_shortfall(kd, porosity, problem.spacing, resistance, heads, days))

    def objection(self, problem: Problem) -> str:
        no_soil = "" if self.counts_flow_above else against_no_soil(self.title, problem)
        return against_layers(GloverDumm.title, problem) or no_soil

    def cautions(self, problem: Problem) -> Iterator[str]:
        first, last = drawdown_heads(problem)
        if recession.required_reaction_factor(first, last, 1) < 0.2:
            yield (
                "Glover-Dumm holds only once the head has fallen by 5% (αt over 0.2). "
                "Ask for a larger fall in more days."
            )
        if self.counts_flow_above:
            return
        saturated = strata.between(problem.layers, problem.drain.depth - first, np.inf)
        if len({layer.kh for _, layer in saturated}) > 1:
            yield (
                "Glover-Dumm takes one uniform soil, and ignores the layers above drain level. "
                "Check the spacing with a steady criterion."
            )
        elif recession.thickness_above_drain(first, last) > 0.2 * problem.equivalent_depth:
            yield (
                "Glover-Dumm ignores the flow above drain level, and so sets these drains at least "
                "9% too close. Check the spacing with a steady criterion."
            )

    def details(self, problem: Problem) -> dict[str, float]:
        days = problem.scenario.days or 0
        alpha = recession.required_reaction_factor(*drawdown_heads(problem), days)
        return {"reaction_factor": float(alpha), "equivalent_depth": problem.equivalent_depth}


class ExtendedGloverDumm(GloverDumm):
    """The variant for a calibrated soil, whose flow above drain level is known."""

    name, title = "glover_dumm_extended", "Glover-Dumm, with flow above drain level"
    description = GloverDumm.description + ", extended to the flow above drain level"
    counts_flow_above = True


METHODS = (GloverDumm(), ExtendedGloverDumm())
