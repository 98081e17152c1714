"""One design problem with single values, and the checks that refuse an impossible one."""

from dataclasses import dataclass

import numpy as np

from drainfit.config.drains import Soil
from drainfit.config.names import WELLS
from drainfit.config.scenario import Scenario
from drainfit.errors import DrainfitError
from drainfit.flow import hooghoudt
from drainfit.flow.strata import Drain, Layer, Layers, between, merged

# The solver's first guesses [m, m/d].
GUESSED_SPACING, GUESSED_DISCHARGE = 30.0, 0.005


@dataclass(frozen=True)
class Problem:
    """Values are in metres and days. The unknown holds a first guess.

    `scenario` supplies the keys that only one method takes.
    """

    layers: Layers
    drain: Drain
    spacing: float
    discharge: float
    head: float
    scenario: Scenario
    drainable_porosity: float | None = None

    @property
    def depth_below_drain(self) -> float:
        """D [m], which is infinite in a deep soil."""
        return max(self.layers[-1].bottom - self.drain.depth, 0.0)

    @property
    def below(self) -> list[tuple[float, Layer]]:
        """The layers under drain level, with their thickness there."""
        return between(self.layers, self.drain.depth, np.inf)

    @property
    def mean_k_below(self) -> float:
        """Conductivity under the drain [m/d]; for several layers a mean, as a first guess."""
        parts = between(self.layers, self.drain.depth, self.drain.depth + 10)
        if not parts:
            return 0.0
        thicknesses, layers = zip(*parts, strict=True)
        return float(np.average([layer.kh for layer in layers], weights=thicknesses))

    @property
    def equivalent_depth(self) -> float:
        """Hooghoudt's d [m]."""
        depth, radius = self.depth_below_drain, self.drain.radius
        return float(hooghoudt.equivalent_depth(self.spacing, depth, radius))

    @property
    def entrance_head(self) -> float:
        """The head that is lost where the water enters the drain [m]."""
        resistance = self.drain.entrance_resistance
        return float(hooghoudt.entrance_head(self.discharge, self.spacing, resistance))


def layers_of(soil: Soil, tested: float | None = None) -> Layers:
    """The layers of a given soil. `tested` is the conductivity [m/d] from a pumping test."""
    if soil.is_tested and tested is None:
        raise DrainfitError("A layer takes its k from a pumping test, but none gave a result.")
    ks = ((tested or 0) if layer.k == "pumping_test" else layer.k for layer in soil.layers)
    bottoms = (np.inf if layer.bottom == "deep" else layer.bottom for layer in soil.layers)
    return merged(
        tuple(
            Layer(bottom, k, layer.k_vertical or k)
            for bottom, k, layer in zip(bottoms, ks, soil.layers, strict=True)
        )
    )


def check_geometry(layers: Layers, drain: Drain, method: str) -> None:
    """Refuse a drain that does not fit into a given soil."""
    base = layers[-1].bottom
    if drain.depth > base + 1e-9:
        raise DrainfitError(
            f"The drains ({drain.depth:g} m deep) lie below the impermeable layer ({base:g} m). "
            "Lay them shallower, or add the layer that they lie in."
        )
    if drain.depth + drain.water_depth > base + 1e-9:
        raise DrainfitError(
            f"The ditch's bottom ({drain.depth + drain.water_depth:g} m deep) lies in the "
            f"impermeable layer ({base:g} m). Give only the water depth above that layer."
        )
    below = between(layers, drain.depth, np.inf)
    if method not in (*WELLS, "interceptor") and below and below[0][0] < drain.wet_depth - 1e-9:
        what = "pipe's radius" if drain.pipe_radius else "ditch's water depth"
        raise DrainfitError(
            f"The {what} ({drain.wet_depth:g} m) is larger than the {below[0][0]:.3g} m of its "
            "layer under drain level. Move the drain, or put the layer's boundary at drain level."
        )


def design_head(scenario: Scenario, drain_depth: float, water_table_depth: float | None) -> float:
    """The head that the scenario asks for, or half the drain depth as a guess."""
    head = scenario.head or (
        drain_depth / 2 if water_table_depth is None else drain_depth - water_table_depth
    )
    if head <= 0:
        raise DrainfitError(
            f"The water table ({water_table_depth:g} m deep) must lie above the drains "
            f"({drain_depth:g} m deep). Set a deeper drain_depth."
        )
    if head > drain_depth + 1e-9:
        raise DrainfitError(
            f"A head of {head:g} m over drains {drain_depth:g} m deep lies above the soil surface."
        )
    return head
