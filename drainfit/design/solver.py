"""Solve any method for spacing, discharge, head, or a factor on the conductivity."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any, Literal

import numpy as np

from drainfit.config.scenario import Scenario
from drainfit.design.methods import METHODS, STEADY
from drainfit.design.problem import Problem
from drainfit.errors import DrainfitError, NoAnswerError
from drainfit.flow import hooghoudt, strata

Unknown = Literal["spacing", "discharge", "head", "conductivity"]
WIDEST_SPACING = 1e5


def with_value(problem: Problem, unknown: Unknown, value: float) -> Problem:
    if unknown == "conductivity":
        return replace(problem, layers=strata.scaled(problem.layers, value))
    changes: dict[str, Any] = {unknown: value}
    return replace(problem, **changes)


def narrowest(problem: Problem) -> float:
    return hooghoudt.narrowest_spacing(problem.drain.radius)


def _bounds(problem: Problem, unknown: Unknown) -> tuple[float, float, str, str]:
    """The bounds of an unknown, and the messages for a root below and above them."""
    return {
        "spacing": (
            narrowest(problem),
            WIDEST_SPACING,
            f"No spacing meets this criterion: even drains {narrowest(problem):.2g} m apart leave "
            "the water table too high. Lay them deeper, or relax the criterion.",
            "Any spacing meets this criterion. Check the units: discharge is in m/d.",
        ),
        "discharge": (
            1e-9,
            10.0,
            "These drains carry next to nothing at this head. Check the conductivities, in m/d.",
            "These drains would carry over 10 m/d. Check the units of spacing and conductivity.",
        ),
        "head": (
            1e-7,
            problem.drain.depth,
            "The water table hardly rises above drain level. Check the units: discharge is in m/d.",
            "The water table would rise above the soil surface. Lay the drains closer or deeper.",
        ),
        "conductivity": (
            1e-7,
            1e7,
            "Any conductivity meets this criterion. Check the units.",
            "No conductivity meets this criterion: "
            "the entrance resistance alone takes up the head.",
        ),
    }[unknown]


def worst_bound(problem: Problem, unknown: Unknown) -> float:
    """The bound of the unknown that stands for the poorest drainage."""
    low, high, _, _ = _bounds(problem, unknown)
    return low if unknown in ("spacing", "discharge") else high


def _root(
    rising: Callable[[float], float], start: float, low: float, high: float, tolerance: float
) -> float:
    """The zero of a rising function; −∞ or ∞ if it lies beyond the bounds."""
    from scipy.optimize import brentq

    rising = cache(rising)
    here = float(np.clip(start, low, high))
    step = float(np.clip(abs(rising(here)), 10 * tolerance, 0.7))
    while abs(rising(here)) > tolerance:
        there = float(np.clip(here - np.copysign(step, rising(here)), low, high))
        if there == here:
            return -np.inf if rising(here) > 0 else np.inf
        if rising(there) * rising(here) <= 0:
            # In so small a bracket one secant step is enough, which saves costly evaluations.
            if abs(there - here) ** 2 < 4 * tolerance:
                return here - rising(here) * (there - here) / (rising(there) - rising(here))
            return float(brentq(rising, here, there, xtol=tolerance))
        here, step = there, 2 * step
    return here


def solve(method: str, problem: Problem, unknown: Unknown) -> float:
    """The value of the unknown at which the method's water table stands at the problem's head."""
    if reason := METHODS[method].objection(problem):
        raise DrainfitError(reason)
    if unknown != "spacing" and problem.spacing < narrowest(problem):
        raise DrainfitError(
            f"A spacing of {problem.spacing:g} m is too narrow for drains of this size; "
            f"the methods hold from {narrowest(problem):.2g} m on."
        )
    low, high, too_low, too_high = _bounds(problem, unknown)
    start = 1.0 if unknown == "conductivity" else getattr(problem, unknown)
    if faster := METHODS[method].approximated_by:
        try:
            start = solve(faster, problem, unknown)
        except NoAnswerError:
            _check_percolation(problem)
    sign = 1 if unknown in ("spacing", "discharge") else -1
    log_value = _root(
        lambda x: sign * METHODS[method].excess(with_value(problem, unknown, float(np.exp(x)))),
        np.log(start),
        np.log(low),
        np.log(high),
        METHODS[method].tolerance,
    )
    if np.isinf(log_value):
        raise NoAnswerError(too_low if log_value < 0 else too_high)
    value = float(np.exp(log_value))
    if method in STEADY:
        _check_percolation(with_value(problem, unknown, value))
    return value


def _check_percolation(problem: Problem) -> None:
    drain = problem.drain
    for _, layer in strata.between(problem.layers, drain.depth - problem.head, drain.depth):
        if layer.kv <= problem.discharge:
            raise NoAnswerError(
                f"The discharge ({problem.discharge:g} m/d) cannot percolate through the layer "
                f"down to {layer.bottom:g} m, whose vertical conductivity is {layer.kv:g} m/d. "
                "Water would perch on it at any spacing."
            )


def unknown_of(scenario: Scenario) -> Unknown | None:
    """The quantity that a scenario leaves to be solved for, or None if it gives all three."""
    if scenario.spacing is None:
        return "spacing"
    if (
        scenario.implied_method in ("glover_dumm", "weather")
        or len(scenario.given("discharge", "head", "water_table_depth")) == 2
    ):
        return None
    return "discharge" if scenario.discharge is None else "head"
