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
# Of a level or of a discharge.
THRESHOLD = Measure("length", "rate")
# A well that is nearer to the drain [m] shows the drain, and not the field.
BESIDE_TRENCH = 1.0
_INSTRUMENTS = ("pressure", "dips", "v_notch", "rating", "tips", "meter", "bucket")


class Period(Settings):
    """Readings to leave out. A date without a time includes that whole day."""

    start: Annotated[Moment, Field(alias="from")]
    end: Annotated[Moment, Field(alias="to")]
    reason: str = ""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        start, end = datetime.fromisoformat(self.start), datetime.fromisoformat(self.end)
        if end.date() < start.date() or (":" in self.end and end < start):
            raise ValueError(f"the period ends ({self.end}) before it starts ({self.start})")
        return self


class Screening(Settings):
    """Thresholds of the screening, in metres and days. Defaults depend on the quantity."""

    min: Annotated[float, THRESHOLD] | None = None
    max: Annotated[float, THRESHOLD] | None = None
    spike: Annotated[Positive, THRESHOLD] | None = None
    """The smallest spike to flag."""
    step: Length = 0.08
    """The smallest step in a water level to flag."""
    well_depth: Length | None = None
    """The depth at which the well runs dry."""
    skip: list[Test] = []


class SeriesSettings(Source):
    """A source, and how its readings become the quantity."""

    pressure: Pressure | None = None
    dips: Source | None = None
    """Hand readings of the same quantity, to set the offset and correct drift."""
    v_notch: VNotch | None = None
    rating: Rating | None = None
    tips: Tips | None = None
    meter: Meter | None = None
    bucket: Bucket | None = None
    height: Annotated[float, Field(ge=0.5, le=100), LENGTH] | None = None
    """Of a wind gauge above the ground [m]. Left out: as its name or format says, or 2."""
    distance: Annotated[NonNegative, LENGTH] | None = None
    """Of a well from the drain; 0 for one in the pipe. Left out: midway."""
    screening: Screening = Screening()
    exclude: list[Period] = []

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
    """A further well, which counts from the same datum as the plot's own."""

    piezometer: bool = False
    """It is open only at drain depth, and so shows the head left after vertical flow."""

    def as_screened(self) -> Self:
        """A well near the drain rests at its level and jumps with the flow; neither is a fault."""
        if self.distance is None or self.distance >= BESIDE_TRENCH:
            return self
        skip = sorted({*self.screening.skip, "dry_well", "step", "stuck"})
        return self.model_copy(
            update={"screening": self.screening.model_copy(update={"skip": skip})}
        )


class ClimateSeries(Settings):
    """The series from which evaporation and snow are worked out."""

    temperature: SeriesSettings | None = None
    temperature_min: SeriesSettings | None = None
    temperature_max: SeriesSettings | None = None
    radiation: SeriesSettings | None = None
    """Incoming shortwave."""
    wind: SeriesSettings | None = None
    humidity: SeriesSettings | None = None
    """Relative."""


class SeriesSet(ClimateSeries):
    """The series of one plot."""

    discharge: SeriesSettings
    head: SeriesSettings | None = None
    """Midway between the drains, above drain level."""
    water_table_depth: SeriesSettings | None = None
    water_level: SeriesSettings | None = None
    """Above a datum."""
    entrance_head: SeriesSettings | None = None
    rain: SeriesSettings | None = None
    irrigation: SeriesSettings | None = None
    evaporation: SeriesSettings | None = None
    outlet_depth: SeriesSettings | None = None
    wells: Annotated[dict[str, WellSeries], Field(max_length=1000)] = {}

    def named(self) -> dict[str, SeriesSettings]:
        """The series that are given, by name."""
        given = {name: series for name, series in self if isinstance(series, SeriesSettings)}
        return dict(sorted(given.items(), key=lambda item: item[0] in CLIMATE))

    @model_validator(mode="after")
    def _instruments_fit_their_series(self) -> Self:
        self.require_one(*LEVELS)
        if any(
            own.distance is not None and own.distance < BESIDE_TRENCH
            for own in self.named().values()
        ):
            raise ValueError(
                "a well within 1 m shows the drain, not the soil. List it under `wells`"
            )
        wells = {f"well {name}": own for name, own in self.wells.items()}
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
