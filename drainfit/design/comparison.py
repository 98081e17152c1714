"""All steady methods side by side, with two-dimensional flow as the referee."""

from dataclasses import replace

import numpy as np

from drainfit.arrays import Floats
from drainfit.calibration.result import Line
from drainfit.checks import Check, judged
from drainfit.design import details, methods
from drainfit.design.problem import Problem
from drainfit.design.result import DataTable, Drawing, ScenarioResult, Spacing
from drainfit.design.solver import solve
from drainfit.design.uncertain import Draws, solved_draws
from drainfit.errors import DrainfitError
from drainfit.flow.strata import Drain
from drainfit.settings.scenario import STEADY
from drainfit.stats.resampling import summary

# A formula that sets the drains wider than the referee by more than this share gets a warning.
LARGEST_EXCESS = 0.1


def spacing_row(method: str, draws: Floats, confidence: float, note: str = "") -> Spacing:
    found = summary(draws, confidence)
    if np.ptp(draws) <= 1e-9 * draws[0]:
        return Spacing(method, found.value, note=note)
    return Spacing(method, found.value, found.lower, found.upper, note=note)


def other_methods(
    draws: Draws, adopted: str, energy_fits: bool, confidence: float
) -> list[Spacing]:
    rows = []
    for method in STEADY:
        if method == adopted:
            continue
        try:
            spacings = solved_draws(
                method, draws, "spacing", confidence, exact_limits=method != "section"
            )
        except DrainfitError as error:
            rows.append(Spacing(method, None, note=str(error)))
            continue
        notes = details.cautions(method, draws.problem(0, spacings[0]))
        notes += [details.ENERGY_WARNING] * (method == "energy" and not energy_fits)
        rows.append(spacing_row(method, spacings, confidence, " ".join(notes)))
    if draws.entrance_resistance[0]:
        ideal = replace(draws, entrance_resistance=0 * draws.entrance_resistance)
        if not methods.objection("hooghoudt", ideal.problem()):
            note = "What drains without entrance resistance would allow."
            rows.append(
                spacing_row(
                    "hooghoudt_ideal_drains", ideal.quick_spacings("hooghoudt"), confidence, note
                )
            )
    return rows


def refereed(rows: list[Spacing], calibrated: bool) -> list[Check]:
    """How far the adopted formula lies from the two-dimensional solution."""
    adopted = next(row for row in rows if row.adopted)
    referee = next((row.spacing for row in rows if row.method == "section"), None)
    if (
        referee is None
        or adopted.spacing is None
        or adopted.method in ("section", "energy", "energy_calibrated")
    ):
        return []
    excess = adopted.spacing / referee - 1
    sentence = (
        f"{methods.TITLES[adopted.method]} sets the drains {abs(excess):.0%} "
        f"{'wider' if excess > 0 else 'closer'} than two-dimensional flow does."
    )
    advice = (
        " The conductivity was calibrated with Hooghoudt's equation, "
        "which makes up for most of that."
        if calibrated
        else " Use method: section."
    )
    failed = excess > LARGEST_EXCESS * (2 if calibrated else 1)
    threshold = f"at most {LARGEST_EXCESS * (2 if calibrated else 1):+.0%}"
    return [
        judged(
            "Two-dimensional flow", failed, sentence + advice, sentence, f"{excess:+.1%}", threshold
        )
    ]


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
