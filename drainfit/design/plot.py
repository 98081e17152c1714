"""One scenario on one plot."""

from dataclasses import replace

import numpy as np

from drainfit.arrays import Floats
from drainfit.calibration.result import Line
from drainfit.checks import Check
from drainfit.design import comparison, decision, details, methods, soil_draws
from drainfit.design.calculation import design_head, unknown_of
from drainfit.design.energy import under_energy_balance
from drainfit.design.problem import Problem
from drainfit.design.questions import question
from drainfit.design.reach import reach_checks
from drainfit.design.result import Cell, DataTable, ScenarioResult, Spacing
from drainfit.design.soil_draws import Cases
from drainfit.design.solver import Unknown, with_value
from drainfit.design.trade_offs import trade_offs
from drainfit.design.uncertain import Draws, solved_draws
from drainfit.design.work import Evidence, Work
from drainfit.design.yields import critical_depth
from drainfit.errors import DrainfitError, NoAnswerError
from drainfit.settings.criteria import FromRain, FromYields
from drainfit.settings.drains import ASSUMED_RADIUS
from drainfit.settings.scenario import STEADY, WELLS, Scenario
from drainfit.stats.resampling import summary


def design_scenario(
    name: str, scenario: Scenario, evidence: Evidence, confidence: float, seed: int
) -> ScenarioResult:
    """The answer to a scenario; or a row and a warning that say why there is none."""
    result = ScenarioResult(name, currency=scenario.currency)
    try:
        _design(Work(evidence, scenario, confidence, seed, np.random.default_rng(seed), result))
    except DrainfitError as error:
        result.answer = str(error)
        result.spacings = [Spacing(scenario.implied_method or "hooghoudt", None, note=str(error))]
        result.recommended, result.choices = None, []
        if not evidence.calibration.insufficient:
            result.checks.append(Check("Design", "warning", str(error)))
    return result


def _design(work: Work) -> None:
    plot, scenario, result = work.plot, work.scenario, work.result
    draws = _with_criterion(work, soil_draws.plain_draws(plot, scenario, work.evidence.calibration))
    result.question = question(draws, bool(scenario.drain_depth or plot.drains.depth))
    cases = soil_draws.cases(
        plot, work.evidence.calibration, draws, work.confidence, work.generator
    )
    if not (
        scenario.given("radius", "ditch")
        or plot.drains.given("radius", "ditch")
        or scenario.interceptor
    ):
        result.checks.append(
            Check(
                "Pipe radius",
                "note",
                f"No pipe radius is given, so {ASSUMED_RADIUS} m was assumed.",
            )
        )
    method, reason = _method(work, cases)
    if method in (*WELLS, "interceptor") and len(cases) > 1:
        raise DrainfitError(f"The method {method} needs the plot's impermeable_depth.")
    if method == "interceptor":
        return _interceptor(work, next(iter(cases.values())))
    if method == "energy_calibrated":
        cases = under_energy_balance(work, cases)
    unknown = unknown_of(scenario)
    if unknown in ("discharge", "head"):
        return _other_unknown(work, method, cases, unknown)
    if method == "weather":
        from drainfit.design.from_weather import spacings_from_weather

        spacings = spacings_from_weather(work, cases)
    else:
        spacings = {
            name: solved_draws(_engine(method), case, "spacing", work.confidence)
            for name, case in cases.items()
        }
    return _spacing(work, method, reason, cases, spacings)


def _engine(method: str) -> str:
    return method.removesuffix("_calibrated")


def _with_criterion(work: Work, draws: Draws) -> Draws:
    scenario, ones = work.scenario, draws.k_factor
    discharge, depth = scenario.discharge, scenario.water_table_depth
    if isinstance(discharge, FromRain):
        # Imported here, as below, because weather brings in libraries that other scenarios lack.
        from drainfit.design.from_weather import discharge_from_rain

        draws = replace(draws, discharge=discharge_from_rain(work, discharge))
    elif discharge:
        draws = replace(draws, discharge=discharge * ones)
    if isinstance(depth, FromYields):
        assert work.evidence.yields is not None
        depths = critical_depth(*work.evidence.yields, work.confidence, work.generator, work.result)
        head = design_head(scenario, draws.drain.depth, float(depths[0]))
        return replace(draws, head=np.maximum(draws.drain.depth - depths, head / 20))
    return replace(draws, head=design_head(scenario, draws.drain.depth, depth) * ones)


def _method(work: Work, cases: Cases) -> tuple[str, str]:
    """The method to adopt, and why."""
    asked, soil = work.scenario.implied_method, work.plot.soil
    advised, why = methods.advised(next(iter(cases.values())).problem())
    if asked == "glover_dumm":
        if next(iter(cases.values())).porosity is None:
            raise NoAnswerError(
                "The records give no drainable porosity. "
                "Give drainable_porosity for the plot or the scenario."
            )
        if soil is None:
            return "glover_dumm_extended", "The calibrated flow above drain level is counted too."
    if asked == "energy" and soil is None:
        return "energy_calibrated", "The conductivity was recalibrated under the energy balance."
    if asked == "energy" and soil and soil.calibrated_with != "energy":
        message = (
            f"{details.ENERGY_WARNING} So it is shown, and {methods.TITLES[advised]} is adopted."
        )
        work.result.checks.append(Check("Energy balance", "warning", message))
        return advised, why
    return (asked, "The scenario asks for this method.") if asked else (advised, why)


def _spacing(
    work: Work, method: str, reason: str, cases: Cases, spacings: dict[str, Floats]
) -> None:
    result, scenario, confidence = work.result, work.scenario, work.confidence
    governing = min(spacings, key=lambda name: spacings[name][0])
    case, safe = cases[governing], np.min(list(spacings.values()), axis=0)
    rows = {
        name: comparison.spacing_row(f"{method}_{name}", found, confidence)
        for name, found in spacings.items()
    }
    adopted = replace(comparison.spacing_row(method, safe, confidence, reason), adopted=True)
    first, *others = spacings.values()
    if len(cases) > 1 and not np.allclose(first, others, rtol=1e-3):
        note = (
            "The depth of the impermeable layer is unknown, so this is the narrower of the "
            "spacings for a shallow and a deep layer, and the range spans both."
        )
        adopted = replace(
            adopted,
            upper=max(row.upper or row.spacing or 0 for row in rows.values()),
            note=f"{reason} {note}",
        )
        result.checks.append(Check("Impermeable layer", "note", note))
    else:
        rows = {}
    result.spacings = [adopted, *rows.values()]
    estimate = float(safe[0])
    result.recommended, result.choices = decision.choices(safe, scenario, confidence)
    if scenario.spacing:
        chance = np.mean(safe >= scenario.spacing)
        result.answer = (
            f"A spacing of {scenario.spacing:g} m meets the criterion with a "
            f"chance of {chance:.0%}."
            if np.ptp(safe)
            else (
                f"A spacing of {scenario.spacing:g} m "
                f"{'meets' if chance else 'does not meet'} the criterion."
            )
        )
    if result.recommended is None:
        result.checks.append(
            Check(
                "Standard spacings",
                "warning",
                "Every standard spacing is too wide. Add a narrower one, or lay the drains deeper.",
            )
        )
    if not scenario.probability and (doubt := decision.too_uncertain(safe, work.confidence)):
        result.recommended = None
        result.checks.append(doubt)
    result.checks += reach_checks(work.plot, work.evidence.calibration, case, estimate)
    if method == "weather":
        return
    engine, problem = _engine(method), case.problem(0, estimate)
    result.checks += [
        Check("Method", "warning", text) for text in details.cautions(engine, problem)
    ]
    result.influences = decision.influences(
        cases, case, lambda d: d.quick_spacings(engine), estimate, confidence
    )
    result.lines |= trade_offs(engine, cases, estimate, confidence)
    laid = result.recommended.spacing if result.recommended else estimate
    if engine in STEADY:
        _beside_other_methods(work, method, case, laid, len(cases) > 1)
    elif method == "glover_dumm_extended" and not methods.objection("glover_dumm", problem):
        note = "As published: only the flow below drain level."
        result.spacings.append(
            comparison.spacing_row(
                "glover_dumm", case.quick_spacings("glover_dumm"), confidence, note
            )
        )
    elif engine in WELLS:
        _add_details(work, engine, problem)


def _beside_other_methods(
    work: Work, method: str, case: Draws, laid: float, base_assumed: bool
) -> None:
    result, soil = work.result, work.plot.soil
    if method == "energy_calibrated":
        case = replace(case, k_factor=np.ones_like(case.k_factor))
    energy_fits = soil is not None and soil.calibrated_with == "energy"
    result.spacings += comparison.other_methods(case, method, energy_fits, work.confidence)
    result.checks += comparison.refereed(result.spacings, soil is None)
    comparison.add_cross_section(case.problem(0, laid), base_assumed, result)
    _add_laterals(work, float(case.discharge[0]), laid)


def _add_laterals(work: Work, discharge: float, spacing: float) -> None:
    if (lateral := work.scenario.lateral) is None:
        return
    table, sizes = details.pipe_table(lateral, discharge, spacing)
    work.result.tables.append(table)
    if sizes:
        message = (
            f"A lateral of {lateral.length:g} m needs an inside diameter of "
            f"{sizes['least_diameter'] * 1000:.0f} mm"
        )
        choice = (
            f": take {sizes['diameter'] * 1000:.0f} mm."
            if "diameter" in sizes
            else ", more than any listed pipe has."
        )
        work.result.checks.append(
            Check("Pipe diameter", "note" if "diameter" in sizes else "warning", message + choice)
        )


def _add_details(work: Work, method: str, problem: Problem) -> None:
    rows: list[list[Cell]] = [
        [name.replace("_", " "), value, "m³/d" if name == "well_discharge" else "m"]
        for name, value in details.quantities(method, problem).items()
    ]
    work.result.tables.append(
        DataTable("details", "For each well", ["quantity", "value", "unit"], rows)
    )
    if table := details.water_table(method, problem):
        _add_profile(work, table)


def _add_profile(work: Work, table: tuple[Floats, Floats]) -> None:
    work.result.lines["profile"] = [Line.of("Water table", *table)]
    columns = ["distance (m)", "height above the water level in the drain (m)"]
    work.result.tables.append(
        DataTable("profile", "The water table", columns, np.column_stack(table).tolist())
    )


def _other_unknown(work: Work, method: str, cases: Cases, unknown: Unknown) -> None:
    found = np.array(
        [solved_draws(_engine(method), case, unknown, work.confidence) for case in cases.values()]
    )
    case = next(iter(cases.values()))
    worst = summary(
        found.min(axis=0) if unknown == "discharge" else found.max(axis=0), work.confidence
    )
    values = np.array([worst.value, worst.lower, worst.upper])
    if unknown == "discharge":
        answer, limits, unit = (
            f"The drains carry {values[0] * 1000:.3g} mm/d",
            values[1:] * 1000,
            "mm/d",
        )
    else:
        values = np.maximum(case.drain.depth - values, 0)
        answer, limits, unit = f"The water table stands {values[0]:.2f} m deep", values[:0:-1], "m"
    work.result.answer = answer + (
        f" ({limits[0]:.3g} to {limits[1]:.3g} {unit})." if np.ptp(limits) > 1e-9 else "."
    )
    work.result.spacings = [
        Spacing(
            method,
            work.scenario.spacing,
            adopted=True,
            note=f"The spacing is given. {work.result.answer}",
        )
    ]
    problem = with_value(case.problem(), unknown, float(found[0, 0]))
    work.result.checks += [
        Check("Method", "warning", text) for text in details.cautions(_engine(method), problem)
    ]
    if method in WELLS:
        _add_details(work, method, problem)
    else:
        comparison.add_cross_section(problem, len(cases) > 1, work.result)
        _add_laterals(work, problem.discharge, problem.spacing)


def _interceptor(work: Work, case: Draws) -> None:
    problem = case.problem()
    if work.plot.soil is None:
        k = methods.mean_k_below(problem) or problem.layers[0].kh
        problem = replace(problem, layers=(problem.layers[-1]._replace(kh=k, kv=k),))
    found, table = details.intercepted(problem)
    work.result.answer = (
        f"The drain intercepts {found['intercepted']:.3g} m³/d for each metre of its length, "
        f"{found['intercepted'] / found['inflow']:.0%} of the inflow. "
        f"Without it the water table lies {found['undisturbed_depth']:.2f} m deep."
    )
    work.result.spacings = [
        Spacing("interceptor", None, note=f"One drain has no spacing. {work.result.answer}")
    ]
    _add_profile(work, table)
