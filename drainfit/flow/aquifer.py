"""Drawdown [m] around a pumped well (Ritzema 1994, Chapter 10), in metres and days."""

import numpy as np
import scipy

from drainfit.arrays import Floats, Values
from drainfit.errors import NoAnswerError

# Near the well De Glee's curve is a line, which reaches zero at this many leakage factors.
ZERO_DRAWDOWN_DISTANCE = 2 * np.exp(-np.euler_gamma)
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(80)


def theis(time: Values, distance: Values, rate: float, kh: float, storativity: float) -> Floats:
    """Return Theis's drawdown in a confined aquifer (Eq. 10.1)."""
    u = distance**2 * storativity / (4 * kh * time)
    return np.asarray(rate / (4 * np.pi * kh) * scipy.special.exp1(u))


def residual_drawdown(
    time: Floats, pumped: float, rate: float, kh: float, lag: float, ratio: float
) -> Floats:
    """Return the drawdown `time` after pumping (Eq. 10.14). `lag` is r²μ′/4KH; `ratio` is μ′/μ."""
    wells = scipy.special.exp1(lag / ratio / (pumped + time)) - scipy.special.exp1(lag / time)
    return np.asarray(rate / (4 * np.pi * kh) * wells)


def hantush(
    time: Floats, distance: float, rate: float, kh: float, storativity: float, resistance: float
) -> Floats:
    """Return the drawdown in a leaky aquifer (Eq. 10.7), by quadrature over ln y."""
    leak = distance**2 / (4 * kh * resistance)
    first = np.log(np.maximum(distance**2 * storativity / (4 * kh * time), leak / 40))[:, None]
    half = np.maximum(np.log(40) - first, 0) / 2
    y = np.exp(first + half * (1 + _NODES))
    return np.asarray(rate / (4 * np.pi * kh) * (half * np.exp(-y - leak / y)) @ _WEIGHTS)


def from_inflection(
    distance: float, rate: float, steady: float, time: float, slope: float
) -> tuple[float, float, float]:
    """Return KH, storativity and resistance by the inflection point (Eqs. 10.9 to 10.12).

    `time` and `slope` (against ln t) are those at which half the `steady` drawdown is reached.
    """

    def excess(ratio: float) -> float:
        return float(scipy.special.k0e(ratio) - steady / 2 / slope)

    if excess(1e-9) * excess(50) > 0:
        raise NoAnswerError("The drawdown has no inflection point.")
    ratio = scipy.optimize.brentq(excess, 1e-9, 50)
    kh = rate * np.exp(-ratio) / (4 * np.pi * slope)
    return kh, 2 * kh * time * ratio / distance**2, (distance / ratio) ** 2 / kh


def de_glee(distance: Floats, rate: float, kh: float, resistance: float) -> Floats:
    """Return De Glee's steady drawdown in a leaky aquifer (Eq. 10.22)."""
    leakage_factor = np.sqrt(kh * resistance)
    return np.asarray(rate / (2 * np.pi * kh) * scipy.special.k0(distance / leakage_factor))


def as_if_confined(drawdown: Floats, thickness: float) -> Floats:
    """Correct an unconfined aquifer's drawdown, given its thickness before pumping (Eq. 10.6)."""
    return drawdown - drawdown**2 / (2 * thickness)
