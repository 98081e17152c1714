"""Steady flow to parallel drains (Ritzema 1994, Section 8.2.1)."""

import numpy as np

from drainfit.arrays import Floats, Values
from drainfit.flow.geometry import equivalent_depth, narrowest_spacing


def discharge(
    head: Values,
    spacing: Values,
    k_above: Values,
    transmissivity: Values,
    entrance_head: Values = 0.0,
) -> Floats:
    """Steady discharge [m/d] under a midway head [m].

    q = (8 Kb·d h' + 4 Ka h' h*) / L², with h' = h − he and h* = h + he: Eq. 8.7, with the
    entrance head as in Eq. 12.19. Ka is in m/d and the transmissivity Kb·d in m²/d.
    """
    available = np.maximum(head - entrance_head, 0)
    return available * (8 * transmissivity + 4 * k_above * (head + entrance_head)) / spacing**2


def entrance_head(discharge: Values, spacing: Values, entrance_resistance: Values) -> Values:
    """Head lost on entering the drain [m]: the resistance [d/m] times the inflow a metre, qL."""
    return entrance_resistance * discharge * spacing


def spacing(
    discharge: Values,
    head: Values,
    k_above: Values,
    k_below: Values,
    depth_below_drain: float,
    radius: float,
    entrance_resistance: Values = 0.0,
) -> Floats:
    """The spacing [m] for many draws at once, with the equivalent depth at that spacing.

    Where even the narrowest spacing that the equation allows is too wide, that one is returned.
    """
    from scipy.optimize import newton

    narrowest = narrowest_spacing(radius)

    def head_ratio(log_spacing: Floats) -> Floats:
        """The logarithm of the head that a spacing needs, over the head that there is."""
        distance = np.exp(np.clip(log_spacing, -20, 20))
        # Held constant under the narrowest spacing, d keeps this function rising.
        depth = equivalent_depth(np.maximum(distance, narrowest), depth_below_drain, radius)
        loss = entrance_head(discharge, distance, entrance_resistance)
        half = k_below * depth + k_above * loss
        need = discharge * distance * distance / 4
        return np.log((loss + need / (half + np.sqrt(half * half + k_above * need) + 1e-30)) / head)

    depth = min(depth_below_drain, 2.0)
    guess = np.atleast_1d(
        np.log((8 * k_below * depth + 4 * k_above * head + 1e-12) * head / discharge) / 2
    )
    guess = guess - head_ratio(guess) / 1.6
    return np.maximum(np.exp(newton(head_ratio, guess, tol=1e-7, maxiter=60)), narrowest)
