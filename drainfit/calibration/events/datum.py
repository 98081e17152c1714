"""The datum of the heads: whether the design drain level holds, and a first guess if not."""

from dataclasses import replace

import numpy as np

from drainfit.arrays import Indices, Mask
from drainfit.calibration.drain_shape import likely_equivalent_depth
from drainfit.calibration.events import thresholds
from drainfit.calibration.events.readings import Readings, Use
from drainfit.calibration.events.sample import Level
from drainfit.calibration.events.thresholds import FEWEST_FLOWING
from drainfit.config.plot import Plot
from drainfit.errors import counted, listing
from drainfit.findings import Check
from drainfit.stats import Estimate

# The design level is rejected if the well is below it in more than this share of the clear flows.
MOST_CONTRADICTIONS = 0.15
# It is a warning if the drains only start to run with the water table this far above them [m].
HIGHEST_ONSET = 0.1
# Heavy flow is implausible with the well this far under its level in light flow [m].
FAR_BELOW = 0.25


def _high_flow(readings: Readings) -> float:
    return float(np.quantile(readings.discharge[readings.flowing], 0.95))


def without_headless_flow(readings: Readings) -> tuple[Readings, Check | None]:
    """Mark heavy flow with the well far under the drains, as from ice in a meter.

    The well's datum is not yet known, so each year's light flows show where the drains lie. Flow
    that comes with the rain may be real, and is left to the fit.
    """
    if not readings.timed:
        return readings, None
    heavy = readings.flowing & (readings.discharge > 0.2 * _high_flow(readings))
    last_rain = np.maximum.accumulate(np.where(readings.supply > 0, readings.days, -np.inf))
    dry = readings.days - last_rain > 1.5
    headless, period = np.zeros(len(readings), dtype=bool), _periods(readings, readings.years)
    for in_period in (period == number for number in np.unique(period[heavy])):
        if (light := in_period & readings.flowing & ~heavy).sum() >= FEWEST_FLOWING:
            lowest = min(float(np.quantile(readings.head[light], 0.25)), 0) - FAR_BELOW
            headless |= in_period & heavy & dry & (readings.head < lowest)
    if not headless.any():
        return readings, None
    dates = np.unique(np.datetime_as_string(readings.times[headless], "D"))
    message = (
        f"On {counted(dates.size, 'day')} ({listing(dates.tolist())}) the meter shows heavy flow "
        "with the well far under the drains, as from ice in the meter or a faulty well. Those "
        "readings were not fitted. If the meter was wrong, exclude them from the totals too."
    )
    check = Check("Flow without head", "note", message)
    return readings.marked(headless, Use.FLOW_WITHOUT_HEAD), check


def _share_below(readings: Readings) -> float:
    """The share of the clear flows in which the well is below the design drain level.

    Flow with the well under a weir's crest does not contradict that level, since land may slope.
    """
    clear = readings.flowing & (readings.discharge > 0.1 * _high_flow(readings))
    return max(
        float(np.mean(readings.head[chosen] < -0.02))
        for chosen in (clear, clear & ~readings.controlled)
        if chosen.sum() >= min(FEWEST_FLOWING, clear.sum())
    )


def _onset(readings: Readings, equivalent_depth: float) -> float:
    """The head at which free drains start to run [m]; 0 if the record does not show it.

    It is extrapolated from the heads of two small flows, as the flow of a uniform soil would fall.
    """
    free = readings.take(readings.valid & ~readings.controlled)
    if free.flowing.sum() < 4 * FEWEST_FLOWING:
        return 0.0
    small = max(0.01 * _high_flow(free), float(np.quantile(free.discharge, 0.02)))
    if small > _high_flow(free) / 4:
        return 0.0
    lower, higher = np.quantile(free.head, [np.mean(free.discharge < n * small) for n in (1, 4)])
    power = 1 + max(higher, 1e-3) / (max(higher, 1e-3) + 2 * equivalent_depth)
    return float(lower - (higher - lower) / (4 ** (1 / power) - 1))


def choose_datum(readings: Readings, plot: Plot) -> tuple[str, float, Check | None]:
    """Return `design`, `fit` or `fit_by_year`, the well's possible datum error [m], and a check.

    A level is only fitted unasked where the drains run with the well under them. Flow that starts
    high may be real, and to count heads from there would set the new drains too far apart.
    """
    if (asked := plot.drains.level) in ("fit", "fit_by_year"):
        return str(asked), 0.0, None
    name, share = "Design drain level", _share_below(readings)
    figures = f"{share:.0%} contradict it", f"at most {MOST_CONTRADICTIONS:.0%}"
    if share > MOST_CONTRADICTIONS:
        message = f"In {share:.0%} of the clear flows the well is below drain level, so "
        if asked is None and readings.timed:
            message += "the level was fitted for each year. "
            message += "Set drains.level to confirm or overrule that."
            return "fit_by_year", 0.0, Check(name, "note", message, *figures)
        message += "the heads and the spacing are wrong. Set drains.level to fit or fit_by_year."
        return "design", 0.0, Check(name, "warning", message, *figures)
    if (onset := _onset(readings, likely_equivalent_depth(plot))) <= HIGHEST_ONSET:
        message = "Flow starts and stops at about the design drain level."
        return "design", 0.0, Check(name, "pass", message, *figures)
    message = (
        f"The drains only start to run with the well about {onset:.2f} m above them. The design "
        "takes that as real, as with a tight subsoil or a high outlet. If the well reads that much "
        "too shallow, the drains can lie further apart: level the well, or set drains.level to fit."
    )
    figures = f"flow starts at {onset:.2f} m", f"at most {HIGHEST_ONSET} m"
    return "design", onset * (asked is None), Check(name, "warning", message, *figures)


def level_years(readings: Readings, plot: Plot) -> Indices:
    """Each reading's year for `fit_by_year`: the calendar year, unless `year_start` is set."""
    return replace(readings, year_start=plot.calibration.year_start or 1).years


def _periods(readings: Readings, years: Indices | int) -> Indices:
    """Number the periods from zero. A new year or a step in the well begins a new one."""
    return np.unique(years * 100_000 + readings.period, return_inverse=True)[1]


def _flow_start(readings: Readings, chosen: Mask, confidence: float) -> Estimate | None:
    """The head above the outlet at which segmented regression lets flow start."""
    chosen = chosen & readings.valid
    # The highest flows may be held back by the pipe.
    lower = chosen & (readings.discharge < 0.85 * readings.discharge[readings.valid].max())
    start = thresholds.flow_start(readings, lower if lower.sum() > 30 else chosen, confidence)
    return start.estimate if start else None


def rough_crest_drop(readings: Readings, confidence: float) -> float:
    """A first guess at how far under a weir's setting the well stands when flow starts [m]."""
    start = _flow_start(readings, readings.controlled, confidence)
    return -start.value if start else 0.0


def _start_over_lowest_crest(readings: Readings, confidence: float) -> tuple[float, float] | None:
    """Return the head at which flow starts over a weir's lowest setting, and its height [m].

    Higher settings are added only as needed, since their offset at the well may be far larger.
    """
    settings = np.round(readings.crest, 1)
    for setting in np.unique(settings[readings.controlled & readings.flowing]):
        chosen = readings.controlled & (settings <= setting)
        if start := _flow_start(readings, chosen, confidence):
            crest = float(np.median(readings.crest[chosen & readings.flowing]))
            return start.value + crest, crest
    return None


def on_rough_levels(
    readings: Readings, years: Indices | int, design_known: bool, confidence: float
) -> tuple[Readings, tuple[Level, ...]]:
    """Count the heads from a first guess at each period's level. The levels may be empty.

    A new period begins where `years` change. Only free flow shows the level. A period without a
    clear level takes the median of the others.
    """
    period = _periods(readings, years)
    periods = [period == number for number in range(period.max() + 1)]
    onsets = [_flow_start(readings, rows & ~readings.controlled, confidence) for rows in periods]
    if any(onsets):
        usual = float(np.median([onset.value for onset in onsets if onset]))
    elif over_weir := _start_over_lowest_crest(readings, confidence):
        start, crest = over_weir
        # The design level stands, unless the drains run with the well even lower than that.
        usual = min(start, 0.0) if design_known else start - crest
    else:
        return readings, ()
    levels = []
    for rows, onset in zip(periods, onsets, strict=True):
        chosen = rows & readings.valid
        times = readings.times[chosen if chosen.any() else rows][[0, -1]]
        first, last = np.datetime_as_string(times, "D").tolist() if readings.timed else ("", "")
        level = onset.value if onset else usual
        half_width = min(onset.upper - onset.value, 1) if onset else 0
        interval = level - half_width, level + half_width
        levels.append(
            Level(first, last, int(chosen.sum()), level if onset else None, level, *interval)
        )
    starts = np.array([level.level for level in levels])
    return replace(readings, period=period).above(starts), tuple(levels)
