"""The datum that the hierarchical model gives: each period's drain level, and a weir's crest."""

from dataclasses import replace

import numpy as np

from drainfit.calibration.conductivity.result import Conductivity, CurveFit, Model
from drainfit.calibration.events.readings import Use
from drainfit.calibration.events.sample import Level, Sample
from drainfit.calibration.hindcast import Hindcast
from drainfit.config.plot import Plot
from drainfit.findings import Check, Findings, Parameter
from drainfit.records.result import design_level
from drainfit.stats import Estimate
from drainfit.stats.resampling import summary

# The least half-width of a level's interval [m], since the curve's shape can mimic a level.
LEVEL_PRECISION = 0.03
# A step in the well that moves the flow curve by less than this [m] does no harm.
HARMLESS_STEP = 0.05
# A level this far above the design level [m] is a warning. Twice as far, no spacing is advised.
HIGH_LEVEL = 0.15


def on_fitted_datum(sample: Sample, fit: CurveFit) -> Sample:
    """Count the heads from the fitted levels, and move the crest by its fitted offset."""
    assert fit.model is not None
    draws, periods, pairs = fit.model.fit.draws, fit.model.periods, sample.pairs
    crest = float(draws["crest"][0, 0])
    readings = sample.readings.with_crest_lower_by(crest)
    if pairs.levels:
        # A period without a window takes the mean level of the others.
        rough = np.array([level.level for level in pairs.levels])
        levels = np.full(rough.size, np.mean(rough[periods] + draws["level"][0]))
        levels[periods] = rough[periods] + draws["level"][0]
        readings = readings.above(levels - rough)
        unknown = readings.valid & ~np.isin(readings.period, periods)
        readings = readings.marked(unknown & readings.flowing, Use.LEVEL_UNKNOWN)
    return replace(sample, pairs=replace(pairs, readings=readings, crest_drop=crest))


def settled_levels(model: Model | None, sample: Sample) -> tuple[Level, ...]:
    """The level of each period that has a window. Without a model, the first guesses stand."""
    rough = sample.pairs.levels
    if not rough or model is None:
        return rough
    settled = []
    for number, shifts in zip(model.periods, model.fit.draws["level"].T, strict=True):
        fitted = summary(rough[number].level + shifts, sample.confidence).at_least(LEVEL_PRECISION)
        settled.append(
            replace(rough[number], level=fitted.value, lower=fitted.lower, upper=fitted.upper)
        )
    return tuple(settled)


def level_findings(soil: Conductivity, sample: Sample) -> Findings:
    model, method = soil.model, soil.fits.get("hierarchical", soil).method
    crest = _crest(model, method, sample) if model else None
    if not sample.pairs.levels:
        return Findings.of(_check_steps(soil.hindcast, sample), crest)
    hidden = None
    if sample.readings.controlled[sample.readings.flowing].all():
        message = (
            "All flow passed over the weir, which hides the drain level, so that was taken near "
            "drains.depth. Record some weeks with the weir open, or level the well against the "
            "drain."
        )
        hidden = Check("Fitted drain level", "warning", message)
    return Findings.of(_drain_level(model, method, sample), hidden, crest)


def _depth_of_datum(plot: Plot) -> float | None:
    """The depth of the level from which heads were counted before the fit [m]."""
    if plot.series and plot.series.water_level:
        known = plot.drains.depth and design_level(plot, "water_level") is not None
        return plot.drains.depth if known else plot.surface
    return plot.drains.depth


def _drain_level(model: Model | None, method: str, sample: Sample) -> Findings:
    """The rows for the depth at which flow starts, as the mean of the periods."""
    rough, plot = sample.pairs.levels, sample.plot
    if (depth := _depth_of_datum(plot)) is None:
        return Findings()
    rows, lines = [], [level for level in rough if level.segmented is not None]
    if model:
        fitted = [rough[number] for number in model.periods]
        depths = depth - np.array([level.level for level in fitted]) - model.fit.draws["level"]
        estimate = summary(depths.mean(axis=1), sample.confidence).at_least(LEVEL_PRECISION)
        note = "Depth at which the well reads when flow starts."
        if len(fitted) > 1:
            note += (
                f" Mean of {len(fitted)} periods, "
                f"from {depths[0].min():.2f} to {depths[0].max():.2f} m."
            )
        n = sum(level.readings for level in fitted)
        rows.append(Parameter.of("drain_level", method, estimate, n, True, note))
    if lines:
        mean = depth - float(np.mean([level.segmented or 0 for level in lines]))
        widths = [line.upper - line.lower for line in lines]
        half_width = float(np.linalg.norm(widths)) / 2 / len(lines)
        estimate = Estimate(mean, np.nan, mean - half_width, mean + half_width)
        n = sum(line.readings for line in lines)
        note = "Where a straight line reaches zero discharge."
        rows.append(Parameter.of("drain_level", "segmented", estimate, n, not model, note))
    return Findings.of(*rows, _check_offset(rows[0].estimate, plot) if rows else None)


def _check_offset(fitted: float, plot: Plot) -> Check | None:
    if not plot.drains.depth or abs(offset := fitted - plot.drains.depth) <= 0.1:
        return None
    message = (
        f"Flow starts with the well {abs(offset):.2f} m "
        f"{'below' if offset > 0 else 'above'} the design drain depth. "
        "The design takes that as an error of the well's datum; "
        f"if the drains really lie at {fitted:.2f} m, correct drains.depth."
    )
    if offset > -HIGH_LEVEL:
        return Check("Fitted drain level", "note", message)
    message += " If a weir or a high outlet holds the water there, the spacing is too wide."
    refuses = offset < -2 * HIGH_LEVEL and bool(plot.series and plot.series.water_table_depth)
    check = Check("Fitted drain level", "warning", message)
    return check.refusing() if refuses else check


def _crest(model: Model, method: str, sample: Sample) -> Findings:
    """The row for the crest's offset: how far under the weir's setting flow starts."""
    crests = sample.readings.crest[np.unique(model.windows.index)]
    if not crests.any():
        return Findings()
    draws = model.fit.draws["crest"][:, 0].clip(None, crests.max())
    offset = summary(draws, sample.confidence).at_least(LEVEL_PRECISION)
    note = "How far under the weir's setting the well stands when flow starts."
    row = Parameter.of("crest_offset", method, offset, int(np.count_nonzero(crests)), True, note)
    if abs(offset.value) <= 0.1:
        return Findings.of(row)
    message = (
        f"Flow over the weir starts with the well {abs(offset.value):.2f} m "
        f"{'below' if offset.value > 0 else 'above'} its setting, as on sloping land. "
        "The crest was fitted there, and that does not move the drain level."
    )
    return Findings.of(row, Check("Crest of the weir", "note", message))


def _check_steps(hindcast: Hindcast | None, sample: Sample) -> Check | None:
    """On the design level, check whether the flow at equal head confirms a step in the well."""
    if hindcast is None or not sample.readings.period.any():
        return None
    days, curve = hindcast.days.take(hindcast.days.flowing), hindcast.curve
    flows = days.discharge / hindcast.steady_share + curve.discharge(days.outlet)[0]
    offsets = days.head - np.interp(flows, curve.discharge(curve.heads)[0], curve.heads)
    levels = [np.median(offsets[days.period == period]) for period in np.unique(days.period)]
    name, shifts = "Steps in the level", "The well's level shifts suddenly (see flags.csv), "
    if len(levels) > 1 and np.ptp(levels) < HARMLESS_STEP:
        return Check(name, "note", shifts + "but the flow at equal head stays the same.")
    message = (
        "as when a sensor is put back at another depth. Correct it with dips, or set "
        "drains.level: fit to give each stretch its own datum."
    )
    return Check(name, "warning", shifts + message)
