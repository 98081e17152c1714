"""Thresholds of the calibration, and field tests beside the drain records."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from drainfit.config.base import (
    DAYS,
    LENGTH,
    RATE,
    Days,
    Length,
    Level,
    Moment,
    NonNegative,
    Settings,
)
from drainfit.config.priors import Priors
from drainfit.config.source import Sheet


class Events(Settings):
    """What counts as a storm and as a recession."""

    delay: Annotated[float, Field(ge=0, le=30), DAYS] | None = None
    """Days from a storm to its recession. Left out: 0.35/α, between 0.25 and 3."""
    min_rain: Annotated[NonNegative, LENGTH] = 0.002
    """Rain and irrigation within a day that make a storm [m]."""
    min_rise: Annotated[float, Field(gt=0, le=1)] = 0.05
    """Relative rise of discharge that makes a storm, beyond its noise."""
    min_discharge: Annotated[NonNegative, RATE] = 0.00005
    """Discharge under this [m/d] counts as no flow."""
    min_head: Annotated[NonNegative, LENGTH] = 0.03
    """Heads under this [m] stay out of ratios and logarithms."""
    min_readings: Annotated[int, Field(ge=2)] = 3
    min_days: Annotated[NonNegative, DAYS] = 0.5
    """The shortest recession that counts as an event."""
    max_gap: Days | None = None
    """Days without a reading that split a recession. Left out: 1.5 steps, at least 0.25."""
    ponding_depth: Level = 0.05
    """A water table shallower than this [m] counts as ponding."""
    capacity_share: Annotated[float, Field(gt=0, le=1)] = 0.92
    """Discharge above this share of the capacity counts as limited by the pipe."""
    outlet_days: Days = 366
    """Days for which an outlet setting holds if no other follows."""

    @property
    def least_flow(self) -> float:
        """`min_discharge`, but never zero, since zero is no flow."""
        return max(self.min_discharge, 1e-12)


class TransientSettings(Settings):
    """The model that is driven by the weather."""

    fit: bool = True
    fit_until: Moment | None = None
    """Fit up to this date and validate after it. Left out: the last third validates."""
    hemisphere: Literal["north", "south"] = "north"
    """For the yearly wave that stands in for missing evaporation, without `latitude`."""


class CalibrationSettings(Settings):
    """How a plot is calibrated."""

    estimator: Literal["auto", "hierarchical", "ratio", "two_way", "segmented", "handbook"] = "auto"
    """The one whose conductivity and reaction factor are adopted, and feed the designs."""
    priors: Priors = Priors()
    year_start: Annotated[int, Field(ge=1, le=12)] | None = None
    """The month in which the model's year begins. Left out: the one that drains least."""
    readings: Literal["auto", "all"] = "auto"
    """`all` takes every dated pair as read by hand during recession."""
    level_tolerance: Annotated[float, Field(ge=0, le=0.1), LENGTH] = 0.007
    """Standard error of the design drain level as the well sees it [m]."""
    wet_depth: Length = 0.3
    """The depth from which the regime counts days and exceedances [m]."""
    events: Events = Events()
    transient: TransientSettings = TransientSettings()


class AugerHoles(Sheet):
    """A sheet with one row a reading of an auger-hole or inverse auger-hole test."""


class Retention(Settings):
    """A retention curve, and the fall of the water table over which to take the porosity."""

    curve: Annotated[
        list[tuple[Annotated[NonNegative, LENGTH], Annotated[float, Field(ge=0, le=1)]]],
        Field(min_length=2),
    ]
    """Pairs of suction [m] and water content, from saturation on."""
    from_depth: Annotated[NonNegative, LENGTH]
    to_depth: Length

    @model_validator(mode="after")
    def _spans_the_fall(self) -> Self:
        suctions, contents = zip(*self.curve, strict=True)
        if list(suctions) != sorted(set(suctions)) or list(contents) != sorted(contents)[::-1]:
            raise ValueError("along the curve, suction must rise and water content must fall")
        if not self.from_depth < self.to_depth <= suctions[-1] or suctions[0]:
            raise ValueError(
                "to_depth must lie below from_depth, and the curve run from suction 0 to to_depth"
            )
        return self
