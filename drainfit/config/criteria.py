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
    """Return period of the rain [years]. The discharge is then (rain in `days` − `storage`)/`days`
    − `evaporation`, in place of a number."""
    days: Annotated[int, Field(ge=1, le=180)]
    """Duration of the rain [d]."""
    distribution: Distribution = "gumbel"
    """Distribution that is fitted to the yearly maxima."""
    months: Months = ALL_YEAR
    """The season whose rain counts, from its first month on."""
    storage: Annotated[float, Field(ge=0, le=0.5), LENGTH] = 0.0
    """Depth of water that the soil may hold [m]."""
    evaporation: Annotated[float, Field(ge=0, le=0.02), RATE] = 0.0
    """Evaporation during the rain [m/d]."""


class FromYields(Sheet):
    """A water-table depth: the critical one, beyond which yields stop rising."""

    yield_column: str
    """Column of crop yields. The depth beyond which they stop rising is then taken in place of a
    number."""
    depth_column: str
    """Column of the water-table depths that go with the yields."""


class WeatherSeries(ClimateSeries):
    """A long weather record, in place of the plot's weather."""

    rain: SeriesSettings
    """Rainfall."""
    evaporation: SeriesSettings | None = None
    """Reference evaporation. It is computed only where this series has no readings."""
    irrigation: SeriesSettings | None = None
    """Irrigation."""


class Criterion(Settings):
    """A limit on a water-table index that must hold in a share of the years."""

    index: Literal["days_above", "sum_of_exceedances", "drawdown_days", "mean_depth"]
    """What is limited in a year: the days with the water table above `depth`, the sum of its
    heights above `depth`, the longest run of such days, or the mean depth."""
    depth: Length = 0.3
    """Depth from which days and exceedances count; for `mean_depth`, the least mean depth [m]."""
    limit: NonNegative | None = None
    """The most that the index may be [d], or [m·d] for `sum_of_exceedances`. `mean_depth` takes
    none."""
    years: Annotated[float, Field(gt=0, le=1)] = 0.8
    """Share of the years in which the criterion must hold [-]."""
    months: Months = ALL_YEAR
    """The season in which the index is counted."""

    @model_validator(mode="after")
    def _limited(self) -> Self:
        if (self.limit is None) != (self.index == "mean_depth"):
            raise ValueError("mean_depth takes only a depth, and the other indices need a limit")
        return self


class WellField(Settings):
    """A well field. The drain depth is the water level in the wells, and the radius theirs."""

    pattern: Literal["triangular", "square", "rectangular"] = "triangular"
    """Pattern in which the wells stand."""
    line_spacing: Length | None = None
    """Distance between the lines of a rectangular pattern [m]. The spacing is then that within a
    line."""
    bottom: Length | None = None
    """Depth of the wells, if they end above the impermeable layer [m]."""
    aquitard_resistance: Annotated[NonNegative, DAYS] = 0.0
    """Hydraulic resistance of the cover over a semi-confined aquifer [d]. At 0, a plot takes that
    of its pumping test, if it has one."""

    @model_validator(mode="after")
    def _lines(self) -> Self:
        if (self.pattern == "rectangular") != (self.line_spacing is not None):
            raise ValueError("line_spacing goes with pattern: rectangular, and only with it")
        return self


class Interceptor(Settings):
    """A drain across a slope."""

    slope: Slope
    """Slope of the land [m/m]."""
    uphill_length: Length
    """Length of slope whose recharge, the design discharge, flows toward the drain [m]."""


class Lateral(Settings):
    """The pipes to choose from."""

    slope: Slope = 0.001
    """Slope of the pipe [m/m]."""
    length: Length | None = None
    """Length of a lateral, for which a diameter is chosen [m]."""
    diameters: Annotated[
        list[Annotated[float, Field(ge=0.02, le=0.75), LENGTH]], Field(min_length=1)
    ] = [0.045, 0.072, 0.098, 0.151]
    """Inside diameters to choose from [m]."""
    roughness: Annotated[float, Field(ge=0.005, le=0.05)] | None = None
    """Manning's n [s/m^(1/3)]. Left out, it is that of corrugated plastic pipe."""


class Season(Settings):
    """The drains carry percolation plus seepage less capillary rise (Eq. 17.4)."""

    percolation: Rate | None = None
    """Percolation from the root zone [m/d]."""
    irrigation: Rate | None = None
    """Irrigation [m/d], with `loss`, in place of `percolation`."""
    loss: Annotated[float, Field(ge=0, le=1)] | None = None
    """Share of the irrigation that percolates [-]."""
    seepage: Annotated[float, Field(ge=-0.1, le=0.1), RATE] = 0.0
    """Upward seepage, negative for natural drainage [m/d]."""
    capillary_rise: Rate = 0.0
    """Capillary rise [m/d]."""
    water_table_depth: Annotated[float, Field(ge=0, le=100), LENGTH]
    """Depth of the water table that the season needs [m]."""
    days: Annotated[float, Field(gt=0, le=366), DAYS] | None = None
    """Length of the season [d]. If every season has one, their percolation is checked against
    `salt`."""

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
    """Electrical conductivity of the saturation extract that the crop tolerates [dS/m]."""
    efficiency: Annotated[float, Field(ge=0.1, le=1)] = 1.0
    """Leaching efficiency: the share of the irrigation water that mixes with the soil's water
    [-]."""
    ec_groundwater: Salinity | None = None
    """Electrical conductivity of water that seeps in and rises [dS/m]. Left out, what rises is as
    salty as what percolated."""


class Leaching(Tolerance):
    """The options of `drainfit leaching`: one calculation, over a year or a season."""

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
    """Unit of the monthly amounts."""
    evaporation: Monthly
    """Evaporation from crop and soil in each month from January on, in `unit`."""
    rain: Monthly
    """Rain in each month, in `unit`."""
    irrigation: Monthly
    """Irrigation in each month, in `unit`."""
    stored: Annotated[list[float], Field(min_length=12, max_length=12)] = [0.0] * 12
    """Water that the root zone gains in each month, in `unit`."""
    ec_water: Annotated[
        list[Salinity], BeforeValidator(as_list, json_schema_input_type=float | list[float])
    ]
    """Electrical conductivity of the irrigation water [dS/m]: one value, or twelve."""
    field_capacity: Annotated[float, Field(ge=0.01, le=2), LENGTH]
    """Depth of water that the root zone holds at field capacity [m]."""

    @model_validator(mode="after")
    def _a_year(self) -> Self:
        if len(self.ec_water) not in (1, 12):
            raise ValueError("ec_water takes one value, or twelve")
        if self.unit == "m" and max(self.evaporation + self.irrigation) > 2:
            raise ValueError("a month has over 2 m of water. For millimetres, set unit: mm")
        return self
