"""Laterals that flow full, by Manning (Ritzema 1994, Section 21.6).

The equation for uniform flow is used, as the handbook recommends. For a perforated pipe that
leaves a safety factor of 1/√3 against sediment.
"""

import numpy as np


def corrugated_roughness(diameter: float) -> float:
    """Manning's n of corrugated plastic pipe with this inside diameter in m (Eq. 21.25)."""
    return 0.015 + 0.02 * diameter - 0.013 * diameter**2


def full_flow(diameter: float, slope: float, roughness: float | None = None) -> float:
    """The discharge [m³/d] of a pipe that just flows full (Eq. 21.2)."""
    n = roughness or corrugated_roughness(diameter)
    return float(86400 / n * np.pi * diameter**2 / 4 * (diameter / 4) ** (2 / 3) * np.sqrt(slope))


def greatest_length(
    diameter: float, slope: float, discharge: float, spacing: float, roughness: float | None = None
) -> float:
    """Of a lateral [m] that carries a discharge in m/d (Eq. 21.7)."""
    return full_flow(diameter, slope, roughness) / (discharge * spacing)


def least_diameter(flow: float, slope: float, roughness: float | None = None) -> float:
    """The inside diameter [m] that carries a flow in m³/d (Eq. 21.5)."""
    diameter = 0.1
    for _ in range(20):
        # Roughness changes so little with diameter that this settles at once.
        n = roughness or corrugated_roughness(min(diameter, 0.75))
        diameter = (flow / full_flow(1, slope, n)) ** (3 / 8)
    return diameter
