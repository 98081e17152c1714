"""A falling water table between parallel drains (Ritzema 1994, Section 8.3.1)."""

import numpy as np

from drainfit.arrays import Floats, Values

# In a late recession q = (BELOW · Kb·d · h + ABOVE · Ka · h²) / L². The handbook takes π for
# the second factor (Eq. 12.17); Boussinesq's solution for drains on the base gives 3.449.
FACTOR_BELOW = 2 * np.pi
FACTOR_ABOVE = 3.449
HANDBOOK_FACTOR_ABOVE = np.pi

# Mean height of the water table as a share of its midway height, in the same two solutions.
FULLNESS_BELOW = 2 / np.pi
FULLNESS_ABOVE = 0.7731
# So flow above drain level hastens a recession as a layer of this share of the head would.
ABOVE_AS_THICKNESS = FACTOR_ABOVE / FULLNESS_ABOVE / np.pi**2

# The water table starts as a fourth-degree parabola (Eq. 8.32).
DUMM_FACTOR = 1.16


def reaction_factor(transmissivity: Values, drainable_porosity: Values, spacing: Values) -> Values:
    """Rate at which a water table recedes between parallel drains [1/d].

    α = π² Kd / (μ L²), with Kd in m²/d and L in m (Eq. 8.29).
    """
    return np.pi**2 * transmissivity / (drainable_porosity * spacing**2)


def required_reaction_factor(initial_head: float, final_head: Values, days: float) -> Values:
    """The α [1/d] that lowers the head within `days`, by Glover and Dumm (Eq. 8.32)."""
    return np.log(DUMM_FACTOR * initial_head / final_head) / days


def thickness_above_drain(initial_head: float, final_head: Values) -> Values:
    """The thickness [m] which, added to d, lets Eq. 8.29 carry the flow above drain level.

    Boussinesq's water table falls as dh/dt = −(3.449/0.773) Ka h² / (μL²). This thickness gives
    an exponential recession the same time from one head to the other.
    """
    mean_head = np.log(initial_head / final_head) / (1 / final_head - 1 / initial_head)
    return ABOVE_AS_THICKNESS * mean_head


def with_entrance_resistance(
    transmissivity: Values, spacing: Values, entrance_resistance: Values
) -> Values:
    """The Kd [m²/d] of an ideal drain that drains as slowly: Eq. 8.36 in series with he = WqL."""
    return transmissivity / (1 + FACTOR_BELOW * entrance_resistance * transmissivity / spacing)


def mean_height(head: Floats, entrance_head: Floats, share_above: Floats) -> Floats:
    """Mean height of a receding water table [m], given the share of flow above drain level."""
    fullness = FULLNESS_BELOW + (FULLNESS_ABOVE - FULLNESS_BELOW) * share_above
    return entrance_head + fullness * (head - entrance_head)
