"""A design problem as a field of wells."""

import numpy as np

from drainfit.arrays import Floats
from drainfit.config.criteria import WellField
from drainfit.design.methods.problem import Problem
from drainfit.errors import DrainfitError
from drainfit.flow import strata, wells


def well_discharge(p: Problem) -> float:
    """Of each well [m³/d]."""
    field = p.scenario.wells or WellField()
    if field.pattern == "triangular":
        return wells.triangular_discharge(p.discharge, p.spacing)
    return p.discharge * p.spacing * (field.line_spacing or p.spacing)


def _well_bottom(p: Problem) -> float:
    field, base = p.scenario.wells or WellField(), p.layers[-1].bottom
    bottom = field.bottom or base
    if not p.drain.depth < bottom <= base or np.isinf(bottom):
        raise DrainfitError(
            f"The wells must end between their water level ({p.drain.depth:g} m) and the aquifer's "
            f"base ({base:g} m). Set wells.bottom."
        )
    return bottom


def well_entrance(p: Problem) -> float:
    return p.drain.entrance_resistance * well_discharge(p) / (_well_bottom(p) - p.drain.depth)


def well_losses(p: Problem) -> dict[str, float]:
    """The parts of the drawdown [m], in an aquifer as thick as it is midway (Section 22.4)."""
    field, top = p.scenario.wells or WellField(), p.drain.depth - p.head
    parts = strata.between(p.layers, top, np.inf)
    thickness = sum(depth for depth, _ in parts)
    kd = sum(depth * layer.kh for depth, layer in parts)
    anisotropy = kd * sum(depth / layer.kv for depth, layer in parts) / thickness**2
    radius, bottom = p.drain.radius, _well_bottom(p)
    if field.pattern == "triangular":
        radial = wells.triangular_drawdown(p.discharge, p.spacing, kd, radius)
    else:
        near, far = sorted((p.spacing, field.line_spacing or p.spacing))
        radial = wells.rectangular_drawdown(p.discharge, near, far, kd, radius)
    partial = bottom < p.layers[-1].bottom
    factor = wells.penetration_factor(thickness, bottom - top, radius, anisotropy) if partial else 0
    return {
        "radial": radial,
        "partial penetration": well_discharge(p) * factor / (4 * np.pi * kd),
        "aquitard": p.discharge * field.aquitard_resistance,
        "entrance": well_entrance(p),
    }


def well_reach(p: Problem) -> float:
    """The radius of the circle that one well drains."""
    return float(np.sqrt(well_discharge(p) / p.discharge / np.pi))


def well_water_table(p: Problem, distances: Floats) -> Floats:
    """The height above the well's water level; of the piezometric surface, under an aquitard."""
    field = p.scenario.wells or WellField()
    head = p.head - p.discharge * field.aquitard_resistance
    if field.line_spacing:
        # Between the lines of a rectangular field the water stands higher than around one circle.
        near, far = sorted((p.spacing, field.line_spacing))
        kd = sum(
            depth * layer.kh
            for depth, layer in strata.between(p.layers, p.drain.depth - p.head, 1e4)
        )
        head -= p.discharge * (far - near) * far / (8 * kd)
    return wells.welldrain_heights(
        p.layers,
        p.drain.depth,
        _well_bottom(p),
        p.drain.radius,
        well_reach(p),
        p.discharge,
        head,
        distances,
    )
