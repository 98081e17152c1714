"""The water table between two drains, and its flow net, for the report to draw."""

from dataclasses import replace

import numpy as np

from drainfit.arrays import Floats
from drainfit.calibration.result import Line
from drainfit.checks import Check
from drainfit.design import details, methods
from drainfit.design.problem import Problem
from drainfit.design.result import DataTable, Drawing, ScenarioResult
from drainfit.design.solver import solve
from drainfit.errors import DrainfitError
from drainfit.flow.strata import Drain


def _outline(drain: Drain) -> tuple[list[float], list[float]]:
    """Half the drain, as distance from its axis and height above its water level."""
    if drain.pipe_radius:
        angle = np.linspace(-np.pi / 2, np.pi / 2, 17)
        return (drain.pipe_radius * np.cos(angle)).tolist(), (
            drain.pipe_radius * np.sin(angle)
        ).tolist()
    half, top = drain.bottom_width / 2, drain.depth
    return [0, half, half + drain.side_slope * (top + drain.water_depth), 0], [
        -drain.water_depth,
        -drain.water_depth,
        top,
        top,
    ]


def _grid(values: Floats) -> list[list[float | None]]:
    return [[None if np.isnan(value) else float(f"{value:.5g}") for value in row] for row in values]


def add_cross_section(problem: Problem, base_assumed: bool, result: ScenarioResult) -> None:
    """The water table by each method at the design spacing, and the flow net."""
    lines, net = [], None
    try:
        section = methods.section_of(problem)
        lines.append(Line.of(methods.TITLES["section"], section.table_x, section.table_z))
        grids = {
            "x": section.x,
            "z": section.z,
            "potential": section.potential,
            "streams": section.streams,
        }
        net = {name: _grid(values) for name, values in grids.items()}
    except DrainfitError as error:
        result.checks.append(Check("Two-dimensional flow", "note", str(error)))
    for method in ("darcy", "energy"):
        try:
            table = details.water_table(
                method, replace(problem, head=solve(method, problem, "head"))
            )
        except DrainfitError:
            continue
        assert table is not None
        lines.append(Line.of(methods.TITLES[method], *table))
    if not lines:
        return
    x = (
        np.linspace(0, 1, 21) ** 2 * (problem.spacing / 2 - problem.drain.half_width)
        + problem.drain.half_width
    )
    rows = np.column_stack([x, *(np.interp(x, line.x, line.y) for line in lines)]).tolist()
    columns = ["distance from the drain (m)", *(f"{line.label} (m)" for line in lines)]
    result.tables.append(
        DataTable("profile", "Height of the water table above drain level", columns, rows)
    )
    layers = [
        (layer.bottom if np.isfinite(layer.bottom) else None, layer.kh, layer.kv)
        for layer in problem.layers
    ]
    result.drawing = Drawing(
        problem.spacing,
        problem.drain.depth,
        _outline(problem.drain),
        layers,
        base_assumed,
        lines,
        net,
    )
