"""A soil profile and a drain in it. Depths are below the soil surface [m]."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from drainfit.arrays import Values
from drainfit.flow import hooghoudt


class Layer(NamedTuple):
    """Horizontal and vertical conductivity [m/d], down to `bottom`, which may be infinite."""

    bottom: float
    kh: float
    kv: float


Layers = tuple[Layer, ...]


class Drain(NamedTuple):
    """A half-full pipe, or a ditch if it has a `water_depth`. `depth` is to its water level."""

    depth: float
    pipe_radius: float = 0.0
    entrance_resistance: float = 0.0
    bottom_width: float = 0.0
    water_depth: float = 0.0
    side_slope: float = 0.0

    @property
    def radius(self) -> float:
        """The radius of the half-full pipe with the same wet perimeter."""
        if self.water_depth:
            return hooghoudt.ditch_radius(self.bottom_width, self.water_depth, self.side_slope)
        return self.pipe_radius

    @property
    def half_width(self) -> float:
        """Half the width of the water surface."""
        return self.pipe_radius or self.bottom_width / 2 + self.side_slope * self.water_depth

    @property
    def wet_depth(self) -> float:
        """From the water level to the bottom."""
        return self.pipe_radius or self.water_depth


def merged(layers: Layers) -> Layers:
    """Join neighbouring layers that have equal conductivities."""
    kept = [upper for upper, lower in pairwise(layers) if upper[1:] != lower[1:]]
    return (*kept, layers[-1])


def between(layers: Layers, top: float, bottom: float) -> list[tuple[float, Layer]]:
    """Each layer between two depths, with its thickness there. The first reaches up without end."""
    tops = (-np.inf, *(layer.bottom for layer in layers))
    parts = [
        (min(layer.bottom, bottom) - max(upper, top), layer)
        for upper, layer in zip(tops, layers, strict=False)
    ]
    return [(thickness, layer) for thickness, layer in parts if thickness > 1e-9]


def scaled(layers: Layers, factor: float) -> Layers:
    """Multiply every conductivity by `factor`."""
    return tuple(Layer(layer.bottom, layer.kh * factor, layer.kv * factor) for layer in layers)


def weighted_k_above(upper: Values, lower: Values, interface_height: float, head: Values) -> Values:
    """The one Ka that carries as much as two layers above drain level (Girinsky's potential)."""
    share = (np.clip(head - max(interface_height, 0), 0, None) / head) ** 2
    return share * upper + (1 - share) * lower


def k_above(layers: Layers, drain_depth: float, head: float, entrance_head: float = 0.0) -> float:
    """The equivalent Ka [m/d] of any layers between the entrance head and the midway head."""
    total, height = 0.0, 0.0
    for thickness, layer in reversed(between(layers, drain_depth - head, drain_depth)):
        for level, sign in ((head, 1), (entrance_head, -1)):
            total += (
                sign
                * layer.kh
                * (max(level - height, 0) ** 2 - max(level - height - thickness, 0) ** 2)
            )
        height += thickness
    return total / max(head**2 - entrance_head**2, 1e-30)
