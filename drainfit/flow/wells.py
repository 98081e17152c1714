"""Steady drawdown in a field of drainage wells.

After Ritzema (1994, Section 22.4) and Oosterbaan's WellDrain.
"""

import numpy as np

from drainfit.arrays import Floats
from drainfit.flow.profile import integrate, transmissivity_above
from drainfit.flow.strata import Layers, between


def triangular_discharge(recharge: float, spacing: float) -> float:
    """The discharge [m³/d] of a well that drains a circle of radius L/√3 (Eq. 22.4)."""
    return np.pi * spacing**2 / 3 * recharge


def triangular_drawdown(
    recharge: float, spacing: float, transmissivity: float, radius: float
) -> float:
    """The drawdown [m] from midway between the wells to a well (Eq. 22.11)."""
    log_ratio = np.log(spacing / np.sqrt(3) / radius)
    return float(triangular_discharge(recharge, spacing) / (2 * np.pi * transmissivity) * log_ratio)


def rectangular_drawdown(
    recharge: float, spacing: float, line_spacing: float, transmissivity: float, radius: float
) -> float:
    """The drawdown [m] of wells `spacing` apart, in lines `line_spacing` apart (Eq. 22.17)."""
    radial = spacing * np.log(spacing / (np.pi * radius)) / (2 * np.pi)
    return float(recharge * line_spacing * (line_spacing / 8 + radial) / transmissivity)


def penetration_factor(
    thickness: float, penetration: float, radius: float, anisotropy: float
) -> float:
    """Hantush's F, with `anisotropy` Kh/Kv; the added drawdown is QF/(4πKH) (Eqs. 22.18, 22.19)."""
    share = min(penetration / thickness, 1)
    factor = (
        (1 - share) * np.log(2 * penetration / radius * np.sqrt(anisotropy))
        - share * np.log(2 / share)
        - 0.423 * share
        + np.log((2 + share) / (2 - share))
    )
    return float(max(2 / share * factor, 0))


def welldrain_heights(
    layers: Layers,
    water_level: float,
    bottom: float,
    radius: float,
    outer_radius: float,
    recharge: float,
    head: float,
    distances: Floats,
) -> Floats:
    """Heights [m] of the water table above the well's water level, from `head` at `outer_radius`.

    Under a well that ends above the base, the flowing depth grows with distance as a quarter
    circle does, in thicknesses transformed for anisotropy. Depths are below the surface.
    """
    screened = sum(
        thickness * layer.kh for thickness, layer in between(layers, water_level, bottom)
    )
    places, totals = [radius], [screened]
    for thickness, layer in between(layers, bottom, bottom + 1e3 * outer_radius):
        places.append(places[-1] + 2 / np.pi * thickness * np.sqrt(layer.kh / layer.kv))
        totals.append(totals[-1] + thickness * layer.kh)
    above = transmissivity_above(layers, water_level, head)

    def slope(inward: float, fall: float) -> float:
        # In the logarithm of distance the equation is smooth right up to the well.
        x = outer_radius * np.exp(-inward)
        transmissivity = float(np.interp(x, places, totals)) + above(head - fall)
        return recharge * (outer_radius**2 - x**2) / (2 * transmissivity)

    knots = sorted({0.0, *(float(np.log(outer_radius / x)) for x in places if x < outer_radius)})
    return head - integrate(slope, knots)(np.log(outer_radius / distances))
