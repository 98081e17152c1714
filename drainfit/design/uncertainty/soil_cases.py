"""A plot's soil as joint draws for a design.

There is one case, or two where the depth of the impermeable layer is unknown.
"""

from dataclasses import replace

import numpy as np

from drainfit.arrays import Floats
from drainfit.calibration.conductivity.result import Conductivity
from drainfit.calibration.drain_shape import SHALLOW_LAYER, drain_of
from drainfit.calibration.result import Calibration
from drainfit.config.criteria import WellField
from drainfit.config.drains import ASSUMED_RADIUS
from drainfit.config.names import WELLS
from drainfit.config.plot import Plot
from drainfit.config.scenario import Scenario
from drainfit.design.problem import check_geometry, layers_of
from drainfit.design.result import DesignTarget
from drainfit.design.solver import solve, unknown_of, with_value
from drainfit.design.uncertainty.draws import Cases, Draws, first_case
from drainfit.design.uncertainty.season import in_season
from drainfit.errors import DrainfitError, NoAnswerError
from drainfit.findings import Check, Findings, Parameter
from drainfit.flow import hooghoudt
from drainfit.flow.hooghoudt import equivalent_depth
from drainfit.stats.resampling import DRAWS, Resampling, normal_scores

# The largest share of the head that a normal drain loses at its entrance (Table 21.13).
ENTRANCE_SHARE = 0.3


def _with_tested_aquitard(draws: Draws, calibration: Calibration, resampling: Resampling) -> Draws:
    tested, scenario = calibration.adopted("aquitard_resistance"), draws.scenario
    given = (scenario.wells or WellField()).aquitard_resistance
    if given or not (tested and tested.upper) or scenario.implied_method not in WELLS:
        return draws
    scores = normal_scores(resampling.generator, resampling.confidence)
    drawn = tested.estimate * (tested.upper / tested.estimate) ** scores
    if scenario.spacing is None:
        # An aquitard that takes the whole head counts as wells that stand very close.
        drawn[1:] = np.minimum(drawn, 0.95 * draws.head / draws.discharge)[1:]
    return replace(draws, aquitard_resistance=drawn)


def on_given_soil(
    draws: Draws, plot: Plot, calibration: Calibration, resampling: Resampling
) -> Draws:
    soil, test, conductivity = plot.soil, plot.pumping_test, None
    assert soil is not None
    factor = soil.k_factor ** normal_scores(resampling.generator, resampling.confidence)
    tested = calibration.adopted("aquifer_transmissivity")
    if soil.is_tested and test and tested and calibration.pumping:
        # An unconfined aquifer is only as thick as it was saturated.
        conductivity = tested.estimate / (test.thickness or soil.tested_thickness)
        factor *= np.exp(calibration.pumping.error * normal_scores(resampling.generator))
        draws = _with_tested_aquitard(draws, calibration, resampling)
    layers = layers_of(soil, conductivity)
    check_geometry(layers, draws.drain, draws.scenario.implied_method or "")
    return replace(draws, layers=layers, k_factor=factor)


def entrance_shares(size: int, generator: np.random.Generator) -> np.ndarray:
    """Draws of the share of the head that is lost at the entrance. The estimate is zero."""
    return np.r_[0, ENTRANCE_SHARE * generator.uniform(size=size - 1) ** 2]


def _with_unmeasured_entrance(case: Draws, plot: Plot, shares: np.ndarray) -> Draws:
    """Move some resistance from the soil to the drain's entrance, and keep the existing flow.

    Unmeasured entrance resistance is part of the calibrated K, which is then right only at the
    existing spacing.
    """
    existing = replace(case, drain=drain_of(plot.drains, case.existing_depth))
    (above, below), head = existing.two_layers, existing.flow_head
    kd = below * equivalent_depth(plot.spacing, existing.depth_below_drain, existing.drain.radius)
    carried, reduced = (
        hooghoudt.discharge(head, plot.spacing, above, kd, lost * head) for lost in (0, shares)
    )
    resistance = shares * head / (carried * plot.spacing)
    return replace(case, entrance_factor=carried / reduced, entrance_resistance=resistance)


def entrance_note(scenario: Scenario, case: Draws) -> Check | None:
    """The note for a calibrated soil whose entrance resistance was not measured."""
    if scenario.entrance_resistance:
        message = (
            "The calibrated conductivity already includes the existing drains' entrance "
            "resistance, so that of the scenario is added to it."
        )
    elif case.entrance_factor is not None:
        message = (
            "Entrance resistance was not measured. The interval allows for it to take up to "
            f"{ENTRANCE_SHARE:.0%} of the head, which is the most that normal drains lose. "
            "A well beside the drain would measure it."
        )
    else:
        return None
    return Check("Entrance resistance", "note", message)


def soil_cases(
    scenario: Scenario,
    demand: DesignTarget,
    plot: Plot,
    calibration: Calibration,
    resampling: Resampling,
) -> Cases:
    soil, drain = calibration.soil.curve, demand.drain
    resistance = np.full(DRAWS, scenario.entrance_resistance or 0.0)
    if soil and scenario.entrance_resistance is None:
        resistance = soil.entrance_resistance
    porosity = _porosity(scenario, demand, plot, calibration, resampling)
    draws = Draws(
        scenario, drain, demand.discharge, demand.head, resistance, porosity, np.ones(DRAWS)
    )
    if plot.soil:
        return {"known": on_given_soil(draws, plot, calibration, resampling)}
    if soil is None:
        raise NoAnswerError("There is no spacing, because the soil could not be calibrated.")
    existing = drain_of(plot.drains, plot.drains.depth or drain.depth)
    if plot.depth_below_drains is None:
        bases = {"shallow": max(existing.depth, drain.depth) + SHALLOW_LAYER, "deep": np.inf}
    else:
        bases = {"known": existing.depth + plot.depth_below_drains}
    if drain.depth > min(bases.values()) + 1e-9:
        raise DrainfitError(
            f"The drains ({drain.depth:g} m deep) would lie below the impermeable layer "
            f"({min(bases.values()):g} m). Lay them shallower."
        )
    # The same numbers for every estimator, so that each gives what it would if it were adopted.
    generator = np.random.default_rng([resampling.seed, 3])
    draws = replace(
        draws,
        existing_depth=existing.depth,
        k_above=soil.k_above,
        k_gradient=soil.k_gradient,
        observed=soil.observed,
        deviations=soil.deviations,
        extrapolation_scores=normal_scores(generator),
    )
    draws, cases = in_season(draws, calibration.soil.hindcast, plot, resampling.seed), {}
    for name, base in bases.items():
        # With the drains on the base, what little a procedure puts below them is a thin layer.
        base += 0.05 * (base == existing.depth and any(soil.transmissivity))
        depth = float(
            hooghoudt.equivalent_depth(plot.spacing, base - existing.depth, existing.radius)
        )
        cases[name] = replace(draws, base=base, k_below=soil.transmissivity / max(depth, 1e-9))
    known = calibration.adopted("entrance_resistance") or scenario.entrance_resistance is not None
    # At the existing spacing it does not matter whether soil or drain resists.
    if known or (scenario.spacing == plot.spacing and unknown_of(scenario)):
        return cases
    shares = entrance_shares(DRAWS, generator)
    return {name: _with_unmeasured_entrance(case, plot, shares) for name, case in cases.items()}


def _porosity(
    scenario: Scenario,
    demand: DesignTarget,
    plot: Plot,
    calibration: Calibration,
    resampling: Resampling,
) -> Floats | None:
    """Draws of the drainable porosity: the given one, or that of the depths of the fall."""
    if given := scenario.drainable_porosity or plot.drainable_porosity:
        return np.full(DRAWS, given)
    if porosity := calibration.recession.porosity:
        if scenario.initial_water_table_depth is None:
            return porosity.at(porosity.fall.typical_head)
        existing_depth, depth = plot.drains.depth or demand.drain.depth, demand.drain.depth
        start = existing_depth - scenario.initial_water_table_depth
        return porosity.of_fall(start, float(demand.head[0]) + existing_depth - depth)
    if (row := calibration.adopted("drainable_porosity")) is None:
        return None
    scores = normal_scores(np.random.default_rng([resampling.seed, 4]), resampling.confidence)
    return np.asarray(row.estimate * ((row.upper or row.estimate) / row.estimate) ** scores)


def under_energy_balance(cases: Cases, plot: Plot, soil: Conductivity) -> tuple[Cases, Findings]:
    """Scale the conductivity so that the energy balance gives the existing drains' discharge.

    The rows of parameters are those of the case that governs the design.
    """
    assert soil.curve is not None
    head, scaled = float(np.clip(first_case(cases).head[0], *soil.curve.observed)), {}
    for name, case in cases.items():
        existing = replace(
            case.with_head(head),
            drain=drain_of(plot.drains, case.existing_depth),
            entrance_resistance=soil.curve.entrance_resistance,
        ).problem("energy", 0, plot.spacing)
        existing = with_value(existing, "discharge", solve("hooghoudt", existing, "discharge"))
        factor = solve("energy", existing, "conductivity")
        scaled[name] = replace(case, k_factor=factor * case.k_factor, energy_factor=factor)
    unknown = unknown_of(first_case(cases).scenario) or "spacing"
    answers = {
        name: solve("energy", case.problem("energy"), unknown) for name, case in scaled.items()
    }
    governing = (max if unknown == "head" else min)(answers, key=answers.__getitem__)
    factor = scaled[governing].energy_factor
    rows, note = [], f"Only for use in the energy balance, at a head of {head:.2f} m."
    for name in ("k_effective", "k_above", "transmissivity", "k_below", "k_gradient"):
        if row := soil.findings.adopted(name):
            value, (lower, upper) = (
                row.estimate * factor,
                (end and end * factor for end in (row.lower, row.upper)),
            )
            rows.append(Parameter(name, "energy_balance", value, lower, upper, row.n, note=note))
    return scaled, Findings.of(*rows)


def check_radius(scenario: Scenario, plot: Plot) -> Check | None:
    if scenario.given("radius", "ditch", "interceptor") or plot.drains.given("radius", "ditch"):
        return None
    message = f"No pipe radius is given, so {ASSUMED_RADIUS} m was assumed."
    return Check("Pipe radius", "note", message)


def check_drawdown(case: Draws, plot: Plot, calibration: Calibration) -> Check | None:
    """Report the porosity that a drawdown took from the records, or that they contradict it."""
    scenario, recession = case.scenario, calibration.recession
    if not scenario.days or scenario.drainable_porosity or plot.drainable_porosity:
        return None
    if recession.agreement and recession.agreement.verdict != "pass":
        return replace(recession.agreement, verdict="warning")
    if recession.porosity is None or case.porosity is None:
        return None
    message = f"At the depths of this fall the drainable porosity is {case.porosity[0]:.2g}."
    return Check("Porosity of the fall", "note", message)
