"""A water table under changing recharge (Ritzema 1994, Section 8.3.2)."""

import numpy as np
from scipy.linalg import solve_banded

from drainfit.arrays import Floats


def zeeuw_hellinga(
    recharge: Floats,
    reaction_factor: float,
    drainable_porosity: float,
    step: float = 1.0,
    initial_head: float = 0.0,
) -> tuple[Floats, Floats]:
    """Head [m] and discharge [m/d] after each step of recharge [m/d] (Eqs. 8.38 and 8.39)."""
    kept = float(np.exp(-reaction_factor * step))
    conductance = 0.8 * drainable_porosity * reaction_factor
    gains = (1 - kept) * recharge
    gains[:1] += kept * conductance * initial_head
    # Each flow is its gain and what is kept of the flow before: a system of two diagonals.
    flows = solve_banded((1, 0), np.repeat([[1], [-kept]], gains.size, axis=1), gains)
    return flows / conductance, flows
