"""The steps that answer one scenario on one plot, in their order."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from drainfit.calibration.result import Calibration
from drainfit.config.plot import Plot
from drainfit.config.scenario import Scenario
from drainfit.design.choice import choose_method, unused_key_notes
from drainfit.design.criteria.demand import find_demand, fit_yields
from drainfit.design.criteria.irrigation import by_seasons, salt_findings
from drainfit.design.recommendation.other_answers import answer_given_spacing, answer_interceptor
from drainfit.design.recommendation.spacing import answer_spacing, spacing_by_estimator
from drainfit.design.result import Answer, ScenarioResult, Spacing
from drainfit.design.solver import unknown_of
from drainfit.design.uncertainty.draws import Cases, first_case, solved_draws
from drainfit.design.uncertainty.extrapolation import check_readings
from drainfit.design.uncertainty.season import check_season
from drainfit.design.uncertainty.soil_cases import (
    check_drawdown,
    check_radius,
    entrance_note,
    soil_cases,
    under_energy_balance,
)
from drainfit.errors import DrainfitError
from drainfit.findings import Check, Findings
from drainfit.records.result import ScenarioRecords
from drainfit.stats.resampling import Resampling


def answer_scenario(
    scenario: Scenario,
    records: ScenarioRecords,
    plot: Plot,
    calibration: Calibration,
    confidence: float,
    seed: int,
) -> ScenarioResult:
    """Answer a scenario. If it has no answer, the result has a row that says why."""

    def answer(season: Scenario) -> ScenarioResult:
        return _answer(season, records, plot, calibration, Resampling.seeded(confidence, seed))

    return with_seasons_and_salt(scenario, answer)


def with_seasons_and_salt(
    scenario: Scenario, answer: Callable[[Scenario], ScenarioResult]
) -> ScenarioResult:
    """Answer each season and check the salt balance. `answer` solves for one discharge and head."""
    result = by_seasons(scenario, answer) if scenario.seasons else answer(scenario)
    if scenario.salt is None:
        return result
    salt = salt_findings(scenario.salt, list((scenario.seasons or {}).values()))
    return replace(result, findings=Findings.of(result.findings, salt))


def _answer(
    scenario: Scenario,
    records: ScenarioRecords,
    plot: Plot,
    calibration: Calibration,
    resampling: Resampling,
) -> ScenarioResult:
    yields = demand = cases = None
    try:
        yields = fit_yields(*records.yields, resampling.confidence) if records.yields else None
        demand = find_demand(scenario, plot, records.weather, yields, resampling)
        cases_of = partial(soil_cases, scenario, demand, plot, resampling=resampling)
        cases = cases_of(calibration)
        answer = _solve(cases, cases_of, records, plot, calibration, resampling)
    except DrainfitError as error:
        row = Spacing(scenario.implied_method or "hooghoudt", None, note=str(error))
        warning = None if calibration.soil.insufficient else Check("Design", "warning", str(error))
        answer = Answer((row,), str(error), Findings.of(warning))
    findings = Findings.of(
        *(step.findings for step in (demand, yields) if step),
        check_radius(scenario, plot) if cases else None,
        answer.findings,
        *unused_key_notes(scenario),
        *records.checks,
    )
    return ScenarioResult(answer, findings, demand, yields, scenario.currency)


def _solve(
    cases: Cases,
    cases_of: Callable[[Calibration], Cases],
    records: ScenarioRecords,
    plot: Plot,
    calibration: Calibration,
    resampling: Resampling,
) -> Answer:
    confidence, first = resampling.confidence, first_case(cases)
    method = choose_method(
        first.problem("hooghoudt"), first.problem("section").layers, plot.soil, len(cases) == 1
    )
    if method.name == "interceptor":
        return answer_interceptor(first.problem(method.name), calibrated=plot.soil is None)
    energy = weather = as_steady = None
    if method.name == "energy_calibrated":
        cases, energy = under_energy_balance(cases, plot, calibration.soil)

    unknown = unknown_of(first.scenario)
    if unknown in ("discharge", "head"):
        answer = answer_given_spacing(method, cases, unknown, confidence)
    else:
        if method.name == "weather":
            # Imported here because it brings in the compiler, which no other scenario needs.
            from drainfit.design.weather import spacings_from_weather

            spacings, as_steady, weather = spacings_from_weather(
                cases, records.weather, plot, calibration.transient, resampling.seed
            )
        else:
            spacings = {
                name: solved_draws(method.solved_with, case, "spacing", confidence)
                for name, case in cases.items()
            }
        answer = answer_spacing(method, cases, spacings, plot.soil, confidence)
        if plot.soil is None and unknown == "spacing":

            def comparable(other: Calibration) -> Cases:
                other_cases = cases_of(other)
                return (
                    under_energy_balance(other_cases, plot, other.soil)[0]
                    if energy
                    else other_cases
                )

            rows = spacing_by_estimator(
                answer.spacings[0], method, calibration, comparable, confidence
            )
            answer = replace(answer, by_estimator=rows)
    against_readings = [] if plot.soil else check_readings(first, calibration.soil)
    if plot.soil is None and any(
        check.refuses for check in (*calibration.findings.checks, *against_readings)
    ):
        answer = answer.refusing()
    unmeasured = plot.soil is None and not calibration.adopted("entrance_resistance")
    findings = Findings.of(
        method.warning,
        energy,
        weather,
        answer.findings,
        *against_readings,
        check_season(first, calibration.soil.hindcast, plot, confidence),
        entrance_note(first.scenario, first) if unmeasured else None,
        check_drawdown(first, plot, calibration),
    )
    return replace(answer, findings=findings, as_steady=as_steady)
