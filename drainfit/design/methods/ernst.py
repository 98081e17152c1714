"""Vertical, horizontal and radial head loss, after Ernst (Ritzema 1994, Section 8.2.2)."""

from collections.abc import Iterator

import numpy as np

from drainfit.design.methods.base import SteadyMethod, against_anisotropy, against_no_soil
from drainfit.design.problem import Problem
from drainfit.flow.strata import between

# Table 8.2, after Van Beers (1979): rows by Kb/Kt and columns by Db/Dt. The first row and column
# are the limits in which the bottom layer does not count.
_CONTRASTS = (0.1, 1, 2, 3, 5, 10, 20, 50)
_THICKNESSES = (0, 1, 2, 4, 8, 16, 32)
_FACTORS = (
    (1, 1, 1, 1, 1, 1, 1),
    (1, 2.0, 3.0, 5.0, 9.0, 15.0, 30.0),
    (1, 2.4, 3.2, 4.6, 6.2, 8.0, 10.0),
    (1, 2.6, 3.3, 4.5, 5.5, 6.8, 8.0),
    (1, 2.8, 3.5, 4.4, 4.8, 5.6, 6.2),
    (1, 3.2, 3.6, 4.2, 4.5, 4.8, 5.0),
    (1, 3.6, 3.7, 4.0, 4.2, 4.4, 4.6),
    (1, 3.8, 4.0, 4.0, 4.0, 4.2, 4.6),
)


def geometry_factor(contrast: float, thickness_ratio: float) -> float:
    """The factor a for drains in the top layer, from Kb/Kt and Db/Dt, interpolated linearly."""
    if contrast > _CONTRASTS[-1]:
        return 4.0
    by_row = [np.interp(thickness_ratio, _THICKNESSES, row) for row in _FACTORS]
    return float(np.interp(contrast, _CONTRASTS, by_row))


def head_losses(problem: Problem) -> dict[str, float]:
    """The losses [m] that must add up to the head (Eqs. 8.21 to 8.23), for up to two layers below
    the drain. Soil deeper than a quarter of the spacing does not count."""
    layers, drain, head = problem.layers, problem.drain, problem.head
    spacing, discharge = problem.spacing, problem.discharge
    (radial, drain_layer), *deeper = between(layers, drain.depth, drain.depth + spacing / 4)
    above = between(layers, drain.depth - head, drain.depth)
    # The drain's layer also carries horizontal flow up to half the head.
    continues_above = above and above[-1][1] == drain_layer
    thickness = radial + (min(above[-1][0], head / 2) if continues_above else 0)
    k = drain_layer.kh
    transmissivity = k * thickness + sum(depth * layer.kh for depth, layer in deeper)
    if (factor := problem.scenario.geometry_factor) is None:
        factor = geometry_factor(deeper[0][1].kh / k, deeper[0][0] / thickness) if deeper else 1
    contraction = max(np.log(factor * radial / (np.pi * drain.radius)), 0)
    return {
        "vertical": discharge * sum(depth / layer.kv for depth, layer in above),
        "horizontal": discharge * spacing**2 / (8 * transmissivity),
        "radial": float(discharge * spacing / (np.pi * k) * contraction),
        "entrance": problem.entrance_head,
    }


def _is_beyond_table_8_2(problem: Problem) -> bool:
    below = between(problem.layers, problem.drain.depth, problem.drain.depth + problem.spacing / 4)
    if len(below) < 2 or problem.scenario.geometry_factor:
        return False
    (upper, top), (lower, bottom) = below[:2]
    contrast, thickness_ratio = bottom.kh / top.kh, lower / (upper + problem.head / 2)
    # The first row, for equal layers, also serves those that are nearly equal.
    return 0.1 < contrast <= 50 and not (contrast >= 0.5 and 1 <= thickness_ratio <= 32)


class Ernst(SteadyMethod):
    name, title, description = "ernst", "Ernst", "Ernst's equation {8.2.2}"
    keeps_layers = counts_vertical_flow = True

    def excess(self, problem: Problem) -> float:
        return sum(head_losses(problem).values()) / problem.head - 1

    def objection(self, problem: Problem) -> str:
        if reason := against_anisotropy(self.title, problem):
            return reason
        if len(problem.below) > 2:
            return "Ernst takes two layers below drain level at most. Use darcy or section."
        return against_no_soil(self.title, problem)

    def cautions(self, problem: Problem) -> Iterator[str]:
        if problem.depth_below_drain > problem.spacing / 4:
            yield (
                "The impermeable layer is deeper than a quarter of the spacing, "
                "where Ernst's spacing is too narrow."
            )
        if _is_beyond_table_8_2(problem):
            yield (
                "Table 8.2 has no geometry factor for these layers, so it is estimated. "
                "Use section."
            )
        yield from super().cautions(problem)

    def details(self, problem: Problem) -> dict[str, float]:
        return {f"{name}_loss": loss for name, loss in head_losses(problem).items()}


METHODS = (Ernst(),)
