"""The reaction factor by each estimator: the fall of the water table for each metre of head."""

from dataclasses import replace

import numpy as np

from drainfit.arrays import Mask
from drainfit.calibration.conductivity.flow_curve import FlowCurve
from drainfit.calibration.events.readings import blocks
from drainfit.calibration.recession.decay import pooled_decay
from drainfit.calibration.recession.falls import Falls, fit_rate
from drainfit.calibration.recession.result import ReactionFit
from drainfit.calibration.regressions import LEAST_HEAD_SHARE, regress, relative_errors
from drainfit.errors import NoAnswerError
from drainfit.findings import Findings, Parameter
from drainfit.flow.recession import ABOVE_AS_THICKNESS
from drainfit.stats import segmented
from drainfit.stats.resampling import from_left_out, leaving_out, normal_scores

_NOTES = {
    "ratio": "The mean of the daily fall for each metre of head.",
    "two_way": "From a two-way line of the daily fall on head, at a head of {head:g} m.",
    "segmented": "From two joined lines of the daily fall on head, at a head of {head:g} m.",
}


def equivalent_kd(curve: FlowCurve, head: float, outlet: float = 0.0) -> float:
    """The Kd of Eq. 8.29, with the flow above drain level at this head over the outlet."""
    k_above = curve.k_above[0] + curve.k_gradient[0] * (head + outlet)
    return float(curve.transmissivity[0] + k_above * (ABOVE_AS_THICKNESS * head + outlet))


def by_mixed_model(
    falls: Falls, generator: np.random.Generator, over_years: bool = True
) -> ReactionFit:
    """The prior has α grow with the head as the soil's Kd does."""
    head, outlet = falls.reaction_head, float(falls.days.outlet.mean())
    power = 1 - equivalent_kd(falls.curve, 0, outlet) / equivalent_kd(falls.curve, head, outlet)
    rate = fit_rate("α", falls, falls.of_head, falls.head, power, generator, over_years)
    # A tail that lingers is either the soil's own or water seeping in, so the range spans both.
    draws = rate.at(head)
    counted = np.r_[0.5, generator.uniform(size=draws.size - 1)]
    draws = draws * max(1 - rate.gain / (draws[0] * head), 0.5) ** counted
    note = (
        f"The rate at which well and drain recede at a head of {head:g} m, "
        "apart from evaporation and seepage."
    )
    n = int(falls.sample.readings.receding.sum())
    return ReactionFit(draws, "recession_with_losses", note, n, Findings.of(rate.check))


def by_regression(method: str, falls: Falls, generator: np.random.Generator) -> ReactionFit:
    """Of the daily fall on the head. A line is read among its points, since it may pass zero."""
    high = falls.head >= LEAST_HEAD_SHARE * falls.reaction_head
    points, priors = falls.take(high) if high.sum() >= 6 else falls, falls.sample.priors
    fit = regress(method, points.days, points.head, points.of_head)
    among = {"two_way": 0.5, "segmented": 0.25}.get(method, 0)
    head = max(falls.reaction_head, round(float(np.quantile(points.head, among)), 2))
    rates = fit.predict(head)[:, 0] / head
    if (draws := rates[:1])[0] <= 0:
        raise NoAnswerError("The water table does not fall in the recessions.")
    if fit.has_limits:
        errors = relative_errors(fit, rates, rates[0], priors.fall_year_sd, generator)
        draws = draws * np.exp(errors + priors.fall_regression_error * normal_scores(generator))
    note = _NOTES[method].format(head=head) + " Evaporation and seepage are in it."
    limbs = _limbs(points) if method == "segmented" else Findings()
    return ReactionFit(draws, method, note, len(points), limbs, fit)


def _limbs(falls: Falls) -> Findings:
    """The two levels that the daily fall for each metre of head takes, and where they meet."""

    def levels(keep: Mask) -> tuple[float, float, float]:
        head, rate = falls.head[keep], (falls.of_head / falls.head)[keep]
        fit = segmented(head, rate, "two_levels", min_points=max(head.size // 10, 2))
        return fit.left_intercept, fit.right_intercept, fit.breakpoint

    low, high, meeting = np.array(leaving_out(levels, blocks(falls.days, falls.head > 0))).T
    limbs = {"above": high, "below": low}
    found = [
        ("recession_break_head", "segmented", meeting, "Where the fast and the slow limb meet.")
    ]
    for name, side in zip(("slow", "fast"), sorted(limbs, key=lambda s: limbs[s][0]), strict=True):
        note = f"The {name} limb of the recessions, {side} the head at which they meet."
        found.append(("reaction_factor", f"segmented_{name}", limbs[side], note))
    rows = []
    for name, method, values, note in found[::-1]:
        if (estimate := from_left_out(values, falls.sample.confidence)).value > 0:
            estimate = replace(estimate, lower=max(estimate.lower, 0))
            rows.append(Parameter.of(name, method, estimate, len(falls), note=note))
    return Findings.of(*rows)


def by_handbook(falls: Falls, generator: np.random.Generator) -> ReactionFit:
    return pooled_decay(falls.sample.readings, "head", generator)
