"""Each day's discharge, predicted from its head alone with the flow curve that designs."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from drainfit.arrays import Floats, Mask
from drainfit.calibration.conductivity.flow_curve import FlowCurve
from drainfit.calibration.events.readings import Readings
from drainfit.calibration.events.sample import Sample
from drainfit.errors import NoAnswerError, counted
from drainfit.findings import Check, judged

# The wet days are this share of those with flow: the highest by head, and the highest by flow.
WET_SHARE = 0.2
# A year with so many wet days is predicted from the others, if there are so many such years.
FEWEST_WET_DAYS, FEWEST_WET_YEARS = 3, 3
# Of more wet years than this, several are withheld at a time, or the work would go as their square.
MOST_REFITS = 10
# A curve that is off by this factor in discharge is off by about 1.3 in spacing.
LARGEST_MISS = 1.5
LEAST_EXPLAINED = 0.4
# The days near a design's head lie within this share of it.
NEAR = 0.2
# No spacing is recommended for over this multiple of the head that a few days reached.
FARTHEST = 2.5


@dataclass(frozen=True, eq=False)
class Hindcast:
    """`days` are those that the soil alone governs, and `predicted` their discharge [m/d].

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
        """No fit has seen these days, so their own year need not be withheld, and may correct them.

        Its measured over its predicted total does so, drawn towards that of all years.
        """
        plain = replace(self, withheld={})
        flows = plain.predict(head, outlet, years)
        if self.withheld:
            totals = np.array([self.days.discharge, plain.predicted])
            half_a_year = totals.sum(axis=1) / (2 * np.unique(self.days.years).size)
            for year in np.unique(years):
                measured, predicted = totals @ (self.days.years == year) + half_a_year
                flows[years == year] *= measured / max(predicted, 1e-30)
        return flows.clip(0, self.capacity)

    def ratio(self, chosen: Mask) -> float:
        """Predicted over observed discharge on these days."""
        return float(self.predicted[chosen].sum() / max(self.days.discharge[chosen].sum(), 1e-9))

    @property
    def wet_ratio(self) -> float:
        return self.ratio(wet_days(self.days))

    @cached_property
    def explained(self) -> float:
        """The share of the variance in discharge that the curve explains, within each period.

        A level for each period would otherwise explain the differences between them by itself. A
        few hand readings span so little that only their correlation with the curve is asked for.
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
        """Few readings may fall short by chance."""
        return LEAST_EXPLAINED - float(max(self.days.flowing.sum(), 1) ** -0.5)

    @property
    def passes(self) -> bool:
        return _within(self.wet_ratio) and self.explained >= self.least_explained


def _within(ratio: float) -> bool:
    return 1 / LARGEST_MISS <= ratio <= LARGEST_MISS


def wet_days(days: Readings) -> Mask:
    """By head alone they would favour a low curve, and by flow alone a high one."""
    wet = np.zeros(len(days), dtype=bool)
    for values in (days.above_outlet, days.discharge) if days.flowing.any() else ():
        wet |= values >= np.quantile(values[days.flowing], 1 - WET_SHARE)
    return wet


def hindcast(curve: FlowCurve, refit: Callable[[Sample], FlowCurve], sample: Sample) -> Hindcast:
    """`refit` gives the estimator's curve for a part of the sample."""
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


def _likely_cause(found: Hindcast) -> str:
    observed, predicted = found.days.discharge, found.predicted
    held_back = predicted[observed < predicted / 4].sum() / max(predicted.sum(), 1e-30)
    unexplained = observed[predicted < observed / 4].sum() / max(observed.sum(), 1e-30)
    if max(held_back, unexplained) < 0.15:
        if found.explained < found.least_explained:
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


def check_hindcast(found: Hindcast) -> Check:
    ratio, explained = found.wet_ratio, found.explained
    figures = (
        f"On the wet days the curve gives {ratio:.2f} times the observed discharge, and head "
        f"explains {max(explained, 0):.0%} of its variation."
    )
    how = " Each wet year was predicted from the others." if found.withheld else ""
    return judged(
        "Hindcast",
        not found.passes,
        f"The fit misses its own readings. {figures} {_likely_cause(found)}",
        figures + how,
        f"ratio {ratio:.2f}, R² = {explained:.2f}",
        f"{1 / LARGEST_MISS:.2f} to {LARGEST_MISS}, and at least {found.least_explained:.2f}",
    ).refusing()


def check_support(found: Hindcast, head: float) -> Check | None:
    """A design's head [m] must not lie far above all but the highest reading or two."""
    highest = np.sort(found.days.head[found.days.flowing])[-FEWEST_WET_DAYS:]
    if head <= FARTHEST * (supported := highest[0] if highest.size else 0):
        return None
    message = (
        f"The design's head of {head:.2f} m is far beyond the readings: fewer than "
        f"{FEWEST_WET_DAYS} lie above {supported:.2f} m. Record a wetter period."
    )
    return Check("Readings at the design head", "warning", message).refusing()


def check_near(found: Hindcast, head: float) -> Check | None:
    """On the days near a design's head [m], if there are enough."""
    near = np.abs(found.days.head - head) <= NEAR * head
    near &= found.days.outlet < found.days.head / 2
    # A day or two of frost would outweigh a handful of others.
    if np.sum(near & ~found.days.flowing) < FEWEST_WET_DAYS:
        near &= found.days.flowing
    if near.sum() < FEWEST_WET_DAYS:
        return None
    ratio = found.ratio(near)
    days = counted(int(near.sum()), "day" if found.days.timed else "reading")
    figures = (
        f"On the {days} with a head near the design's {head:.2f} m, the curve gives "
        f"{min(ratio, 99):.2f} times the observed discharge."
    )
    return judged(
        "Hindcast at the design head",
        not _within(ratio),
        f"{figures} Look at those days in the hindcast for frost, a weir or a faulty well.",
        figures,
        f"ratio {min(ratio, 99):.2f}",
        f"{1 / LARGEST_MISS:.2f} to {LARGEST_MISS}",
    ).refusing()
