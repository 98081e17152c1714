"""What a design gives."""

from dataclasses import dataclass, field

from drainfit.calibration.result import Line, Parameter
from drainfit.checks import Check

Cell = str | float | int | None


@dataclass(frozen=True)
class Spacing:
    """One row of design.csv. Without an answer, `spacing` is None and `note` says why."""

    method: str
    spacing: float | None
    lower: float | None = None
    upper: float | None = None
    adopted: bool = False
    note: str = ""


@dataclass(frozen=True)
class DataTable:
    """A table for the report, which is also saved as `<name>.csv`."""

    name: str
    title: str
    columns: list[str]
    rows: list[list[Cell]]


@dataclass(frozen=True)
class Choice:
    """A standard spacing with its chance of meeting the criterion, if that is known."""

    spacing: float
    probability: float | None
    metres_per_hectare: float | None
    cost_per_hectare: float | None


@dataclass(frozen=True)
class Influence:
    """The spacings between which one uncertain input moves the answer."""

    name: str
    lower: float
    upper: float
    remedy: str


@dataclass(frozen=True)
class Drawing:
    """Half a cross-section. Depths are below the surface; the net's z is above drain level."""

    spacing: float
    drain_depth: float
    drain_outline: tuple[list[float], list[float]]
    layers: list[tuple[float | None, float, float]]
    base_assumed: bool
    tables: list[Line]
    net: dict[str, list[list[float | None]]] | None = None


@dataclass
class ScenarioResult:
    """Filled in step by step."""

    name: str
    question: str = ""
    # The answer in words, where it is not a spacing.
    answer: str = ""
    spacings: list[Spacing] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    recommended: Choice | None = None
    choices: list[Choice] = field(default_factory=list)
    currency: str = ""
    influences: list[Influence] = field(default_factory=list)
    lines: dict[str, list[Line]] = field(default_factory=dict)
    tables: list[DataTable] = field(default_factory=list)
    drawing: Drawing | None = None
    parameters: list[Parameter] = field(default_factory=list)

    @property
    def adopted(self) -> Spacing | None:
        return next((row for row in self.spacings if row.adopted), None)
