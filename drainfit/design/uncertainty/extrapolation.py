"""Checks of how far a design lies from the heads and the drain depth that were observed."""

from drainfit.calibration.conductivity.result import Conductivity
from drainfit.calibration.hindcast import check_at_design_head, check_head_observed
from drainfit.design.solver import unknown_of
from drainfit.design.uncertainty.draws import Draws, extrapolation_factor
from drainfit.findings import Check, Verdict

# Beyond this factor on the head, or this move [m], the extrapolation error is a guess.
FARTHEST_HEAD, FARTHEST_MOVE = 1.5, 0.5
# A curve from hand readings has no spline deviations, so it may be extrapolated less far.
FARTHEST_BY_HAND = 1.1
# Drains that are moved into a layer which conducts this many times less depend on their backfill.
LARGEST_CONTRAST = 3.0


def extrapolation_checks(case: Draws, method: str) -> list[Check]:
    """Compare the design's water table and drain depth with those of a calibrated plot."""
    if case.observed is None:
        return []
    head = [] if case.scenario.criterion else [_check_head(case, case.observed)]
    return head + ([_check_move(case, method)] if case.is_moved else [])


def check_readings(case: Draws, soil: Conductivity) -> list[Check]:
    """Whether the flow curve meets the readings at the water table that the scenario sets."""
    if soil.hindcast is None or case.scenario.criterion or unknown_of(case.scenario) == "head":
        return []
    head = case.curve_head
    checks = check_head_observed(soil.hindcast, head), check_at_design_head(soil.hindcast, head)
    return [check for check in checks if check]


def _check_head(case: Draws, observed: tuple[float, float]) -> Check:
    head = case.curve_head
    span = f"{observed[0]:.2f} to {observed[1]:.2f} m"
    factor, figures = extrapolation_factor(head, observed), (f"{head:.2f} m", span)
    if factor == 1:
        message = "The design water table lies within the heads observed."
        return Check("Design head", "pass", message, *figures)
    message = (
        f"The design water table stands {head:.2f} m above the plot's drains, outside the {span} "
        f"observed, so the {'answer' if case.scenario.spacing else 'spacing'} is extrapolated, "
        "and its interval is wider."
    )
    farthest = FARTHEST_BY_HAND if case.deviations is None else FARTHEST_HEAD
    return Check("Design head", "warning" if factor > farthest else "note", message, *figures)


def _check_move(case: Draws, method: str) -> Check:
    deeper, (upper, lower) = case.lower_by > 0, (float(k[0]) for k in case.calibrated_k)
    message = (
        f"The drains lie {abs(case.lower_by):.2f} m {'deeper' if deeper else 'shallower'} "
        "than the existing ones, "
    )
    entered, left = (lower, upper) if deeper else (upper, lower)
    verdict: Verdict = "warning" if abs(case.lower_by) > FARTHEST_MOVE else "note"
    if LARGEST_CONTRAST * entered < left:
        verdict = "warning"
        message += "in soil that showed little or no flow. " + (
            "The answer includes the resistance of that soil. A permeable backfill would lower it."
            if case.is_stratified_for(method)
            else "The answer holds only if the water reaches them freely, as through a permeable "
            "backfill."
        )
    else:
        message += "in soil that may differ, so the interval is wider."
    return Check("Drain depth", verdict, f"{message} Test that soil with auger holes.")
