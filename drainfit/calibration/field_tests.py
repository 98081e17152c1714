"""Conductivity from auger holes, and drainable porosity from a retention curve."""

from dataclasses import dataclass

import numpy as np

from drainfit.arrays import Floats
from drainfit.config.calibration import Retention
from drainfit.findings import Check, Findings, Parameter
from drainfit.flow import soil_tests
from drainfit.records.result import AugerTest
from drainfit.stats.sample import geometric_mean

# A hole's readings are not consistent if their two halves differ in rate by more than this factor.
UNEVEN = 1.5


@dataclass(frozen=True)
class AugerResult:
    """The conductivity [m/d] from one hole."""

    hole: str
    method: str
    k: float | None
    note: str


def evaluate_field_tests(
    tests: list[AugerTest], curve: Retention | None, porosity: Parameter | None, confidence: float
) -> tuple[tuple[AugerResult, ...], Findings]:
    """Return each hole's K and the findings. The curve's μ is adopted only without `porosity`."""
    holes = tuple(
        _filled(test) if test.water_table_depth is None else _bailed(test, test.water_table_depth)
        for test in tests
    )
    checks = [
        Check("Auger holes", "note" if hole.k else "warning", f"Hole {hole.hole}: {hole.note}")
        for hole in holes
        if hole.note
    ]
    means = [_mean(holes, method, confidence) for method in ("auger_hole", "inverse_auger_hole")]
    return holes, Findings.of(*checks, *means, _retention(curve, not porosity) if curve else None)


def _is_uneven(seconds: Floats, heights: Floats) -> bool:
    """Whether the heights miss the straight line on semi-log paper that both methods need."""
    ends = [0, seconds.size // 2, -1]
    if (durations := np.diff(seconds[ends])).min() <= 0:
        return False
    rates = -np.diff(np.log(heights[ends])) / durations
    return bool(rates.max() > UNEVEN * rates.min())


def _bailed(test: AugerTest, table: float) -> AugerResult:
    drawdown, seconds = np.array(test.water_depths) - table, np.array(test.seconds)
    wet_depth = test.hole_depth - table
    # Once a quarter has come back, a funnel has formed around the hole.
    early = max(int(np.sum(np.cumsum(drawdown < 0.75 * drawdown[0]) == 0)) - 1, 1)
    if not (wet_depth >= drawdown[0] > drawdown[early] > 0 and seconds[early] > seconds[0]):
        note = "The water must rise, and stay between the bottom of the hole and the water table."
        return AugerResult(test.hole, "auger_hole", None, note)
    layer = test.impermeable_depth
    base = np.inf if layer is None else max(layer - test.hole_depth, 0)
    k = soil_tests.auger_hole(
        test.radius, wet_depth, drawdown[0], drawdown[early], seconds[early] - seconds[0], base
    )
    faults = {
        "the radius is not between 3 and 7 cm": not 0.03 <= test.radius <= 0.07,
        "the hole does not reach 0.2 to 2 m below the water table": not 0.2 <= wet_depth <= 2,
        "the drawdown is under a fifth of the wet depth": drawdown[[0, early]].mean()
        < wet_depth / 5,
        "over a quarter of the water had come back": drawdown[early] < 0.75 * drawdown[0],
        "the water did not rise evenly": _is_uneven(seconds[: early + 1], drawdown[: early + 1]),
    }
    unmet = "; ".join(fault for fault, applies in faults.items() if applies)
    note = f"The formula's conditions are not met: {unmet}." if unmet else ""
    return AugerResult(test.hole, "auger_hole", k, note)


def _filled(test: AugerTest) -> AugerResult:
    columns, seconds = test.hole_depth - np.array(test.water_depths), np.array(test.seconds)
    if columns.min() >= 0 and np.ptp(seconds) > 0:
        k = soil_tests.inverse_auger_hole(test.radius, seconds, columns)
        if k > 0:
            note = "The water did not fall evenly. Wet the soil for longer, and measure again."
            uneven = _is_uneven(seconds, columns + test.radius / 2)
            return AugerResult(test.hole, "inverse_auger_hole", k, note * uneven)
    note = "The water must fall and stay above the bottom; a bailed hole needs a water_table_depth."
    return AugerResult(test.hole, "inverse_auger_hole", None, note)


def _mean(holes: tuple[AugerResult, ...], method: str, confidence: float) -> Parameter | None:
    values = np.array([hole.k for hole in holes if hole.method == method and hole.k])
    if not values.size:
        return None
    mean, factor = geometric_mean(values, confidence)
    note = (
        f"Geometric mean; the geometric standard deviation is {factor:.2g}."
        if factor
        else "One hole."
    )
    return Parameter.of("k_auger_hole", method, mean, values.size, note=note)


def _retention(curve: Retention, adopt: bool) -> Parameter:
    suctions, contents = np.array(curve.curve).T
    value = soil_tests.drainable_porosity(suctions, contents, curve.from_depth, curve.to_depth)
    note = f"In equilibrium, for a fall from {curve.from_depth:g} to {curve.to_depth:g} m."
    n, adopted = len(suctions), adopt and value > 0
    return Parameter("drainable_porosity", "retention_curve", value, None, None, n, adopted, note)
