"""The figures of the hindcast: the wettest months in time, and all days against the prediction."""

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


def hindcast_figures(result: Calibration, confidence: float) -> list[Picture]:
    if result.predicted is None or result.soil.hindcast is None:
        return []
    (in_time, (left,)), (scatter, (right,)) = canvas(), canvas()
    _in_time(left, result.predicted, confidence)
    _against_observed(right, result.soil.hindcast)
    long = np.ptp(result.predicted.days.days) > SHOWN_DAYS
    part = f", in the wettest {SHOWN_DAYS} days" if long else ""
    return [
        finish(
            in_time,
            "hindcast",
            f"Discharge predicted from head alone, with the curve that designs{part}.",
        ),
        finish(
            scatter,
            "hindcast-scatter",
            "All that the soil alone governs. Points above the line would set the drains too far "
            "apart.",
        ),
    ]
