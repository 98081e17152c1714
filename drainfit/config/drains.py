"""The drains of a plot, and the soil where it is given and not calibrated."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from drainfit.config.base import AREA, LENGTH, RATE, Length, Level, NonNegative, Positive, Settings

Depth = Annotated[float, Field(gt=0, le=30), LENGTH]
Radius = Annotated[float, Field(ge=0.005, le=2), LENGTH]
Porosity = Annotated[float, Field(gt=0, lt=0.6)]
Conductivity = Annotated[float, Field(gt=0, le=1e4), RATE]
ASSUMED_RADIUS = 0.05


class Ditch(Settings):
    """An open drain. The drain depth is that of its water level."""

    bottom_width: Annotated[float, Field(ge=0, le=100), LENGTH]
    """Width of the ditch's bottom [m]."""
    water_depth: Annotated[float, Field(gt=0, le=30), LENGTH]
    """Depth of the water in the ditch [m]."""
    side_slope: NonNegative = 0.0
    """Slope of the banks, as horizontal distance for each metre of height [-]."""

    @model_validator(mode="after")
    def _holds_water(self) -> Self:
        if not (self.bottom_width or self.side_slope):
            raise ValueError("a ditch needs a bottom_width or a side_slope above zero")
        return self


class DrainShape(Settings):
    """A pipe, perhaps in a permeable trench, or a ditch."""

    radius: Radius | None = None
    """Radius of the pipe [m]. Where no radius is known, 0.05 is assumed and noted."""
    trench_width: Annotated[float, Field(gt=0, le=3), LENGTH] | None = None
    """Width of a permeable trench around the pipe [m]."""
    ditch: Ditch | None = None
    """An open drain in place of a pipe. The drain depth is then that of its water level."""

    @model_validator(mode="after")
    def _pipe_or_ditch(self) -> Self:
        self.require_one("radius", "ditch", optional=True)
        self.require_one("trench_width", "ditch", optional=True)
        return self


class Drains(DrainShape):
    """The existing drains of a plot."""

    spacing: Annotated[float, Field(ge=0.5, le=2000), LENGTH] | None = None
    """Distance between the drains [m]. A plot with records needs it."""
    depth: Depth | None = None
    """Depth of the drains below the surface [m]."""
    level: Literal["design", "fit", "fit_by_year"] | None = None
    """The datum of the heads: the design level of the drains, or a level fitted to the records,
    once or for each year. Left out, it is `design`, or `fit_by_year` if dated readings show that
    the drains often run while the well stands under them. An explicit `design` is then kept, with
    a warning."""
    elevation: Level | None = None
    """Elevation of drain level above the datum of `water_level` [m]."""
    length: Length | None = None
    """Length of drain behind the meter [m]. Discharge as a volume needs `area`, or else this, which
    gives an area of length times spacing."""
    area: Annotated[Positive, AREA] | None = None
    """Area that drains through the meter [m²]."""
    capacity: Annotated[float, Field(gt=0, le=0.5), RATE] | None = None
    """The greatest discharge that the pipe carries [m/d]. Left out, it is looked for in
    continuous records."""

    @property
    def drained_area(self) -> float | None:
        """The area behind the discharge meter [m²]."""
        return self.area or (self.length * self.spacing if self.length and self.spacing else None)


class SoilLayer(Settings):
    """One soil layer."""

    bottom: Length | Literal["deep"]
    """Depth of the layer's bottom below the surface [m]. The last may be `deep`."""
    k: Conductivity | Literal["pumping_test"]
    """Horizontal conductivity [m/d]. One layer may take it from the plot's pumping test."""
    k_vertical: Conductivity | None = None
    """Vertical conductivity [m/d]. Left out, it equals `k`."""


class Soil(Settings):
    """Layers from the top down; the last rests on the impermeable layer."""

    layers: Annotated[list[SoilLayer], Field(min_length=1, max_length=20)]
    """The layers from the top down. The last rests on the impermeable layer."""
    k_factor: Annotated[float, Field(ge=1, le=100)] = 1.0
    """Each conductivity is known to within this factor, at the study's confidence."""
    calibrated_with: Literal["darcy", "energy"] = "darcy"
    """The law under which the conductivities were derived: Darcy's, or the energy balance."""

    @property
    def tested_thickness(self) -> float:
        """Thickness of the layer that takes its k from a pumping test [m]; 0 without one."""
        bottoms = [0.0, *(layer.bottom for layer in self.layers if layer.bottom != "deep")]
        spans = zip(self.layers, pairwise(bottoms), strict=False)
        return sum(bottom - top for layer, (top, bottom) in spans if layer.k == "pumping_test")

    @property
    def is_tested(self) -> bool:
        return self.tested_thickness > 0

    @model_validator(mode="after")
    def _top_down(self) -> Self:
        tested = [layer for layer in self.layers if layer.k == "pumping_test"]
        if len(tested) > 1 or any(layer.bottom == "deep" for layer in tested):
            raise ValueError(
                "one layer may take its k from the pumping test, and it needs a bottom"
            )
        for upper, lower in pairwise(self.layers):
            if upper.bottom == "deep" or (lower.bottom != "deep" and lower.bottom <= upper.bottom):
                raise ValueError(
                    f"layers go from the top down, but bottom {lower.bottom} follows {upper.bottom}"
                )
        return self
