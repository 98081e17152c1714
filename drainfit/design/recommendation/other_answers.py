"""The answers that are no spacing: the discharge or the water table, or an interceptor's flow."""

from dataclasses import replace

import numpy as np

from drainfit.design.choice import ChosenMethod, caution_checks
from drainfit.design.methods import METHODS
from drainfit.design.problem import Problem
from drainfit.design.recommendation.comparison import cross_section, water_table_rows, well_tables
from drainfit.design.recommendation.laterals import size_laterals
from drainfit.design.result import Answer, Spacing
from drainfit.design.solver import Unknown, with_value
from drainfit.design.uncertainty.draws import Cases, Draws, first_case, solved_draws
from drainfit.design.uncertainty.extrapolation import extrapolation_checks
from drainfit.findings import Findings
from drainfit.stats import Estimate
from drainfit.stats.resampling import summary


def answer_given_spacing(
    method: ChosenMethod, cases: Cases, unknown: Unknown, confidence: float
) -> Answer:
    if unknown == "head":
        cases = {name: at_steady_head(case) for name, case in cases.items()}
    case = first_case(cases)
    by_case = np.array(
        [solved_draws(method.solved_with, draws, unknown, confidence) for draws in cases.values()]
    )
    worst = summary(
        by_case.min(axis=0) if unknown == "discharge" else by_case.max(axis=0), confidence
    )
    sentence = _sentence(worst, unknown, case.drain.depth)
    note = f"The spacing is given. {sentence}"
    row = Spacing(method.name, case.scenario.spacing, adopted=True, note=note)
    problem = with_value(case.problem(method.solved_with), unknown, float(by_case[0, 0]))
    checks = caution_checks(method, problem)
    checks += extrapolation_checks(case.with_head(problem.head), method.solved_with)
    if METHODS[method.solved_with].kind == "wells":
        return Answer((row,), sentence, Findings.of(*checks, well_tables(method.name, problem)))
    as_laid = with_value(case.for_darcy().problem("section"), unknown, float(by_case[0, 0]))
    section, profile = cross_section(as_laid, len(cases) > 1)
    laterals = size_laterals(case.scenario.lateral, problem.discharge, problem.spacing)
    return Answer((row,), sentence, Findings.of(*checks, profile, laterals), cross_section=section)


def at_steady_head(case: Draws) -> Draws:
    """Set the head to that of the given spacing, since a calibrated K depends on the head."""
    if case.layers:
        return case
    heads, spacing = np.linspace(0.02, 1, 25) * case.drain.depth, case.scenario.spacing or 0
    excess = [head - case.with_head(head).quick_heads(spacing)[0] for head in heads]
    return case.with_head(float(np.interp(0, np.maximum.accumulate(excess), heads)))


def _sentence(estimate: Estimate, unknown: Unknown, drain_depth: float) -> str:
    if unknown == "discharge":
        value, low, high = 1000 * np.array([estimate.value, estimate.lower, estimate.upper])
        answer, unit = f"The drains carry {value:.3g} mm/d", "mm/d"
    else:
        value, low, high = (
            drain_depth - np.array([estimate.value, estimate.upper, estimate.lower])
        ).clip(0)
        answer, unit = f"The water table stands {value:.2f} m deep", "m"
    return answer + (f" ({low:.3g} to {high:.3g} {unit})." if high - low > 1e-9 else ".")


def answer_interceptor(problem: Problem, calibrated: bool) -> Answer:
    if calibrated:
        k = problem.mean_k_below or problem.layers[0].kh
        problem = replace(problem, layers=(problem.layers[-1]._replace(kh=k, kv=k),))
    details = METHODS["interceptor"].details(problem)
    sentence = (
        f"The drain intercepts {details['intercepted']:.3g} m³/d for each metre of its length, "
        f"{details['intercepted'] / details['inflow']:.0%} of the inflow. "
        f"Without it the water table lies {details['undisturbed_depth']:.2f} m deep."
    )
    row = Spacing("interceptor", None, note=f"One drain has no spacing. {sentence}")
    return Answer((row,), sentence, Findings.of(water_table_rows("interceptor", problem)))
