"""The radius and the equivalent depth of a drain that the config describes."""

import numpy as np

from drainfit.config.drains import ASSUMED_RADIUS, DrainShape
from drainfit.config.plot import Plot
from drainfit.flow import hooghoudt
from drainfit.flow.strata import Drain

# An unknown impermeable layer is taken to lie at least this far under the drains [m].
SHALLOW_LAYER = 0.3


def drain_of(shape: DrainShape, depth: float, entrance_resistance: float = 0.0) -> Drain:
    if shape.ditch:
        return Drain(depth, 0.0, entrance_resistance, **shape.ditch.model_dump())
    radius = shape.radius or ASSUMED_RADIUS
    radius = hooghoudt.trench_radius(radius, shape.trench_width) if shape.trench_width else radius
    return Drain(depth, radius, entrance_resistance)


def plot_equivalent_depth(plot: Plot) -> float | None:
    """Hooghoudt's d of the existing drains [m]; None if the impermeable layer is unknown."""
    if plot.depth_below_drains is None or plot.drains.spacing is None:
        return None
    return equivalent_depths(plot)[0]


def equivalent_depths(plot: Plot) -> tuple[float, float]:
    """The least and the greatest possible d [m], which are equal if the layer is known."""
    known = plot.depth_below_drains
    depths = np.array([SHALLOW_LAYER, np.inf] if known is None else [known, known])
    least, most = hooghoudt.equivalent_depth(plot.spacing, depths, drain_of(plot.drains, 0).radius)
    return float(least), float(most)


def likely_equivalent_depth(plot: Plot) -> float:
    """The geometric mean of the least and the greatest possible d [m]."""
    return float(np.sqrt(np.prod(equivalent_depths(plot))))
