"""The results of fitting the flow curve, for one estimator and for all of them."""

from dataclasses import dataclass, field

import numpy as np

from drainfit.arrays import Floats, Indices
from drainfit.calibration.conductivity.flow_curve import FlowCurve
from drainfit.calibration.conductivity.procedures import Procedures
from drainfit.calibration.events.sample import Level
from drainfit.calibration.events.windows import Windows
from drainfit.calibration.hindcast import Hindcast
from drainfit.calibration.regressions import Regression
from drainfit.findings import Findings
from drainfit.stats import Segmented
from drainfit.stats.mixed_model import MixedFit


@dataclass(frozen=True, eq=False)
class Model:
    """The hierarchical model as it was fitted. Each window has a `block`, mostly its month."""

    windows: Windows
    block: Indices
    # The periods that have a window, in the order of the fit's levels.
    periods: Indices
    fit: MixedFit
    # The values that docs/model.md derives from the windows, by their names there.
    derived: dict[str, float]


@dataclass(frozen=True, eq=False)
class Handbook:
    """Procedures 1 to 4, and the one whose pattern the data show."""

    fits: Procedures
    chosen: int
    # The heads of the readings that they used [m], and the share of those lost at the drain.
    heads: Floats
    entrance_share: float


@dataclass(frozen=True, eq=False)
class CurveFit:
    """One estimator's curve from `n` readings, with the fit that it came from."""

    curve: FlowCurve
    # The `method` and the `note` of its rows in parameters.csv.
    method: str
    reason: str
    n: int
    model: Model | None = None
    regression: Regression | None = None
    handbook: Handbook | None = None
    # Whether the curve can steepen at a more permeable layer. If not, such a layer is a warning.
    follows_layers: bool = False


@dataclass(frozen=True, eq=False)
class Conductivity:
    """The curve of each estimator and the name of the adopted one, or why there is no curve."""

    findings: Findings = Findings()
    estimator: str = ""
    fits: dict[str, CurveFit] = field(default_factory=dict)
    # For each estimator, predicted over observed discharge on the wet days.
    wet_ratios: dict[str, float] = field(default_factory=dict)
    # The hindcast of the adopted curve.
    hindcast: Hindcast | None = None
    levels: tuple[Level, ...] = ()
    # The broken line that shows a more permeable layer.
    layering: Segmented | None = None
    insufficient: str = ""

    @property
    def curve(self) -> FlowCurve | None:
        return self.fits[self.estimator].curve if self.fits else None

    @property
    def method(self) -> str:
        return self.fits[self.estimator].method if self.fits else ""

    @property
    def reason(self) -> str:
        return self.fits[self.estimator].reason if self.fits else ""

    @property
    def model(self) -> Model | None:
        return self.fits["hierarchical"].model if "hierarchical" in self.fits else None

    @property
    def fitted_periods(self) -> Indices:
        """The numbers of the periods to which `levels` belong."""
        return self.model.periods if self.model else np.arange(len(self.levels))

    @property
    def handbook(self) -> Handbook | None:
        return self.fits["handbook"].handbook if "handbook" in self.fits else None
