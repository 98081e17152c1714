"""The methods that compute the whole water table: a profile, or flow in the cross-section."""

import numpy as np

from drainfit.arrays import Floats
from drainfit.design.methods.base import SteadyMethod, WaterTable
from drainfit.design.problem import Problem
from drainfit.flow import profile
from drainfit.flow.section import Section, solve_section

ENERGY_WARNING = (
    "The energy balance gives heads about a quarter below those of two-dimensional flow. With a "
    "conductivity that was not calibrated under it, the drains come out too far apart."
)


class DarcyProfile(SteadyMethod):
    name, title = "darcy", "Profile by Darcy's law"
    description = "the water-table profile of EnDrain ({oosterbaan2021}), by Darcy's law"
    tolerance, keeps_layers, energy_balance = 1e-7, True, False
    is_numerical = True

    def excess(self, problem: Problem) -> float:
        at_drain = self._heights(problem, np.array([problem.drain.half_width]))[0]
        return float(problem.entrance_head - at_drain) / problem.head

    def water_table(self, problem: Problem) -> WaterTable:
        edge = problem.drain.half_width
        distances = edge + (problem.spacing / 2 - edge) * np.linspace(0, 1, 41) ** 2
        return distances, self._heights(problem, distances)

    def _heights(self, problem: Problem, distances: Floats) -> Floats:
        flow = problem.spacing, problem.discharge, problem.head
        return profile.heights(problem.layers, problem.drain, *flow, distances, self.energy_balance)


class EnergyBalance(DarcyProfile):
    name, title = "energy", "Energy balance"
    description = "the water-table profile of EnDrain ({oosterbaan2021}), under the energy balance"
    keeps_layers, energy_balance = False, True


def section_of(problem: Problem) -> Section:
    return solve_section(
        problem.layers, problem.drain, problem.spacing, problem.discharge, problem.head
    )


class TwoDimensionalFlow(SteadyMethod):
    name, title = "section", "Two-dimensional flow"
    description = "a finite-element solution of steady two-dimensional flow with a free surface"
    tolerance, approximated_by = 5e-4, "darcy"
    is_numerical = True
    keeps_layers = counts_vertical_flow = counts_flow_between_layers = True

    def excess(self, problem: Problem) -> float:
        return section_of(problem).head / problem.head - 1

    def water_table(self, problem: Problem) -> WaterTable:
        section = section_of(problem)
        return section.table_x, section.table_z


METHODS = (DarcyProfile(), EnergyBalance(), TwoDimensionalFlow())
