"""The paired readings: as the selection hands them on, and as every estimator gets them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from drainfit.arrays import Floats
from drainfit.calibration.events.readings import Readings, Use
from drainfit.calibration.events.storms import COARSEST_STEP, StormPeriods
from drainfit.calibration.events.windows import Windows, flow_windows
from drainfit.config.plot import Plot
from drainfit.config.priors import Priors
from drainfit.findings import Findings

# A receding water table carries this share of the steady flow at its head (Eq. 12.19).
RECESSION_SHARE = np.pi / 4
# A record is one of recessions if storms bring less than this share of its flow.
FEW_STORMS = 0.1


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


@dataclass(frozen=True, eq=False)
class Sample:
    """`resistance` has draws of the entrance resistance [d/m].

    `bypass` is the share of the rain that reaches the drains without passing the water table;
    None until it is fitted.
    """

    pairs: Pairs
    resistance: Floats
    plot: Plot
    confidence: float
    bypass: float | None = None
    # In a hindcast: the whole sample, whose windows and days are reused, and the withheld years.
    part_of: "tuple[Sample, list[int]] | None" = None

    @property
    def readings(self) -> Readings:
        return self.pairs.readings

    @property
    def priors(self) -> Priors:
        return self.plot.calibration.priors

    @property
    def by_hand(self) -> bool:
        """Whether it was read by hand. A short record with fitted levels and storms was not."""
        if self.part_of:
            return self.part_of[0].by_hand
        return self.pairs.by_hand and not (self.pairs.levels and self.windows.integrated)

    @property
    def in_recession(self) -> bool:
        """Whether storms are left out, since a lone reading in one does not give its mean flow."""
        sparse = self.readings.step > COARSEST_STEP and not self.pairs.are_means
        return self.by_hand or sparse

    def with_readings(self, readings: Readings) -> "Sample":
        return replace(self, pairs=replace(self.pairs, readings=readings))

    def without(self, years: list[int]) -> "Sample":
        """Withhold these water years, and keep the datum. A fit to the rest needs no interval."""
        withheld = np.isin(self.readings.years, years)
        readings = self.readings.marked(withheld, Use.UNPAIRED_OR_FLAGGED)
        return replace(
            self, pairs=replace(self.pairs, readings=readings, levels=()), part_of=(self, years)
        )

    @cached_property
    def windows(self) -> Windows:
        if self.part_of is None:
            return flow_windows(self.readings, self.pairs.storms, self.plot.calibration.events)
        whole, years = self.part_of
        return whole.windows.take(~np.isin(whole.readings.years[whole.windows.middle], years))

    @cached_property
    def days(self) -> Readings:
        """The usable daily means without bypass flow, or the readings in recession if sparse."""
        if self.part_of:
            whole, years = self.part_of
            return whole.days.take(~np.isin(whole.days.years, years))
        readings = self.readings
        if self.in_recession:
            in_storms = np.isin(readings.use, (Use.STORM, Use.EARLY_RECESSION))
            return readings.take(readings.valid & ~in_storms)
        days = readings.daily_means()
        days = days.take(days.valid)
        return replace(days, discharge=(days.discharge - (self.bypass or 0) * days.supply).clip(0))

    @cached_property
    def steady_share(self) -> float:
        """The discharge of `days` as a share of the steady flow at their heads."""
        readings, storms = self.readings, self.pairs.storms
        if storms and not storms.detectable:
            return (1 + RECESSION_SHARE) / 2
        flow = readings.discharge[readings.valid]
        stormy = flow[readings.use[readings.valid] == Use.STORM].sum() > FEW_STORMS * flow.sum()
        return 1.0 if stormy and not self.in_recession else RECESSION_SHARE
