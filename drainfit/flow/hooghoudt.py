"""Steady flow to parallel drains (Ritzema 1994, Section 8.2.1)."""

import numpy as np

from drainfit.arrays import Floats, Values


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
