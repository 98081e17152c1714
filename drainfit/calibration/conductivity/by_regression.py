"""The flow curve by ratio, two-way or segmented regression of daily discharge on head."""

import numpy as np

from drainfit.arrays import Floats
from drainfit.calibration.conductivity.flow_curve import (
    curve_heads,
    curve_through,
    observed_range,
    typical_head,
)
from drainfit.calibration.conductivity.result import CurveFit
from drainfit.calibration.events.readings import Readings
from drainfit.calibration.events.sample import Sample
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
    return days.head**power - days.outlet**power


def _best_power(days: Readings) -> float:
    """That with which a least-squares line through the origin fits best."""
    columns = (_potential(days, power) for power in POWERS)
    return float(POWERS[np.argmax([x @ days.discharge / np.linalg.norm(x) for x in columns])])


def fit_by_regression(method: str, sample: Sample, generator: np.random.Generator) -> CurveFit:
    days = sample.days.take(sample.days.above_outlet > sample.plot.calibration.events.min_head)
    if not days.discharge.any():
        raise NoAnswerError("No day has flow with the water table above the drains.")
    typical, power = typical_head(days.head, days.discharge), _best_power(days)
    observed = observed_range(days.head, typical)
    if method == "ratio":
        usual = np.average(days.above_outlet, weights=days.discharge)
        days = days.take(days.above_outlet >= LEAST_HEAD_SHARE * usual)
    steady = days.discharge / sample.steady_share
    fit = regress(method, days, _potential(days, power), steady, power, limits=not sample.part_of)
    if not (fit.has_interval or sample.part_of):
        raise NoAnswerError("The readings are too few for the limits of a regression.")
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
    scatter = float(np.std(steady - fit.predict(fit.x)[0]) / usual_flow)
    rising = np.maximum.accumulate(flows / x**0.1, axis=1) * x**0.1
    curve = curve_through(rising, observed, typical, scatter, sample, generator)
    return CurveFit(curve, method, _REASONS[method], len(days), regression=fit)
