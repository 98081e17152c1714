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
    water_depth: Annotated[float, Field(gt=0, le=30), LENGTH]
    side_slope: NonNegative = 0.0
    """Metres across for each metre up."""

    @model_validator(mode="after")
    def _holds_water(self) -> Self:
        if not (self.bottom_width or self.side_slope):
            raise ValueError("a ditch needs a bottom_width or a side_slope above zero")
        return self


class DrainShape(Settings):
    """A pipe, perhaps in a permeable trench, or a ditch."""

    radius: Radius | None = None
    trench_width: Annotated[float, Field(gt=0, le=3), LENGTH] | None = None
    ditch: Ditch | None = None

    @model_validator(mode="after")
    def _pipe_or_ditch(self) -> Self:
        self.require_one("radius", "ditch", optional=True)
        self.require_one("trench_width", "ditch", optional=True)
        return self


class Drains(DrainShape):
    """The drains that are in the plot now."""

    spacing: Annotated[float, Field(ge=0.5, le=2000), LENGTH] | None = None
    depth: Depth | None = None
    level: Literal["design", "fit", "fit_by_year"] | None = None
    """The datum of the heads. Left out, it is `design` unless the records contradict that."""
    elevation: Level | None = None
    """Of drain level above the datum of `water_level`."""
    length: Length | None = None
    area: Annotated[Positive, AREA] | None = None
    capacity: Annotated[float, Field(gt=0, le=0.5), RATE] | None = None
    """The most that the pipe carries [m/d], if known."""

    @property
    def drained_area(self) -> float | None:
        """The area behind the discharge meter [m²]."""
        return self.area or (self.length * self.spacing if self.length and self.spacing else None)


class SoilLayer(Settings):
    """One soil layer."""

    bottom: Length | Literal["deep"]
    k: Conductivity | Literal["pumping_test"]
    """Horizontal conductivity [m/d]; or that of the plot's test, for the layer that it pumped."""
    k_vertical: Conductivity | None = None


class Soil(Settings):
    """Layers from the top down; the last rests on the impermeable layer."""

    layers: Annotated[list[SoilLayer], Field(min_length=1, max_length=20)]
    k_factor: Annotated[float, Field(ge=1, le=100)] = 1.0
    """Each conductivity is known to within this factor, at the study's confidence."""
    calibrated_with: Literal["darcy", "energy"] = "darcy"
    """`energy` if the conductivities were found under the energy balance."""

    @property
    def tested_thickness(self) -> float:
        """Of the layer that takes its k from a pumping test; 0 without one."""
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
