"""Vertical, horizontal and radial head loss, after Ernst (Ritzema 1994, Section 8.2.2)."""

import numpy as np

from drainfit.flow.hooghoudt import entrance_head
from drainfit.flow.strata import Drain, Layers, between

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


def head_losses(
    layers: Layers,
    drain: Drain,
    spacing: float,
    discharge: float,
    head: float,
    factor: float | None = None,
) -> dict[str, float]:
    """The losses [m] that must add up to `head` (Eqs. 8.21 to 8.23), for up to two layers below
    the drain. Soil deeper than a quarter of the spacing does not count."""
    (radial, own), *deeper = between(layers, drain.depth, drain.depth + spacing / 4)
    above = between(layers, drain.depth - head, drain.depth)
    # The drain's own layer also carries horizontal flow up to half the head.
    thickness = radial + (min(above[-1][0], head / 2) if above and above[-1][1] == own else 0)
    transmissivity = own.kh * thickness + sum(depth * layer.kh for depth, layer in deeper)
    if factor is None:
        factor = (
            geometry_factor(deeper[0][1].kh / own.kh, deeper[0][0] / thickness) if deeper else 1
        )
    contraction = max(np.log(factor * radial / (np.pi * drain.radius)), 0)
    return {
        "vertical": discharge * sum(depth / layer.kv for depth, layer in above),
        "horizontal": discharge * spacing**2 / (8 * transmissivity),
        "radial": float(discharge * spacing / (np.pi * own.kh) * contraction),
        "entrance": float(entrance_head(discharge, spacing, drain.entrance_resistance)),
    }
