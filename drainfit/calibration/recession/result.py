"""The results of fitting the recessions: events, α by each estimator, and μ."""

from dataclasses import dataclass, field

import numpy as np

from drainfit.arrays import Floats
from drainfit.calibration.events.readings import Readings
from drainfit.calibration.regressions import Regression
from drainfit.findings import Check, Findings

# Few mineral soils have a total porosity above this.
ALL_PORES = 0.5


@dataclass(frozen=True)
class Event:
    """One recession with the fits to its readings; a row of events.csv."""

    event: int
    start: str
    end: str
    readings: int
    head_start: float
    head_end: float
    discharge_start: float
    discharge_end: float
    drained: float
    conductance: float | None
    reaction_factor_head: float | None
    reaction_factor_discharge: float | None
    r_squared_head: float | None
    r_squared_discharge: float | None


@dataclass(frozen=True, eq=False)
class DailyFalls:
    """For each day of recession: its mean head and discharge in `days`, and the fall of the
    midway head and of the water table's mean height [m/d].
    """

    days: Readings
    of_head: Floats
    of_mean_height: Floats


@dataclass(frozen=True, eq=False)
class Rate:
    """Draws of the fall per unit of head (α) or of discharge (1/μ), as a power of the head."""

    at_typical_head: Floats
    power: Floats
    typical_head: float
    # The 5th and 99th percentiles of the heads of the fit [m].
    heads: tuple[float, float]
    # The mean rise of the water table that offsets the fall at any head [m/d]; 0 for a net loss.
    gain: float
    # Whether the fit converged.
    check: Check

    def at(self, head: float) -> Floats:
        return self.at_typical_head * (head / self.typical_head) ** self.power


@dataclass(frozen=True, eq=False)
class Porosity:
    """`fall` is that of the mean water table for each m/d drained, which is 1/μ."""

    fall: Rate

    def at(self, head: float) -> Floats:
        """Draws of μ. Beyond the heads of the recessions it is that of the nearest."""
        draws = 1 / self.fall.at(float(np.clip(head, *self.fall.heads)))
        return draws.clip(0, max(ALL_PORES, draws[0]))

    def of_fall(self, start: float, end: float) -> Floats:
        """The one μ that gives a recession between two heads the same duration."""
        heads = np.geomspace(max(start, 0.01), max(end, 0.01), 9)
        return np.asarray(np.mean([self.at(head) for head in heads], axis=0))


@dataclass(frozen=True, eq=False)
class ReactionFit:
    """One estimator's draws of α [1/d], from `n` readings. A single draw has no interval."""

    draws: Floats
    # The `method` and the `note` of its row in parameters.csv.
    method: str
    note: str
    n: int
    findings: Findings = Findings()
    regression: Regression | None = None


@dataclass(frozen=True, eq=False)
class Recession:
    """`porosity` is None unless it is plausible. `agreement` compares it with α and K."""

    findings: Findings = Findings()
    events: tuple[Event, ...] = ()
    # By estimator.
    reactions: dict[str, ReactionFit] = field(default_factory=dict)
    porosity: Porosity | None = None
    agreement: Check | None = None
    falls: DailyFalls | None = None
