"""The steady water table between two ideal drains, in a uniform soil. Heads are in m."""

from dataclasses import dataclass

import numpy as np

from drainfit.arrays import Floats
from drainfit.flow.hooghoudt import equivalent_depth


@dataclass(frozen=True)
class WaterTable:
    """`usual_head` is that midway, and thickens the layer that carries the flow."""

    spacing: float
    depth_below_drain: float
    radius: float
    usual_head: float

    @property
    def _depth(self) -> float:
        return float(equivalent_depth(self.spacing, self.depth_below_drain, self.radius))

    def _share_left(self, distance: float) -> float:
        """Of the midway potential. What is lost on the way is that of a row of line sinks in a
        layer, summed as a Fourier series; the whole loss is Hooghoudt's."""
        extra = max(self.usual_head / 2, 0.01)
        n, angle = np.arange(1, 4000), 2 * np.pi * distance / self.spacing
        nearer = 1 / np.tanh(2 * np.pi * n * (self.depth_below_drain + extra) / self.spacing) - 1
        lost = np.sum(nearer * (np.cos(n * angle) - (-1.0) ** n) / n) - np.log(np.sin(angle / 2))
        return float(max(1 - 8 * (self._depth + extra) * lost / (np.pi * self.spacing), 0.01))

    def _scaled(self, head: Floats, factor: float) -> Floats:
        """At drain level and below, the water table is level."""
        above, depth = head.clip(0), self._depth
        return np.sqrt(depth**2 + factor * above * (2 * depth + above)) - depth + head - above

    def midway(self, head: Floats, distance: float) -> Floats:
        """From the head at a distance from the drain."""
        return self._scaled(head, 1 / self._share_left(distance))

    def at(self, distance: float, midway: Floats) -> Floats:
        return self._scaled(midway, self._share_left(distance))
