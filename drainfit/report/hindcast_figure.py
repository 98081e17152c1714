"""The figure of the hindcast: the wettest months in time, and all days against their prediction."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

from drainfit.calibration.hindcast import Hindcast, wet_days
from drainfit.calibration.predicted_days import PredictedDays
from drainfit.calibration.result import Calibration
from drainfit.report.style import BLACK, BLUE, GREY, ORANGE, Picture, canvas, dots, finish

# So many days can be told apart in the figure.
SHOWN_DAYS = 150


def _in_time(axes: Axes, found: PredictedDays, confidence: float) -> None:
    days = found.days
    drained = np.r_[0, np.cumsum(np.nan_to_num(days.discharge + 0 * found.predicted))]
    ends = np.searchsorted(days.days, days.days + SHOWN_DAYS)
    first = int(np.argmax(drained[ends] - drained[:-1]))
    shown = slice(first, ends[first])
    # A line must not bridge a gap in the record.
    gaps = np.flatnonzero(np.diff(days.days[shown]) > 2.5 * days.step) + 1
    time = days.days[shown] if days.timed else np.arange(len(days))[shown] + 1.0
    time = np.insert(time, gaps, time[gaps])
    observed, predicted, lower, upper = (
        np.insert(1000 * values[shown], gaps, np.nan)
        for values in (days.discharge, found.predicted, found.lower, found.upper)
    )
    axes.fill_between(
        time, lower, upper, color=BLUE, alpha=0.18, lw=0, label=f"{confidence:.0%} band"
    )
    axes.plot(time, predicted, color=BLUE, lw=1.1, label="Predicted")
    axes.plot(time, observed, "o", color=BLACK, ms=2.2, label="Observed")
    axes.set(ylabel="Discharge (mm/d)", ylim=(0, None), xlabel="" if days.timed else "Reading")
    if days.timed:
        axes.xaxis.set_major_locator(locator := AutoDateLocator(minticks=3, maxticks=7))
        axes.xaxis.set_major_formatter(ConciseDateFormatter(locator))


def _against_observed(axes: Axes, found: Hindcast) -> None:
    observed, predicted, wet = (
        1000 * found.days.discharge,
        1000 * found.predicted,
        wet_days(found.days),
    )
    dots(
        axes, observed[~wet], predicted[~wet], "Other days" if found.days.timed else "Others", GREY
    )
    dots(axes, observed[wet], predicted[wet], "Wet days" if found.days.timed else "Wettest", ORANGE)
    top = 1.05 * max(observed.max(), predicted.max())
    axes.plot([0, top], [0, top], color=BLACK, lw=0.8)
    axes.set(xlabel="Observed (mm/d)", ylabel="Predicted (mm/d)", xlim=(0, top), ylim=(0, top))
    axes.locator_params(nbins=5, steps=[1, 2, 5, 10])


def hindcast_figure(result: Calibration, confidence: float) -> Picture:
    assert result.predicted is not None and result.soil.hindcast is not None
    figure, (left,) = canvas(width=9.2, height=3.3, top=0.35)
    box = left.get_position()
    left.set_position((box.x0, box.y0, 0.56, box.height))
    left.yaxis.set_label_coords(-0.09, 0.5)
    _in_time(left, result.predicted, confidence)
    _against_observed(figure.add_axes((0.71, box.y0, 0.275, box.height)), result.soil.hindcast)
    part = (
        f"the wettest {SHOWN_DAYS} days"
        if np.ptp(result.predicted.days.days) > SHOWN_DAYS
        else "the record"
    )
    caption = (
        f"Discharge predicted from head alone, with the curve that designs. Left: {part}. "
        "Right: all that the soil alone governs. "
        "Points above the line would set the drains too far apart."
    )
    return finish(figure, "hindcast", caption)
