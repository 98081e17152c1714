"""The positions of a scenario's sliders and the spacing at each, for templates/sliders.js."""

from itertools import takewhile
from typing import Any

import numpy as np

from drainfit.area.analysis import Analysis
from drainfit.arrays import Floats
from drainfit.design.what_if import LEAST_HEAD, SLIDER_METHODS, WhatIf
from drainfit.report.shown_units import Units

# Round discharges, in mm/d and in/d, and steps in depth, in m and ft.
_DISCHARGES = {
    "metric": (0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 15, 20, 25, 30, 40, 50),
    "us": (0.01, 0.02, 0.04, 0.0625, 0.1, 0.125, 0.1875, 0.25, 0.375, 0.5, 0.625, 0.75, 1, 1.5, 2),
}
_DEPTH_STEP = {"metric": 0.1, "us": 0.25}
# A depth moves so many steps each way, and fewer where each spacing must be solved singly.
STEPS, FEW_STEPS = 3, 2
# The discharge goes up and down by this factor.
DISCHARGE_FACTOR = 3.0


def _including(round_values: Floats, start: float) -> Floats:
    return np.sort(np.r_[round_values[~np.isclose(round_values, start, rtol=0.01)], start])


def _depths(start: float, step: float, steps: int) -> Floats:
    depths = step * (round(start / step) + np.arange(-steps, steps + 1, dtype=np.float64))
    return _including(depths[depths > 0], start)


def _within_method(
    what_if: WhatIf, start: float, discharge: float, table_depths: Floats, depths: Floats
) -> Floats:
    """Cut the drain depths back on each side to those at which a run adopts the same method."""

    def holds(depth: float) -> bool:
        # The conductivity above the drains may change with the water table.
        ends = table_depths[0], table_depths[table_depths <= depth - LEAST_HEAD].max(initial=0)
        return all(what_if.keeps_its_method(discharge, float(end), float(depth)) for end in ends)

    sides = depths[depths < start][::-1], depths[depths > start]
    return np.sort([start, *(depth for side in sides for depth in takewhile(holds, side))])


def slider_data(analysis: Analysis, name: str, units: Units) -> dict[str, Any] | None:
    """Return None for a scenario that is not one steady state, or whose method is too slow."""
    result, scenario, plot = analysis.scenarios[name], analysis.asked[name], analysis.plot
    row, demand, section = result.answer.adopted, result.demand, result.answer.cross_section
    if not (row and demand and section and (scenario.drain_depth or plot.drains.depth)):
        return None
    if result.answer.refused or plot.is_field:
        return None
    if scenario.seasons or row.method not in SLIDER_METHODS or demand.head[0] < LEAST_HEAD:
        return None
    calibration = analysis.calibration
    what_if = WhatIf(scenario, row.method, plot, calibration, analysis.confidence, analysis.seed)
    discharge, drain_depth = float(demand.discharge[0]), demand.drain.depth
    start = discharge, round(drain_depth - float(demand.head[0]), 9), drain_depth
    quick = row.method == "hooghoudt" and plot.soil is None
    feet, inches = units.factor("m"), 1000 * units.factor("mm/d")
    step, steps = _DEPTH_STEP[units.system] / feet, STEPS if quick else FEW_STEPS
    round_values = np.array(_DISCHARGES[units.system]) / inches
    round_values = round_values[
        (round_values >= discharge / DISCHARGE_FACTOR)
        & (round_values <= discharge * DISCHARGE_FACTOR)
    ]
    discharges = _including(round_values[:: 1 if quick else 2], discharge)
    table_depths, depths = _depths(start[1], step, steps), _depths(drain_depth, step, steps)
    axes = (
        discharges,
        table_depths,
        _within_method(what_if, drain_depth, discharges[-1], table_depths, depths),
    )
    spacings = np.round(feet * what_if.spacings(*axes), 3)
    curve, existing_depth = calibration.soil.curve, plot.drains.depth
    base, factors = section.layers[-1].bottom, (inches, feet, feet)
    return {
        "axes": [
            (axis * factor).round(5).tolist() for axis, factor in zip(axes, factors, strict=True)
        ],
        "start": [
            int(np.searchsorted(axis, value)) for axis, value in zip(axes, start, strict=True)
        ],
        "spacings": np.nan_to_num(spacings).tolist(),
        "units": [units.name("mm/d"), units.name("m")],
        "heads": curve and [feet * head for head in curve.observed],
        "existingDepth": existing_depth and feet * existing_depth,
        "base": feet * base if np.isfinite(base) and not section.base_assumed else None,
    }
