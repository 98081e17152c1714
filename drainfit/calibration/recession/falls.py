"""The daily fall of the water table in recessions, and the mixed model of what drives it.

In a recession μ·(fall of the mean water table) = q + loss, where the loss is evaporation and
seepage. Regressing the fall on q, beside a yearly wave for the loss, gives μ without measuring
the loss. The fall of head on head gives α in the same way. Both change with the head, and differ
from month to month and from year to year as the flow curve does.
"""

from dataclasses import dataclass, replace

import numpy as np

from drainfit.arrays import Floats, Mask
from drainfit.calibration.conductivity.flow_curve import FlowCurve
from drainfit.calibration.events.readings import Readings, blocks
from drainfit.calibration.events.sample import Sample
from drainfit.calibration.events.storms import recession_runs
from drainfit.calibration.events.windows import Windows
from drainfit.calibration.recession.result import DailyFalls, Rate
from drainfit.config.calibration import Events
from drainfit.errors import NoAnswerError
from drainfit.findings import Check, named_figures
from drainfit.flow.recession import mean_height
from drainfit.stats.mixed_model import MONTH, Linearised, Parameters, Term, fit_mixed, indicators
from drainfit.stats.resampling import normal_scores

# α changes with the head, so it is reported at this one [m], which nearly all recessions pass.
REACTION_HEAD = 0.15
# Under this discharge [m/d] the drains hardly run, and evaporation outweighs them.
LEAST_FLOW = 0.0002


@dataclass(frozen=True, eq=False)
class Falls(DailyFalls):
    """The daily falls as the estimators get them. α is taken at `reaction_head` [m]."""

    sample: Sample
    curve: FlowCurve
    reaction_head: float

    def __len__(self) -> int:
        return len(self.days)

    def take(self, chosen: Mask) -> "Falls":
        days, of_head, of_mean = self.days.take(chosen), self.of_head, self.of_mean_height
        return replace(self, days=days, of_head=of_head[chosen], of_mean_height=of_mean[chosen])

    @property
    def head(self) -> Floats:
        return self.days.above_outlet

    @property
    def method_error(self) -> float:
        """The standard deviation of ln α and ln μ for a midway well's lag after a storm."""
        return self.sample.priors.fall_error * (1 + (self.sample.readings.step > 0.5))


def _daily_windows(readings: Readings, settings: Events) -> Windows:
    """Cut recessions into days, also those with too few readings to be events."""
    run, shortest = recession_runs(readings, settings), max(settings.min_days, 1e-6)
    index = np.flatnonzero(readings.receding)
    days = readings.days[index]
    first, last = [], []
    for rows in np.split(np.arange(index.size), np.flatnonzero(np.diff(run)) + 1):
        if np.ptp(days[rows]) < shortest:
            continue
        count = int(np.clip(round(np.ptp(days[rows])), 1, rows.size - 1))
        cuts = rows[np.round(np.linspace(0, rows.size - 1, count + 1)).astype(int)]
        first += cuts[:-1].tolist()
        last += cuts[1:].tolist()
    return Windows.of(index, days, first, last, integrated=True)


def _mean_of_decay(windows: Windows, values: Floats) -> Floats:
    """The mean in each window, for an exponential decay between its readings."""
    steps = windows.last - windows.first
    half = np.abs(np.log(values[windows.first] / values[windows.last])) / (2 * steps) + 1e-9
    return windows.mean(values) * np.tanh(half) / half


def _reaction_head(curve: FlowCurve, heads: Floats) -> float:
    """REACTION_HEAD, or the lowest head above it at which the drains clearly run [m]."""
    tried = np.arange(REACTION_HEAD, max(np.quantile(heads, 0.75), REACTION_HEAD) + 0.01, 0.05)
    runs = curve.over_outlet(tried, 0) >= LEAST_FLOW
    return round(float(tried[runs.argmax() if runs.any() else -1]), 2)


def daily_falls(sample: Sample, curve: FlowCurve) -> Falls | None:
    """The fall on each day of recession; None if no recession is long enough."""
    readings, plot = sample.readings, sample.plot
    if not (readings.timed and readings.receding.any()):
        return None
    if not (windows := _daily_windows(readings, plot.calibration.events)):
        return None
    inside, middle = readings.take(windows.index), readings.take(windows.middle)
    head, mean_head = inside.above_outlet, _mean_of_decay(windows, inside.above_outlet)
    # Discharge goes as a power of the head, so its decay also measures the fall of the head.
    # Under a weir that power is nearer 1, since the water above the drains conducts as well.
    around = (middle.outlet + factor * mean_head for factor in (2 / 3, 3 / 2))
    lower, upper = (curve.over_outlet(level, middle.outlet).clip(1e-30) for level in around)
    power = np.maximum(np.log(upper / lower) / np.log(9 / 4), 1)
    by_drain = windows.rate(np.log(inside.discharge)) * mean_head / power
    k_above = curve.k_above[0] + curve.k_gradient[0] * inside.head
    carrying = k_above * (head + 2 * inside.outlet) + 2 * curve.transmissivity[0]
    weight, share = sample.priors.drain_weight, k_above * head / np.maximum(carrying, 1e-30)
    entrance = np.minimum(curve.entrance_resistance[0] * plot.spacing * inside.discharge, head)
    discharge = _mean_of_decay(windows, inside.discharge)
    return Falls(
        replace(middle, head=middle.outlet + mean_head, discharge=discharge),
        -weight * by_drain - (1 - weight) * windows.rate(head),
        -windows.rate(mean_height(head, entrance, share)),
        sample,
        curve,
        _reaction_head(curve, mean_head),
    )


def fit_rate(
    symbol: str,
    falls: Falls,
    observed: Floats,
    driver: Floats,
    prior_power: float,
    generator: np.random.Generator,
    over_years: bool = True,
) -> Rate:
    """Fit the `observed` fall per unit of `driver`. For a single period, unset `over_years`."""
    head, priors = falls.head, falls.sample.priors
    if len(falls) < 2 or (rough := observed @ head / (driver @ head)) <= 0:
        raise NoAnswerError("The water table does not fall in the recessions.")
    typical_head = float(np.average(head, weights=head))
    height, in_year = np.log(head / typical_head), indicators(falls.days.years)
    angle = 2 * np.pi * falls.days.days / 365.25
    seasons = np.column_stack([np.ones_like(angle), np.cos(angle), np.sin(angle)])
    usual, noise_weight = (
        float(rough * np.average(driver, weights=head)),
        (head / typical_head).clip(0, 1),
    )

    def model(values: Parameters) -> Linearised:
        log_rate = values["rate"] + in_year @ values["year"] + values[MONTH]
        drained = rough * driver * np.exp((log_rate + values["power"] * height).clip(None, 20))
        jacobian = {
            "rate": drained,
            "power": drained * height,
            "losses": seasons,
            "year": in_year * drained[:, None],
            MONTH: drained,
        }
        fitted = drained + seasons @ values["losses"]
        return Linearised(fitted, jacobian, np.sqrt(usual * (drained + usual) / 2), noise_weight)

    terms = {
        "rate": Term(priors.scale_sd, bounds=(-9, 9)),
        "power": Term(priors.power_sd, mean=prior_power),
        "losses": Term(priors.loss_sd, size=3),
        "year": Term(priors.fall_year_sd * over_years, size=in_year.shape[1], relative_to=MONTH),
    }
    block = blocks(falls.days, np.arange(len(falls)))
    error_priors = priors.fall_month_sd, priors.fall_noise, priors.degrees_of_freedom
    fit = fit_mixed(model, observed, block, terms, *error_priors, generator)
    log_rate = fit.draws["rate"][:, 0]
    if log_rate.std() > 1:
        raise NoAnswerError("The recessions do not give the rate within a factor of three.")
    log_rate = log_rate + over_years * falls.method_error * normal_scores(generator)
    low, high = np.quantile(head, [0.05, 0.99]).tolist()
    gain = max(-float(np.average(seasons, 0, head) @ fit.draws["losses"][0]), 0)
    power = fit.draws["power"][:, 0]
    check = Check(
        f"Model of {symbol}",
        "note" if fit.problems else "pass",
        f"The model of {symbol} {' and '.join(fit.problems) or 'converged'}.",
        named_figures(fit.scales | {"kappa0": prior_power, "kappa": power[0], "gain": gain}),
    )
    return Rate(rough * np.exp(log_rate), power, typical_head, (low, high), gain, check)
