"""Breakpoints of discharge on head: the start of flow, a permeable layer and the capacity."""

from dataclasses import dataclass

import numpy as np

from drainfit.arrays import Floats, Indices, Mask
from drainfit.calibration.events.readings import Readings, Use, blocks
from drainfit.errors import NoAnswerError
from drainfit.findings import Check, Findings, Parameter
from drainfit.stats import Estimate, Segmented, segmented
from drainfit.stats.resampling import jackknife

FEWEST_FLOWING = 5


@dataclass(frozen=True)
class Threshold:
    """A segmented fit, and the quantity taken from it with a jackknife interval over blocks."""

    fit: Segmented
    estimate: Estimate


def _thinned(readings: Readings, chosen: Mask) -> tuple[Floats, Floats, Indices]:
    """Return head, discharge and block, as six-hour means if the record is long."""
    head, flow = readings.above_outlet[chosen], readings.discharge[chosen]
    block = blocks(readings, chosen)
    if head.size <= 2000:
        return head, flow, block
    _, first, spell = np.unique(
        readings.days[chosen] // 0.25, return_index=True, return_inverse=True
    )
    counts = np.bincount(spell)
    return np.bincount(spell, head) / counts, np.bincount(spell, flow) / counts, block[first]


def flow_start(readings: Readings, chosen: Mask, confidence: float) -> Threshold | None:
    """The head at which the sloping line of a fit with a plateau at low heads reaches zero."""
    head, flow, groups = _thinned(readings, chosen)
    if np.sum(readings.flowing[chosen]) < FEWEST_FLOWING:
        return None

    def fit(keep: Mask) -> Segmented:
        line = segmented(head[keep], flow[keep], "plateau_then_slope", confidence=confidence)
        if line.right_slope.value <= 0:
            raise NoAnswerError
        return line

    def start(keep: Mask) -> float:
        line = fit(keep)
        return -line.right_intercept / line.right_slope.value

    try:
        whole = fit(np.ones(head.size, dtype=bool))
        if whole.right_slope.lower <= 0 and np.isfinite(whole.right_slope.lower):
            return None
        return Threshold(whole, jackknife(start, groups, confidence))
    except NoAnswerError:
        return None


def _top_cluster(readings: Readings, top: float) -> tuple[Floats, Indices]:
    """Return the flows in a narrow top band and their storms, if they cluster there.

    Storms reach the capacity at many heads, which hides the plateau. But a free recession spends
    longer at each lower rate, so its readings never cluster at the highest.
    """
    flow = np.where(readings.use == Use.PONDING, np.nan, readings.discharge)

    def band(rate: float) -> Mask:
        return np.abs(flow / rate - 1) < 0.05

    rate = max(top * np.linspace(0.85, 1, 16), key=lambda rate: band(rate).sum())
    clustered = band(rate) & (
        band(rate).sum() > 1.3 * max(band(0.7 * rate).sum(), band(0.8 * rate).sum(), 4)
    )
    return flow[clustered], np.cumsum(np.diff(readings.days[clustered], prepend=-np.inf) > 3)


def capacity(readings: Readings, confidence: float) -> Threshold | None:
    """The discharge at which flow stops rising with head [m/d], if the record shows one."""
    chosen = readings.flowing | (readings.use == Use.PONDING)
    if chosen.sum() < 12:
        return None
    top = np.sort(readings.discharge[chosen])[-max(2, int(chosen.sum()) // 1000)]
    head, flow, groups = _thinned(readings, chosen & (readings.discharge > 0.3 * top))
    try:
        fit = segmented(head, flow, "slope_then_plateau", confidence=confidence, min_points=4)
    except NoAnswerError:
        return None
    beyond = head >= fit.breakpoint
    level = float(np.median(flow[beyond]))
    # In a storm or two the flow may merely lag behind the well, so their plateau must be the top.
    least_share = 0.85 if np.unique(groups[beyond]).size >= 3 else 0.9
    is_plateau = (
        beyond.sum() >= 4
        and np.mean(np.abs(flow[beyond] / level - 1) < 0.08) >= 0.55
        and level > least_share * top
    )
    # If the pipe did not limit the flow, the line would rise well above the plateau at these heads.
    overshoot = fit.left_slope.value * (np.quantile(head[beyond], 0.8) - fit.breakpoint) / level
    if is_plateau and overshoot > 0.15:
        flow, groups = flow[beyond], groups[beyond]
    else:
        flow, groups = _top_cluster(readings, top)
        if groups.max(initial=0) < 3:
            return None
    plateau = jackknife(lambda keep: float(np.median(flow[keep])), groups, confidence)
    # A median of nearly equal readings hardly moves, but no meter is better than a percent.
    return Threshold(fit, plateau.at_least(0.01 * plateau.value))


def permeable_layer(readings: Readings, confidence: float) -> Threshold | None:
    """The head above which discharge climbs faster than one uniform soil allows."""
    chosen = readings.receding | (readings.use == Use.EARLY_RECESSION)
    head, flow, groups = _thinned(readings, chosen)
    if head.size < 12:
        return None

    def fit(keep: Mask) -> Segmented:
        return segmented(head[keep], flow[keep], confidence=confidence, min_points=4)

    try:
        broken = fit(np.ones(head.size, dtype=bool))
    except NoAnswerError:
        return None
    smooth = np.sum((flow - np.polyval(np.polyfit(head, flow, 2), head)) ** 2)
    steeper = broken.right_slope.lower > 1.5 * max(broken.left_slope.upper, 0)
    # The broken line must beat a parabola by more than chance, with each block as one observation.
    gain = (smooth - broken.sse) / max(broken.sse, 1e-30) * (groups.max() + 1)
    if not (steeper and gain > 7 and broken.breakpoint > 0.1):
        return None
    return Threshold(broken, jackknife(lambda keep: fit(keep).breakpoint, groups, confidence))


def without_capacity_flow(
    readings: Readings, given: float | None, share: float, confidence: float
) -> tuple[Readings, Findings]:
    """Mark the flows above `share` of the capacity, which is `given` or else fitted."""
    rows = []
    if top := capacity(readings, confidence):
        note = "Discharge stops rising with head at this rate."
        rows.append(
            Parameter.of("capacity", "segmented", top.estimate, top.fit.n, given is None, note)
        )
    if given is not None:
        rows.append(Parameter("capacity", "given", given, None, None, 0, True))
    if not rows:
        return readings, Findings()
    limit = rows[-1].estimate
    full = readings.discharge >= share * limit
    message = (
        f"The pipe carries at most {limit * 1000:.1f} mm/d. The {int(full.sum()):,} readings "
        "near that rate do not depend on the soil, and were left out."
    )
    findings = Findings.of(*rows, Check("Capacity", "note", message))
    return readings.marked(full, Use.AT_CAPACITY), findings
