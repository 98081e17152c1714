"""One design question."""

from typing import Annotated, Any, Self

from pydantic import Discriminator, Field, Tag, model_validator

from drainfit.config.base import LENGTH, RATE, Days, Length, NonNegative, Positive, Texts
from drainfit.config.criteria import (
    ALL_YEAR,
    Criterion,
    FromRain,
    FromYields,
    Interceptor,
    Lateral,
    Months,
    Salt,
    Season,
    WeatherSeries,
    WellField,
)
from drainfit.config.drains import DrainShape, Porosity
from drainfit.config.names import WELLS, MethodName

_NUMBER_OR_KEYS = Discriminator(
    lambda value: "<keys>" if isinstance(value, dict | FromRain | FromYields) else "<number>"
)
# The keys that only certain methods take.
_METHODS_OF_KEY = {
    "days": ("glover_dumm",),
    "initial_water_table_depth": ("glover_dumm",),
    "criterion": ("weather",),
    "wells": WELLS,
    "interceptor": ("interceptor",),
    "geometry_factor": ("ernst",),
}


class Scenario(DrainShape):
    """Of spacing, discharge and water-table depth, the one left out is solved for.

    Drain depth, shape and entrance resistance default to those of the existing drains.
    """

    method: MethodName | None = None
    """The design method. Left out, it follows from the other keys and the soil."""
    discharge: (
        Annotated[
            Annotated[float, Field(gt=0, le=0.2), RATE, Tag("<number>")]
            | Annotated[FromRain, Tag("<keys>")],
            _NUMBER_OR_KEYS,
        ]
        | None
    ) = None
    """Design discharge [m/d]."""
    water_table_depth: (
        Annotated[
            Annotated[float, Field(ge=0, le=100), LENGTH, Tag("<number>")]
            | Annotated[FromYields, Tag("<keys>")],
            _NUMBER_OR_KEYS,
        ]
        | None
    ) = None
    """Depth of the water table below the surface, midway between the drains [m]."""
    head: Annotated[float, Field(gt=0, le=200), LENGTH] | None = None
    """Height of the water table above drain level, in place of `water_table_depth` [m]."""
    spacing: Annotated[float, Field(gt=0, le=20_000), LENGTH] | None = None
    """Distance between the drains [m]."""
    drain_depth: Annotated[float, Field(gt=0, le=300), LENGTH] | None = None
    """Depth of the water level in the drains below the surface [m]."""
    entrance_resistance: Annotated[float, Field(ge=0, le=1000)] | None = None
    """Entrance head for each m²/d of inflow to the drain [d/m]. If the plot's was not measured, its
    conductivity already includes that, and this comes on top."""
    geometry_factor: Positive | None = None
    """Ernst's geometry factor a, in place of the tabulated one [-]."""
    initial_water_table_depth: Annotated[NonNegative, LENGTH] | None = None
    """For Glover-Dumm: depth of the water table before its fall [m]."""
    days: Days | None = None
    """For Glover-Dumm: time in which the water table must fall to `water_table_depth` [d]."""
    drainable_porosity: Porosity | None = None
    """Drainable porosity, for Glover-Dumm, in place of the plot's [-]."""
    months: Months = ALL_YEAR
    """The months that the design is for, as in `[12, 1, 2]`. A calibrated soil is taken [as it
    drains then](uncertainty.md#seasons)."""
    seasons: Annotated[dict[str, Season], Field(min_length=1, max_length=12)] | None = None
    """Seasons by name, each with its discharge and water-table depth. The narrowest spacing
    decides."""
    salt: Salt | None = None
    """A monthly salt balance of the root zone."""
    criterion: Criterion | None = None
    """For the method `weather`: a limit on the water table, which must hold in a share of the
    years."""
    weather: WeatherSeries | None = None
    """A long weather record, in place of the plot's. Each entry takes the keys of a series."""
    wells: WellField | None = None
    """A field of pumped wells. The drain depth is then the water level in the wells, and the radius
    is theirs."""
    interceptor: Interceptor | None = None
    """An interceptor drain across a slope."""
    lateral: Lateral | None = None
    """Pipes for which the greatest length of a lateral is computed."""
    standard_spacings: Annotated[list[Length], Field(min_length=1, max_length=200)] | None = None
    """Spacings to one of which the recommendation is rounded down [m]. Left out, it is rounded down
    to 0.1 m under 3 m, 0.5 m under 15 m, 1 m under 60 m, 5 m under 300 m, and else 25 m."""
    probability: Annotated[float, Field(ge=0.5, le=0.99)] | None = None
    """The least probability of meeting the criterion that the recommended spacing must have. Left
    out, a site and a field with auger holes take `confidence`. A plot then gets its estimate,
    rounded down, or no recommendation if its interval spans more than a factor of 3."""
    price: Positive | None = None
    """Price of a metre of drain, in `currency`."""
    currency: str = ""
    """Name of the currency."""
    plots: Texts | None = None
    """Names of the plots that the scenario is for. Left out, it is for all."""

    @property
    def implied_method(self) -> Any:
        """The method, if it is named or a key belongs to it."""
        return self.method or next(
            (_METHODS_OF_KEY[key][0] for key in self.given(*_METHODS_OF_KEY)), None
        )

    @property
    def is_seasonal(self) -> bool:
        return len(set(self.months)) < 12

    @property
    def reads_records(self) -> bool:
        """Whether its discharge or water table comes from weather, rain or yields."""
        given = self.discharge, self.water_table_depth
        return bool(self.criterion) or any(
            isinstance(part, FromRain | FromYields) for part in given
        )

    @property
    def files(self) -> list[str]:
        """The paths and globs that it reads."""
        patterns = [
            pattern for _, series in self.weather or () if series for pattern in series.file
        ]
        depth = self.water_table_depth
        return patterns + (depth.file if isinstance(depth, FromYields) else [])

    @model_validator(mode="after")
    def _one_question(self) -> Self:
        method = self.implied_method
        for key in self.given(*_METHODS_OF_KEY):
            if method not in _METHODS_OF_KEY[key]:
                raise ValueError(
                    f"{key} belongs to the method {_METHODS_OF_KEY[key][0]}, not to {method}"
                )
        self.require_one("water_table_depth", "head", optional=True)
        needed = {
            "glover_dumm": ("days", "initial_water_table_depth", "water_table_depth"),
            "weather": ("criterion",),
            "interceptor": ("interceptor", "discharge"),
        }.get(method, ())
        if missing := [key for key in needed if not self.given(key)]:
            raise ValueError(f"the method {method} needs {' and '.join(missing)}")
        unused = {
            "glover_dumm": ("discharge", "head"),
            "weather": ("discharge", "head", "water_table_depth"),
            "interceptor": ("spacing", "head", "water_table_depth"),
        }.get(method, ())
        if extra := self.given(*unused):
            raise ValueError(f"the method {method} does not use {extra[0]}. Remove it")
        conflicting = self.given("discharge", "water_table_depth", "head", "spacing") or needed
        if self.seasons and conflicting:
            raise ValueError(
                f"seasons set the discharge and the water table. Remove {conflicting[0]}"
            )
        if (
            not (needed or self.seasons)
            and len(self.given("discharge", "water_table_depth", "head", "spacing")) < 2
        ):
            raise ValueError(
                "give two of discharge, water_table_depth and spacing; the third is solved for"
            )
        depth = self.water_table_depth
        if isinstance(depth, float) and self.drain_depth is not None and depth >= self.drain_depth:
            raise ValueError(
                f"the water table ({depth:g} m deep) must lie above the drains "
                f"({self.drain_depth:g} m deep). Lay them deeper, or allow a shallower water table"
            )
        if (
            isinstance(depth, float)
            and (self.initial_water_table_depth or 0) >= depth
            and self.days
        ):
            raise ValueError(
                "the water table must fall: make initial_water_table_depth the shallower one"
            )
        return self
