"""Conductivity from an auger hole, and drainable porosity from a retention curve."""

import numpy as np

from drainfit.arrays import Floats


def auger_hole(
    radius: float,
    hole_below_table: float,
    first_drawdown: float,
    last_drawdown: float,
    seconds: float,
    base_below_hole: float = np.inf,
) -> float:
    """K [m/d] from the rise of water in a bailed hole, by Ernst (Eqs. 12.9 to 12.12).

    Lengths are in m, and drawdowns below the water table. With the impermeable layer nearer than
    half the hole's wet depth, the two published factors are interpolated.
    """
    mean = (first_drawdown + last_drawdown) / 2
    common = radius / mean / (2 - mean / hole_below_table)
    on_base = 3600 / (10 + hole_below_table / radius)
    above_base = 4000 / (20 + hole_below_table / radius)
    factor = common * np.interp(
        min(base_below_hole / hole_below_table, 1), [0, 0.5], [on_base, above_base]
    )
    return float(factor * 100 * (first_drawdown - last_drawdown) / seconds)


def inverse_auger_hole(radius: float, seconds: Floats, water_columns: Floats) -> float:
    """K [m/d] from the fall of water in a filled hole, by Porchet (Eq. 12.14).

    K = (r/2) times the rate at which ln(h + r/2) falls, fitted to all readings.
    """
    slope = np.polyfit(seconds, np.log(water_columns + radius / 2), 1)[0]
    return float(-radius / 2 * slope * 86400)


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
