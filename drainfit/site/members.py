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

    `answer` gives the plot's result, which is needed only where a scenario reads records.
    """

    name: str
    plot: Plot
    calibration: Calibration
    answer: Callable[[Scenario], ScenarioResult]

    @property
    def exclusion(self) -> str:
        """Why the plot cannot be pooled, as in "fails its hindcast", or "" if it can."""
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
    """Drop the readings from a calibration, so that hundreds of plots fit in memory."""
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
    """A site's plots. `absent` says why each plot without a flow curve has none.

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
        """Make a site from each plot's `Member`, or the reason for which it has none."""
        members = tuple(
            replace(plot, name=key) for key, plot in plots.items() if isinstance(plot, Member)
        )
        absent = {key: plot for key, plot in plots.items() if isinstance(plot, str)}
        return cls(name, members, absent, between_plots, confidence, seed)

    def with_probability(self, scenario: Scenario) -> Scenario:
        """Return the scenario with the study's confidence as its probability, if it has none."""
        return scenario.model_copy(update={"probability": scenario.probability or self.confidence})

    def for_scenario(self, scenario: Scenario) -> "Site":
        """Keep the plots that the scenario names, or all if it names none that has records."""
        names = scenario.plots or ()
        members = tuple(member for member in self.members if member.name in names)
        absent = {name: why for name, why in self.absent.items() if name in names}
        return replace(self, members=members, absent=absent) if members or absent else self
