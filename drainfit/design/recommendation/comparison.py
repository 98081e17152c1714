"""What is shown beside the adopted answer: the other steady methods, water tables and wells."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from drainfit.arrays import Floats
from drainfit.design.methods import METHODS, STEADY, TITLES
from drainfit.design.methods.numerical import ENERGY_WARNING, section_of
from drainfit.design.problem import Problem
from drainfit.design.result import CrossSection, Spacing
from drainfit.design.solver import solve
from drainfit.design.uncertainty.draws import Draws, solved_draws
from drainfit.errors import DrainfitError
from drainfit.findings import Cell, Check, DataTable, Findings, judged
from drainfit.stats.resampling import summary

# A formula that sets the drains wider than two-dimensional flow by this share gets a warning.
LARGEST_EXCESS = 0.1


def spacing_row(method: str, draws: Floats, confidence: float, note: str = "") -> Spacing:
    estimate = summary(draws, confidence)
    if np.ptp(draws) <= 1e-9 * draws[0]:
        return Spacing(method, estimate.value, note=note)
    return Spacing(method, estimate.value, estimate.lower, estimate.upper, note=note)


def other_methods(
    draws: Draws, adopted: str, energy_fits: bool, confidence: float
) -> list[Spacing]:
    rows = []
    for method in STEADY:
        if method == adopted:
            continue
        try:
            spacings = solved_draws(
                method, draws, "spacing", confidence, exact_ends=not METHODS[method].approximated_by
            )
        except DrainfitError as error:
            rows.append(Spacing(method, None, note=str(error)))
            continue
        notes = list(METHODS[method].cautions(draws.problem(method, 0, spacings[0])))
        notes += [ENERGY_WARNING] * (method == "energy" and not energy_fits)
        rows.append(spacing_row(method, spacings, confidence, " ".join(notes)))
    if draws.entrance_resistance[0]:
        ideal = replace(draws, entrance_resistance=0 * draws.entrance_resistance)
        if not METHODS["hooghoudt"].objection(ideal.problem("hooghoudt")):
            note = "What drains without entrance resistance would allow."
            spacings = ideal.quick_spacings("hooghoudt")
            rows.append(spacing_row("hooghoudt_ideal_drains", spacings, confidence, note))
    return rows


def check_against_section(rows: list[Spacing], calibrated: bool) -> list[Check]:
    """How far the adopted formula lies from the two-dimensional solution."""
    adopted = next(row for row in rows if row.adopted)
    of_section = next((row.spacing for row in rows if row.method == "section"), None)
    if (
        of_section is None
        or adopted.spacing is None
        or adopted.method in ("section", "energy", "energy_calibrated")
    ):
        return []
    excess = adopted.spacing / of_section - 1
    difference = f"{abs(excess):.0%}" if abs(excess) >= 0.01 else "less than 1%"
    sentence = (
        f"{TITLES[adopted.method]} sets the drains {difference} "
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


def cross_section(problem: Problem, base_assumed: bool) -> tuple[CrossSection | None, Findings]:
    tables, flow, failure = {}, None, None
    try:
        flow = section_of(problem)
        tables["section"] = flow.table_x, flow.table_z
    except DrainfitError as error:
        failure = Check("Two-dimensional flow", "note", str(error))
    for method in ("darcy", "energy"):
        with suppress(DrainfitError):
            if table := METHODS[method].water_table(
                replace(problem, head=solve(method, problem, "head"))
            ):
                tables[method] = table
    if not tables:
        return None, Findings.of(failure)
    edge = problem.drain.half_width
    x = np.linspace(0, 1, 21) ** 2 * (problem.spacing / 2 - edge) + edge
    # To a micrometre, and without -0: a height of zero otherwise shows the solver's last digits.
    heights = (np.interp(x, *table).round(6) + 0 for table in tables.values())
    rows = np.column_stack([x, *heights]).tolist()
    columns = ["distance from the drain (m)", *(f"{TITLES[method]} (m)" for method in tables)]
    profile = DataTable("profile", "Height of the water table above drain level", columns, rows)
    section = CrossSection(
        problem.layers, problem.drain, problem.spacing, base_assumed, tables, flow
    )
    return section, Findings.of(failure, profile)


def well_tables(method: str, problem: Problem) -> Findings:
    rows: list[list[Cell]] = [
        [name.replace("_", " "), value, "m³/d" if name == "well_discharge" else "m"]
        for name, value in METHODS[method].details(problem).items()
    ]
    details = DataTable("details", "For each well", ["quantity", "value", "unit"], rows)
    return Findings.of(details, water_table_rows(method, problem))


def water_table_rows(method: str, problem: Problem) -> DataTable | None:
    if (water_table := METHODS[method].water_table(problem)) is None:
        return None
    columns = ["distance (m)", "height above the water level in the drain (m)"]
    return DataTable("profile", "The water table", columns, np.column_stack(water_table).tolist())
