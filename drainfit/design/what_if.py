"""A steady scenario's spacing at other discharges, water tables and drain depths."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from drainfit.arrays import Floats, Indices
from drainfit.calibration.result import Calibration
from drainfit.config.plot import Plot
from drainfit.config.scenario import Scenario
from drainfit.design.criteria.demand import find_demand
from drainfit.design.solver import solve
from drainfit.design.uncertainty.draws import Cases, Draws, first_case
from drainfit.design.uncertainty.soil_cases import soil_cases
from drainfit.errors import DrainfitError
from drainfit.flow import hooghoudt
from drainfit.stats.resampling import Resampling
from drainfit.stats.sample import tail_probabilities

# The other methods take too long for so many answers, or have no discharge.
SLIDER_METHODS = ("hooghoudt", "ernst")
# With a lower head [m] the drains lie so close that no formula holds.
LEAST_HEAD = 0.19
# The ratios of upper to lower conductivity at which Hooghoudt's spacing stays within the AGREEMENT
# with two-dimensional flow, for drains that are raised and lowered by up to 0.3 m.
RAISED, LOWERED = (0.8, 1.5), (0.0, 3.0)


@dataclass(frozen=True)
class WhatIf:
    """The scenario with its adopted `method`, on the plot for which it was answered."""

    scenario: Scenario
    method: str
    plot: Plot
    calibration: Calibration
    confidence: float
    seed: int

    def cases(self, discharge: float, depth: float, drain_depth: float) -> Cases:
        """The cases for these values, with the same draws as a run would have."""
        values = {"discharge": discharge, "water_table_depth": depth, "drain_depth": drain_depth}
        scenario = self.scenario.model_copy(update=values | {"head": None, "spacing": None})
        resampling = Resampling.seeded(self.confidence, self.seed)
        demand = find_demand(scenario, self.plot, {}, None, resampling)
        return soil_cases(scenario, demand, self.plot, self.calibration, resampling)

    def keeps_its_method(self, discharge: float, depth: float, drain_depth: float) -> bool:
        """Whether a run with these values is sure to adopt `method`. To try would take seconds."""
        try:
            case = first_case(self.cases(discharge, depth, drain_depth))
        except DrainfitError:
            return False
        if self.scenario.implied_method:
            return True
        if case.layers:
            ks = [k for layer in case.layers for k in (layer.kh, layer.kv)]
            return self.method == "hooghoudt" and min(ks) >= RAISED[0] * max(ks)
        # The run has checked the method at the scenario's depth, which covers any smaller move.
        tried = case.existing_depth, self.scenario.drain_depth or case.existing_depth
        if not case.is_stratified_for("section") or min(tried) <= drain_depth <= max(tried):
            return True
        (above, below), (least, most) = case.calibrated_k, LOWERED if case.lower_by > 0 else RAISED
        return abs(case.lower_by) < 0.305 and least <= above[0] / below[0] <= most

    def spacings(self, discharges: Floats, depths: Floats, drain_depths: Floats) -> Floats:
        """The estimate, the two ends of its interval and the safe spacing [m], by drain depth,
        water-table depth and discharge. NaN stands where there is no answer."""
        grid = np.full((drain_depths.size, depths.size, discharges.size, 4), np.nan)
        usual = float(np.median(discharges))
        for number, drain_depth in enumerate(drain_depths.tolist()):
            rows = np.flatnonzero(drain_depth - depths >= LEAST_HEAD)
            with suppress(DrainfitError):
                cases = [self.cases(usual, depth, drain_depth) for depth in depths[rows].tolist()]
                by_case = [
                    self._spacings([variant[name] for variant in cases], discharges)
                    for name in (cases[0] if cases else ())
                ]
                if by_case:
                    grid[number, rows] = np.min(by_case, axis=0)
                    grid[number, rows, :, 2] = np.max(by_case, axis=0)[..., 2]
        return grid

    def _spacings(self, variants: list[Draws], discharges: Floats) -> Floats:
        """The spacings of the estimate and of the three draws at the wanted quantiles."""
        shares = np.array([*tail_probabilities(self.confidence), 1 - self.confidence])
        draws = [_quantile_draws(case, shares, discharges) for case in variants]
        if self.method != "hooghoudt" or variants[0].layers:
            return np.array(
                [self._solved(*pair, discharges) for pair in zip(variants, draws, strict=True)]
            )
        inputs = [
            np.array([case.head, *case.two_layers, case.entrance_resistance])[:, chosen]
            for case, chosen in zip(variants, draws, strict=True)
        ]
        columns = np.broadcast_arrays(discharges[:, None], *np.swapaxes(inputs, 0, 1))
        discharge, head, above, below, resistance = (column.ravel() for column in columns)
        drain = variants[0].depth_below_drain, variants[0].drain.radius
        spacings = hooghoudt.spacing(discharge, head, above, below, *drain, resistance)
        return spacings.reshape(columns[0].shape)

    def _solved(self, case: Draws, draws: Indices, discharges: Floats) -> Floats:
        spacings = np.full(draws.shape, np.nan)
        for place, index in np.ndenumerate(draws):
            problem = replace(
                case.problem(self.method, int(index)), discharge=discharges.item(place[0])
            )
            with suppress(DrainfitError):
                spacings[place] = solve(self.method, problem, "spacing")
        return spacings


def _quantile_draws(case: Draws, shares: Floats, discharges: Floats) -> Indices:
    """For each discharge, index 0 and the draws at these quantiles of Hooghoudt's spacing.

    Solving every draw would take longer than the rest of the report; a few rounds rank them.
    """
    (above, below), head, flow = case.two_layers, case.head, discharges[:, None]
    table = np.geomspace(hooghoudt.narrowest_spacing(case.drain.radius), 3000, 40)
    depths = hooghoudt.equivalent_depth(table, case.depth_below_drain, case.drain.radius)
    spacing, lost = np.full(flow.shape, 20.0), case.entrance_resistance * flow
    for _ in range(4):
        depth, entrance = np.interp(spacing, table, depths), np.minimum(lost * spacing, head)
        carried = (8 * below * depth + 4 * above * (head + entrance)) / flow
        half = carried * lost / 2
        spacing = np.sqrt(half**2 + carried * head) - half
    places = np.round(shares * (head.size - 1)).astype(int)
    return np.insert(np.argpartition(spacing, places)[:, places], 0, 0, axis=1)
