"""The three rates by which Skaggs (2017) asks that a drainage system be described."""

from dataclasses import replace

import numpy as np

from drainfit.arrays import Floats
from drainfit.calibration.result import Calibration
from drainfit.config.plot import Plot
from drainfit.config.scenario import Scenario
from drainfit.design.criteria.demand import find_demand
from drainfit.design.uncertainty.draws import Draws
from drainfit.design.uncertainty.soil_cases import soil_cases
from drainfit.findings import Parameter
from drainfit.flow import hooghoudt, kirkham
from drainfit.stats.resampling import Resampling, summary

METHOD = "skaggs"
_INTENSITY = "The steady discharge with the water table at the surface midway, by Hooghoudt."
_KIRKHAM = "The steady discharge with a film of water on the surface, for a uniform soil."
_CAPACITY = "The most that the pipes carry."


def _rates(case: Draws, spacing: float) -> tuple[Floats, Floats]:
    """Draws of Hooghoudt's and Kirkham's discharge [m/d], with the entrance head of Eq. 12.19.

    Ponded flow is proportional to the head, so there the entrance resistance is in series.
    """
    (above, below), drain = case.two_layers, case.drain
    depth = hooghoudt.equivalent_depth(spacing, case.depth_below_drain, drain.radius)
    ideal = hooghoudt.discharge(drain.depth, spacing, above, below * depth)
    uniform = ideal / hooghoudt.discharge(drain.depth, spacing, 1, depth)
    radius = min(drain.radius, drain.depth / 2)
    ponded = kirkham.ponded_discharge(uniform, spacing, drain.depth, radius, case.base)
    entrance = case.entrance_resistance * spacing / drain.depth
    return case.quick_discharges(spacing), ponded / (1 + entrance * ponded)


def _row(name: str, by_case: list[Floats], n: int, note: str, confidence: float) -> Parameter:
    """A row with the lowest estimate of the cases, and an interval that spans them all."""
    estimates = [summary(draws, confidence) for draws in by_case]
    least = min(estimates, key=lambda estimate: estimate.value)
    lower, upper = (
        min(estimate.lower for estimate in estimates),
        max(estimate.upper for estimate in estimates),
    )
    return Parameter.of(name, METHOD, replace(least, lower=lower, upper=upper), n, True, note)


def _capacity(plot: Plot, calibration: Calibration) -> list[Parameter]:
    name, given = "drainage_coefficient", plot.drains.capacity
    if row := calibration.adopted("capacity"):
        return [replace(row, parameter=name, method=METHOD, note=_CAPACITY)]
    return [Parameter(name, METHOD, given, None, None, 0, True, _CAPACITY)] if given else []


def drainage_rates(
    plot: Plot, calibration: Calibration, confidence: float, seed: int
) -> list[Parameter]:
    """The rates of the existing drains. Their intervals include the extrapolation error."""
    effective = calibration.adopted("k_effective")
    if effective is None or plot.drains.depth is None:
        return _capacity(plot, calibration)
    scenario = Scenario(spacing=plot.spacing, water_table_depth=0)
    resampling = Resampling.seeded(confidence, seed)
    demand = find_demand(scenario, plot, {}, None, resampling)
    cases = soil_cases(scenario, demand, plot, calibration, resampling)
    intensity, ponded = np.swapaxes([_rates(case, plot.spacing) for case in cases.values()], 0, 1)
    of_pipes = [_row("kirkham_coefficient", list(ponded), effective.n, _KIRKHAM, confidence)]
    return [
        _row("drainage_intensity", list(intensity), effective.n, _INTENSITY, confidence),
        *_capacity(plot, calibration),
        *(() if plot.drains.ditch else of_pipes),
    ]
