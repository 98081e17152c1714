"""What a solved problem implies beside its unknown: losses, profile and cautions."""

import numpy as np

from drainfit.arrays import Floats
from drainfit.calibration.result import Line
from drainfit.design import methods, well_fields
from drainfit.design.problem import Problem
from drainfit.design.result import Cell, DataTable
from drainfit.design.work import Work
from drainfit.flow import ernst, geometry, recession, strata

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
        losses = well_fields.well_losses(p) if method == "wells" else {}
        named = {f"{name.replace(' ', '_')}_loss": value for name, value in losses.items()}
        return {"well_discharge": well_fields.well_discharge(p), **named}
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
        x = np.geomspace(p.drain.radius, well_fields.well_reach(p), 41)
        return x, well_fields.well_water_table(p, x)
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


def add_wells(work: Work, method: str, problem: Problem) -> None:
    rows: list[list[Cell]] = [
        [name.replace("_", " "), value, "m³/d" if name == "well_discharge" else "m"]
        for name, value in quantities(method, problem).items()
    ]
    work.result.tables.append(
        DataTable("details", "For each well", ["quantity", "value", "unit"], rows)
    )
    if table := water_table(method, problem):
        add_profile(work, table)


def add_profile(work: Work, table: tuple[Floats, Floats]) -> None:
    work.result.lines["profile"] = [Line.of("Water table", *table)]
    columns = ["distance (m)", "height above the water level in the drain (m)"]
    work.result.tables.append(
        DataTable("profile", "The water table", columns, np.column_stack(table).tolist())
    )
