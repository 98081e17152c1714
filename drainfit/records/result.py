"""What reading a plot gives. Later stages import this, and not the readers behind it."""

from dataclasses import dataclass, field, replace

from drainfit.arrays import Floats
from drainfit.config.names import LEVELS, upward
from drainfit.config.plot import Plot
from drainfit.findings import Check
from drainfit.records.series import Series

# The prefix of a further well's name in `Records.series`.
WELL = "well "
# The series of the head in the drain pipe, which is worked out from the wells.
PIPE = "pipe_head"


@dataclass(frozen=True)
class AugerTest:
    """One hole [m, s]. Depths are below one reference; an inverse test has no water table."""

    hole: str
    seconds: list[float]
    water_depths: list[float]
    radius: float
    hole_depth: float
    water_table_depth: float | None
    impermeable_depth: float | None


@dataclass(frozen=True)
class Drawdowns:
    """The drawdowns of a pumping test [m]. `along` has their times [d] or distances [m], rising."""

    along: list[float]
    drawdown: list[float]


@dataclass(frozen=True)
class Correction:
    """A hand reading (dip) and the logger's reading [m], which is None if it has none then."""

    time: str
    dip: float
    logger: float | None
    correction: float | None


@dataclass(frozen=True)
class Coverage:
    """How complete a series is. `share` is the part of its period that is not in a gap."""

    series: str
    first: str
    last: str
    readings: int
    step_hours: float
    share: float
    flagged: dict[str, int]


@dataclass(frozen=True)
class Records:
    """The series of one plot, by name."""

    series: dict[str, Series] = field(default_factory=dict)
    checks: list[Check] = field(default_factory=list)
    corrections: dict[str, list[Correction]] = field(default_factory=dict)
    auger_tests: list[AugerTest] = field(default_factory=list)
    coverage: list[Coverage] = field(default_factory=list)
    # Mean discharge over the days with readings [m a year].
    drained: float | None = None
    drawdowns: Drawdowns | None = None

    @property
    def level_name(self) -> str:
        """The name of the plot's main level: head, water_table_depth or water_level."""
        return next(name for name in LEVELS if name in self.series)

    @property
    def has_rain(self) -> bool:
        return "rain" in self.series

    def head(self, plot: Plot, well: str | None = None) -> Series:
        """Return the head [m] above the design drain level, or the datum if that is unknown."""
        name = self.level_name
        series = self.series[name if well is None else WELL + well]
        datum = design_level(plot, name) or 0.0
        return replace(series, values=upward(name) * (series.values - datum))


@dataclass(frozen=True)
class ScenarioRecords:
    """The weather that a scenario is designed on, and any water-table depths [m] with yields."""

    weather: dict[str, Series] = field(default_factory=dict)
    yields: tuple[Floats, Floats] | None = None
    checks: list[Check] = field(default_factory=list)


def design_level(plot: Plot, name: str) -> float | None:
    """Return what the series `name` reads with the water table at the design drain level [m]."""
    drains = plot.drains
    if name == "water_table_depth":
        return drains.depth
    if name != "water_level":
        return 0.0
    if drains.elevation is None and plot.surface_elevation is not None and drains.depth:
        return plot.surface_elevation - drains.depth
    return drains.elevation
