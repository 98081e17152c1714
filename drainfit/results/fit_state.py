"""What the calibration and the design hand on; apart, so that reading need not load them."""

from dataclasses import dataclass, field

from drainfit.calibration.result import Calibration
from drainfit.design.result import ScenarioResult


@dataclass(frozen=True)
class Calibrated:
    error: str = ""
    calibration: Calibration = field(default_factory=Calibration)


@dataclass(frozen=True)
class Designed:
    error: str = ""
    scenarios: list[ScenarioResult] = field(default_factory=list)
