"""The answer to a scenario that gives the spacing, and asks for the discharge or the depth."""

import numpy as np

from drainfit.config.names import WELLS
from drainfit.design.choice import ChosenMethod, caution_checks
from drainfit.design.recommendation.comparison import cross_section
from drainfit.design.recommendation.details import well_tables
from drainfit.design.recommendation.laterals import size_laterals
from drainfit.design.result import Answer, Spacing
from drainfit.design.solver import Unknown, with_value
from drainfit.design.uncertainty.draws import Cases, Draws, first_case
from drainfit.design.uncertainty.extrapolation import extrapolation_checks
from drainfit.design.uncertainty.solving import quick_other, solved_draws
from drainfit.findings import Findings
from drainfit.stats import Estimate
from drainfit.stats.resampling import summary


def answer_given_spacing(
    method: ChosenMethod,
    cases: Cases,
    unknown: Unknown,
    confidence: float,
) -> Answer:
    if unknown == "head":
        cases = {name: at_its_own_head(case) for name, case in cases.items()}
    case = first_case(cases)
    found = np.array([solved_draws(method.engine, c, unknown, confidence) for c in cases.values()])
    worst = summary(found.min(axis=0) if unknown == "discharge" else found.max(axis=0), confidence)
    sentence = _sentence(worst, unknown, case.drain.depth)
    note = f"The spacing is given. {sentence}"
    row = Spacing(method.name, case.scenario.spacing, adopted=True, note=note)
    problem = with_value(case.problem(method.engine), unknown, float(found[0, 0]))
    checks = caution_checks(method, problem)
    checks += extrapolation_checks(case.with_head(problem.head), method.engine)
    if method.name in WELLS:
        return Answer((row,), sentence, Findings.of(*checks, well_tables(method.name, problem)))
    as_laid = with_value(case.for_darcy().problem("section"), unknown, float(found[0, 0]))
    section, profile = cross_section(as_laid, len(cases) > 1)
    laterals = size_laterals(case.scenario.lateral, problem.discharge, problem.spacing)
    return Answer((row,), sentence, Findings.of(*checks, profile, laterals), cross_section=section)


def at_its_own_head(case: Draws) -> Draws:
    """A calibrated soil conducts differently at each water table, so find where that stands."""
    if case.layers:
        return case
    heads = np.linspace(0.02, 1, 25) * case.drain.depth
    excess = [head - quick_other(case.with_head(head), "head")[0] for head in heads]
    return case.with_head(float(np.interp(0, np.maximum.accumulate(excess), heads)))


def _sentence(found: Estimate, unknown: Unknown, drain_depth: float) -> str:
    if unknown == "discharge":
        value, low, high = 1000 * np.array([found.value, found.lower, found.upper])
        answer, unit = f"The drains carry {value:.3g} mm/d", "mm/d"
    else:
        value, low, high = (drain_depth - np.array([found.value, found.upper, found.lower])).clip(0)
        answer, unit = f"The water table stands {value:.2f} m deep", "m"
    return answer + (f" ({low:.3g} to {high:.3g} {unit})." if high - low > 1e-9 else ".")
