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
    """Time from a storm to the start of its recession [d]. Left out, it is 0.35/α, kept between
    0.25 and 3, with α from a first look at the recessions; or 1.5 if they show none."""
    min_rain: Annotated[NonNegative, LENGTH] = 0.002
    """Rain and irrigation within a day that make a storm [m]."""
    min_rise: Annotated[float, Field(gt=0, le=1)] = 0.05
    """Relative rise of the discharge, beyond its noise, that makes a storm [-]."""
    min_discharge: Annotated[NonNegative, RATE] = 0.00005
    """A lower discharge counts as no flow, and a smaller rise as no storm [m/d]."""
    min_head: Annotated[NonNegative, LENGTH] = 0.03
    """Dated readings with a lower head above the outlet stay out of recessions and ratios [m]."""
    min_readings: Annotated[int, Field(ge=2)] = 3
    """The fewest readings of a recession that counts as an event."""
    min_days: Annotated[NonNegative, DAYS] = 0.5
    """The shortest recession that counts as an event [d]."""
    max_gap: Days | None = None
    """Time without a reading that splits a recession [d]. Left out, it is 1.5 time steps, and at
    least 0.25."""
    ponding_depth: Level = 0.05
    """A shallower water table counts as ponding, and those readings are not fitted [m]."""
    capacity_share: Annotated[float, Field(gt=0, le=1)] = 0.92
    """Discharge above this share of the capacity counts as limited by the pipe [-]."""
    outlet_days: Days = 366
    """The longest time for which an outlet setting holds [d]. After it, the setting is unknown."""

    @property
    def least_flow(self) -> float:
        """`min_discharge`, but never zero, since zero is no flow."""
        return max(self.min_discharge, 1e-12)


class TransientSettings(Settings):
    """The model that is driven by the weather."""

    fit: bool = True
    """Fit the transient models if the plot has `rain`."""
    fit_until: Moment | None = None
    """Fit up to this date, and validate after it. Left out, about the last third validates, and the
    model is then fitted again to the whole record."""
    hemisphere: Literal["north", "south"] = "north"
    """Hemisphere of the yearly wave that stands in for missing evaporation, where no `latitude` is
    given."""


class CalibrationSettings(Settings):
    """How a plot is calibrated."""

    estimator: Literal["auto", "hierarchical", "ratio", "two_way", "segmented", "handbook"] = "auto"
    """The [estimator](estimators.md#estimators) whose conductivity and reaction factor are adopted.
    Its flow curve feeds the designs."""
    priors: Priors = Priors()
    """Values by name, in place of those in the manual's [table of priors](model.md#priors)."""
    year_start: Annotated[int, Field(ge=1, le=12)] | None = None
    """Month in which a water year begins. Left out, it is the month that drains least. If set,
    `fit_by_year` uses it too, in place of January."""
    readings: Literal["auto", "all"] = "auto"
    """`all` takes every dated pair as a hand reading in recession, and looks for no storms."""
    level_tolerance: Annotated[float, Field(ge=0, le=0.1), LENGTH] = 0.007
    """Standard error of the design drain level on the well's scale [m]. It is not
    added to a fitted level."""
    wet_depth: Length = 0.3
    """A day with a shallower water table counts as wet in the statistics of the record [m]."""
    events: Events = Events()
    """What counts as a storm and as a recession."""
    transient: TransientSettings = TransientSettings()
    """The [transient model](transient.md), which is driven by the weather."""


class AugerHoles(Sheet):
    """A sheet with one row a reading of an auger-hole or inverse auger-hole test."""


class Retention(Settings):
    """A retention curve, and the fall of the water table over which to take the porosity."""

    curve: Annotated[
        list[tuple[Annotated[NonNegative, LENGTH], Annotated[float, Field(ge=0, le=1)]]],
        Field(min_length=2),
    ]
    """Pairs of suction [m] and volumetric water content [-], from saturation on."""
    from_depth: Annotated[NonNegative, LENGTH]
    """Depth of the water table before its fall [m]."""
    to_depth: Length
    """Depth of the water table after its fall [m]."""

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
