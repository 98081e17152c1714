"""The result of a calibration. Later stages import this module, and not the fitting code."""

from dataclasses import dataclass, field

from drainfit.calibration.conductivity.result import Conductivity
from drainfit.calibration.events.readings import Readings
from drainfit.calibration.field_tests import AugerResult
from drainfit.calibration.hindcast import PredictedDays
from drainfit.calibration.periods import PeriodEstimate
from drainfit.calibration.pumping_test import PumpingFit
from drainfit.calibration.recession.result import Recession
from drainfit.calibration.regime import Days
from drainfit.calibration.transient.result import Transient
from drainfit.calibration.water_balance import SeasonBalance
from drainfit.calibration.wells import PlotWells
from drainfit.findings import Findings, Parameter


@dataclass(frozen=True, eq=False)
class Calibration:
    """`findings` has the rows and checks of all steps. A plot with a given soil has no readings."""

    findings: Findings = Findings()
    readings: Readings | None = None
    soil: Conductivity = Conductivity()
    recession: Recession = Recession()
    periods: tuple[PeriodEstimate, ...] = ()
    holes: tuple[AugerResult, ...] = ()
    transient: Transient | None = None
    pumping: PumpingFit | None = None
    wells: PlotWells = field(default_factory=PlotWells)
    days: Days | None = None
    balance: tuple[SeasonBalance, ...] = ()
    predicted: PredictedDays | None = None

    def adopted(self, name: str) -> Parameter | None:
        return self.findings.adopted(name)
