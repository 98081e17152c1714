"""What a solved problem implies beside its unknown: losses, profile, pipes and cautions."""

import numpy as np

from drainfit.arrays import Floats
from drainfit.design import methods
from drainfit.design.problem import Problem
from drainfit.design.result import DataTable
from drainfit.errors import DrainfitError, NoAnswerError
from drainfit.flow import ernst, geometry, interceptor, pipes, recession, strata
from drainfit.settings.criteria import Lateral

ENERGY_WARNING = (
    "The energy balance gives heads about a quarter below those of two-dimensional flow. With a "
    "conductivity that was not calibrated under it, the drains come out too far apart."
)


def quantities(method: str, p: Problem) -> dict[str, float]:
    """Figures that belong to the method, in metres and days."""
    if method == "ernst":
        losses = ernst.head_losses(
            p.layers, p.drain, p.spacing, p.discharge, p.head, p.scenario.geometry_factor
        )
        return {f"{name}_loss": value for name, value in losses.items()}
    if method.startswith("well"):
        losses = methods.well_losses(p) if method == "wells" else {}
        named = {f"{name.replace(' ', '_')}_loss": value for name, value in losses.items()}
        return {"well_discharge": methods.well_discharge(p), **named}
    found = {"entrance_head": p.drain.entrance_resistance * p.discharge * p.spacing}
    if method.startswith("glover_dumm"):
        alpha = recession.required_reaction_factor(*methods.drawdown_heads(p), p.scenario.days or 0)
        found = {"reaction_factor": float(alpha)}
    if method.startswith(("hooghoudt", "glover_dumm")):
        found["equivalent_depth"] = float(
            geometry.equivalent_depth(p.spacing, p.depth_below_drain, p.drain.radius)
        )
    return found


def water_table(method: str, p: Problem) -> tuple[Floats, Floats] | None:
    """Distance from the drain or well, and height above its water level."""
    if method == "welldrain":
        x = np.geomspace(p.drain.radius, methods.well_reach(p), 41)
        return x, methods.well_water_table(p, x)
    if method == "section":
        section = methods.section_of(p)
        return section.table_x, section.table_z
    if method not in ("darcy", "energy"):
        return None
    x = p.drain.half_width + (p.spacing / 2 - p.drain.half_width) * np.linspace(0, 1, 41) ** 2
    return x, methods.water_table(p, x, method == "energy")


def cautions(method: str, p: Problem) -> list[str]:
    """Where a method is used at the edge of what it holds for."""
    found = []
    if method == "ernst" and p.depth_below_drain > p.spacing / 4:
        found.append(
            "The impermeable layer is deeper than a quarter of the spacing, "
            "where Ernst's spacing is too narrow."
        )
    above = strata.between(p.layers, p.drain.depth - p.head, p.drain.depth)
    vertical = p.discharge * sum(thickness / layer.kv for thickness, layer in above) / p.head
    if method in ("hooghoudt", "darcy", "energy") and vertical > 0.1:
        found.append(
            f"Vertical flow takes {vertical:.0%} of the head, which this method ignores. "
            "Use ernst or section."
        )
    if method == "wells" and p.head > 0.25 * (p.depth_below_drain + p.head):
        found.append(
            "The drawdown is over a quarter of the aquifer's thickness, so it is underestimated. "
            "Use welldrain."
        )
    return found


def pipe_table(
    lateral: Lateral, discharge: float, spacing: float
) -> tuple[DataTable, dict[str, float]]:
    """The greatest length of each pipe; and for a given length, the diameter that it needs."""
    sizes = sorted(lateral.diameters)
    lengths = [
        pipes.greatest_length(size, lateral.slope, discharge, spacing, lateral.roughness)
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
    least = pipes.least_diameter(
        discharge * spacing * lateral.length, lateral.slope, lateral.roughness
    )
    fitting = [size for size in sizes if size >= least]
    return table, {"least_diameter": least} | ({"diameter": fitting[0]} if fitting else {})


def intercepted(p: Problem) -> tuple[dict[str, float], tuple[Floats, Floats]]:
    """What an interceptor drain takes, and the water table uphill above the drain's level there."""
    hill, base = p.scenario.interceptor, p.layers[-1].bottom
    assert hill is not None
    if len({layer.kh for layer in p.layers}) > 1 or np.isinf(base):
        raise DrainfitError(
            "An interceptor drain needs one uniform layer on a base of known depth."
        )
    k, inflow, at_drain = p.layers[0].kh, p.discharge * hill.uphill_length, base - p.drain.depth
    undisturbed = interceptor.undisturbed_height(inflow, k, hill.slope)
    if undisturbed <= at_drain:
        raise NoAnswerError(
            f"The water table lies {base - undisturbed:.2f} m deep without a drain, so one at "
            f"{p.drain.depth:g} m intercepts nothing."
        )
    if undisturbed > base:
        raise NoAnswerError(
            f"The layer cannot carry {inflow:.3g} m²/d downhill: water would seep out at the "
            "surface uphill of the drain. Drain the slope itself, or shorten uphill_length."
        )
    heights = at_drain + (undisturbed - at_drain) * np.linspace(0, 0.95, 20)
    distances = np.asarray(interceptor.distance_uphill(heights, undisturbed, at_drain, hill.slope))
    found = {
        "undisturbed_depth": base - undisturbed,
        "inflow": inflow,
        "intercepted": inflow - k * at_drain * hill.slope,
    }
    return found, (distances, heights - at_drain)
