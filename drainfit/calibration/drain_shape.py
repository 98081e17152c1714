"""A drain as the config describes it, in the terms of the equations."""

from drainfit.flow import geometry
from drainfit.flow.strata import Drain
from drainfit.settings.drains import ASSUMED_RADIUS, DrainShape


def drain_of(shape: DrainShape, depth: float, entrance_resistance: float = 0.0) -> Drain:
    if shape.ditch:
        return Drain(depth, 0.0, entrance_resistance, **shape.ditch.model_dump())
    radius = shape.radius or ASSUMED_RADIUS
    radius = geometry.trench_radius(radius, shape.trench_width) if shape.trench_width else radius
    return Drain(depth, radius, entrance_resistance)
