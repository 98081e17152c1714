"""One plot, after the defaults are merged into it."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from drainfit.arrays import Floats, Values
from drainfit.config.base import (
    LENGTH,
    Days,
    Length,
    Level,
    Measure,
    NonNegative,
    Positive,
    Settings,
)
from drainfit.config.calibration import AugerHoles, CalibrationSettings, Retention
from drainfit.config.drains import Drains, Porosity, Soil
from drainfit.config.names import PumpingMethod
from drainfit.config.series import SeriesSet
from drainfit.config.source import Sheet

# No pumping test runs for longer [d].
LONGEST_TEST = 60


class PumpingTest(Sheet):
    """A table of drawdowns against time or distance, with a unit in each header."""

    method: PumpingMethod
    """The analysis. `thiem` and `de_glee` take drawdown against distance, and the others against
    time. `hantush` and `de_glee` are for a leaky aquifer."""
    rate: Annotated[Positive, Measure("flow")]
    """The constant pumping rate [m³/d]."""
    distance: Length | None = None
    """Distance from the pumped well to the well that was read, or its radius if the pumped well was
    read [m]. Give it for a recovery too, or the well counts as the pumped one."""
    pumped: Days | None = None
    """Time for which the pump ran before a recovery [d]. Without `distance`, it makes `theis` and
    `jacob` read wells at several distances at that time."""
    thickness: Length | None = None
    """Saturated thickness of an unconfined aquifer before pumping, to correct the drawdowns [m]."""
    well_loss: Annotated[NonNegative, LENGTH] = 0.0
    """Head loss in the pumped well, which is taken off the drawdowns [m]."""
    start: Annotated[NonNegative, Measure("duration", "length")] = 0.0
    """Readings before this time [d], as in `10 min`, or nearer than this distance [m], are left
    out."""
    drawdown_column: str | None = None
    """The column of drawdown, where the table has several."""

    @property
    def by_distance(self) -> bool:
        """Whether drawdown is read against distance, and not against time."""
        at_one_moment = self.method in ("theis", "jacob") and self.pumped and not self.distance
        return bool(self.method in ("thiem", "de_glee") or at_one_moment)

    def times_and_distances(self, along: Floats) -> tuple[Values, Values]:
        return (self.pumped or 1, along) if self.by_distance else (along, self.distance or 1)

    @model_validator(mode="after")
    def _placed(self) -> Self:
        if self.method in ("theis", "hantush") and not (self.distance or self.by_distance):
            raise ValueError(f"the method {self.method} needs the distance from the pumped well")
        if (self.pumped or 0) > LONGEST_TEST:
            raise ValueError("pumped is in days unless it has a unit. Write it like 600 min")
        return self


class Plot(Settings):
    """A plot with records to calibrate, with soil values to design from, or with auger holes."""

    site: str = ""
    """Name of the site. Plots are [pooled](sites.md) and compared only within a site."""
    group: str | None = None
    """The treatment by which plots are compared. Spacing and depth are compared without being
    named."""
    factors: dict[str, str] = {}
    """Further treatments by which plots are compared, such as `{envelope: gravel}`."""
    notes: str = ""
    """Text for the report."""
    drains: Drains = Drains()
    """The existing drains."""
    impermeable_depth: Length | Literal["deep"] | None = None
    """Depth of the impermeable layer below the surface [m]. Left out, designs take the narrower
    spacing of a shallow and a deep layer."""
    surface_elevation: Level | None = None
    """Elevation of the soil surface above the datum of `water_level` [m]."""
    latitude: Annotated[float, Field(ge=-90, le=90)] | None = None
    """Latitude, negative in the south, for evaporation [degrees]."""
    elevation: Annotated[float, Field(ge=-450, le=6000), LENGTH] = 0.0
    """Elevation above sea level, for evaporation and for a barometer [m]."""
    drainable_porosity: Porosity | None = None
    """Drainable porosity for Glover-Dumm designs, in place of the calibrated one [-]."""
    series: SeriesSet | None = None
    """The records to calibrate from."""
    soil: Soil | None = None
    """A known soil to design from, in place of `series`."""
    auger_holes: AugerHoles | None = None
    """A [sheet of auger-hole tests](formats.md#auger-hole-sheets)."""
    pumping_test: PumpingTest | None = None
    """A table of the drawdowns in a pumping test."""
    retention: Retention | None = None
    """A water retention curve, from which a drainable porosity is computed."""
    calibration: CalibrationSettings = CalibrationSettings()
    """Settings of the calibration."""

    @property
    def spacing(self) -> float:
        """Spacing of the existing drains [m], which a plot with records always gives."""
        assert self.drains.spacing is not None
        return self.drains.spacing

    @property
    def is_field(self) -> bool:
        """Whether it has auger holes alone, and is designed from the plots of its site."""
        return self.series is None and self.soil is None

    @property
    def surface(self) -> float | None:
        """Elevation of the soil surface, if given or implied."""
        drains = self.drains
        if self.surface_elevation is None and drains.elevation is not None and drains.depth:
            return drains.elevation + drains.depth
        return self.surface_elevation

    @property
    def depth_below_drains(self) -> float | None:
        """From drain level to the impermeable layer [m]: infinite if deep, None if unknown."""
        if self.impermeable_depth is None:
            return None
        if self.impermeable_depth == "deep":
            return math.inf
        return self.impermeable_depth - (self.drains.depth or 0)

    @property
    def files(self) -> list[str]:
        """The paths and globs that it reads."""
        series = [*self.series.named().values(), *self.series.wells.values()] if self.series else ()
        patterns = [
            pattern
            for settings in series
            for source in settings.sources()
            for pattern in source.file
        ]
        sheets = (sheet for sheet in (self.auger_holes, self.pumping_test) if sheet)
        return patterns + [pattern for sheet in sheets for pattern in sheet.file]

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self.require_one("series", "soil", optional=self.auger_holes is not None)
        if self.soil and self.soil.is_tested and self.pumping_test is None:
            raise ValueError("a layer takes its k from a pumping test, so give `pumping_test`")
        if self.series is None:
            return self
        drains, series = self.drains, self.series
        if drains.spacing is None:
            raise ValueError("give drains.spacing, the distance between the plot's drains in m")
        for well in (*series.named().values(), *series.wells.values()):
            if (well.distance or 0) >= drains.spacing:
                raise ValueError(
                    "a well's distance from the drain must be less than drains.spacing"
                )
        if drains.radius and drains.spacing < 10 * drains.radius:
            raise ValueError("drains.radius is too large for drains.spacing. Both are in m")
        if drains.depth is None:
            for key, needs_depth in {
                "series.water_table_depth": series.water_table_depth,
                "series.outlet_depth": series.outlet_depth,
                "impermeable_depth": isinstance(self.impermeable_depth, float),
                "surface_elevation": self.surface_elevation is not None and not drains.elevation,
            }.items():
                if needs_depth:
                    raise ValueError(f"{key} needs drains.depth. Give it, in m")
        if (self.depth_below_drains or 0) < 0:
            raise ValueError(
                f"impermeable_depth ({self.impermeable_depth} m) lies above the drains "
                f"({drains.depth} m). Both are below the soil surface; for drains in the "
                "impermeable layer, make them equal"
            )
        has_datum = drains.elevation is not None or self.surface_elevation is not None
        if series.water_level and not has_datum and drains.level in (None, "design"):
            raise ValueError(
                "series.water_level needs surface_elevation or drains.elevation, or else "
                "drains.level: fit"
            )
        return self
