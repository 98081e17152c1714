"""De Zeeuw and Hellinga's linear store, fitted as published (Ritzema 1994, Section 8.3.2)."""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy.linalg.blas import dtbsv
from scipy.optimize import least_squares

from drainfit.arrays import Floats
from drainfit.calibration.transient.forcing import Forcing
from drainfit.calibration.transient.observations import Misfit
from drainfit.calibration.transient.search import search_faults


def zeeuw_hellinga(
    recharge: Floats,
    reaction_factor: float,
    drainable_porosity: float,
    step: float = 1.0,
    initial_head: float = 0.0,
) -> tuple[Floats, Floats]:
    """Head [m] and discharge [m/d] after each step of recharge [m/d] (Eqs. 8.38 and 8.39)."""
    decay = float(np.exp(-reaction_factor * step))
    conductance = 0.8 * drainable_porosity * reaction_factor
    gains = (1 - decay) * recharge
    gains[:1] += decay * conductance * initial_head
    # Each flow is its gain and what is kept of the flow before: a system of two diagonals.
    flows = dtbsv(1, np.tile([1, -decay], (gains.size, 1)).T, gains, lower=True, diag=True)
    return flows / conductance, flows


@dataclass(frozen=True, eq=False)
class LinearStore:
    """The fitted store. `days` has its daily mean head [m] and discharge [m/d]."""

    reaction_factor: float
    porosity: float
    days: tuple[Floats, Floats]
    faults: list[str] = field(default_factory=list)


def fit_linear_store(weather: Forcing, misfit: Misfit) -> LinearStore:
    """Fit α and μ, with each day's rain in excess of evaporation as the recharge."""
    recharge = (weather.daily(weather.rain - weather.demand) * weather.per_day).clip(0)

    def store(logs: Floats) -> LinearStore:
        alpha, porosity = np.exp(logs).tolist()
        ends = zeeuw_hellinga(recharge, alpha, porosity)
        head, flow = ((at_end + np.r_[0, at_end[:-1]]) / 2 for at_end in ends)
        return LinearStore(alpha, porosity, (head, flow))

    bounds = np.log([0.005, 0.002]), np.log([10, 0.6])
    best = least_squares(
        lambda logs: misfit(*(daily[misfit.days] for daily in store(logs).days)),
        np.log([0.3, 0.05]),
        bounds=bounds,
        ftol=1e-4,
    )
    shares = (best.x - bounds[0]) / (bounds[1] - bounds[0])
    faults = search_faults(best.success, ("reaction factor", "porosity"), shares)
    return replace(store(best.x), faults=faults)
