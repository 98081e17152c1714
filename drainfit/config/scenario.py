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
# The key that only one method takes.
_OWN_KEYS = {
    "days": ("glover_dumm",),
    "initial_water_table_depth": ("glover_dumm",),
    "criterion": ("weather",),
    "wells": WELLS,
    "interceptor": ("interceptor",),
    "geometry_factor": ("ernst",),
}


class Scenario(DrainShape):
    """Of spacing, discharge and water-table depth, the one left out is solved for.

    Drain depth, shape and entrance resistance default to the plot's own.
    """

    method: MethodName | None = None
    """Left out, it follows from the other keys and the soil."""
    discharge: (
        Annotated[
            Annotated[float, Field(gt=0, le=0.2), RATE, Tag("<number>")]
            | Annotated[FromRain, Tag("<keys>")],
            _NUMBER_OR_KEYS,
        ]
        | None
    ) = None
    """[m/d]"""
    water_table_depth: (
        Annotated[
            Annotated[float, Field(ge=0, le=100), LENGTH, Tag("<number>")]
            | Annotated[FromYields, Tag("<keys>")],
            _NUMBER_OR_KEYS,
        ]
        | None
    ) = None
    head: Annotated[float, Field(gt=0, le=200), LENGTH] | None = None
    """Above drain level, in place of `water_table_depth`."""
    spacing: Annotated[float, Field(gt=0, le=20_000), LENGTH] | None = None
    drain_depth: Annotated[float, Field(gt=0, le=300), LENGTH] | None = None
    entrance_resistance: Annotated[float, Field(ge=0, le=1000)] | None = None
    """[d/m]"""
    geometry_factor: Positive | None = None
    """Ernst's a, in place of the one from Table 8.2."""
    initial_water_table_depth: Annotated[NonNegative, LENGTH] | None = None
    days: Days | None = None
    """In which the water table must fall from the initial depth to `water_table_depth`."""
    drainable_porosity: Porosity | None = None
    months: Months = ALL_YEAR
    """Those that the design is for. A calibrated soil is taken as it drains then."""
    seasons: Annotated[dict[str, Season], Field(min_length=1, max_length=12)] | None = None
    """Each with its own discharge and depth. The narrowest spacing decides."""
    salt: Salt | None = None
    criterion: Criterion | None = None
    weather: WeatherSeries | None = None
    wells: WellField | None = None
    interceptor: Interceptor | None = None
    lateral: Lateral | None = None
    standard_spacings: Annotated[list[Length], Field(min_length=1, max_length=200)] | None = None
    probability: Annotated[float, Field(ge=0.5, le=0.99)] | None = None
    """The least chance of meeting the criterion that the recommended spacing must have."""
    price: Positive | None = None
    """For each metre of drain."""
    currency: str = ""
    plots: Texts | None = None
    """Only for these plots."""

    @property
    def implied_method(self) -> Any:
        """The method, if it is named or a key belongs to it."""
        return self.method or next((_OWN_KEYS[key][0] for key in self.given(*_OWN_KEYS)), None)

    @property
    def is_seasonal(self) -> bool:
        return len(set(self.months)) < 12

    @property
    def reads_records(self) -> bool:
        """Whether its discharge or water table comes from weather, rain or yields."""
        given = self.discharge, self.water_table_depth
        return bool(self.criterion) or any(isinstance(own, FromRain | FromYields) for own in given)

    @property
    def files(self) -> list[str]:
        """The paths and globs that it reads."""
        patterns = [pattern for _, own in self.weather or () if own for pattern in own.file]
        depth = self.water_table_depth
        return patterns + (depth.file if isinstance(depth, FromYields) else [])

    @model_validator(mode="after")
    def _one_question(self) -> Self:
        method = self.implied_method
        for key in self.given(*_OWN_KEYS):
            if method not in _OWN_KEYS[key]:
                raise ValueError(
                    f"{key} belongs to the method {_OWN_KEYS[key][0]}, not to {method}"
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
        own = self.given("discharge", "water_table_depth", "head", "spacing") or needed
        if self.seasons and own:
            raise ValueError(f"seasons set the discharge and the water table. Remove {own[0]}")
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
