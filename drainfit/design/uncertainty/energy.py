"""A calibrated soil, calibrated again under the energy balance."""

from dataclasses import replace

import numpy as np

from drainfit.calibration.conductivity.result import Conductivity
from drainfit.calibration.drain_shape import drain_of
from drainfit.config.plot import Plot
from drainfit.design.solver import solve, unknown_of, with_value
from drainfit.design.uncertainty.draws import Cases, first_case
from drainfit.findings import Findings, Parameter


def under_energy_balance(cases: Cases, plot: Plot, soil: Conductivity) -> tuple[Cases, Findings]:
    """Scale the conductivity so that the energy balance gives the plot's own head and discharge.

    The rows are those of the case that governs the design.
    """
    assert soil.curve is not None
    head, scaled = float(np.clip(first_case(cases).head[0], *soil.curve.observed)), {}
    for name, case in cases.items():
        own = replace(
            case.with_head(head),
            drain=drain_of(plot.drains, case.own_depth),
            entrance_resistance=soil.curve.entrance_resistance,
        ).problem("energy", 0, plot.spacing)
        own = with_value(own, "discharge", solve("hooghoudt", own, "discharge"))
        factor = solve("energy", own, "conductivity")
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
                (x and x * factor for x in (row.lower, row.upper)),
            )
            rows.append(Parameter(name, "energy_balance", value, lower, upper, row.n, note=note))
    return scaled, Findings.of(*rows)
