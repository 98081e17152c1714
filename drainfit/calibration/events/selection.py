"""The selection of readings: from two series to pairs, each marked with its `Use`."""

import numpy as np

from drainfit.calibration.events.datum import (
    choose_datum,
    level_years,
    on_rough_levels,
    rough_crest_drop,
    without_headless_flow,
)
from drainfit.calibration.events.readings import Readings, Use, paired_readings
from drainfit.calibration.events.sample import Level, Pairs
from drainfit.calibration.events.storms import separate_storms
from drainfit.calibration.events.thresholds import without_capacity_flow
from drainfit.config.plot import Plot
from drainfit.findings import Findings
from drainfit.records.result import Records, design_level

# A dated record with fewer flowing readings than this, a day or so apart, was read by hand.
FEWEST_CONTINUOUS = 30
_NO_LEVEL = (
    "Discharge does not rise with the water table clearly enough to fit the drain level. "
    "Check that both series are of one plot, or set drains.level: design."
)


def select_pairs(records: Records, plot: Plot, confidence: float) -> Pairs:
    """Pair the series, find the storms and the drain level, and mark the flow at capacity."""
    drains, settings = plot.drains, plot.calibration.events
    readings = paired_readings(records, plot)
    if reason := _lack_of_flow(readings, records, settings.least_flow):
        return Pairs(readings, insufficient=reason)
    readings, headless = without_headless_flow(readings)
    datum, datum_error, datum_check = choose_datum(readings, plot)
    checks = [headless, datum_check]

    by_hand, storms = True, None
    if readings.timed and plot.calibration.readings != "all":
        by_hand = bool(readings.receding.sum() < FEWEST_CONTINUOUS and readings.step >= 0.4)
        readings, storms, storm_check = separate_storms(readings, records, settings, by_hand)
        checks.append(storm_check)

    levels: tuple[Level, ...] = ()
    if datum != "design":
        years = level_years(readings, plot) if datum == "fit_by_year" else 0
        known = design_level(plot, records.level_name) is not None
        readings, levels = on_rough_levels(readings, years, known, confidence)
        if not levels:
            return Pairs(readings, Findings.of(*checks), insufficient=_NO_LEVEL)
    drop = rough_crest_drop(readings, confidence)
    readings = readings.with_crest_lower_by(drop)

    capacity = None
    if drains.capacity or not by_hand:
        readings, capacity = without_capacity_flow(
            readings, drains.capacity, settings.capacity_share, confidence
        )
    are_means = readings.timed and bool(records.series["discharge"].lengths.any())
    findings = Findings.of(*checks, capacity)
    return Pairs(readings, findings, storms, levels, drop, by_hand, are_means, datum_error)


def _lack_of_flow(readings: Readings, records: Records, least_flow: float) -> str:
    """Explain why no pair has flow, or return an empty string if one has."""
    for name in ("discharge", records.level_name):
        if not records.series[name].good.any():
            return f"{name} has no usable reading: all are missing or flagged."
    if readings.flowing.any():
        return ""
    discharge = records.series["discharge"]
    if discharge.values[discharge.good].max() < least_flow:
        return (
            "No drainage events: the drains never ran, so the soil cannot be calibrated. Add "
            "records of a wet period, or check the unit of discharge."
        )
    reasons = np.bincount(readings.use[readings.use > Use.NO_FLOW], minlength=len(Use))
    commonest = Use(int(reasons.argmax()) or Use.UNPAIRED_OR_FLAGGED)
    return (
        "No drainage events with a usable water table: while the drains ran, readings were left "
        f"out, mostly as {commonest.name.lower().replace('_', ' ')}. Add records of a wet period."
    )
