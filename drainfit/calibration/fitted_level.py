"""The drain level that the adopted curve gives, in each period and for the plot."""

from dataclasses import replace

import numpy as np

from drainfit.calibration import (
    conductivity,
)
from drainfit.calibration.readings import Readings
from drainfit.calibration.result import Parameter
from drainfit.calibration.work import Work
from drainfit.checks import Check
from drainfit.records.result import design_level
from drainfit.stats import Estimate, resampling

# No fitted level is better than this [m], however many readings it has.
LEVEL_PRECISION = 0.01


def on_curve_level(work: Work, fit: conductivity.Fit) -> Readings:
    """The readings with their heads above the level that the curve gives."""
    readings, shift = work.readings, np.zeros(len(work.result.levels) + 1)
    shift[np.unique(readings.period[fit.windows.middle])] = fit.curve.shifts[0]
    return replace(readings, head=readings.head - shift[readings.period])


def settle_levels(work: Work, fit: conductivity.Fit) -> None:
    """Move each period's level from the segmented line to the adopted curve."""
    result, readings = work.result, work.readings
    fitted = np.unique(readings.period[fit.windows.middle])
    draws = np.array([result.levels[number].segmented for number in fitted]) + fit.curve.shifts
    work.readings = on_curve_level(work, fit)
    segmented = [result.levels[number] for number in fitted]
    for column, number in enumerate(fitted):
        found = resampling.summary(draws[:, column], work.confidence).at_least(LEVEL_PRECISION)
        result.levels[number] = replace(
            result.levels[number], level=found.value, lower=found.lower, upper=found.upper
        )
    depth = work.plot.drains.depth
    if depth is None or design_level(work.plot, work.records.level_name) is None:
        depth = work.plot.surface if work.records.level_name == "water_level" else None
    if depth is None:
        return
    found = resampling.summary(depth - draws.mean(axis=1), work.confidence).at_least(
        LEVEL_PRECISION
    )
    note = "Depth at which the well reads when flow starts."
    if fitted.size > 1:
        note += (
            f" Mean of {fitted.size} periods, "
            f"from {depth - draws[0].max():.2f} to {depth - draws[0].min():.2f} m."
        )
    n = sum(level.readings for level in segmented)
    mean = float(np.mean([level.segmented for level in segmented]))
    reach = (
        float(np.sqrt(sum((level.upper - level.lower) ** 2 / 4 for level in segmented)))
        / fitted.size
    )
    by_line = Estimate(depth - mean, np.nan, depth - mean - reach, depth - mean + reach)
    method = "storm_balance" if fit.windows.integrated else "recession_fit"
    result.parameters += [
        Parameter.of("drain_level", method, found, n, True, note),
        Parameter.of(
            "drain_level",
            "segmented",
            by_line,
            n,
            note="Where a straight line reaches zero discharge.",
        ),
    ]
    if work.plot.drains.depth and abs(offset := found.value - work.plot.drains.depth) > 0.1:
        result.checks.append(
            Check(
                "Fitted drain level",
                "warning" if offset < -0.15 else "note",
                f"Flow starts with the well {abs(offset):.2f} m "
                f"{'below' if offset > 0 else 'above'} the design drain depth. "
                "The design takes that as an error of the well's datum; "
                f"if the drains really lie at {found.value:.2f} m, correct drains.depth"
                + (", since the spacing is then too wide." if offset < 0 else "."),
            )
        )
