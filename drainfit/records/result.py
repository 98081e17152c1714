"""What reading a plot gives. Later stages import this, and not the readers behind it."""

from dataclasses import dataclass, field, replace

from drainfit.arrays import Floats
from drainfit.config.names import LEVELS, upward
from drainfit.config.plot import Plot
from drainfit.findings import Check
from drainfit.records.series import Series

# Stands before the name of a further well, among the series.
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
    """Of a pumping test [m], in order `along` time [d] or distance [m]."""

    along: list[float]
    drawdown: list[float]


@dataclass(frozen=True)
class Correction:
    """One dip beside the logger's reading [m]; `logger` is None if it has none at that time."""

    time: str
    dip: float
    logger: float | None
    correction: float | None


@dataclass(frozen=True)
class Coverage:
    """`share` is the part of the period from `first` to `last` that is not in a gap."""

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
        """Which of head, water_table_depth and water_level the plot has."""
        return next(name for name in LEVELS if name in self.series)

    @property
    def has_rain(self) -> bool:
        return "rain" in self.series

    def head(self, plot: Plot, well: str | None = None) -> Series:
        """The water table above the design drain level; above its datum if that is not known."""
        name = self.level_name
        series, datum = (
            self.series[name if well is None else WELL + well],
            design_level(plot, name) or 0.0,
        )
        sign = upward(name)
        return replace(series, values=sign * (series.values - datum))


@dataclass(frozen=True)
class ScenarioRecords:
    """What a scenario is designed on: its own weather or the plot's, and depths with yields."""

    weather: dict[str, Series] = field(default_factory=dict)
    yields: tuple[Floats, Floats] | None = None
    checks: list[Check] = field(default_factory=list)


def design_level(plot: Plot, name: str) -> float | None:
    """What the series `name` reads when the water table is at the design drain level."""
    drains = plot.drains
    if name == "water_table_depth":
        return drains.depth
    if name != "water_level":
        return 0.0
    if drains.elevation is None and plot.surface_elevation is not None and drains.depth:
        return plot.surface_elevation - drains.depth
    return drains.elevation
