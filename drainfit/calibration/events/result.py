"""The pairs as they are handed to the fits."""

from dataclasses import dataclass

from drainfit.arrays import Mask
from drainfit.calibration.events.readings import Readings
from drainfit.findings import Findings


@dataclass(frozen=True)
class Level:
    """The level at which flow starts in one period, above the design drain level [m]."""

    first: str
    last: str
    readings: int
    segmented: float | None
    level: float
    lower: float
    upper: float


@dataclass(frozen=True, eq=False)
class StormPeriods:
    """`calm` marks the readings long enough after a storm, those without flow included."""

    calm: Mask
    delay: float
    # Whether anything could show when a storm had been.
    seen: bool


@dataclass(frozen=True, eq=False)
class Pairs:
    """Without `storms` every reading is in recession, and without `levels` the design one holds."""

    readings: Readings
    findings: Findings = Findings()
    storms: StormPeriods | None = None
    levels: tuple[Level, ...] = ()
    # A first guess at how much lower the well sees a weir's crest than its settings say [m].
    crest_drop: float = 0.0
    by_hand: bool = False
    # Whether each discharge is a mean over its interval.
    are_means: bool = False
    # By how much the well may read too shallow [m], if that is why the flow starts high.
    datum_doubt: float = 0.0
    # The relative error that the wells' scatter and place, and any bypass, leave in the flow.
    flow_error: float = 0.0
    # Why no soil can be fitted to them, if so.
    insufficient: str = ""

    @property
    def as_in_handbook(self) -> bool:
        """Hand readings above a known drain level, which its procedures were made for."""
        return self.by_hand and not self.levels
