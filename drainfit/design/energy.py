"""A calibrated soil, calibrated again under the energy balance."""

from dataclasses import replace

import numpy as np

from drainfit.calibration.drain_shape import drain_of
from drainfit.calibration.result import Parameter
from drainfit.design.soil_draws import Cases
from drainfit.design.solver import solve, with_value
from drainfit.design.work import Work


def under_energy_balance(work: Work, cases: Cases) -> Cases:
    """Scale the conductivity so that the energy balance gives the plot's own head and discharge."""
    plot, calibration, scaled = work.plot, work.evidence.calibration, {}
    assert calibration.heads is not None and calibration.draws is not None
    head = float(np.clip(next(iter(cases.values())).head[0], *calibration.heads))
    for name, case in cases.items():
        own = replace(
            case,
            drain=drain_of(plot.drains, case.own_depth),
            head=np.full_like(case.head, head),
            entrance_resistance=calibration.draws.array("entrance_resistance"),
        ).problem(0, plot.drains.spacing)
        own = with_value(own, "discharge", solve("hooghoudt", own, "discharge"))
        factor = solve("energy", own, "conductivity")
        scaled[name] = replace(case, k_factor=factor * case.k_factor)
    for parameter in ("k_above", "transmissivity", "k_below", "k_gradient"):
        if row := calibration.adopted(parameter):
            lower, upper = (
                None if limit is None else limit * factor for limit in (row.lower, row.upper)
            )
            note = f"Only for use in the energy balance, at a head of {head:.2f} m."
            work.result.parameters.append(
                Parameter(
                    parameter,
                    "energy_balance",
                    row.estimate * factor,
                    lower,
                    upper,
                    row.n,
                    note=note,
                )
            )
    return scaled
