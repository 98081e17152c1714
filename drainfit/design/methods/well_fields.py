"""A field of drainage wells as a design method (Ritzema 1994, Chapter 22)."""

from collections.abc import Iterator

import numpy as np

from drainfit.arrays import Floats
from drainfit.config.criteria import WellField
from drainfit.design.methods.base import DesignMethod, WaterTable, against_no_soil
from drainfit.design.problem import Problem
from drainfit.errors import DrainfitError
from drainfit.flow import strata, wells


def well_discharge(problem: Problem) -> float:
    """The discharge of each well [m³/d]."""
    field = problem.scenario.wells or WellField()
    if field.pattern == "triangular":
        return wells.triangular_discharge(problem.discharge, problem.spacing)
    return problem.discharge * problem.spacing * (field.line_spacing or problem.spacing)


def _well_bottom(problem: Problem) -> float:
    field, base = problem.scenario.wells or WellField(), problem.layers[-1].bottom
    bottom = field.bottom or base
    if not problem.drain.depth < bottom <= base or np.isinf(bottom):
        raise DrainfitError(
            f"The wells must end between their water level ({problem.drain.depth:g} m) and the "
            f"aquifer's base ({base:g} m). Set wells.bottom."
        )
    return bottom


def well_entrance(problem: Problem) -> float:
    return (
        problem.drain.entrance_resistance
        * well_discharge(problem)
        / (_well_bottom(problem) - problem.drain.depth)
    )


def well_losses(problem: Problem) -> dict[str, float]:
    """The parts of the drawdown [m], in an aquifer as thick as it is midway (Section 22.4)."""
    field, top = problem.scenario.wells or WellField(), problem.drain.depth - problem.head
    parts = strata.between(problem.layers, top, np.inf)
    thickness = sum(depth for depth, _ in parts)
    kd = sum(depth * layer.kh for depth, layer in parts)
    anisotropy = kd * sum(depth / layer.kv for depth, layer in parts) / thickness**2
    radius, bottom = problem.drain.radius, _well_bottom(problem)
    if field.pattern == "triangular":
        radial = wells.triangular_drawdown(problem.discharge, problem.spacing, kd, radius)
    else:
        near, far = sorted((problem.spacing, field.line_spacing or problem.spacing))
        radial = wells.rectangular_drawdown(problem.discharge, near, far, kd, radius)
    partial = bottom < problem.layers[-1].bottom
    factor = wells.penetration_factor(thickness, bottom - top, radius, anisotropy) if partial else 0
    return {
        "radial": radial,
        "partial penetration": well_discharge(problem) * factor / (4 * np.pi * kd),
        "aquitard": problem.discharge * field.aquitard_resistance,
        "entrance": well_entrance(problem),
    }


def radius_of_influence(problem: Problem) -> float:
    """The radius of the circle that one well drains."""
    return float(np.sqrt(well_discharge(problem) / problem.discharge / np.pi))


def well_water_table(problem: Problem, distances: Floats) -> Floats:
    """Heights [m] above the well's water level. Under an aquitard they are piezometric heads."""
    field = problem.scenario.wells or WellField()
    head = problem.head - problem.discharge * field.aquitard_resistance
    if field.line_spacing:
        # Between the lines of a rectangular field the water stands higher than around one circle.
        near, far = sorted((problem.spacing, field.line_spacing))
        kd = sum(
            depth * layer.kh
            for depth, layer in strata.between(
                problem.layers, problem.drain.depth - problem.head, 1e4
            )
        )
        head -= problem.discharge * (far - near) * far / (8 * kd)
    return wells.welldrain_heights(
        problem.layers,
        problem.drain.depth,
        _well_bottom(problem),
        problem.drain.radius,
        radius_of_influence(problem),
        problem.discharge,
        head,
        distances,
    )


class _WellMethod(DesignMethod):
    """The conditions of Sections 22.3 to 22.5, which hold for any field of wells."""

    kind = "wells"

    def objection(self, problem: Problem) -> str:
        return against_no_soil(self.title, problem)

    def cautions(self, problem: Problem) -> Iterator[str]:
        if (problem.scenario.wells or WellField()).aquitard_resistance > 1000:
            yield (
                "The aquitard's resistance is over 1,000 days, so the water table may follow "
                "the pumps too slowly. Consider pipe drains."
            )

    def notes(self, problem: Problem) -> Iterator[str]:
        yield (
            "The pumps are taken to run day and night. If they run for a share of the time, divide "
            "the discharge by that share."
        )
        aquifer = strata.between(problem.layers, problem.drain.depth - problem.head, np.inf)
        if (kd := sum(depth * layer.kh for depth, layer in aquifer)) < 600:
            yield f"The transmissivity is {kd:.3g} m²/d. Under 600 m²/d, wells seldom pay."

    def details(self, problem: Problem) -> dict[str, float]:
        return {"well_discharge": well_discharge(problem)}


class HandbookWells(_WellMethod):
    name, title = "wells", "Well field"
    description = "the equations for a field of wells {22.4}"

    def excess(self, problem: Problem) -> float:
        return sum(well_losses(problem).values()) / problem.head - 1

    def objection(self, problem: Problem) -> str:
        if (reason := super().objection(problem)) or np.isfinite(problem.layers[-1].bottom):
            return reason
        return "A well field needs the depth of the aquifer's base."

    def cautions(self, problem: Problem) -> Iterator[str]:
        if problem.head > 0.25 * (problem.depth_below_drain + problem.head):
            yield (
                "The drawdown is over a quarter of the aquifer's thickness, so it is "
                "underestimated. Use welldrain."
            )
        if radius_of_influence(problem) < 100 * problem.drain.radius:
            yield (
                "Each well drains a circle of under 100 times its radius, where the drawdown is "
                "overestimated by over 10%. Use welldrain."
            )
        yield from super().cautions(problem)

    def notes(self, problem: Problem) -> Iterator[str]:
        yield from super().notes(problem)
        field = problem.scenario.wells or WellField()
        near, far = sorted((problem.spacing, field.line_spacing or problem.spacing))
        if field.pattern != "triangular" and far < 2 * near:
            yield (
                "Eq. 22.17 is for lines that lie much further apart than their wells. In this "
                "pattern it overestimates the drawdown by about 10%."
            )

    def details(self, problem: Problem) -> dict[str, float]:
        losses = well_losses(problem).items()
        named = {f"{name.replace(' ', '_')}_loss": loss for name, loss in losses}
        return super().details(problem) | named


class WellDrain(_WellMethod):
    name, title = "welldrain", "Well field, layered profile"
    description = (
        "the method of WellDrain ({oosterbaanwelldrain}), which integrates Darcy's law towards a "
        "well in a layered aquifer"
    )
    tolerance, is_numerical = 1e-7, True

    def excess(self, problem: Problem) -> float:
        at_well = well_water_table(problem, np.array([problem.drain.radius]))[0]
        return float(well_entrance(problem) - at_well) / problem.head

    def water_table(self, problem: Problem) -> WaterTable:
        distances = np.geomspace(problem.drain.radius, radius_of_influence(problem), 41)
        return distances, well_water_table(problem, distances)


METHODS = (HandbookWells(), WellDrain())
