"""One calculation on given soil values, without field data."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from drainfit.calibration.drain_shape import drain_of
from drainfit.config.drains import ASSUMED_RADIUS, Soil
from drainfit.config.messages import validated
from drainfit.config.reference import lists_keys
from drainfit.config.scenario import Scenario
from drainfit.design.choice import ChosenMethod, advised, caution_checks, unused_key_notes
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
from drainfit.errors import DrainfitError, listing


@dataclass(frozen=True)
class Solution:
    """The answer of `calculate`, in metres and days. What a method does not have is None.

    Attributes
    ----------
    method : str
        The method that was used.
    spacing : float or None
        Distance between the drains or wells [m].
    discharge : float or None
        Steady discharge [m/d].
    head : float or None
        Height of the water table above drain level, midway between the drains [m]; for a
        drawdown, at its end.
    water_table_depth : float or None
        Depth of the water table below the surface, at the same place [m].
    details : dict of float
        Further figures of the method, such as ``equivalent_depth`` [m].
    profile : tuple of pairs
        The water table, as distance from the drain [m] and height above drain level [m], if the
        method gives its shape.
    laterals : tuple of pairs
        Inside diameter [m] and greatest length [m] of each pipe, if a steady design of
        parallel drains was given ``lateral``.
    warnings : tuple of str
        Reasons to doubt the answer. Read them before you use it.
    notes : tuple of str
        What the method assumes.

    Examples
    --------
    Ritzema (1994), Example 8.2, which finds 72 m for ditches:

    >>> from drainfit.design import calculate
    >>> ditch = {"bottom_width": 0.5, "water_depth": 0.5, "side_slope": 1}
    >>> solution = calculate([(6.8, 0.14)], ditch=ditch, drain_depth=2, discharge=0.001, head=1)
    >>> round(solution.spacing), round(solution.details["equivalent_depth"], 1)
    (72, 4.2)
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


@lists_keys(
    Scenario,
    but="discharge.* water_table_depth.* months seasons* salt* criterion* weather* "
    "standard_spacings probability price currency plots",
)
def calculate(
    layers: Sequence[Sequence[float | str]], *, solve_conductivity: bool = False, **keys: Any
) -> Solution:
    """Solve one design for a known soil, without field data.

    Of ``spacing``, ``discharge`` and ``water_table_depth`` (or ``head``), the one that is left out
    is solved for.

    Parameters
    ----------
    layers : list of tuples
        The soil from the top down. Each layer is ``(bottom, kh)`` or ``(bottom, kh, kv)``: the
        depth of its bottom [m], or ``"deep"`` for a last layer without end, and its horizontal and
        vertical conductivity [m/d].
    solve_conductivity : bool, default False
        Take spacing, discharge and water table all as given, and solve for the factor on the
        conductivities that fits them. It is returned as ``details["conductivity_factor"]``.
    **keys
        Those keys of a scenario that need no plot and no file, which are listed below; so the
        method ``weather`` is not available. ``drain_depth`` is required. A dot stands for a dict,
        and bare numbers are in metres and days.

    Returns
    -------
    Solution
        The answer, with the method's warnings.

    Other Parameters
    ----------------
    {keys}

    Raises
    ------
    DrainfitError
        If a key is wrong, the method does not fit the soil, or no value meets the criterion.

    Notes
    -----
    Without ``method``, a steady design takes the formula that fits the layers (Ritzema 1994,
    Section 8.2.3), unless it disagrees with two-dimensional flow, which is then taken. A named
    method is not compared with it. For one layer below the drains the formula is Hooghoudt's
    (Eq. 8.7, with the equivalent depth d), which for ideal drains is

    .. math:: q L^2 = 8 K_b d h + 4 K_a h^2

    Examples
    --------
    Ritzema (1994), Example 8.1, which finds 64 m with the series for d:

    >>> from drainfit.design import calculate
    >>> solution = calculate([(6.8, 0.14)], drain_depth=2, radius=0.1, discharge=0.001, head=1)
    >>> solution.method, round(solution.spacing, 1)
    ('hooghoudt', 64.0)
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


def _solution(chosen: ChosenMethod, problem: Problem, details: dict[str, float]) -> Solution:
    scenario, method = problem.scenario, chosen.name
    checks = caution_checks(chosen, problem) + unused_key_notes(scenario)
    warnings = [check.message for check in checks if check.verdict == "warning"]
    warnings += [ENERGY_WARNING] * (method == "energy")
    if not (scenario.radius or scenario.ditch):
        warnings.append(f"No radius was given, so {ASSUMED_RADIUS} m was assumed.")
    if unused := scenario.given("probability", "standard_spacings", "price", "weather", "plots"):
        warnings.append(
            f"This calculation does not use {listing(unused)}. Its spacing is not rounded, and "
            "takes the soil as exact. For a recommended spacing, use a scenario of the config."
        )
    laterals: tuple[tuple[float, float], ...] = ()
    if scenario.lateral and method in STEADY:
        pipes, sizes = pipe_table(scenario.lateral, problem.discharge, problem.spacing)
        laterals, details = _pairs(*list(zip(*pipes.rows, strict=True))[:2]), details | sizes
        checks += pipe_conditions(scenario.lateral, sizes.get("diameter"))
    return Solution(
        method=method,
        spacing=problem.spacing,
        discharge=None if METHODS[method].kind == "drawdown" else problem.discharge,
        head=problem.head,
        water_table_depth=problem.drain.depth - problem.head,
        details=details | METHODS[method].details(problem),
        profile=_profile(method, problem),
        laterals=laterals,
        warnings=tuple(warnings),
        notes=tuple(check.message for check in checks if check.verdict == "note"),
    )
