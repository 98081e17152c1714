"""The parts of a design scenario that go beyond one discharge and one depth."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from drainfit.config.base import DAYS, LENGTH, RATE, Length, NonNegative, Settings, as_list
from drainfit.config.names import Distribution
from drainfit.config.series import ClimateSeries, SeriesSettings
from drainfit.config.source import Sheet

Months = Annotated[list[Annotated[int, Field(ge=1, le=12)]], Field(min_length=1, max_length=12)]
ALL_YEAR = list(range(1, 13))
Slope = Annotated[float, Field(gt=0, le=0.5)]
Rate = Annotated[float, Field(ge=0, le=0.1), RATE]
Salinity = Annotated[float, Field(ge=0, le=100)]
Monthly = Annotated[list[NonNegative], Field(min_length=12, max_length=12)]


class FromRain(Settings):
    """A design discharge: (rain in `days` − storage)/days − evaporation, once per return period."""

    return_period: Annotated[float, Field(gt=1, le=1000)]
    days: Annotated[int, Field(ge=1, le=180)]
    distribution: Distribution = "gumbel"
    months: Months = ALL_YEAR
    """The season, from its first month on."""
    storage: Annotated[float, Field(ge=0, le=0.5), LENGTH] = 0.0
    """What the soil may hold [m]."""
    evaporation: Annotated[float, Field(ge=0, le=0.02), RATE] = 0.0


class FromYields(Sheet):
    """A water-table depth: the critical one under which yields fall."""

    yield_column: str
    depth_column: str


class WeatherSeries(ClimateSeries):
    """A long weather record, in place of the plot's own."""

    rain: SeriesSettings
    evaporation: SeriesSettings | None = None
    irrigation: SeriesSettings | None = None


class Criterion(Settings):
    """A limit on a water-table index that must hold in a share of the years."""

    index: Literal["days_above", "sum_of_exceedances", "drawdown_days", "mean_depth"]
    depth: Length = 0.3
    """The level that days and exceedances count from; for `mean_depth`, the least mean."""
    limit: NonNegative | None = None
    """Days, or metre-days for `sum_of_exceedances`."""
    years: Annotated[float, Field(gt=0, le=1)] = 0.8
    months: Months = ALL_YEAR

    @model_validator(mode="after")
    def _limited(self) -> Self:
        if (self.limit is None) != (self.index == "mean_depth"):
            raise ValueError("mean_depth takes only a depth, and the other indices need a limit")
        return self


class WellField(Settings):
    """A well field. The drain depth is the water level in the wells, and the radius theirs."""

    pattern: Literal["triangular", "square", "rectangular"] = "triangular"
    line_spacing: Length | None = None
    """Between the lines of a rectangular field; the spacing is that within a line."""
    bottom: Length | None = None
    """Depth of the wells, if they end above the impermeable layer."""
    aquitard_resistance: Annotated[NonNegative, DAYS] = 0.0
    """Of a cover over a semi-confined aquifer [d]."""

    @model_validator(mode="after")
    def _lines(self) -> Self:
        if (self.pattern == "rectangular") != (self.line_spacing is not None):
            raise ValueError("line_spacing goes with pattern: rectangular, and only with it")
        return self


class Interceptor(Settings):
    """A drain across a slope."""

    slope: Slope
    uphill_length: Length
    """The length of slope whose recharge, the design discharge, flows toward the drain."""


class Lateral(Settings):
    """The pipes to choose from."""

    slope: Slope = 0.001
    length: Length | None = None
    diameters: Annotated[
        list[Annotated[float, Field(ge=0.02, le=0.75), LENGTH]], Field(min_length=1)
    ] = [
        0.045,
        0.072,
        0.098,
        0.151,
    ]
    """Inside [m]."""
    roughness: Annotated[float, Field(ge=0.005, le=0.05)] | None = None
    """Manning's n. Left out, that of corrugated plastic pipe."""


class Season(Settings):
    """The drains carry percolation plus seepage less capillary rise (Eq. 17.4)."""

    percolation: Rate | None = None
    irrigation: Rate | None = None
    """In place of `percolation`, with the share of it that is lost."""
    loss: Annotated[float, Field(ge=0, le=1)] | None = None
    seepage: Annotated[float, Field(ge=-0.1, le=0.1), RATE] = 0.0
    """Upward; negative for natural drainage."""
    capillary_rise: Rate = 0.0
    water_table_depth: Annotated[float, Field(ge=0, le=100), LENGTH]
    days: Annotated[float, Field(gt=0, le=366), DAYS] | None = None
    """Its length, to check the leaching."""

    @property
    def percolating(self) -> float:
        return self.percolation or (self.irrigation or 0) * (self.loss or 0)

    @property
    def discharge(self) -> float:
        return self.percolating + self.seepage - self.capillary_rise

    @model_validator(mode="after")
    def _one_supply(self) -> Self:
        self.require_one("percolation", "irrigation", optional=True)
        if len(self.given("irrigation", "loss")) == 1:
            raise ValueError("irrigation goes with loss, the share of it that percolates")
        return self


class Tolerance(Settings):
    """How salty the root zone may get, and how well it is leached."""

    ec_soil: Annotated[float, Field(gt=0, le=100)]
    """Of the saturation extract that the crop bears [dS/m]."""
    efficiency: Annotated[float, Field(ge=0.1, le=1)] = 1.0
    """The share of the irrigation water that mixes with the soil's."""
    ec_groundwater: Salinity | None = None
    """Of water that rises, if it seeps in from elsewhere [dS/m]."""


class Leaching(Tolerance):
    """One calculation, over a year or a season."""

    deficit: Annotated[float, Field(ge=0, le=5), LENGTH]
    ec_water: Salinity
    layers: Literal["1", "4", 1, 4] = 1
    capillary_rise: Annotated[float, Field(ge=0, le=2), LENGTH] = 0.0

    @model_validator(mode="after")
    def _attainable(self) -> Self:
        if self.ec_water >= 2 * self.ec_soil:
            raise ValueError(
                "no leaching keeps the soil's extract under half the water's conductivity. "
                "Choose a more tolerant crop, or better water"
            )
        if bool(self.capillary_rise) != (self.ec_groundwater is not None):
            raise ValueError("capillary rise goes with the groundwater's conductivity; give both")
        return self


class Salt(Tolerance):
    """Twelve months of water, from January on, in `unit`."""

    unit: Literal["m", "mm", "in"] = "m"
    evaporation: Monthly
    rain: Monthly
    irrigation: Monthly
    stored: Annotated[list[float], Field(min_length=12, max_length=12)] = [0.0] * 12
    """What the root zone gains in each month."""
    ec_water: Annotated[
        list[Salinity], BeforeValidator(as_list, json_schema_input_type=float | list[float])
    ]
    """Of the irrigation water [dS/m]: one value, or twelve."""
    field_capacity: Annotated[float, Field(ge=0.01, le=2), LENGTH]
    """The water that the root zone holds."""

    @model_validator(mode="after")
    def _a_year(self) -> Self:
        if len(self.ec_water) not in (1, 12):
            raise ValueError("ec_water takes one value, or twelve")
        if self.unit == "m" and max(self.evaporation + self.irrigation) > 2:
            raise ValueError("a month has over 2 m of water. For millimetres, set unit: mm")
        return self
