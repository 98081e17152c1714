"""Drainable porosity from a retention curve (Ritzema 1994, Section 11.3.5)."""

import numpy as np

from drainfit.arrays import Floats


def drainable_porosity(
    suctions: Floats, contents: Floats, from_depth: float, to_depth: float
) -> float:
    """Water released for each metre that the water table falls, in equilibrium (Eq. 11.21).

    Between the two profiles, that is saturation less the mean water content at suctions from
    `from_depth` to `to_depth` [m].
    """
    inner = suctions[(suctions > from_depth) & (suctions < to_depth)]
    knots = np.r_[from_depth, inner, to_depth]
    held = np.trapezoid(np.interp(knots, suctions, contents), knots) / (to_depth - from_depth)
    return float(contents[0] - held)
