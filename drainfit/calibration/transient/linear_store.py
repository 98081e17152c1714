"""De Zeeuw and Hellinga's model, fitted as published."""

import numpy as np
from scipy.optimize import least_squares

from drainfit.arrays import Floats
from drainfit.calibration.transient.forcing import Forcing
from drainfit.calibration.transient.misfit import Misfit
from drainfit.flow.zeeuw_hellinga import zeeuw_hellinga


def zeeuw_hellinga_days(
    weather: Forcing, alpha: float, porosity: float, level: float
) -> tuple[Floats, Floats]:
    """Daily mean head and discharge, with each day's rain in excess of evaporation as recharge."""
    recharge = (weather.daily(weather.rain - weather.demand) * weather.per_day).clip(0)
    head, flow = zeeuw_hellinga(recharge, alpha, porosity)
    return level + (head + np.r_[0, head[:-1]]) / 2, (flow + np.r_[0, flow[:-1]]) / 2


def fit_zeeuw_hellinga(weather: Forcing, level: float, misfit: Misfit) -> tuple[float, float]:
    """The reaction factor and drainable porosity of De Zeeuw and Hellinga's model."""

    def residuals(logs: Floats) -> Floats:
        alpha, porosity = np.exp(logs)
        return misfit(*zeeuw_hellinga_days(weather, alpha, porosity, level))

    best = least_squares(
        residuals,
        np.log([0.3, 0.05]),
        bounds=(np.log([0.005, 0.002]), np.log([10, 0.6])),
        ftol=1e-4,
    )
    alpha, porosity = np.exp(best.x)
    return float(alpha), float(porosity)
