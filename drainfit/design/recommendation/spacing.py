"""The answer to a scenario that asks for the spacing, with all that goes beside it."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from drainfit.arrays import Floats
from drainfit.calibration.result import Calibration
from drainfit.config.drains import Soil
from drainfit.config.names import WELLS
from drainfit.config.scenario import Scenario
from drainfit.design.choice import ChosenMethod, caution_checks
from drainfit.design.methods import METHODS, STEADY
from drainfit.design.recommendation.comparison import (
    check_against_section,
    cross_section,
    other_methods,
    spacing_row,
    well_tables,
)
from drainfit.design.recommendation.laterals import size_laterals
from drainfit.design.result import Answer, CrossSection, Spacing, StandardSpacing
from drainfit.design.uncertainty.draws import Cases, Draws, solved_draws
from drainfit.design.uncertainty.extrapolation import extrapolation_checks
from drainfit.design.uncertainty.sensitivity import influences, trade_offs
from drainfit.errors import DrainfitError
from drainfit.findings import Check, Findings

# No spacing is recommended from an interval wider than this factor.
WIDEST_INTERVAL = 3
_UNKNOWN_BASE = (
    "The depth of the impermeable layer is unknown, so this is the narrower of the "
    "spacings for a shallow and a deep layer, and the interval spans both."
)


def _standard_spacing(spacing: float, draws: Floats, scenario: Scenario) -> StandardSpacing:
    metres = None if scenario.implied_method in WELLS else 1e4 / spacing
    probability = float(np.mean(draws >= spacing)) if np.ptp(draws) > 1e-9 * draws[0] else None
    return StandardSpacing(
        spacing, probability, metres, metres * scenario.price if metres and scenario.price else None
    )


def safe_spacing(draws: Floats, confidence: float) -> float | None:
    certain = np.ptp(draws) <= 1e-9 * draws[0]
    return None if certain else float(np.quantile(draws, 1 - confidence))


def choose_spacing(
    draws: Floats, adopted: Spacing, safe: float | None, scenario: Scenario
) -> tuple[StandardSpacing | None, tuple[StandardSpacing, ...], Findings]:
    """The widest standard spacing that is close enough, its neighbours, and any warnings."""
    limit = (
        float(np.quantile(draws, 1 - scenario.probability))
        if scenario.probability
        else float(draws[0])
    )
    lower, upper = adopted.lower or draws[0], adopted.upper or draws[0]
    if scenario.standard_spacings:
        standards = np.unique(scenario.standard_spacings)
    else:
        step = next(
            step
            for under, step in ((3, 0.1), (15, 0.5), (60, 1), (300, 5), (np.inf, 25))
            if limit < under
        )
        standards = np.round(step * np.arange(1, min(upper, 5 * limit) / step + 2), 1)
    fitting = standards[standards <= limit * (1 + 1e-9)]
    anchors = np.searchsorted(standards, [lower, safe or lower, draws[0], limit], side="right") - 1
    shown = standards[np.unique(np.clip([*anchors, anchors[2] + 1], 0, standards.size - 1))]
    warnings = []
    if not fitting.size:
        message = (
            "Every standard spacing is too wide. Add a narrower one, or lay the drains deeper."
        )
        warnings.append(Check("Standard spacings", "warning", message))
    too_wide = upper > WIDEST_INTERVAL * lower
    # Rounding the estimate down would then only look like an answer.
    withheld = too_wide and not scenario.probability
    recommended = (
        None if warnings or withheld else _standard_spacing(float(fitting[-1]), draws, scenario)
    )
    if too_wide:
        message = f"The interval spans more than a factor of {WIDEST_INTERVAL}, so " + (
            "no spacing is recommended. More measurements would narrow it. Or set the "
            "probability that the design must have."
            if withheld
            else "the recommended spacing may be far closer than needed. More measurements would "
            "narrow it."
        )
        warnings.append(Check("Range of the spacing", "warning", message))
    around = tuple(_standard_spacing(float(spacing), draws, scenario) for spacing in shown)
    return recommended, around, Findings.of(*warnings)


def spacing_by_estimator(
    adopted: Spacing,
    method: ChosenMethod,
    calibration: Calibration,
    cases_of: Callable[[Calibration], Cases],
    confidence: float,
) -> dict[str, Spacing]:
    """The adopted method's spacing under each estimator. A run over the weather takes too long, so
    its answer is scaled in proportion to the steady spacing at the criterion's water table."""
    soil, exact_ends = calibration.soil, not METHODS[method.solved_with].approximated_by

    def solved(name: str) -> Spacing:
        cases = cases_of(replace(calibration, soil=replace(soil, estimator=name)))
        draws = {
            base: solved_draws(method.solved_with, case, "spacing", confidence, exact_ends)
            for base, case in cases.items()
        }
        return adopted_rows(method, draws, confidence)[0]

    def other(name: str) -> Spacing:
        try:
            row = solved(name)
            if method.name != "weather":
                return row
            factor = (row.spacing or 0) / (solved(soil.estimator).spacing or 1)
        except DrainfitError as error:
            return Spacing(method.name, None, note=str(error))
        values = adopted.spacing, adopted.lower, adopted.upper
        spacing, lower, upper = (value and factor * value for value in values)
        return Spacing(method.name, spacing, lower, upper)

    return {name: adopted if name == soil.estimator else other(name) for name in soil.fits}


def answer_spacing(
    method: ChosenMethod,
    cases: Cases,
    spacings: dict[str, Floats],
    given: Soil | None,
    confidence: float,
) -> Answer:
    """The answer from each case's draws of the spacing. The narrowest case governs."""
    case = cases[min(spacings, key=lambda name: spacings[name][0])]
    least = np.min(list(spacings.values()), axis=0)
    estimate, sentence = float(least[0]), judge_given_spacing(case.scenario.spacing, least)
    rows = adopted_rows(method, spacings, confidence)
    safe = safe_spacing(least, confidence)
    recommended, choices, warnings = choose_spacing(least, rows[0], safe, case.scenario)
    findings = Findings.of(
        Check("Impermeable layer", "note", _UNKNOWN_BASE) if len(rows) > 1 else None,
        warnings,
        *extrapolation_checks(case, method.solved_with),
    )
    if method.name == "weather":
        return Answer(tuple(rows), sentence, findings, recommended, choices, safe=safe)

    problem, section, beside = case.problem(method.solved_with, 0, estimate), None, Findings()
    if method.solved_with in STEADY:
        laid = recommended.spacing if recommended else estimate
        rows, section, beside = _steady(rows, case, laid, given, len(cases) > 1, confidence)
    elif METHODS[method.solved_with].kind == "wells":
        beside = well_tables(method.name, problem)
    elif method.name == "glover_dumm_extended" and not METHODS["glover_dumm"].objection(problem):
        note = "As published: only the flow below drain level."
        rows += [spacing_row("glover_dumm", case.quick_spacings("glover_dumm"), confidence, note)]
    return Answer(
        tuple(rows),
        sentence,
        Findings.of(findings, *caution_checks(method, problem), beside),
        recommended,
        choices,
        influences(method.solved_with, cases, case, estimate, confidence),
        trade_offs(method.solved_with, cases, estimate, confidence),
        section,
        safe,
    )


def adopted_rows(
    method: ChosenMethod, spacings: dict[str, Floats], confidence: float
) -> list[Spacing]:
    """The adopted row, followed by one for each case where the cases differ."""
    least = np.min(list(spacings.values()), axis=0)
    adopted = replace(spacing_row(method.name, least, confidence, method.reason), adopted=True)
    first, *others = spacings.values()
    if not others or np.allclose(first, others, rtol=1e-3):
        return [adopted]
    rows = [
        spacing_row(f"{method.name}_{name}", draws, confidence) for name, draws in spacings.items()
    ]
    upper = max(row.upper or row.spacing or 0 for row in rows)
    return [replace(adopted, upper=upper, note=f"{method.reason} {_UNKNOWN_BASE}"), *rows]


def judge_given_spacing(given: float | None, least: Floats) -> str:
    """Say whether a spacing that the scenario gives beside its criterion meets that criterion."""
    if given is None:
        return ""
    chance = np.mean(least >= given)
    if np.ptp(least):
        return f"A spacing of {given:g} m meets the criterion with a chance of {chance:.0%}."
    return f"A spacing of {given:g} m {'meets' if chance else 'does not meet'} the criterion."


def _steady(
    rows: list[Spacing],
    case: Draws,
    laid: float,
    given: Soil | None,
    base_assumed: bool,
    confidence: float,
) -> tuple[list[Spacing], CrossSection | None, Findings]:
    """Add the other methods' rows, the cross-section and the laterals at the spacing `laid`."""
    case = case.for_darcy()
    energy_fits = given is not None and given.calibrated_with == "energy"
    rows = rows + other_methods(case, rows[0].method, energy_fits, confidence)
    section, profile = cross_section(case.problem("section", 0, laid), base_assumed)
    laterals = size_laterals(case.scenario.lateral, float(case.discharge[0]), laid)
    return (
        rows,
        section,
        Findings.of(*check_against_section(rows, given is None), profile, laterals),
    )
