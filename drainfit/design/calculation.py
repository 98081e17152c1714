"""One calculation on given soil values, without field data."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from drainfit.calibration.drain_shape import drain_of
from drainfit.config.drains import ASSUMED_RADIUS, Soil
from drainfit.config.messages import validated
from drainfit.config.scenario import Scenario
from drainfit.design.choice import ChosenMethod, advised, caution_checks
from drainfit.design.methods import METHODS, STEADY
from drainfit.design.methods.numerical import ENERGY_WARNING
from drainfit.design.problem import (
    GUESSED_DISCHARGE,
    GUESSED_SPACING,
    Problem,
    check_geometry,
    design_head,
    layers_of,
)
from drainfit.design.recommendation.laterals import pipe_conditions, pipe_table
from drainfit.design.solver import solve, unknown_of, with_value
from drainfit.errors import DrainfitError


@dataclass(frozen=True)
class Solution:
    """In metres and days; None for what the method does not have.

    `details` holds the method's own figures, `profile` pairs of distance from the drain and
    height above its level, and `laterals` pairs of diameter and greatest length.
    """

    method: str
    spacing: float | None
    discharge: float | None
    head: float | None
    water_table_depth: float | None
    details: dict[str, float] = field(default_factory=dict)
    profile: tuple[tuple[float, float], ...] = ()
    laterals: tuple[tuple[float, float], ...] = ()
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


def calculate(
    layers: Sequence[Sequence[float | str]], *, solve_conductivity: bool = False, **keys: Any
) -> Solution:
    """Solve one design. The keys are those of a scenario in the config.

    Each layer is (bottom, kh) or (bottom, kh, kv), from the top down, with bottom "deep" for one
    without end. With `solve_conductivity`, spacing, discharge and depth are all given, and
    `details["conductivity_factor"]` is the factor on the layers' conductivities that fits them.
    """
    if any(len(layer) not in (2, 3) for layer in layers):
        raise DrainfitError("Each layer is (bottom, kh) or (bottom, kh, kv).")
    names = ("bottom", "k", "k_vertical")
    soil = validated(Soil, {"layers": [dict(zip(names, layer, strict=False)) for layer in layers]})
    scenario = validated(Scenario, keys)
    if scenario.is_seasonal:
        raise DrainfitError("months is for a calibrated plot. Give that season's conductivity.")
    if extra := scenario.given("seasons", "salt"):
        raise DrainfitError(f"{extra[0]} is for a plot's scenario. Give one season's discharge.")
    discharge, depth = scenario.discharge, scenario.water_table_depth
    if scenario.criterion or not (
        isinstance(discharge, float | None) and isinstance(depth, float | None)
    ):
        raise DrainfitError(
            "Criteria from weather, rain or yields need files. "
            "Put them in a scenario of the config."
        )
    if scenario.drain_depth is None:
        raise DrainfitError("Give drain_depth, the depth of the water level in the drains in m.")
    problem = Problem(
        layers_of(soil),
        drain_of(scenario, scenario.drain_depth, scenario.entrance_resistance or 0),
        scenario.spacing or GUESSED_SPACING,
        discharge or GUESSED_DISCHARGE,
        design_head(scenario, scenario.drain_depth, depth),
        scenario,
        scenario.drainable_porosity,
    )
    asked = scenario.implied_method
    check_geometry(problem.layers, problem.drain, asked or "")
    if asked == "interceptor":
        details, profile = METHODS[asked].details(problem), _profile(asked, problem)
        return Solution(asked, None, problem.discharge, None, None, details, profile)
    unknown = unknown_of(scenario)
    if (unknown is None) != solve_conductivity:
        raise DrainfitError(
            "Leave out one of spacing, discharge and water-table depth to solve for it, "
            "or give all three and solve for the conductivity."
        )
    method = ChosenMethod(asked, "") if asked else advised(problem)
    value = solve(method.name, problem, unknown or "conductivity")
    problem = with_value(problem, unknown or "conductivity", value)
    return _solution(method, problem, {} if unknown else {"conductivity_factor": value})


def _pairs(first: Any, second: Any) -> tuple[tuple[float, float], ...]:
    return tuple(zip(map(float, first), map(float, second), strict=True))


def _profile(method: str, problem: Problem) -> tuple[tuple[float, float], ...]:
    table = METHODS[method].water_table(problem)
    return _pairs(*table) if table else ()


def _solution(chosen: ChosenMethod, problem: Problem, found: dict[str, float]) -> Solution:
    scenario, method = problem.scenario, chosen.name
    checks = caution_checks(chosen, problem)
    warnings = [check.message for check in checks if check.verdict == "warning"]
    warnings += [ENERGY_WARNING] * (method == "energy")
    if not (scenario.radius or scenario.ditch):
        warnings.append(f"No radius was given, so {ASSUMED_RADIUS} m was assumed.")
    laterals: tuple[tuple[float, float], ...] = ()
    if scenario.lateral and method in STEADY:
        pipes, sizes = pipe_table(scenario.lateral, problem.discharge, problem.spacing)
        laterals, found = _pairs(*list(zip(*pipes.rows, strict=True))[:2]), found | sizes
        checks += pipe_conditions(scenario.lateral, sizes.get("diameter"))
    return Solution(
        method=method,
        spacing=problem.spacing,
        discharge=None if METHODS[method].kind == "drawdown" else problem.discharge,
        head=problem.head,
        water_table_depth=problem.drain.depth - problem.head,
        details=found | METHODS[method].details(problem),
        profile=_profile(method, problem),
        laterals=laterals,
        warnings=tuple(warnings),
        notes=tuple(check.message for check in checks if check.verdict == "note"),
    )
