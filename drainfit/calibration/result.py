"""What a calibration gives: parameters, checks, and joint draws for the design."""

import math
from dataclasses import dataclass, field

import numpy as np

from drainfit.arrays import Floats
from drainfit.checks import Check
from drainfit.stats import Estimate

UNITS = {
    "k_above": "m/d",
    "k_below": "m/d",
    "transmissivity": "m2/d",
    "k_gradient": "1/d",
    "conductance": "1/d",
    "reaction_factor": "1/d",
    "drainable_porosity": "-",
    "entrance_resistance": "d/m",
    "drain_level": "m",
    "capacity": "m/d",
    "break_head": "m",
    "k_auger_hole": "m/d",
    "seepage": "m/d",
    "critical_depth": "m",
}


@dataclass(frozen=True)
class Parameter:
    """One row of parameters.csv. Limits are None where the data give none."""

    parameter: str
    method: str
    estimate: float
    lower: float | None
    upper: float | None
    n: int
    adopted: bool = False
    note: str = ""

    @classmethod
    def of(
        cls, name: str, method: str, found: Estimate, n: int, adopted: bool = False, note: str = ""
    ) -> "Parameter":
        lower, upper = (x if math.isfinite(x) else None for x in (found.lower, found.upper))
        return cls(name, method, found.value, lower, upper, int(n), adopted, note)


def adopted_of(rows: list[Parameter], name: str) -> Parameter | None:
    return next((row for row in rows if row.parameter == name and row.adopted), None)


@dataclass(frozen=True)
class SoilDraws:
    """Joint draws of the adopted parameters; the first of each is the estimate itself."""

    k_above: list[float]
    transmissivity: list[float]
    k_gradient: list[float]
    entrance_resistance: list[float]
    drainable_porosity: list[float] | None = None

    def array(self, name: str) -> Floats:
        return np.array(getattr(self, name))


@dataclass(frozen=True)
class Topsoil:
    """A more permeable layer above `head`, and by what ratio it changes the flow at `heads`."""

    head: float
    heads: list[float]
    ratios: list[float]


@dataclass(frozen=True)
class Line:
    """A fitted curve for a figure, with a belt if it has one."""

    label: str
    x: list[float]
    y: list[float]
    lower: list[float] | None = None
    upper: list[float] | None = None

    @classmethod
    def of(
        cls, label: str, x: Floats, y: Floats, belt: tuple[Floats, Floats] | None = None
    ) -> "Line":
        limits = [np.asarray(limit).tolist() for limit in belt or ()]
        return cls(label, np.asarray(x).tolist(), np.asarray(y).tolist(), *limits)


@dataclass(frozen=True)
class Event:
    """One recession with its own fits; a row of events.csv."""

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


@dataclass(frozen=True)
class Level:
    """The level at which flow starts in one period, above the design drain level [m]."""

    first: str
    last: str
    readings: int
    segmented: float
    level: float
    lower: float
    upper: float


@dataclass(frozen=True)
class PeriodEstimate:
    """A parameter from one year or season alone."""

    period: str
    parameter: str
    estimate: float
    lower: float | None
    upper: float | None
    n: int


@dataclass(frozen=True)
class AugerResult:
    """The conductivity [m/d] from one hole."""

    hole: str
    method: str
    k: float | None
    note: str


@dataclass(frozen=True)
class Skill:
    """How well a model follows one series in one period."""

    model: str
    series: str
    period: str
    days: int
    nash_sutcliffe: float
    kling_gupta: float | None


@dataclass(frozen=True)
class TransientResult:
    """The fitted transient model. `balance` is in m a year."""

    parameters: dict[str, float]
    skills: list[Skill]
    balance: dict[str, float]
    validated_from: str | None
    passed: bool
    verdict: str


@dataclass
class Calibration:
    """Filled in step by step. `insufficient` says why there are no soil parameters, if so."""

    parameters: list[Parameter] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    insufficient: str = ""
    method: str = ""
    reason: str = ""
    draws: SoilDraws | None = None
    # The range of heads that the adopted estimate rests on [m].
    heads: tuple[float, float] | None = None
    topsoil: Topsoil | None = None
    # Curves by figure.
    lines: dict[str, list[Line]] = field(default_factory=dict)
    events: list[Event] = field(default_factory=list)
    levels: list[Level] = field(default_factory=list)
    periods: list[PeriodEstimate] = field(default_factory=list)
    auger: list[AugerResult] = field(default_factory=list)
    transient: TransientResult | None = None

    def adopted(self, name: str) -> Parameter | None:
        return adopted_of(self.parameters, name)

    def draw(self, figure: str, line: Line) -> None:
        self.lines.setdefault(figure, []).append(line)
