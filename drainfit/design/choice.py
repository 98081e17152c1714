"""The rule that chooses the method of a design."""

from dataclasses import dataclass, replace

import numpy as np

from drainfit.config.drains import Soil
from drainfit.config.names import WELLS
from drainfit.config.scenario import Scenario
from drainfit.design.methods import METHODS, STEADY, TITLES
from drainfit.design.methods.base import perching_caution
from drainfit.design.methods.numerical import ENERGY_WARNING
from drainfit.design.problem import Problem
from drainfit.design.solver import solve, unknown_of, with_value
from drainfit.errors import DrainfitError, NoAnswerError
from drainfit.findings import Check
from drainfit.flow.section import UnsettledError
from drainfit.flow.strata import Layers

# A formula is adopted if its spacing lies within these multiples of two-dimensional flow's.
AGREEMENT = (0.86, 1.08)
_FITS = {
    "hooghoudt": "The soil below drain level is one isotropic layer, as Hooghoudt assumes.",
    "ernst": "The drains lie in a top layer over a more permeable one, as Ernst assumes.",
}


@dataclass(frozen=True)
class ChosenMethod:
    """A method and why it is adopted. A `confirmed` formula agrees with two-dimensional flow."""

    name: str
    reason: str
    warning: Check | None = None
    confirmed: bool = False

    @property
    def solved_with(self) -> str:
        """The key in `METHODS` that solves one problem. Hooghoudt stands in for a weather run."""
        return "hooghoudt" if self.name == "weather" else self.name.removesuffix("_calibrated")


def _formula(problem: Problem) -> str | None:
    """The formula that Section 8.2.3 gives for the layers under the drains, if there is one."""
    if not METHODS["hooghoudt"].objection(problem):
        return "hooghoudt"
    if not METHODS["ernst"].objection(problem) and problem.below[0][1].kh < problem.below[1][1].kh:
        return "ernst"
    return None


def _against_section(formula: str, problem: Problem, layers: Layers) -> float:
    """The formula's spacing over that of two-dimensional flow in `layers`."""
    unknown = unknown_of(problem.scenario) or "spacing"
    solved = with_value(problem, unknown, solve(formula, problem, unknown))
    # The same first guess as the row for `section` has, so that it is solved only once.
    start = problem if unknown == "spacing" else solved
    try:
        return solved.spacing / solve("section", replace(start, layers=layers), "spacing")
    except UnsettledError:
        raise
    except NoAnswerError:
        return np.inf


def advised(problem: Problem, layers: Layers | None = None) -> ChosenMethod:
    """The formula for the profile if it holds for this design, and else two-dimensional flow.

    `layers` is the full profile, if `problem` holds one that was reduced to two layers.
    """
    if (formula := _formula(problem)) is None:
        why = "No formula fits these layers, so the two-dimensional solution is used."
        return ChosenMethod("section", why)
    try:
        ratio = _against_section(formula, problem, layers or problem.layers)
    except NoAnswerError:
        return ChosenMethod(formula, _FITS[formula])
    if AGREEMENT[0] <= ratio <= AGREEMENT[1]:
        return ChosenMethod(formula, _FITS[formula], confirmed=True)
    how = f"{abs(ratio - 1):.0%}" if np.isfinite(ratio) else "far"
    why = (
        f"In these layers {TITLES[formula]}'s equation sets the drains {how} too "
        f"{'wide' if ratio > 1 else 'close'}, so the two-dimensional solution is used."
    )
    return ChosenMethod("section", why)


def choose_method(
    problem: Problem, layers: Layers, given: Soil | None, base_known: bool
) -> ChosenMethod:
    """The method that the scenario asks for, adapted to the soil, or else the advised one.

    `given` is the soil of the config, and None for a calibrated soil.
    """
    asked = problem.scenario.implied_method
    if asked in (*WELLS, "interceptor") and not base_known:
        raise DrainfitError(f"The method {asked} needs the plot's impermeable_depth.")
    if asked == "glover_dumm" and problem.drainable_porosity is None:
        raise NoAnswerError(
            "The records give no drainable porosity. "
            "Give drainable_porosity for the plot or the scenario."
        )
    if asked == "glover_dumm" and given is None:
        why = "The calibrated flow above drain level is counted too."
        return ChosenMethod("glover_dumm_extended", why)
    if asked == "energy" and given is None:
        why = "The conductivity was recalibrated under the energy balance."
        return ChosenMethod("energy_calibrated", why)
    if asked == "energy" and given and given.calibrated_with != "energy":
        fitting = advised(problem)
        message = f"{ENERGY_WARNING} So it is shown, and {TITLES[fitting.name]} is adopted."
        return replace(fitting, warning=Check("Energy balance", "warning", message))
    if asked:
        return ChosenMethod(asked, "The scenario asks for this method.")
    if given:
        return advised(problem, layers)
    chosen = ChosenMethod("hooghoudt", "") if layers == problem.layers else advised(problem, layers)
    if chosen.name != "hooghoudt":
        return chosen
    return replace(chosen, reason="The soil was calibrated with Hooghoudt's equation.")


def unused_key_notes(scenario: Scenario) -> list[Check]:
    """Note each key of the scenario that its method has no use for."""
    method, messages = scenario.implied_method, []
    if scenario.lateral and method not in (None, *STEADY):
        messages.append(
            f"The method {method} sizes no pipes, so `lateral` is not used. Give it to a steady "
            "scenario for parallel drains."
        )
    if scenario.drainable_porosity and method == "weather":
        messages.append(
            "A design from weather takes the porosity that the transient model fitted, so "
            "`drainable_porosity` does not change the spacing."
        )
    return [Check("Unused key", "note", message) for message in messages]


def caution_checks(chosen: ChosenMethod, problem: Problem) -> list[Check]:
    method = METHODS.get(chosen.name) or METHODS[chosen.solved_with]
    cautions = perching_caution(problem) if chosen.confirmed else method.cautions(problem)
    checks = [Check("Method", "warning", text) for text in cautions]
    return checks + [Check("Method", "note", text) for text in method.notes(problem)]
