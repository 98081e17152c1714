"""A design problem whose inputs are joint draws, and its solution in every draw."""

from contextlib import suppress
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from drainfit.arrays import Floats, Indices, Mask, Values
from drainfit.calibration.conductivity.flow_curve import interpolation
from drainfit.config.criteria import WellField
from drainfit.config.scenario import Scenario
from drainfit.design.methods import METHODS, STEADY
from drainfit.design.methods.glover_dumm import drawdown_shortfall
from drainfit.design.problem import GUESSED_SPACING, Problem
from drainfit.design.solver import Unknown, solve, with_value, worst_bound
from drainfit.errors import DrainfitError
from drainfit.flow import hooghoudt, recession, strata
from drainfit.flow.strata import Drain, Layer, Layers
from drainfit.stats.sample import tail_probabilities

# Drains within this distance [m] of the existing drains' depth lie in the same soil.
LEAST_MOVE = 0.05
# The extrapolation error. A flow curve does not show where the layers lie, or what lies above the
# highest head. These standard errors of ln K multiply the square root of the drains' move [m],
# and ln h beyond the observed heads. They were chosen so that the intervals cover the truth on
# simulated plots with unsaturated flow (docs/validation.md).
ERROR_PER_MOVE, ERROR_PER_LOG_HEAD = 0.18, 0.25
# This share of the other layer's conductivity stands in for a conductivity of zero.
NEGLIGIBLE = 1e-5
# How many draws are solved by a method that is neither quick nor numerical.
SOLVED_DRAWS = 120


def extrapolation_factor(head: float, observed: tuple[float, float]) -> float:
    """The factor by which a head lies outside the observed range, or 1 if it lies inside."""
    head = max(head, 0.05)
    return max(head / max(observed[1], 0.05), observed[0] / head, 1.0)


@dataclass(frozen=True, eq=False)
class Draws:
    """One array for each uncertain input; the first of each is its estimate.

    A calibrated soil is Ka (plus λ times the height) above the existing drains and Kb
    under them, down to `base`. A given soil is `layers`. `k_factor` multiplies either.
    """

    scenario: Scenario
    drain: Drain
    discharge: Floats
    head: Floats
    entrance_resistance: Floats
    porosity: Floats | None
    k_factor: Floats
    layers: Layers = ()
    existing_depth: float = 0.0
    base: float = np.inf
    k_above: Floats | None = None
    k_gradient: Floats | None = None
    k_below: Floats | None = None
    # The range of the observed heads, and the flow curve's spline deviations over it.
    observed: tuple[float, float] | None = None
    deviations: Floats | None = None
    # Standard normal scores of the extrapolation error.
    extrapolation_scores: Floats | None = None
    # The factor on K that makes up for an `entrance_resistance` that was drawn, not measured.
    entrance_factor: Floats | None = None
    # The part of `k_factor` that holds only in the energy balance.
    energy_factor: float = 1.0
    # The resistance [d] of the cover over a well field's aquifer, if a pumping test gave it.
    aquitard_resistance: Floats | None = None

    @property
    def lower_by(self) -> float:
        """How much deeper the designed drains lie than the existing drains [m]."""
        return self.drain.depth - self.existing_depth

    @property
    def is_moved(self) -> bool:
        return not self.layers and abs(self.lower_by) > LEAST_MOVE

    @property
    def flow_head(self) -> Floats:
        """The head [m] at which the soil has to conduct. For a drawdown it is halfway down."""
        if not self.scenario.days:
            return self.head
        return (self.head + self.drain.depth - (self.scenario.initial_water_table_depth or 0)) / 2

    @property
    def curve_head(self) -> float:
        """The estimate of `flow_head` above the existing drains [m], as the flow curve takes it."""
        return float(self.flow_head[0]) - self.lower_by

    @property
    def extrapolation_error(self) -> float:
        """The standard error of ln K from moving the drains and leaving the observed heads."""
        if self.observed is None:
            return 0.0
        of_move = ERROR_PER_MOVE * np.sqrt(max(abs(self.lower_by) - LEAST_MOVE, 0))
        of_head = ERROR_PER_LOG_HEAD * np.log(extrapolation_factor(self.curve_head, self.observed))
        return float(np.hypot(of_move, of_head))

    @cached_property
    def _factor(self) -> Floats:
        scores = self.extrapolation_scores
        logs = np.zeros_like(self.head) if scores is None else scores * self.extrapolation_error
        if self.observed and self.deviations is not None:
            weights = interpolation(self.observed, self.flow_head - self.lower_by)
            logs += np.sum(self.deviations * weights, axis=1)
        entrance = 1.0 if self.entrance_factor is None else self.entrance_factor
        return self.k_factor * entrance * np.exp(logs)

    @cached_property
    def calibrated_k(self) -> tuple[Floats, Floats]:
        """The conductivities [m/d] above and below the depth of the existing drains."""
        assert self.k_above is not None and self.k_gradient is not None and self.k_below is not None
        height = np.maximum(self.flow_head - self.lower_by, 0) + max(-self.lower_by, 0)
        return (self.k_above + self.k_gradient * height) * self._factor, self.k_below * self._factor

    @cached_property
    def two_layers(self) -> tuple[Floats, Floats]:
        """The conductivities [m/d] above and below the designed drains."""
        if self.layers:
            k_above = strata.k_above(self.layers, self.drain.depth, float(self.flow_head[0]))
            k_below = Problem(self.layers, self.drain, 1, 1, 1, self.scenario).mean_k_below
            return k_above * self.k_factor, k_below * self.k_factor
        (upper, lower), raised = self.calibrated_k, max(-self.lower_by, 0)
        above = strata.weighted_k_above(upper, lower, self.lower_by, self.flow_head)
        # Shallower drains have some of the upper soil under them, where it can add little.
        share = raised / max(min(self.base - self.drain.depth, 5), raised, 1e-9)
        return np.asarray(above), share * upper + (1 - share) * lower

    @property
    def depth_below_drain(self) -> float:
        return max((self.layers[-1].bottom if self.layers else self.base) - self.drain.depth, 0.0)

    @property
    def has_both_layers(self) -> bool:
        """False if a handbook procedure neglected a layer, or the drains lay on the base."""
        return bool(min(k[0] for k in self.calibrated_k) > 0 and self.base > self.existing_depth)

    def is_stratified_for(self, method: str) -> bool:
        """Whether the method keeps the calibrated layer boundary apart from moved drains."""
        return METHODS[method].keeps_layers and self.is_moved and self.has_both_layers

    def _calibrated_layers(self, index: int, method: str) -> Layers:
        stratified = self.is_stratified_for(method)
        above, below = (
            float(k[index]) for k in (self.calibrated_k if stratified else self.two_layers)
        )
        # The records already hold the vertical flow above the drains, so it adds no resistance.
        best = max(above, below, 1e-9)
        above, below = max(above, NEGLIGIBLE * best), max(below, NEGLIGIBLE * best)
        top = Layer(
            min(self.drain.depth, self.existing_depth) if stratified else self.drain.depth,
            above,
            max(best, 100 * self.discharge[index]),
        )
        if stratified:
            between = [Layer(self.existing_depth, above, above)] if self.lower_by < 0 else []
            return (top, *between, Layer(self.base, below, below))
        if self.depth_below_drain > 0 and below > NEGLIGIBLE * best:
            return top, Layer(self.base, below, below)
        return (top,)

    def problem(self, method: str, index: int = 0, spacing: float | None = None) -> Problem:
        """The problem of one draw, with the layers that the method takes."""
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
        """The spacing [m] of every draw by Hooghoudt, or by Glover-Dumm for a drawdown."""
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
        thickness = recession.thickness_above_drain(initial, final)
        above = above * thickness * METHODS[method].counts_flow_above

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
        """Hooghoudt's steady discharge [m/d] at `flow_head` for every draw."""
        above, below = self.two_layers
        kd = below * hooghoudt.equivalent_depth(spacing, self.depth_below_drain, self.drain.radius)
        ideal = np.maximum(hooghoudt.discharge(self.flow_head, spacing, above, kd), 1e-12)
        # The entrance head grows with the discharge, which makes Eq. 12.19 a quadratic in it.
        half = 0.5 + 4 * kd * self.entrance_resistance / spacing
        return ideal / (half + np.sqrt(half**2 + 4 * above * self.entrance_resistance**2 * ideal))

    def quick_heads(self, spacing: float) -> Floats:
        """Hooghoudt's midway head [m] for an ideal drain, plus the entrance head, by draw."""
        above, below = self.two_layers
        kd = below * hooghoudt.equivalent_depth(spacing, self.depth_below_drain, self.drain.radius)
        loss = self.entrance_resistance * spacing
        need = self.discharge * spacing**2 / 4
        return need / (kd + np.sqrt(kd**2 + above * need) + 1e-30) + loss * self.discharge

    def quick_values(self, method: str, unknown: Unknown) -> Floats:
        if unknown == "spacing":
            return self.quick_spacings(method)
        formula = self.quick_discharges if unknown == "discharge" else self.quick_heads
        return formula(self.scenario.spacing or 0)

    def with_head(self, head: float) -> "Draws":
        return replace(self, head=np.full_like(self.head, head))

    def scaled_flow(self, factor: Values) -> "Draws":
        """Multiply the flow at equal head by `factor`. A scenario's entrance resistance is kept."""
        resistance = self.entrance_resistance
        if self.scenario.entrance_resistance is None:
            resistance = resistance / factor
        return replace(self, k_factor=self.k_factor * factor, entrance_resistance=resistance)

    def for_darcy(self) -> "Draws":
        """Undo the recalibration under the energy balance, for use in any other method."""
        return replace(self, k_factor=self.k_factor / self.energy_factor, energy_factor=1.0)

    def at_depth(self, depth: float) -> "Draws":
        """Move the drains to another depth [m], and keep the depth of the water table."""
        head = np.maximum(self.head + depth - self.drain.depth, 0.01)
        return replace(self, drain=self.drain._replace(depth=depth), head=head)

    def at_estimate(self, *except_for: str) -> "Draws":
        """Hold every input but the named ones at its estimate."""
        held: dict[str, Any] = {
            name: np.full_like(values, values[0])
            for name, values in ((field.name, getattr(self, field.name)) for field in fields(self))
            if isinstance(values, np.ndarray) and name not in except_for
        }
        return replace(self, **held)


# The draws by case: `known`, or `shallow` and `deep` where the impermeable layer is unknown.
Cases = dict[str, Draws]


def first_case(cases: Cases) -> Draws:
    """The first case, from which to read what all cases share."""
    return next(iter(cases.values()))


def solved_draws(
    method: str, draws: Draws, unknown: Unknown, confidence: float, exact_ends: bool = True
) -> Floats:
    """The unknown in every draw, with the estimate first.

    A quick formula ranks the draws. The method itself is solved at the estimate and, with
    `exact_ends`, at the two draws that end the interval. The others are interpolated.
    """
    estimate = solve(method, draws.problem(method), unknown)
    if exact_ends and not (METHODS[method].is_quick or METHODS[method].is_numerical):
        return _each_draw(method, draws, unknown, estimate)[1]
    if exact_ends and draws.is_stratified_for(method):
        # The layer that the drains were moved into may control the flow; Hooghoudt ignores it.
        indices, quick = _each_draw("ernst", draws, unknown, estimate)
    else:
        quick = draws.quick_values(method, unknown)
        indices = np.arange(quick.size)
    log_ratios = {float(np.log(quick[0])): np.log(estimate / quick[0])}
    is_quick = unknown == "spacing" and METHODS[method].is_quick
    if exact_ends and not is_quick and np.ptp(quick) > 1e-6 * quick[0]:
        order = np.argsort(quick, kind="stable")
        for share in tail_probabilities(confidence):
            place = order[round(share * (quick.size - 1))]
            guess = quick[place] * estimate / quick[0] if unknown == "spacing" else None
            with suppress(DrainfitError):
                value = solve(method, draws.problem(method, int(indices[place]), guess), unknown)
                log_ratios.setdefault(float(np.log(quick[place])), np.log(value / quick[place]))
    log_knots = sorted(log_ratios)
    values = quick * np.exp(
        np.interp(np.log(quick), log_knots, [log_ratios[knot] for knot in log_knots])
    )
    if draws.layers and method in STEADY and unknown == "spacing":
        values[_perched(draws)] = worst_bound(draws.problem(method), unknown)
    return np.asarray(values)


def _each_draw(method: str, draws: Draws, unknown: Unknown, start: float) -> tuple[Indices, Floats]:
    """Solve the estimate and an even sample of the draws. A failed draw gets the worst bound."""
    order = np.argsort(draws.quick_spacings(method), kind="stable")
    indices = np.r_[
        0, order[np.linspace(0, order.size - 1, 2 * SOLVED_DRAWS + 1).astype(int)[1::2]]
    ]
    values = []
    for index in indices:
        problem = with_value(draws.problem(method, int(index)), unknown, start)
        try:
            values.append(start := solve(method, problem, unknown))
        except DrainfitError:
            values.append(worst_bound(problem, unknown))
    return indices, np.array(values)


def _perched(draws: Draws) -> Mask:
    """The draws of a given soil in which the discharge cannot percolate down to the drains."""
    depth = draws.drain.depth
    passed = strata.between(draws.layers, depth - float(draws.head[0]), depth)
    return (
        draws.k_factor * min((layer.kv for _, layer in passed), default=np.inf) <= draws.discharge
    )
