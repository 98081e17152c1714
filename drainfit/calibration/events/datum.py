"""The drain level as the well sees it."""

from dataclasses import replace

import numpy as np

from drainfit.arrays import Indices, Mask
from drainfit.calibration.drain_shape import likely_equivalent_depth
from drainfit.calibration.events import thresholds
from drainfit.calibration.events.readings import Readings, Use
from drainfit.calibration.events.result import Level
from drainfit.calibration.events.thresholds import FEWEST_FLOWING
from drainfit.config.plot import Plot
from drainfit.errors import counted, listing
from drainfit.findings import Check
from drainfit.stats import Estimate

# The design level is in doubt if more than this share of the clear flows contradicts it.
MOST_CONTRADICTIONS = 0.15
# A water table that must rise this far over the drains [m] before they run is warned of.
HIGHEST_ONSET = 0.1
# No drain runs hard with the well this far [m] under where it stands in light flow.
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
    found, period = np.zeros(len(readings), dtype=bool), _periods(readings, readings.years)
    for own in (period == number for number in np.unique(period[heavy])):
        if (light := own & readings.flowing & ~heavy).sum() >= FEWEST_FLOWING:
            lowest = min(float(np.quantile(readings.head[light], 0.25)), 0) - FAR_BELOW
            found |= own & heavy & dry & (readings.head < lowest)
    if not found.any():
        return readings, None
    dates = np.unique(np.datetime_as_string(readings.times[found], "D"))
    message = (
        f"On {counted(dates.size, 'day')} ({listing(dates.tolist())}) the meter shows heavy flow "
        "with the well far under the drains, as from ice in the meter or a faulty well. Those "
        "readings were not fitted. If the meter was wrong, exclude them from the totals too."
    )
    check = Check("Flow without head", "note", message)
    return readings.marked(found, Use.FLOW_WITHOUT_HEAD), check


def _share_below(readings: Readings) -> float:
    """Of the clear flows, that with the well below the design drain level.

    Flow with the well under a weir's crest says nothing against it: the land may slope.
    """
    clear = readings.flowing & (readings.discharge > 0.1 * _high_flow(readings))
    return max(
        float(np.mean(readings.head[own] < -0.02))
        for own in (clear, clear & ~readings.controlled)
        if own.sum() >= min(FEWEST_FLOWING, clear.sum())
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
    """`design`, `fit` or `fit_by_year`; how much too shallow the well may then read [m]; and
    what the records say of the design level.

    A level is only fitted unasked where the drains run with the well under them. Flow that starts
    high may be real, and to count heads from there would set the new drains too far apart.
    """
    if (asked := plot.drains.level) in ("fit", "fit_by_year"):
        return str(asked), 0.0, None
    name, share = "Design drain level", _share_below(readings)
    figures = f"{share:.0%} contradict it", f"at most {MOST_CONTRADICTIONS:.0%}"
    if share > MOST_CONTRADICTIONS:
        how = f"The drains run in {share:.0%} of clear flows with the well below drain level, so "
        if asked is None and readings.timed:
            how += "the level was fitted for each year. "
            how += "Set drains.level to confirm or overrule that."
            return "fit_by_year", 0.0, Check(name, "note", how, *figures)
        how += "heads are wrong, and the spacing with them. Set drains.level to fit or fit_by_year."
        return "design", 0.0, Check(name, "warning", how, *figures)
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
    """Wells are hung by the calendar, and not by the month that drains least."""
    return replace(readings, year_start=plot.calibration.year_start or 1).years


def _periods(readings: Readings, years: Indices | int) -> Indices:
    """The stretches of each year between the well's steps, numbered from zero."""
    return np.unique(years * 100_000 + readings.period, return_inverse=True)[1]


def _flow_start(readings: Readings, chosen: Mask, confidence: float) -> Estimate | None:
    """The head above the outlet at which segmented regression lets flow start."""
    chosen = chosen & readings.valid
    # The highest flows may be held back by the pipe.
    lower = chosen & (readings.discharge < 0.85 * readings.discharge[readings.valid].max())
    found = thresholds.flow_start(readings, lower if lower.sum() > 30 else chosen, confidence)
    return found.estimate if found else None


def rough_crest_drop(readings: Readings, confidence: float) -> float:
    """How far under a weir's crest the well stands when flow starts."""
    start = _flow_start(readings, readings.controlled, confidence)
    return -start.value if start else 0.0


def _start_over_lowest_crest(readings: Readings, confidence: float) -> tuple[float, float] | None:
    """The head at which flow starts under the lowest setting of a weir that shows it, and that
    setting's height [m].

    A higher setting says less of the drains, since the well may see its crest far lower.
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
    """Heads above a first guess at each period's level; no levels if no period shows one.

    A new period begins where `years` change. Only free flow shows the level. A period without a
    clear one starts from that of the others.
    """
    period = _periods(readings, years)
    periods = [period == number for number in range(period.max() + 1)]
    lines = [_flow_start(readings, own & ~readings.controlled, confidence) for own in periods]
    if any(lines):
        usual = float(np.median([line.value for line in lines if line]))
    elif found := _start_over_lowest_crest(readings, confidence):
        start, crest = found
        # The design level stands, unless the drains run with the well even lower than that.
        usual = min(start, 0.0) if design_known else start - crest
    else:
        return readings, ()
    levels = []
    for own, line in zip(periods, lines, strict=True):
        chosen = own & readings.valid
        times = readings.times[chosen if chosen.any() else own][[0, -1]]
        first, last = np.datetime_as_string(times, "D").tolist() if readings.timed else ("", "")
        level, half = (line.value, min(line.upper - line.value, 1)) if line else (usual, 0)
        limits = level - half, level + half
        levels.append(
            Level(first, last, int(chosen.sum()), level if line else None, level, *limits)
        )
    starts = np.array([level.level for level in levels])
    return replace(readings, period=period).above(starts), tuple(levels)
