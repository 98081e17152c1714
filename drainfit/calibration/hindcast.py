"""The hindcast: each day's discharge, predicted from its head with the fitted flow curve."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from drainfit.arrays import DAY, Floats, Indices, Mask
from drainfit.calibration.conductivity.flow_curve import FlowCurve
from drainfit.calibration.events.datum import level_years
from drainfit.calibration.events.readings import Readings, Use, outlet_heights
from drainfit.calibration.events.sample import Level, Sample
from drainfit.errors import NoAnswerError, counted
from drainfit.findings import Check, judged
from drainfit.records.result import Records
from drainfit.records.series import Series
from drainfit.records.times.pairing import values_at
from drainfit.stats.resampling import prediction_half_widths
from drainfit.stats.sample import tail_probabilities

# The wet days are this share of those with flow: the highest by head, and the highest by flow.
WET_SHARE = 0.2
# A year with this many wet days is predicted from the other years, if enough years qualify.
FEWEST_WET_DAYS, FEWEST_WET_YEARS = 3, 3
# With more wet years than this, several are withheld at once, so that the work stays linear.
MOST_REFITS = 10
# A curve that is off by this factor in discharge is off by about 1.3 in spacing.
LARGEST_MISS = 1.5
LEAST_EXPLAINED = 0.4
# A day is near a design's head if its head differs by at most this share.
NEAR = 0.2
# No spacing is recommended for a head over this multiple of the third highest that was read.
LARGEST_HEAD_RATIO = 2.5


@dataclass(frozen=True, eq=False)
class Hindcast:
    """`days` are the usable days, and `predicted` is the discharge predicted for them [m/d].

    `withheld` has, for each year that was predicted from the others, the curve fitted without it.
    """

    days: Readings
    curve: FlowCurve
    withheld: dict[int, FlowCurve]
    steady_share: float
    capacity: float | None
    by_hand: bool

    def predict(self, head: Floats, outlet: Floats, years: np.ndarray) -> Floats:
        flows = self.curve.over_outlet(head, outlet)
        for year, curve in self.withheld.items():
            flows[years == year] = curve.over_outlet(head[years == year], outlet[years == year])
        return (self.steady_share * flows).clip(0, self.capacity)

    @cached_property
    def predicted(self) -> Floats:
        return self.predict(self.days.head, self.days.outlet, self.days.years)

    def predict_unmetered(self, head: Floats, outlet: Floats, years: np.ndarray) -> Floats:
        """Predict days without a measured discharge [m/d]. No fit saw them, so none is withheld.

        Each year is scaled by its measured over its predicted total, shrunk towards the mean ratio.
        """
        all_years = replace(self, withheld={})
        flows = all_years.predict(head, outlet, years)
        if self.withheld:
            totals = np.array([self.days.discharge, all_years.predicted])
            half_a_year = totals.sum(axis=1) / (2 * np.unique(self.days.years).size)
            for year in np.unique(years):
                measured, predicted = totals @ (self.days.years == year) + half_a_year
                flows[years == year] *= measured / max(predicted, 1e-30)
        return flows.clip(0, self.capacity)

    def ratio(self, chosen: Mask) -> float:
        """The total predicted discharge of the chosen days, divided by the observed total."""
        return float(self.predicted[chosen].sum() / max(self.days.discharge[chosen].sum(), 1e-9))

    @property
    def wet_ratio(self) -> float:
        return self.ratio(wet_days(self.days))

    @cached_property
    def explained(self) -> float:
        """The share of the variance in discharge that the curve explains within each period.

        Fitted levels alone would explain the differences between periods. Hand readings span few
        heads, so for them this is the squared correlation with the curve.
        """
        flow, period = self.days.discharge, np.unique(self.days.datum, return_inverse=True)[1]
        fitted = replace(self, withheld={}).predicted
        about_means = flow - (np.bincount(period, flow) / np.bincount(period))[period]
        errors = flow - fitted
        if self.by_hand:
            fitted = fitted - fitted.mean()
            errors = about_means - fitted * max(fitted @ about_means, 0) / (fitted @ fitted + 1e-30)
        return float(1 - errors @ errors / (about_means @ about_means + 1e-30))

    @property
    def least_explained(self) -> float:
        """The least `explained` that passes. It is lower for few readings, to allow for chance."""
        return LEAST_EXPLAINED - float(max(self.days.flowing.sum(), 1) ** -0.5)

    @property
    def passes(self) -> bool:
        return _is_acceptable(self.wet_ratio) and self.explained >= self.least_explained


def _is_acceptable(ratio: float) -> bool:
    return 1 / LARGEST_MISS <= ratio <= LARGEST_MISS


def wet_days(days: Readings) -> Mask:
    """Mark the wet days. Head alone would favour a low curve, and flow alone a high one."""
    wet = np.zeros(len(days), dtype=bool)
    for values in (days.above_outlet, days.discharge) if days.flowing.any() else ():
        wet |= values >= np.quantile(values[days.flowing], 1 - WET_SHARE)
    return wet


def hindcast(curve: FlowCurve, refit: Callable[[Sample], FlowCurve], sample: Sample) -> Hindcast:
    """Build the hindcast. `refit` fits the same estimator to a sample with years withheld."""
    days, withheld = sample.days, dict[int, FlowCurve]()
    years, counts = np.unique(days.years[wet_days(days)], return_counts=True)
    wet_years = years[counts >= FEWEST_WET_DAYS].tolist()
    for first in range(min(len(wet_years), MOST_REFITS) * (len(wet_years) >= FEWEST_WET_YEARS)):
        fold = wet_years[first::MOST_REFITS]
        with suppress(NoAnswerError):
            withheld |= dict.fromkeys(fold, refit(sample.without(fold)).estimate())
    capacity = sample.pairs.findings.adopted("capacity")
    return Hindcast(
        days,
        curve.estimate(),
        withheld,
        sample.steady_share,
        capacity.estimate if capacity else None,
        sample.by_hand,
    )


def _likely_cause(hindcast: Hindcast) -> str:
    observed, predicted = hindcast.days.discharge, hindcast.predicted
    held_back = predicted[observed < predicted / 4].sum() / max(predicted.sum(), 1e-30)
    unexplained = observed[predicted < observed / 4].sum() / max(observed.sum(), 1e-30)
    if max(held_back, unexplained) < 0.15:
        if hindcast.explained < hindcast.least_explained:
            return "Look for a pump, irrigation through the drains, or a well of another plot."
        return (
            "Look for a well that drifts, drains that clog, or flow that changes with the season."
        )
    if held_back > unexplained:
        return (
            "The drains often carry little while the water table is high, as behind a weir whose "
            "settings are missing, or in frost. Give outlet_depth, or exclude those periods."
        )
    return (
        "The drains often run while the water table is low, as with a pump, surface inlets or "
        "cracks, or a well that has shifted. Check the well, and exclude those periods."
    )


def check_hindcast(hindcast: Hindcast) -> Check:
    ratio, explained = hindcast.wet_ratio, hindcast.explained
    figures = (
        f"On the wet days the curve gives {ratio:.2f} times the observed discharge, and head "
        f"explains {max(explained, 0):.0%} of its variance."
    )
    validation = " Each wet year was predicted from the others." if hindcast.withheld else ""
    return judged(
        "Hindcast",
        not hindcast.passes,
        f"The curve does not reproduce the readings. {figures} {_likely_cause(hindcast)}",
        figures + validation,
        f"ratio {ratio:.2f}, R² = {explained:.2f}",
        f"{1 / LARGEST_MISS:.2f} to {LARGEST_MISS}, and at least {hindcast.least_explained:.2f}",
    ).refusing()


def check_head_observed(hindcast: Hindcast, head: float) -> Check | None:
    """Refuse a design whose head [m] lies far above all but the two highest readings."""
    highest = np.sort(hindcast.days.head[hindcast.days.flowing])[-FEWEST_WET_DAYS:]
    if head <= LARGEST_HEAD_RATIO * (supported := highest[0] if highest.size else 0):
        return None
    message = (
        f"The design's head of {head:.2f} m is far beyond the readings: fewer than "
        f"{FEWEST_WET_DAYS} lie above {supported:.2f} m. Record a wetter period."
    )
    return Check("Readings at the design head", "warning", message).refusing()


def check_at_design_head(hindcast: Hindcast, head: float) -> Check | None:
    """Check the hindcast on the days near a design's head [m]; None if they are too few."""
    near = np.abs(hindcast.days.head - head) <= NEAR * head
    near &= hindcast.days.outlet < hindcast.days.head / 2
    # A day or two of frost would outweigh a handful of others.
    if np.sum(near & ~hindcast.days.flowing) < FEWEST_WET_DAYS:
        near &= hindcast.days.flowing
    if near.sum() < FEWEST_WET_DAYS:
        return None
    ratio = hindcast.ratio(near)
    days = counted(int(near.sum()), "day" if hindcast.days.timed else "reading")
    figures = (
        f"On the {days} with a head near the design's {head:.2f} m, the curve gives "
        f"{min(ratio, 99):.2f} times the observed discharge."
    )
    return judged(
        "Hindcast at the design head",
        not _is_acceptable(ratio),
        f"{figures} Look at those days in the hindcast for frost, a weir or a faulty well.",
        figures,
        f"ratio {min(ratio, 99):.2f}",
        f"{1 / LARGEST_MISS:.2f} to {LARGEST_MISS}",
    ).refusing()


@dataclass(frozen=True, eq=False)
class PredictedDays:
    """Predicted discharge with its prediction interval [m/d]; NaN where the outlet is unknown.

    `fills` marks the predictions that may stand in for a reading.
    """

    days: Readings
    predicted: Floats
    lower: Floats
    upper: Floats
    fills: Mask


def _with_unpaired_days(paired: Readings, records: Records, sample: Sample) -> Readings:
    """Add the dates on which only the well was read."""
    well = records.head(sample.plot).with_dry_well()
    dates = np.setdiff1d(well.days // 1, paired.days // 1)
    head = _daily(well, dates)
    middles, head = dates[np.isfinite(head)] + 0.5, head[np.isfinite(head)]
    readings = sample.readings
    nearest = readings.take(np.searchsorted((readings.days[1:] + readings.days[:-1]) / 2, middles))
    unpaired = replace(
        nearest,
        days=middles,
        head=head - nearest.datum,
        discharge=_daily(records.series["discharge"], middles),
        use=np.full(middles.size, Use.UNPAIRED_OR_FLAGGED, dtype=np.uint8),
    )
    if sample.pairs.levels and sample.plot.drains.level != "fit":
        # A level that is fitted by year says nothing of another year.
        same_year = level_years(unpaired, sample.plot) == level_years(nearest, sample.plot)
        unpaired = replace(unpaired, period=np.where(same_year, nearest.period, -1))
    days = paired.joined(unpaired)
    crest = outlet_heights(records, sample.plot, days.days)[0]
    return days.with_crests(crest, sample.pairs.crest_drop)


def _daily(series: Series, days: Floats) -> Floats:
    return values_at(series, Series.of_intervals((days // 1).astype("datetime64[D]"), DAY))[0]


def predict_days(
    hindcast: Hindcast,
    levels: tuple[Level, ...],
    periods: Indices,
    sample: Sample,
    records: Records,
) -> PredictedDays:
    """Predict every day with a head. `periods` are those for which `levels` were fitted."""
    days = sample.readings if sample.by_hand else sample.readings.daily_means()
    days = days.take(np.isfinite(days.head))
    days = _with_unpaired_days(days, records, sample) if days.timed else days
    # In a period without a fitted level, the interval spans the levels of the other periods.
    heights, shifts = np.array([level.level for level in levels] or [0.0]), np.zeros(2)
    known = np.isin(days.period, periods) | (not levels)
    if not known.all():
        shifts = heights.mean() - np.quantile(heights, tail_probabilities(sample.confidence))[::-1]
    # Readings taken in recession miss the storms, but the days between them do not.
    unmetered = replace(hindcast, steady_share=1.0) if sample.in_recession else hindcast

    def predict(shift: float) -> Floats:
        at = days.head + shift * ~known, days.outlet, days.years
        return np.where(
            np.isnan(days.discharge), unmetered.predict_unmetered(*at), hindcast.predict(*at)
        )

    predicted, low, high = [predict(0)] * 3 if known.all() else map(predict, (0, *shifts))
    # The square root makes the errors of small and large flows more alike.
    roots = np.sqrt(hindcast.predicted), np.sqrt(hindcast.days.discharge)
    lower = np.sqrt(low) - prediction_half_widths(np.sqrt(low), *roots, sample.confidence)[0]
    upper = np.sqrt(high) + prediction_half_widths(np.sqrt(high), *roots, sample.confidence)[1]
    unknown = np.where(days.use == Use.OUTLET_UNKNOWN, np.nan, 0)
    lower, upper = lower.clip(0) ** 2 + unknown, upper**2 + unknown
    return PredictedDays(days, predicted + unknown, lower, upper, known & hindcast.passes)
