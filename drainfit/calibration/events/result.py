"""The paired readings after their selection, with the drain level of each period."""

from dataclasses import dataclass

from drainfit.calibration.events.readings import Readings
from drainfit.calibration.events.storms import StormPeriods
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
class Pairs:
    """Without `storms`, all readings are in recession. Without `levels`, drain level is given."""

    readings: Readings
    findings: Findings = Findings()
    storms: StormPeriods | None = None
    levels: tuple[Level, ...] = ()
    # How far under a weir's setting the well stands when flow starts [m].
    crest_drop: float = 0.0
    by_hand: bool = False
    # Whether each discharge is a mean over its interval.
    are_means: bool = False
    # By how much the well reads too shallow [m], if that is why flow starts above drain level.
    datum_error: float = 0.0
    # The standard deviation of ln q that is due to the wells and to any bypass flow.
    flow_error: float = 0.0
    # Why no soil can be fitted; empty if one can.
    insufficient: str = ""

    @property
    def as_in_handbook(self) -> bool:
        """Whether these are hand readings above a known drain level, as the handbook assumes."""
        return self.by_hand and not self.levels
