"""Steady discharge against the water table, for a plot's drains as they lie."""

from dataclasses import dataclass

import numpy as np

from drainfit.arrays import Floats
from drainfit.calibration.conductivity.flow_curve import FlowCurve
from drainfit.calibration.result import Calibration
from drainfit.config.plot import Plot

# Drains of unknown depth are put so deep [m], or deeper if the heads observed ask for it.
ASSUMED_DEPTH = 1.0


@dataclass(frozen=True)
class Relation:
    """Heads count from `depth` [m], at which flow starts. `cautions` are sentences in ASCII."""

    curve: FlowCurve
    depth: float
    capacity: float | None
    cautions: list[str]

    @property
    def observed(self) -> tuple[float, float]:
        """The lowest and highest head [m], up to the soil surface."""
        low, high = self.curve.observed
        return min(low, self.depth / 2) if low >= self.depth else low, min(high, self.depth)

    def discharge(self, head: Floats) -> Floats:
        """In m/d."""
        return self.curve.discharge(head)[0].clip(0, self.capacity)


def relation_of(plot: Plot, calibration: Calibration) -> Relation | None:
    if (curve := calibration.soil.curve) is None:
        return None
    level, capacity = calibration.adopted("drain_level"), calibration.adopted("capacity")
    depth, cautions = level.estimate if level else plot.drains.depth, []
    if any(check.refuses for check in calibration.findings.checks):
        cautions.append("The curve did not pass its checks. Read the warnings before you use it.")
    if abs((ratio := calibration.soil.wet_ratios.get(calibration.soil.estimator, 1)) - 1) > 0.2:
        cautions.append(f"On the wettest days the curve gives {ratio:.2f} times the measured flow.")
    if depth is None or depth < 0.1:
        depth = max(ASSUMED_DEPTH, float(np.ceil(10 * curve.observed[1] + 1)) / 10)
        cautions.append(
            f"The depth of the drains is not known, so {depth:.2f} m is assumed. "
            "Give drains.depth and run drainfit again."
        )
    elif level:
        cautions.append(f"The drains are put at {depth:.2f} m, where the fit found flow to start.")
    if plot.series and plot.series.outlet_depth:
        cautions.append("The drains run freely here: the weir of this plot is left out.")
    most = capacity.estimate if capacity else plot.drains.capacity
    return Relation(curve.estimate(), round(depth, 3), most, cautions)
