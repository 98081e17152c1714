"""The reaction factor by each estimator: the fall of the water table for each metre of head."""

from dataclasses import dataclass, replace

import numpy as np

from drainfit.arrays import Floats, Mask
from drainfit.calibration.conductivity.flow_curve import FlowCurve
from drainfit.calibration.events.readings import Readings, blocks
from drainfit.calibration.recession.falls import Falls, fit_rate
from drainfit.calibration.recession.result import Event, ReactionFit
from drainfit.calibration.regressions import LEAST_HEAD_SHARE, regress, relative_errors
from drainfit.errors import NoAnswerError, counted
from drainfit.findings import Findings, Parameter
from drainfit.flow.recession import ABOVE_AS_THICKNESS
from drainfit.stats import Estimate, segmented
from drainfit.stats.resampling import (
    effective_groups,
    jackknife_estimate,
    leaving_out,
    normal_scores,
    student_draws,
)

_NOTES = {
    "ratio": "The mean of the daily fall for each metre of head.",
    "two_way": "From a two-way line of the daily fall on head, at a head of {head:g} m.",
    "segmented": "From two joined lines of the daily fall on head, at a head of {head:g} m.",
}


@dataclass(frozen=True, eq=False)
class _Decay:
    """Sums for the regression of a logarithm on time, by event."""

    tt: Floats
    ty: Floats
    yy: Floats
    n: Floats

    def rate(self, event: int) -> float | None:
        return float(-self.ty[event] / self.tt[event]) if self.tt[event] > 0 else None

    def r_squared(self, event: int) -> float | None:
        product = self.tt[event] * self.yy[event]
        return float(self.ty[event] ** 2 / product) if product > 0 else None


def _decay(readings: Readings, name: str) -> _Decay:
    """Regress ln `name` on time. Weights are the values, since noise dominates the tail."""
    values = readings.above_outlet if name == "head" else readings.discharge
    used = (readings.event >= 0) & (values > 0)
    event, count = readings.event[used], int(readings.event.max()) + 1
    weight, t, y = values[used], readings.days[used], np.log(values[used])

    def total(terms: Floats) -> Floats:
        return np.asarray(np.bincount(event, weight * terms, count), dtype=float)

    mass = np.maximum(total(np.ones_like(t)), 1e-300)
    t, y = t - (total(t) / mass)[event], y - (total(y) / mass)[event]
    n = np.bincount(event, minlength=count).astype(float)
    return _Decay(np.where(n > 1, total(t * t), 0), total(t * y), total(y * y), n)


def pooled_decay(readings: Readings, name: str, generator: np.random.Generator) -> ReactionFit:
    """Fit one slope of ln `head` or ln `discharge` to all events, with an intercept for each.

    The confidence interval comes from a jackknife over the events.
    """
    sums = _decay(readings, name)
    tt, ty = sums.tt[sums.tt > 0], sums.ty[sums.tt > 0]
    if not tt.size or ty.sum() >= 0:
        raise NoAnswerError("No recession is long enough to be an event.")
    draws = np.array([-ty.sum() / tt.sum()])
    if tt.size > 1:
        error = np.std((ty.sum() - ty) / (tt.sum() - tt)) * np.sqrt(tt.size - 1)
        dof = max(effective_groups(tt) - 1, 1)
        draws = student_draws(Estimate(draws[0], error, 0, 0), dof, generator).clip(0)
    note = f"Pooled over {counted(sums.n.size, 'event')}. It includes evaporation and seepage."
    return ReactionFit(draws, f"{name}_recession", note, int(sums.n.sum()))


def event_table(readings: Readings) -> tuple[Event, ...]:
    if readings.event.max() < 0:
        return ()
    events, of_head, of_discharge = [], _decay(readings, "head"), _decay(readings, "discharge")
    for number, rows in enumerate(readings.by_event()):
        head, flow = readings.head[rows], readings.discharge[rows]
        start, end = np.datetime_as_string(readings.times[rows[[0, -1]]])
        events.append(
            Event(
                event=number + 1,
                start=str(start),
                end=str(end),
                readings=rows.size,
                head_start=float(head[0]),
                head_end=float(head[-1]),
                discharge_start=float(flow[0]),
                discharge_end=float(flow[-1]),
                drained=float(np.trapezoid(flow, readings.days[rows])),
                conductance=float(flow.sum() / head.sum()) if head.sum() > 0 else None,
                reaction_factor_head=of_head.rate(number),
                reaction_factor_discharge=of_discharge.rate(number),
                r_squared_head=of_head.r_squared(number),
                r_squared_discharge=of_discharge.r_squared(number),
            )
        )
    return tuple(events)


def equivalent_kd(curve: FlowCurve, head: float, outlet: float = 0.0) -> float:
    """The Kd of Eq. 8.29, with the flow above drain level at this head over the outlet."""
    k_above = curve.k_above[0] + curve.k_gradient[0] * (head + outlet)
    return float(curve.transmissivity[0] + k_above * (ABOVE_AS_THICKNESS * head + outlet))


def by_mixed_model(
    falls: Falls, generator: np.random.Generator, over_years: bool = True
) -> ReactionFit:
    """Fit α by the mixed model of the fall. Its prior has α grow with the head as Kd does."""
    head, outlet = falls.reaction_head, float(falls.days.outlet.mean())
    power = 1 - equivalent_kd(falls.curve, 0, outlet) / equivalent_kd(falls.curve, head, outlet)
    rate = fit_rate("α", falls, falls.of_head, falls.head, power, generator, over_years)
    # A slow tail is due either to the soil or to upward seepage, so the interval spans both.
    draws = rate.at(head)
    exponent = np.r_[0.5, generator.uniform(size=draws.size - 1)]
    draws = draws * max(1 - rate.gain / (draws[0] * head), 0.5) ** exponent
    note = (
        f"The rate at which well and drain recede at a head of {head:g} m, "
        "apart from evaporation and seepage."
    )
    n = int(falls.sample.readings.receding.sum())
    return ReactionFit(draws, "recession_with_losses", note, n, Findings.of(rate.check))


def by_regression(method: str, falls: Falls, generator: np.random.Generator) -> ReactionFit:
    """Regress the daily fall on head. A line may miss the origin, so read it among its points."""
    high = falls.head >= LEAST_HEAD_SHARE * falls.reaction_head
    points, priors = falls.take(high) if high.sum() >= 6 else falls, falls.sample.priors
    fit = regress(method, points.days, points.head, points.of_head)
    quantile = {"two_way": 0.5, "segmented": 0.25}.get(method, 0)
    head = max(falls.reaction_head, round(float(np.quantile(points.head, quantile)), 2))
    rates = fit.predict(head)[:, 0] / head
    if (draws := rates[:1])[0] <= 0:
        raise NoAnswerError("The water table does not fall in the recessions.")
    if fit.has_interval:
        errors = relative_errors(fit, rates, rates[0], priors.fall_year_sd, generator)
        draws = draws * np.exp(errors + priors.fall_regression_error * normal_scores(generator))
    note = _NOTES[method].format(head=head) + " It includes evaporation and seepage."
    limbs = _limbs(points) if method == "segmented" else Findings()
    return ReactionFit(draws, method, note, len(points), limbs, fit)


def _limbs(falls: Falls) -> Findings:
    """The rows for α of the fast and the slow limb, and for the breakpoint between them."""

    def levels(keep: Mask) -> tuple[float, float, float]:
        head, rate = falls.head[keep], (falls.of_head / falls.head)[keep]
        fit = segmented(head, rate, "two_levels", min_points=max(head.size // 10, 2))
        return fit.left_intercept, fit.right_intercept, fit.breakpoint

    low, high, meeting = np.array(leaving_out(levels, blocks(falls.days, falls.head > 0))).T
    limbs = {"above": high, "below": low}
    quantities = [
        ("recession_break_head", "segmented", meeting, "The head that divides the two limbs.")
    ]
    for name, side in zip(("slow", "fast"), sorted(limbs, key=lambda s: limbs[s][0]), strict=True):
        note = f"The {name} limb of the recessions, {side} the head that divides them."
        quantities.append(("reaction_factor", f"segmented_{name}", limbs[side], note))
    rows = []
    for name, method, values, note in quantities[::-1]:
        if (estimate := jackknife_estimate(values, falls.sample.confidence)).value > 0:
            estimate = replace(estimate, lower=max(estimate.lower, 0))
            rows.append(Parameter.of(name, method, estimate, len(falls), note=note))
    return Findings.of(*rows)


def by_handbook(falls: Falls, generator: np.random.Generator) -> ReactionFit:
    return pooled_decay(falls.sample.readings, "head", generator)
