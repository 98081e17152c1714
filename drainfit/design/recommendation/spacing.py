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
    cross_section,
    other_methods,
    refereed,
    spacing_row,
)
from drainfit.design.recommendation.details import well_tables
from drainfit.design.recommendation.laterals import size_laterals
from drainfit.design.result import Answer, Choice, CrossSection, Spacing
from drainfit.design.uncertainty.draws import Cases, Draws
from drainfit.design.uncertainty.extrapolation import extrapolation_checks
from drainfit.design.uncertainty.sensitivity import influences, trade_offs
from drainfit.design.uncertainty.solving import solved_draws
from drainfit.errors import DrainfitError
from drainfit.findings import Check, Findings

# No spacing is recommended from a range wider than this factor.
WIDEST_RANGE = 3
_UNKNOWN_BASE = (
    "The depth of the impermeable layer is unknown, so this is the narrower of the "
    "spacings for a shallow and a deep layer, and the range spans both."
)


def _choice(spacing: float, draws: Floats, scenario: Scenario) -> Choice:
    metres = None if scenario.implied_method in WELLS else 1e4 / spacing
    probability = float(np.mean(draws >= spacing)) if np.ptp(draws) > 1e-9 * draws[0] else None
    return Choice(
        spacing, probability, metres, metres * scenario.price if metres and scenario.price else None
    )


def safe_spacing(draws: Floats, confidence: float) -> float | None:
    certain = np.ptp(draws) <= 1e-9 * draws[0]
    return None if certain else float(np.quantile(draws, 1 - confidence))


def choose_spacing(
    draws: Floats, adopted: Spacing, safe: float | None, scenario: Scenario
) -> tuple[Choice | None, tuple[Choice, ...], Findings]:
    """The widest standard spacing that will do, those around it, and why there may be none."""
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
    doubts = []
    if not fitting.size:
        message = (
            "Every standard spacing is too wide. Add a narrower one, or lay the drains deeper."
        )
        doubts.append(Check("Standard spacings", "warning", message))
    vague = upper > WIDEST_RANGE * lower
    # Rounding the estimate down would then only look like an answer.
    withheld = vague and not scenario.probability
    recommended = None if doubts or withheld else _choice(float(fitting[-1]), draws, scenario)
    if vague:
        message = f"The range spans more than a factor of {WIDEST_RANGE}, so " + (
            "no spacing is recommended. Measure more, or set the probability that the design "
            "must have."
            if withheld
            else "the recommended spacing may be far closer than needed. Measure more."
        )
        doubts.append(Check("Range of the spacing", "warning", message))
    around = tuple(_choice(float(spacing), draws, scenario) for spacing in shown)
    return recommended, around, Findings.of(*doubts)


def spacing_by_estimator(
    adopted: Spacing,
    method: ChosenMethod,
    calibration: Calibration,
    cases_of: Callable[[Calibration], Cases],
    confidence: float,
) -> dict[str, Spacing]:
    """By the adopted method. A run over the weather takes too long, so its answer is scaled as
    the steady spacing at the criterion's water table is."""
    soil, engine = calibration.soil, "hooghoudt" if method.name == "weather" else method.engine

    def solved(name: str) -> Spacing:
        cases = cases_of(replace(calibration, soil=replace(soil, estimator=name)))
        draws = {
            base: solved_draws(
                engine, case, "spacing", confidence, exact_limits=engine != "section"
            )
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
    """From draws of the spacing in each case. The narrowest case governs."""
    case = cases[min(spacings, key=lambda name: spacings[name][0])]
    least = np.min(list(spacings.values()), axis=0)
    estimate, sentence = float(least[0]), judgement(case.scenario.spacing, least)
    rows = adopted_rows(method, spacings, confidence)
    safe = safe_spacing(least, confidence)
    recommended, choices, doubts = choose_spacing(least, rows[0], safe, case.scenario)
    findings = Findings.of(
        Check("Impermeable layer", "note", _UNKNOWN_BASE) if len(rows) > 1 else None,
        doubts,
        *extrapolation_checks(case, method.engine),
    )
    if method.name == "weather":
        return Answer(tuple(rows), sentence, findings, recommended, choices, safe=safe)

    problem, section, beside = case.problem(method.engine, 0, estimate), None, Findings()
    if method.engine in STEADY:
        laid = recommended.spacing if recommended else estimate
        rows, section, beside = _steady(rows, case, laid, given, len(cases) > 1, confidence)
    elif method.name in WELLS:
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
        influences(method.engine, cases, case, estimate, confidence),
        trade_offs(method.engine, cases, estimate, confidence),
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
    rows = [spacing_row(f"{method.name}_{name}", own, confidence) for name, own in spacings.items()]
    upper = max(row.upper or row.spacing or 0 for row in rows)
    return [replace(adopted, upper=upper, note=f"{method.reason} {_UNKNOWN_BASE}"), *rows]


def judgement(given: float | None, least: Floats) -> str:
    """Whether a spacing that the scenario gives beside its criterion will do."""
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
    """The rows with those of the other methods, and the drains as they would be laid."""
    case = case.for_darcy()
    energy_fits = given is not None and given.calibrated_with == "energy"
    rows = rows + other_methods(case, rows[0].method, energy_fits, confidence)
    section, profile = cross_section(case.problem("section", 0, laid), base_assumed)
    laterals = size_laterals(case.scenario.lateral, float(case.discharge[0]), laid)
    return rows, section, Findings.of(*refereed(rows, given is None), profile, laterals)
