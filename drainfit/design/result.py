"""The results of a design."""

from dataclasses import dataclass, field, replace

from drainfit.arrays import Floats
from drainfit.findings import Findings
from drainfit.flow.section import Section
from drainfit.flow.strata import Drain, Layers
from drainfit.stats import Frequency, Segmented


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
class StandardSpacing:
    """A standard spacing [m] with its probability of meeting the criterion, if that is known."""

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


@dataclass(frozen=True, eq=False)
class TradeOff:
    """The spacing and its interval at other values of one input."""

    values: Floats
    spacing: Floats
    lower: Floats
    upper: Floats


@dataclass(frozen=True, eq=False)
class CrossSection:
    """The design as it would be laid. Each method's water table is distances and heights."""

    layers: Layers
    drain: Drain
    spacing: float
    base_assumed: bool
    water_tables: dict[str, tuple[Floats, Floats]]
    flow: Section | None


@dataclass(frozen=True, eq=False)
class YieldCurve:
    """Yields against the depth of the water table. It has findings only if they rise with it."""

    depths: Floats
    yields: Floats
    fit: Segmented
    findings: Findings = Findings()


@dataclass(frozen=True, eq=False)
class DesignTarget:
    """Draws of the design discharge [m/d] and head [m]. An unknown one holds a first guess."""

    question: str
    drain: Drain
    discharge: Floats
    head: Floats
    findings: Findings = Findings()
    # The yearly maxima [mm] behind a discharge from rain.
    rain: Frequency | None = None


@dataclass(frozen=True, eq=False)
class Answer:
    """The answer to a scenario. `sentence` gives it in words, where it is not a spacing."""

    spacings: tuple[Spacing, ...]
    sentence: str = ""
    findings: Findings = Findings()
    recommended: StandardSpacing | None = None
    choices: tuple[StandardSpacing, ...] = ()
    influences: tuple[Influence, ...] = ()
    trade_offs: dict[str, TradeOff] = field(default_factory=dict)
    cross_section: CrossSection | None = None
    # The widest spacing that meets the criterion at the study's confidence, if that is known.
    safe: float | None = None
    # The adopted method's spacing under each estimator of the soil.
    by_estimator: dict[str, Spacing] = field(default_factory=dict)
    # Whether a check of the soil leaves no recommendation.
    refused: bool = False
    # For a criterion on the weather: the steady discharge and head that give the same spacing.
    as_steady: DesignTarget | None = None

    def refusing(self) -> "Answer":
        return replace(self, recommended=None, safe=None, refused=True)

    @property
    def adopted(self) -> Spacing | None:
        return next((row for row in self.spacings if row.adopted), None)


@dataclass(frozen=True, eq=False)
class ScenarioResult:
    """An answer with its inputs. `findings` has the rows, checks and tables of all steps."""

    answer: Answer
    findings: Findings
    demand: DesignTarget | None
    yields: YieldCurve | None
    currency: str
