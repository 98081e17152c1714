"""The salt balance of the root zone (Ritzema 1994, Chapter 15). Conductivities are in dS/m.

Depths of water may be in any one unit. An `efficiency` is fi: the share of the irrigation water
that mixes with the soil's, and does not pass through cracks.
"""

import numpy as np

from drainfit.arrays import Floats

# The soil's water at field capacity is this much saltier than its saturation extract (Eq. 15.19).
CONCENTRATION = 2.0
# What roots take from each quarter of their zone, from the top down (15.5.1).
UPTAKE = np.array([0.4, 0.3, 0.2, 0.1])


def four_layers(ec_water: float, fraction: float) -> Floats:
    """ECfc at the surface and under each quarter of the root zone, for a leaching fraction."""
    return np.asarray(ec_water / (1 - (1 - fraction) * np.r_[0, UPTAKE.cumsum()]))


def leaching_fraction(ec_water: float, ec_soil: float, layers: int = 1) -> float:
    """The fraction that holds ECe at `ec_soil` (Eq. 15.11); with four layers, its mean."""
    if layers == 1 or not ec_water:
        return ec_water / (CONCENTRATION * ec_soil)
    from scipy.optimize import brentq

    def excess(fraction: float) -> float:
        return float(four_layers(ec_water, fraction).mean() - CONCENTRATION * ec_soil)

    return float(brentq(excess, 1e-12, 1))


def leaching_requirement(
    deficit: float,
    ec_water: float,
    ec_soil: float,
    efficiency: float = 1.0,
    layers: int = 1,
    rise: float = 0.0,
    ec_groundwater: float = 0.0,
) -> float:
    """Net percolation for evaporation less rain of `deficit` (Eqs. 15.7, 15.21 and 15.38).

    `rise` is the capillary rise of groundwater that seeps in from elsewhere.
    """
    fraction = leaching_fraction(ec_water, ec_soil, layers)
    leaving = ec_water / fraction if fraction else CONCENTRATION * ec_soil
    mixed = deficit / (1 - fraction) + rise * (ec_groundwater - leaving) / (leaving - ec_water)
    return max(mixed / efficiency - deficit, 0.0)


def yearly_cycle(
    salt: Floats, percolation: Floats, capacity: float, ec_groundwater: float | None = None
) -> Floats:
    """ECe at the start of each period, once the years repeat (Eq. 15.24).

    `salt` is I·ECi, and `capacity` the water at field capacity. Negative percolation is capillary
    rise, by default of water as salty as what percolates (Eq. 15.29).
    """
    rising = salt.sum() / percolation.sum() if ec_groundwater is None else ec_groundwater
    gained, flushed = salt - rising * percolation.clip(None, 0), percolation.clip(0) / capacity
    # The handbook's form turns negative at 2, so from 1 on the exact exponential is taken.
    kept = np.where(flushed <= 1, (2 - flushed) / (2 + flushed), np.exp(-flushed))
    added = gained * np.divide(1 - kept, flushed, out=np.ones_like(kept), where=flushed > 0)
    from_zero = [0.0]
    for share, gain in zip(kept, added, strict=True):
        from_zero.append(from_zero[-1] * share + gain)
    first = from_zero[-1] / (1 - kept.prod())
    stores = np.array(from_zero[:-1]) + first * np.r_[1, kept.cumprod()[:-1]]
    return np.asarray(stores / capacity / CONCENTRATION)
