"""The flow curve by the classical methods: three regressions, and the handbook's procedures."""

import numpy as np

from drainfit.arrays import Floats
from drainfit.calibration.conductivity.flow_curve import (
    FlowCurve,
    curve_heads,
    curve_through,
    observed_range,
    typical_head,
)
from drainfit.calibration.conductivity.procedures import choose, run_procedures
from drainfit.calibration.conductivity.result import CurveFit, Handbook
from drainfit.calibration.events.readings import Readings
from drainfit.calibration.events.sample import Sample
from drainfit.calibration.events.storms import with_events
from drainfit.calibration.regressions import LEAST_HEAD_SHARE, regress, relative_errors
from drainfit.errors import NoAnswerError
from drainfit.stats.resampling import normal_scores

# Flow below the drains goes as the head, flow above them as its square, and as its cube in a soil
# that is more permeable higher up (Figure 12.20).
POWERS = np.arange(1, 3.1, 0.25)
_REASONS = {
    "ratio": "The mean ratio of discharge to a power of the head, on the wetter days.",
    "two_way": "A line of discharge on a power of the head, which allows for error in both.",
    "segmented": "Two joined lines of discharge on a power of the head.",
}


def _potential(days: Readings, power: float) -> Floats:
    """The x of the regression: the head to this power, less the outlet's height to it."""
    return days.head**power - days.outlet**power


def _best_power(days: Readings) -> float:
    """The power of the head with which a least-squares line through the origin fits best."""
    columns = (_potential(days, power) for power in POWERS)
    return float(POWERS[np.argmax([x @ days.discharge / np.linalg.norm(x) for x in columns])])


def fit_by_regression(method: str, sample: Sample, generator: np.random.Generator) -> CurveFit:
    """Regress daily discharge on a power of the head, by one of `regressions.METHODS`."""
    days = sample.days.take(sample.days.above_outlet > sample.plot.calibration.events.min_head)
    if not days.discharge.any():
        raise NoAnswerError("No day has flow with the water table above the drains.")
    typical, power = typical_head(days.head, days.discharge), _best_power(days)
    observed = observed_range(days.head, typical)
    if method == "ratio":
        usual = np.average(days.above_outlet, weights=days.discharge)
        days = days.take(days.above_outlet >= LEAST_HEAD_SHARE * usual)
    steady = days.discharge / sample.steady_share
    fit = regress(method, days, _potential(days, power), steady, power, interval=not sample.part_of)
    if not (fit.has_interval or sample.part_of):
        raise NoAnswerError("The readings are too few for the confidence interval of a regression.")
    # A line may miss the origin, so under the lower points it gives way to one that does not.
    x, lowest = curve_heads(observed) ** power, np.quantile(fit.x, 0.25)
    lines = fit.predict(np.maximum(x, lowest)) * np.minimum(x / lowest, 1)
    usual_flow = float(np.interp(typical**power, x, lines[0]))
    if usual_flow <= 0 or lines[0, -1] <= fit.predict(lowest)[0, 0]:
        raise NoAnswerError("Discharge does not rise with the head.")
    errors = relative_errors(
        fit, lines, np.maximum(lines[0], usual_flow / 5), sample.priors.year_sd, generator
    )
    bias = np.hypot(sample.priors.regression_error, sample.pairs.flow_error)
    flows = lines[0].clip(0) * np.exp(errors + bias * normal_scores(generator)[:, None])
    residual_sd = float(np.std(steady - fit.predict(fit.x)[0]) / usual_flow)
    rising = np.maximum.accumulate(flows / x**0.1, axis=1) * x**0.1
    curve = curve_through(rising, observed, typical, residual_sd, sample, generator)
    reason, layers = _REASONS[method], method == "segmented"
    return CurveFit(curve, method, reason, len(days), regression=fit, follows_layers=layers)


def fit_by_handbook(sample: Sample, generator: np.random.Generator) -> CurveFit:
    """Run every procedure that applies, and take the one whose pattern the data show."""
    plot, readings = sample.plot, with_events(sample.readings, sample.plot.calibration.events)
    entrance = readings.entrance_head.clip(0)
    if not sample.resistance[0] or np.isnan(entrance[readings.receding]).all():
        entrance = np.zeros(len(readings))
    entrance = np.maximum(entrance, readings.outlet)
    used = readings.receding & (readings.head > entrance)
    flows, heads, entrance = readings.discharge[used], readings.head[used], entrance[used]
    fits = run_procedures(flows, heads, entrance, plot.spacing, sample.confidence)
    chosen, reason = choose(fits, plot.depth_below_drains == 0)
    drawn = fits.draws(chosen, generator)
    factor = np.exp(sample.pairs.flow_error * normal_scores(generator))
    curve = FlowCurve(
        plot.spacing,
        k_above=factor * drawn["k_above"],
        transmissivity=factor * drawn["transmissivity"],
        k_gradient=factor * drawn["k_gradient"],
        entrance_resistance=sample.resistance,
        observed=(float(heads.min()), float(heads.max())),
        typical_head=typical_head(heads, flows),
    )
    handbook = Handbook(fits, chosen, heads, float(entrance.sum() / heads.sum()))
    return CurveFit(curve, f"procedure_{chosen}", reason, heads.size, handbook=handbook)
