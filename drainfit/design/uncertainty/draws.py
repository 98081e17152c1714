"""A design problem whose inputs are joint draws.

No curve of discharge on head tells where the layers lie, or what lies above the highest head.
The sizes are those that give honest ranges on plots with unsaturated flow (docs/validation.md).
"""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from drainfit.arrays import Floats, Values
from drainfit.calibration.conductivity.flow_curve import interpolation
from drainfit.config.criteria import WellField
from drainfit.config.scenario import Scenario
from drainfit.design.methods import METHODS
from drainfit.design.methods.glover_dumm import drawdown_shortfall
from drainfit.design.problem import GUESSED_SPACING, Problem
from drainfit.flow import hooghoudt, recession, strata
from drainfit.flow.strata import Drain, Layer, Layers

# Drains within this distance [m] of the plot's own lie in the same soil.
LEAST_MOVE = 0.05
# The standard error of ln K for each root metre that the drains are moved.
PER_MOVE = 0.18
# The same for each unit of the logarithm by which the head lies beyond those observed.
PER_EXTRAPOLATION = 0.25
# Stands in for a conductivity of zero, as a share of the other layer's.
NEGLIGIBLE = 1e-5


def extrapolation(head: float, observed: tuple[float, float]) -> float:
    """The factor by which a head lies beyond those observed; 1 among them."""
    head = max(head, 0.05)
    return max(head / max(observed[1], 0.05), observed[0] / head, 1.0)


def reach_error(head: float, observed: tuple[float, float], lower_by: float) -> float:
    """For a water table at `head` above the plot's own drains, and drains `lower_by` deeper."""
    moved = PER_MOVE * np.sqrt(max(abs(lower_by) - LEAST_MOVE, 0))
    return float(np.hypot(moved, PER_EXTRAPOLATION * np.log(extrapolation(head, observed))))


@dataclass(frozen=True, eq=False)
class Draws:
    """One array for each uncertain input; the first of each is its estimate.

    A calibrated soil is Ka (plus λ times the height) above the plot's own drain depth and Kb
    under it, down to `base`. A given soil is `layers`. `k_factor` multiplies either.
    """

    scenario: Scenario
    drain: Drain
    discharge: Floats
    head: Floats
    entrance_resistance: Floats
    porosity: Floats | None
    k_factor: Floats
    layers: Layers = ()
    own_depth: float = 0.0
    base: float = np.inf
    k_above: Floats | None = None
    k_gradient: Floats | None = None
    k_below: Floats | None = None
    # The range of heads observed. `deviations` are those of the flow curve over it.
    observed: tuple[float, float] | None = None
    deviations: Floats | None = None
    # Standard normal scores of the error that comes with leaving what was observed.
    reach: Floats | None = None
    # By how much the soil is better than it seems, where `entrance_resistance` was not measured.
    entrance_factor: Floats | None = None
    # The part of `k_factor` that holds only in the energy balance.
    energy_factor: float = 1.0
    # Over a well field's aquifer, where a pumping test gave it.
    aquitard_resistance: Floats | None = None

    @property
    def lower_by(self) -> float:
        """How much deeper the designed drains lie than a calibrated plot's own [m]."""
        return self.drain.depth - self.own_depth

    @property
    def is_moved(self) -> bool:
        return not self.layers and abs(self.lower_by) > LEAST_MOVE

    @property
    def flow_head(self) -> Floats:
        """The head at which the soil has to conduct; halfway down, for a drawdown."""
        if not self.scenario.days:
            return self.head
        return (self.head + self.drain.depth - (self.scenario.initial_water_table_depth or 0)) / 2

    @property
    def reach_error(self) -> float:
        """The standard error of ln K that the design's drains and water table add."""
        if self.observed is None:
            return 0.0
        return reach_error(float(self.flow_head[0]) - self.lower_by, self.observed, self.lower_by)

    @cached_property
    def _factor(self) -> Floats:
        logs = np.zeros_like(self.head) if self.reach is None else self.reach * self.reach_error
        if self.observed and self.deviations is not None:
            weights = interpolation(self.observed, self.flow_head - self.lower_by)
            logs += np.sum(self.deviations * weights, axis=1)
        entrance = 1.0 if self.entrance_factor is None else self.entrance_factor
        return self.k_factor * entrance * np.exp(logs)

    @cached_property
    def own_layers(self) -> tuple[Floats, Floats]:
        """Conductivity above and below a calibrated plot's own drain depth."""
        assert self.k_above is not None and self.k_gradient is not None and self.k_below is not None
        height = np.maximum(self.flow_head - self.lower_by, 0) + max(-self.lower_by, 0)
        return (self.k_above + self.k_gradient * height) * self._factor, self.k_below * self._factor

    @cached_property
    def two_layers(self) -> tuple[Floats, Floats]:
        """Conductivity above and below the designed drains, which may lie at another depth."""
        if self.layers:
            k_above = strata.k_above(self.layers, self.drain.depth, float(self.flow_head[0]))
            k_below = Problem(self.layers, self.drain, 1, 1, 1, self.scenario).mean_k_below
            return k_above * self.k_factor, k_below * self.k_factor
        (upper, lower), raised = self.own_layers, max(-self.lower_by, 0)
        above = strata.weighted_k_above(upper, lower, self.lower_by, self.flow_head)
        # Shallower drains have some of the upper soil under them, where it can add little.
        share = raised / max(min(self.base - self.drain.depth, 5), raised, 1e-9)
        return np.asarray(above), share * upper + (1 - share) * lower

    @property
    def depth_below_drain(self) -> float:
        return max((self.layers[-1].bottom if self.layers else self.base) - self.drain.depth, 0.0)

    @property
    def has_both_layers(self) -> bool:
        """A handbook procedure may have neglected one, and drains may have lain on the base."""
        return bool(min(k[0] for k in self.own_layers) > 0 and self.base > self.own_depth)

    def is_stratified_for(self, method: str) -> bool:
        return METHODS[method].keeps_layers and self.is_moved and self.has_both_layers

    def _calibrated_layers(self, index: int, method: str) -> Layers:
        stratified = self.is_stratified_for(method)
        above, below = (
            float(k[index]) for k in (self.own_layers if stratified else self.two_layers)
        )
        # The records already hold the vertical flow above the drains, so it adds no resistance.
        best = max(above, below, 1e-9)
        above, below = max(above, NEGLIGIBLE * best), max(below, NEGLIGIBLE * best)
        top = Layer(
            min(self.drain.depth, self.own_depth) if stratified else self.drain.depth,
            above,
            max(best, 100 * self.discharge[index]),
        )
        if stratified:
            between = [Layer(self.own_depth, above, above)] if self.lower_by < 0 else []
            return (top, *between, Layer(self.base, below, below))
        if self.depth_below_drain > 0 and below > NEGLIGIBLE * best:
            return top, Layer(self.base, below, below)
        return (top,)

    def problem(self, method: str, index: int = 0, spacing: float | None = None) -> Problem:
        """One draw, with the soil as the method takes it."""
        scenario = self.scenario
        if self.aquitard_resistance is not None:
            drawn = {"aquitard_resistance": float(self.aquitard_resistance[index])}
            wells = (scenario.wells or WellField()).model_copy(update=drawn)
            scenario = scenario.model_copy(update={"wells": wells})
        return Problem(
            strata.scaled(self.layers, float(self.k_factor[index]))
            or self._calibrated_layers(index, method),
            self.drain._replace(entrance_resistance=float(self.entrance_resistance[index])),
            spacing or self.scenario.spacing or GUESSED_SPACING,
            float(self.discharge[index]),
            float(self.head[index]),
            scenario,
            None if self.porosity is None else float(self.porosity[index]),
        )

    def quick_spacings(self, method: str) -> Floats:
        """Hooghoudt's or Glover and Dumm's spacing for every draw."""
        above, below = self.two_layers
        depth, radius = self.depth_below_drain, self.drain.radius
        if METHODS[method].kind != "drawdown":
            lost = 0 if self.aquitard_resistance is None else self.aquitard_resistance
            head = np.maximum(self.head - self.discharge * lost, self.head / 100)
            return hooghoudt.spacing(
                self.discharge, head, above, below, depth, radius, self.entrance_resistance
            )
        from scipy.optimize.elementwise import find_root

        initial = self.drain.depth - (self.scenario.initial_water_table_depth or 0)
        final = np.minimum(self.head, 0.999 * initial)
        above = above * recession.thickness_above_drain(initial, final) * (method != "glover_dumm")

        def shortfall(
            log_spacing: Floats,
            above: Floats,
            below: Floats,
            porosity: Floats,
            resistance: Floats,
            final: Floats,
        ) -> Floats:
            spacing = np.exp(log_spacing)
            kd = above + below * hooghoudt.equivalent_depth(spacing, depth, radius)
            return np.asarray(
                drawdown_shortfall(
                    kd, porosity, spacing, resistance, (initial, final), self.scenario.days or 0
                )
            )

        narrowest = hooghoudt.narrowest_spacing(radius)
        root = find_root(
            shortfall,
            (np.log(narrowest), 12.0),
            args=(above, below, self.porosity, self.entrance_resistance, final),
        )
        return np.where(root.success, np.exp(root.x), narrowest)

    def quick_discharges(self, spacing: Values) -> Floats:
        """Hooghoudt's steady discharge at `flow_head` for every draw."""
        above, below = self.two_layers
        kd = below * hooghoudt.equivalent_depth(spacing, self.depth_below_drain, self.drain.radius)
        ideal = np.maximum(hooghoudt.discharge(self.flow_head, spacing, above, kd), 1e-12)
        # The entrance head grows with the discharge, which makes Eq. 12.19 a quadratic in it.
        half = 0.5 + 4 * kd * self.entrance_resistance / spacing
        return ideal / (half + np.sqrt(half**2 + 4 * above * self.entrance_resistance**2 * ideal))

    def with_head(self, head: float) -> "Draws":
        return replace(self, head=np.full_like(self.head, head))

    def carrying(self, factor: Values) -> "Draws":
        """With `factor` times the flow at equal head. A scenario's entrance resistance stays."""
        resistance = self.entrance_resistance
        if self.scenario.entrance_resistance is None:
            resistance = resistance / factor
        return replace(self, k_factor=self.k_factor * factor, entrance_resistance=resistance)

    def for_darcy(self) -> "Draws":
        """The soil as every method but the energy balance takes it."""
        return replace(self, k_factor=self.k_factor / self.energy_factor, energy_factor=1.0)

    def at_depth(self, depth: float) -> "Draws":
        """The same criterion with the drains at another depth."""
        head = np.maximum(self.head + depth - self.drain.depth, 0.01)
        return replace(self, drain=self.drain._replace(depth=depth), head=head)

    def at_estimate(self, *except_for: str) -> "Draws":
        """With every input but the named ones held at its estimate."""
        held: dict[str, Any] = {
            name: np.full_like(values, values[0])
            for name, values in ((own.name, getattr(self, own.name)) for own in fields(self))
            if isinstance(values, np.ndarray) and name not in except_for
        }
        return replace(self, **held)


# By name: `known`, or `shallow` and `deep` where the impermeable layer is unknown.
Cases = dict[str, Draws]


def first_case(cases: Cases) -> Draws:
    """For what all cases share."""
    return next(iter(cases.values()))
