"""A plot's series: their sources, instruments and screening."""

from datetime import datetime
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from drainfit.config.base import (
    LENGTH,
    Length,
    Measure,
    Moment,
    NonNegative,
    Positive,
    Settings,
)
from drainfit.config.instruments import Bucket, Meter, Pressure, Rating, Tips, VNotch
from drainfit.config.names import CLIMATE, LEVELS, WEATHER
from drainfit.config.source import Source

Test = Literal[
    "spike", "stuck", "dry_well", "step", "code", "clock", "running_total", "yearly_total"
]
# A threshold of the screening is a level or a discharge.
THRESHOLD = Measure("length", "rate")
# A well that is nearer to the drain [m] shows the drain, and not the field.
BESIDE_TRENCH = 1.0
_INSTRUMENTS = ("pressure", "dips", "v_notch", "rating", "tips", "meter", "bucket")


class Period(Settings):
    """Readings to leave out. A date without a time includes that whole day."""

    start: Annotated[Moment, Field(alias="from")]
    """First date or time of the period."""
    end: Annotated[Moment, Field(alias="to")]
    """Last date or time of the period. A date includes its whole day."""
    reason: str = ""
    """Why the readings are left out, for readers of the config."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        start, end = datetime.fromisoformat(self.start), datetime.fromisoformat(self.end)
        if end.date() < start.date() or (":" in self.end and end < start):
            raise ValueError(f"the period ends ({self.end}) before it starts ({self.start})")
        return self


class Screening(Settings):
    """Thresholds of the screening, in metres and days. The defaults depend on the quantity."""

    min: Annotated[float, THRESHOLD] | None = None
    """Lower readings are flagged as out of range: a level [m], a discharge [m/d], or an amount of
    rain, irrigation or evaporation [m]. Left out, it [depends on the
    series](screening.md#allowed-values)."""
    max: Annotated[float, THRESHOLD] | None = None
    """Higher readings are flagged as out of range: a level or an amount [m], or a discharge
    [m/d]."""
    spike: Annotated[Positive, THRESHOLD] | None = None
    """The smallest spike to flag. Left out, it is 0.04 for a level [m] and 0.001 for a discharge
    [m/d]."""
    step: Length = 0.08
    """The smallest step in a water level to flag [m]."""
    well_depth: Length | None = None
    """Depth at which the well runs dry, for `water_table_depth` [m]."""
    skip: list[Test] = []
    """Tests to switch off: those of the [screening](screening.md#screening), and of [what a series
    is](screening.md#what-a-series-is)."""


class SeriesSettings(Source):
    """A source, and how its readings become the quantity."""

    pressure: Pressure | None = None
    """The column holds the pressure, or the water column, at a submerged sensor."""
    dips: Source | None = None
    """Hand readings of a logged level, which set its offset and correct its drift. It takes the
    keys of a column, from `file` to `trace`."""
    v_notch: VNotch | None = None
    """The column holds the stage at a sharp V-notch."""
    rating: Rating | None = None
    """The column holds a stage, with discharge = coefficient·(stage − crest)^exponent, or with a
    table."""
    tips: Tips | None = None
    """The column holds the tips of a bucket in each interval, or has a row for each tip."""
    meter: Meter | None = None
    """The column holds a running total."""
    bucket: Bucket | None = None
    """The column holds the time to fill a known volume, or the volume caught in a known time."""
    height: Annotated[float, Field(ge=0.5, le=100), LENGTH] | None = None
    """Height of the gauge for `wind` above the ground [m]. Left out, it is [as its name or format
    says](formats.md#when-drainfit-asks), or 2."""
    distance: Annotated[NonNegative, LENGTH] | None = None
    """Distance of a well from the drain [m]; 0 for a well in the pipe. Left out, the well is
    midway."""
    screening: Screening = Screening()
    """Thresholds of the screening."""
    exclude: list[Period] = []
    """Periods whose readings are left out."""

    @model_validator(mode="after")
    def _one_instrument(self) -> Self:
        self.require_one("v_notch", "rating", "tips", "bucket", optional=True)
        self.require_one("v_notch", "rating", "meter", "bucket", optional=True)
        return self

    def skips(self, test: str) -> bool:
        return test in self.screening.skip

    def sources(self) -> list[Source]:
        """Every source that the series reads."""
        barometer = self.pressure.barometer if self.pressure else None
        return [source for source in (self, barometer, self.dips) if source]


class WellSeries(SeriesSettings):
    """A further well, which counts from the same datum as the main well."""

    piezometer: bool = False
    """The well is open only at drain depth, and so shows the head that is left after vertical
    flow."""

    def as_screened(self) -> Self:
        """Return the settings for screening. Near a drain, a flat or jumping level is no fault."""
        if self.distance is None or self.distance >= BESIDE_TRENCH:
            return self
        skip = sorted({*self.screening.skip, "dry_well", "step", "stuck"})
        return self.model_copy(
            update={"screening": self.screening.model_copy(update={"skip": skip})}
        )


class ClimateSeries(Settings):
    """The series from which evaporation and snow are worked out."""

    temperature: SeriesSettings | None = None
    """Air temperature, for evaporation and snow."""
    temperature_min: SeriesSettings | None = None
    """Daily minimum of the air temperature."""
    temperature_max: SeriesSettings | None = None
    """Daily maximum of the air temperature."""
    radiation: SeriesSettings | None = None
    """Incoming shortwave radiation."""
    wind: SeriesSettings | None = None
    """Wind speed."""
    humidity: SeriesSettings | None = None
    """Relative humidity."""


class SeriesSet(ClimateSeries):
    """The series of one plot."""

    discharge: SeriesSettings
    """Drain discharge, as a rate, a flow, a depth or a volume."""
    head: SeriesSettings | None = None
    """Height of the water table above drain level, in the main well."""
    water_table_depth: SeriesSettings | None = None
    """Depth of the water table below the surface, in the main well."""
    water_level: SeriesSettings | None = None
    """Elevation of the water table above a datum, in the main well."""
    entrance_head: SeriesSettings | None = None
    """Height of the water table above drain level, just beside the drain."""
    rain: SeriesSettings | None = None
    """Rainfall."""
    irrigation: SeriesSettings | None = None
    """Irrigation."""
    evaporation: SeriesSettings | None = None
    """Reference evaporation. It is computed only where this series has no readings."""
    outlet_depth: SeriesSettings | None = None
    """Depth of the outlet below the surface under controlled drainage, as a dated table of
    settings."""
    wells: Annotated[dict[str, WellSeries], Field(max_length=1000)] = {}
    """[Further wells](field-tests.md#several-wells) by name. Each takes the keys of a series, and
    `piezometer`."""

    def named(self) -> dict[str, SeriesSettings]:
        """The series that are given, by name."""
        given = {name: series for name, series in self if isinstance(series, SeriesSettings)}
        return dict(sorted(given.items(), key=lambda item: item[0] in CLIMATE))

    @model_validator(mode="after")
    def _instruments_fit_their_series(self) -> Self:
        self.require_one(*LEVELS)
        if any(
            well.distance is not None and well.distance < BESIDE_TRENCH
            for well in self.named().values()
        ):
            raise ValueError(
                "a well within 1 m shows the drain, not the soil. List it under `wells`"
            )
        wells = {f"well {name}": well for name, well in self.wells.items()}
        for name, series in (self.named() | wells).items():
            fitting = {"pressure", "dips"} | ({"distance"} if name in (*LEVELS, *wells) else set())
            if name == "discharge":
                fitting = {"v_notch", "rating", "tips", "meter", "bucket"}
                fitting |= {"pressure", "dips"} if series.v_notch or series.rating else set()
            elif name in WEATHER:
                fitting = {"tips", "meter"}
            elif name in CLIMATE:
                fitting = {"height"} if name == "wind" else set()
            for key in series.given(*_INSTRUMENTS, "height", "distance"):
                if key not in fitting:
                    takes = f"It takes: {', '.join(sorted(fitting))}" if fitting else "Remove it"
                    raise ValueError(f"{name} cannot take `{key}`. {takes}")
            needs_datum = series.pressure and name != "discharge" and not series.dips
            if needs_datum and series.pressure and series.pressure.sensor_depth is None:
                raise ValueError(f"{name} needs pressure.sensor_depth, or dips, to fix its datum")
        return self
