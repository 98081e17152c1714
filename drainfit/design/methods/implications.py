"""What a solved problem implies beside its unknown: its losses and its water table."""

import numpy as np

from drainfit.arrays import Floats
from drainfit.design.methods import equations, well_fields
from drainfit.design.methods.problem import Problem
from drainfit.findings import Cell, DataTable, Findings
from drainfit.flow import ernst, hooghoudt, recession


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
        alpha = recession.required_reaction_factor(
            *equations.drawdown_heads(p), p.scenario.days or 0
        )
        found = {"reaction_factor": float(alpha)}
    if method.startswith(("hooghoudt", "glover_dumm")):
        found["equivalent_depth"] = float(
            hooghoudt.equivalent_depth(p.spacing, p.depth_below_drain, p.drain.radius)
        )
    return found


def water_table(method: str, p: Problem) -> tuple[Floats, Floats] | None:
    """Distance from the drain or well, and height above its water level."""
    if method == "welldrain":
        x = np.geomspace(p.drain.radius, well_fields.well_reach(p), 41)
        return x, well_fields.well_water_table(p, x)
    if method == "section":
        section = equations.section_of(p)
        return section.table_x, section.table_z
    if method not in ("darcy", "energy"):
        return None
    x = p.drain.half_width + (p.spacing / 2 - p.drain.half_width) * np.linspace(0, 1, 41) ** 2
    return x, equations.water_table(p, x, method == "energy")


def well_tables(method: str, problem: Problem) -> Findings:
    rows: list[list[Cell]] = [
        [name.replace("_", " "), value, "m³/d" if name == "well_discharge" else "m"]
        for name, value in quantities(method, problem).items()
    ]
    each, profile = ["quantity", "value", "unit"], water_table(method, problem)
    return Findings.of(
        DataTable("details", "For each well", each, rows), profile and profile_table(*profile)
    )


def profile_table(distances: Floats, heights: Floats) -> DataTable:
    columns = ["distance (m)", "height above the water level in the drain (m)"]
    rows = np.column_stack([distances, heights]).tolist()
    return DataTable("profile", "The water table", columns, rows)
