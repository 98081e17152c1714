"""A water table under changing recharge (Ritzema 1994, Section 8.3.2)."""

import numpy as np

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
    flow, flows = conductance * initial_head, []
    for gain in ((1 - kept) * recharge).tolist():
        flow = kept * flow + gain
        flows.append(flow)
    return np.array(flows) / conductance, np.array(flows)
