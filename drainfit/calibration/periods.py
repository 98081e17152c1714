"""Parameters by year and season, and tests for trend and change (Ritzema 1994, 6.6)."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from drainfit.arrays import Mask
from drainfit.calibration.conductivity.hierarchical import fit_hierarchical
from drainfit.calibration.conductivity.result import Conductivity, CurveFit
from drainfit.calibration.events.readings import Readings
from drainfit.calibration.events.sample import Sample
from drainfit.calibration.recession.falls import Falls
from drainfit.calibration.recession.reaction import by_mixed_model
from drainfit.errors import NoAnswerError
from drainfit.findings import Check
from drainfit.stats import Estimate
from drainfit.stats.resampling import Resampling, jackknife, summary
from drainfit.stats.trends import trend_and_change

SEASONS = ("Dec–Feb", "Mar–May", "Jun–Aug", "Sep–Nov")
# A period must have readings in this many fortnights.
FEWEST_FORTNIGHTS = 3
FEWEST_YEARS = 4
# A change that is significant is still only worth a warning beyond this factor.
NOTABLE_CHANGE = 1.25
# A year whose interval spans more than this factor cannot show such a change.
WIDEST_INTERVAL = 4.0
# Each parameter's label, and the sign of its change with clogging. α also follows the porosity.
_TRENDS = {
    "conductance": ("Conductance", -1),
    "reaction_factor": ("The reaction factor", 0),
    "entrance_resistance": ("Entrance resistance", 1),
}


@dataclass(frozen=True)
class PeriodEstimate:
    """A parameter from one water year or season alone."""

    period: str
    parameter: str
    estimate: float
    lower: float | None
    upper: float | None
    n: int


def _fortnights(readings: Readings) -> np.ndarray:
    return (readings.days // 14).astype(np.intp)


def _by_period(
    name: str, readings: Readings, fit: Callable[[Mask], Estimate]
) -> Iterator[PeriodEstimate]:
    years, seasons = readings.years, (readings.months + 1) % 12 // 3
    periods = {str(year): years == year for year in np.unique(years)}
    periods |= {label: seasons == number for number, label in enumerate(SEASONS)}
    for label, in_period in periods.items():
        if np.unique(_fortnights(readings)[in_period]).size >= FEWEST_FORTNIGHTS:
            with suppress(NoAnswerError):
                estimate = fit(in_period)
                interval = max(estimate.lower, 0), estimate.upper
                yield PeriodEstimate(label, name, estimate.value, *interval, int(in_period.sum()))


def _conductance(sample: Sample, fit: CurveFit, resampling: Resampling) -> Iterator[PeriodEstimate]:
    """Fit each period's conductance at the typical head of the whole record, to compare them."""
    assert fit.model is not None
    whole, head = fit.model, fit.curve.typical_head

    def fit_period(chosen: Mask) -> Estimate:
        part = replace(whole, windows=whole.windows.take(chosen))
        curve = fit_hierarchical(sample, resampling.generator, part).curve
        return summary(curve.ideal_discharge(head)[:, 0] / head, resampling.confidence)

    return _by_period("conductance", sample.readings.take(whole.windows.middle), fit_period)


def _reaction(falls: Falls, resampling: Resampling) -> Iterator[PeriodEstimate]:
    def fit_period(chosen: Mask) -> Estimate:
        fit = by_mixed_model(falls.take(chosen), resampling.generator, over_years=False)
        return summary(fit.draws, resampling.confidence)

    return _by_period("reaction_factor", falls.days, fit_period)


def _entrance(readings: Readings, spacing: float, confidence: float) -> Iterator[PeriodEstimate]:
    def fit_period(chosen: Mask) -> Estimate:
        flow, loss = readings.discharge[chosen], readings.entrance_head[chosen]

        def resistance(keep: Mask) -> float:
            return float(loss[keep] @ flow[keep] / (spacing * flow[keep] @ flow[keep]))

        return jackknife(resistance, _fortnights(readings)[chosen], confidence)

    return _by_period("entrance_resistance", readings, fit_period)


def estimate_periods(
    sample: Sample, soil: Conductivity, falls: Falls | None, resampling: Resampling
) -> tuple[PeriodEstimate, ...]:
    """Fit each period, always by the hierarchical model. Hand readings are too few for that."""
    if soil.model is None or sample.pairs.as_in_handbook:
        return ()
    with_entrance = sample.readings.take(sample.readings.with_entrance_head)
    return (
        *_conductance(sample, soil.fits["hierarchical"], resampling),
        *(_reaction(falls, resampling) if falls else ()),
        *_entrance(with_entrance, sample.plot.spacing, resampling.confidence),
    )


def check_trends(periods: Sequence[PeriodEstimate], confidence: float) -> list[Check]:
    years = [
        row
        for row in periods
        if row.period.isdigit() and (row.upper or np.inf) < WIDEST_INTERVAL * (row.lower or 0)
    ]
    return [
        check
        for name in _TRENDS
        for check in _check_trend(name, [r for r in years if r.parameter == name], confidence)
    ]


def _check_trend(name: str, rows: list[PeriodEstimate], confidence: float) -> list[Check]:
    title, (subject, clogging) = f"Trend in {name.replace('_', ' ')}", _TRENDS[name]
    if len(rows) < FEWEST_YEARS:
        message = f"A trend cannot be tested on {len(rows)} years; it takes {FEWEST_YEARS}."
        return [Check(title, "note", message)] if len(rows) > 1 and name == "conductance" else []
    years = np.array([float(row.period) for row in rows])
    test = trend_and_change(years, np.log([row.estimate for row in rows]))
    # Two tests are made, so each gets half the significance level.
    significance = (1 - confidence) / 2
    figures = (
        f"trend p = {test.trend_p:.2g}, change p = {test.change_p:.2g}",
        f"both at least {significance:.2g}",
    )
    if min(test.trend_p, test.change_p) >= significance:
        message = f"{subject} shows no trend or change over {len(rows)} years."
        return [Check(title, "pass", message, *figures)]
    if test.trend_p <= test.change_p:
        total, change = test.slope * np.ptp(years), f"by {abs(np.expm1(test.slope)):.0%} a year"
    else:
        total, change = test.shift, f"by {abs(np.expm1(test.shift)):.0%}"
        change += f" from {test.change_at:.0f} on"
    message = f"{subject} {'rises' if total > 0 else 'falls'} {change}"
    if not clogging or abs(total) < np.log(NOTABLE_CHANGE):
        return [Check(title, "note", f"{message}.", *figures)]
    message += ", as with ageing or clogging drains." if total * clogging > 0 else "."
    message += " The adopted values are the mean of the years; periods.csv has each."
    return [Check(title, "warning", message, *figures)]
