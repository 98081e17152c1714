"""A water table under changing recharge (Ritzema 1994, Section 8.3.2)."""

import numpy as np
from scipy.linalg.blas import dtbsv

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
    flows = dtbsv(1, np.tile([1, -kept], (gains.size, 1)).T, gains, lower=True, diag=True)
    return flows / conductance, flows
