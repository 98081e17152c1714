"""The length and diameter of laterals that flow full, by Manning's equation.

The equation for uniform flow is used, as the handbook recommends. For a perforated pipe that
leaves a safety factor of 1/√3 against sediment.
"""

import math

import numpy as np

from drainfit.config.criteria import Lateral
from drainfit.findings import Check, DataTable, Findings

# The fastest flow that 21.3.6 allows in a pipe [m/s].
FASTEST = 1.5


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
    """The greatest length [m] of a lateral that carries a discharge in m/d (Eq. 21.7)."""
    return full_flow(diameter, slope, roughness) / (discharge * spacing)


def least_diameter(flow: float, slope: float, roughness: float | None = None) -> float:
    """The inside diameter [m] that carries a flow in m³/d (Eq. 21.5)."""
    diameter = 0.1
    for _ in range(20):
        # Roughness changes so little with diameter that this converges at once.
        n = roughness or corrugated_roughness(min(diameter, 0.75))
        diameter = (flow / full_flow(1, slope, n)) ** (3 / 8)
    return diameter


def pipe_table(
    lateral: Lateral, discharge: float, spacing: float
) -> tuple[DataTable, dict[str, float]]:
    """The greatest length of each pipe; and for a given length, the diameter that it needs."""
    sizes = sorted(lateral.diameters)
    lengths = [
        greatest_length(size, lateral.slope, discharge, spacing, lateral.roughness)
        for size in sizes
    ]
    table = DataTable(
        "laterals",
        f"Laterals at a slope of {lateral.slope:g}, {spacing:.3g} m apart, "
        f"for {discharge * 1000:.3g} mm/d",
        ["inside diameter (m)", "greatest length (m)", "area drained (ha)"],
        [
            [size, length, length * spacing / 1e4]
            for size, length in zip(sizes, lengths, strict=True)
        ],
    )
    if lateral.length is None:
        return table, {}
    least = least_diameter(discharge * spacing * lateral.length, lateral.slope, lateral.roughness)
    fitting = [size for size in sizes if size >= least]
    return table, {"least_diameter": least} | ({"diameter": fitting[0]} if fitting else {})


def pipe_conditions(lateral: Lateral, diameter: float | None) -> list[Check]:
    """The conditions of Sections 21.3.6 and 21.6.7, for the chosen pipe or else the widest."""
    notes = [
        "The lengths are for one diameter, at the design's discharge. For a peak discharge, "
        "shorten them in proportion. With two diameters in a lateral, take 85% of each length, "
        "and with more, 75%."
    ]
    size = diameter or max(lateral.diameters)
    speed = full_flow(size, lateral.slope, lateral.roughness) / (86400 * math.pi * size**2 / 4)
    if speed > FASTEST:
        notes.append(
            f"A full pipe of {size * 1000:.0f} mm flows at {speed:.2g} m/s, over the limit of "
            f"{FASTEST} m/s for concrete pipes. Lay it flatter, with drop structures."
        )
    return [Check("Laterals", "note", text) for text in notes]


def size_laterals(lateral: Lateral | None, discharge: float, spacing: float) -> Findings:
    if lateral is None:
        return Findings()
    table, sizes = pipe_table(lateral, discharge, spacing)
    conditions = pipe_conditions(lateral, sizes.get("diameter"))
    if not sizes:
        return Findings.of(table, *conditions)
    need = (
        f"A lateral of {lateral.length:g} m needs an inside diameter of "
        f"{sizes['least_diameter'] * 1000:.0f} mm"
    )
    if "diameter" in sizes:
        check = Check("Pipe diameter", "note", f"{need}: take {sizes['diameter'] * 1000:.0f} mm.")
    else:
        check = Check("Pipe diameter", "warning", f"{need}, more than any listed pipe has.")
    return Findings.of(table, check, *conditions)
