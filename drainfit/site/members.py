"""A site, and what it needs of each of its plots."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from drainfit.calibration.conductivity.result import CurveFit
from drainfit.calibration.recession.result import Recession
from drainfit.calibration.result import Calibration
from drainfit.config.plot import Plot
from drainfit.config.scenario import Scenario
from drainfit.design.result import ScenarioResult

IN_ERROR = "has an error"


@dataclass(frozen=True, eq=False)
class Member:
    """A plot with a flow curve.

    `answer` gives the plot's own result, which is needed only where a scenario reads records.
    """

    name: str
    plot: Plot
    calibration: Calibration
    answer: Callable[[Scenario], ScenarioResult]

    @property
    def fault(self) -> str:
        """Why it cannot be pooled at all, in the words that follow its name; or nothing."""
        failed = [check.name for check in self.calibration.findings.checks if check.refuses]
        if "Hindcast" in failed:
            return "fails its hindcast"
        return f'fails the check "{failed[0]}"' if failed else ""

    @cached_property
    def years(self) -> dict[int, float]:
        """The share of its flow that each water year gave."""
        assert self.calibration.soil.hindcast is not None
        days = self.calibration.soil.hindcast.days
        years, year = np.unique(days.years, return_inverse=True)
        drained = np.bincount(year, days.discharge + 1e-12)
        return dict(zip(years.tolist(), (drained / drained.sum()).tolist(), strict=True))


def for_pooling(calibration: Calibration) -> Calibration:
    """Without the readings, so that hundreds of plots fit in memory."""
    soil, recession = calibration.soil, calibration.recession
    fits = {
        name: CurveFit(fit.curve, "", "", 0)
        for name, fit in soil.fits.items()
        if name == soil.estimator
    }
    return Calibration(
        calibration.findings,
        soil=replace(soil, fits=fits, layering=None),
        recession=Recession(porosity=recession.porosity, agreement=recession.agreement),
    )


@dataclass(frozen=True)
class Site:
    """`absent` says of each plot without a flow curve why, in the words that follow its name.

    `between_plots` is the prior's factor of one standard deviation in flow at equal head.
    """

    name: str
    members: tuple[Member, ...]
    absent: dict[str, str]
    between_plots: float
    confidence: float
    seed: int

    @classmethod
    def of(
        cls,
        name: str,
        plots: dict[str, Member | str],
        between_plots: float,
        confidence: float,
        seed: int,
    ) -> "Site":
        """From each plot's member, or the reason for which it has none."""
        members = tuple(
            replace(own, name=key) for key, own in plots.items() if isinstance(own, Member)
        )
        absent = {key: own for key, own in plots.items() if isinstance(own, str)}
        return cls(name, members, absent, between_plots, confidence, seed)

    def asked(self, scenario: Scenario) -> "Site":
        """With the plots that the scenario names; with all, if it names none that has records."""
        names = scenario.plots or ()
        members = tuple(member for member in self.members if member.name in names)
        absent = {name: why for name, why in self.absent.items() if name in names}
        return replace(self, members=members, absent=absent) if members or absent else self
