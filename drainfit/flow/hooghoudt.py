"""Hooghoudt's equation for steady flow, and its equivalent depth (Ritzema 1994, 8.2.1)."""

import numpy as np

from drainfit.arrays import Floats, Values


def equivalent_depth(spacing: Values, depth_below_drain: Values, radius: Values) -> Floats:
    """Thickness that allows for radial flow near the drain [m].

    d = (πL/8) / (ln(L/πr) + F(2πD/L)), after Van der Molen and Wesseling (Ritzema 1994,
    Eqs. 8.9 to 8.13). D may be infinite. In a layer thinner than the wet perimeter the formula
    exceeds D, and D is returned.
    """
    x = np.clip(2 * np.pi * depth_below_drain / np.asarray(spacing, dtype=float), 1e-12, 50)
    # The sum over mirror images is a theta function. Three terms of it, or of its transform for
    # small x (whose leading term is Eq. 8.13), are exact to twelve digits.
    small = x < np.pi / 2
    p = np.exp(-np.minimum(np.where(small, np.pi**2 / x, 2 * x), 60))
    cube = p * p * p
    theta = np.where(small, (1 + p + cube) ** 2 * (2 * np.pi / x), (1 - 2 * p + 2 * p * cube) ** 2)
    images = np.where(small, np.pi**2 / (4 * x), 0) - np.log(theta)
    resistance = np.maximum(np.log(spacing / (np.pi * radius)) + images, 1e-12)
    return np.minimum(np.pi * spacing / 8 / resistance, depth_below_drain)


def narrowest_spacing(radius: float) -> float:
    """The spacing [m] under which Eq. 8.9 fails: d would grow as the drains move closer."""
    return float(np.e * np.pi * radius)


def ditch_radius(bottom_width: float, water_depth: float, side_slope: float) -> float:
    """Radius of the half-full pipe with a ditch's wet perimeter [m] (Ritzema 1994, Eq. 8.14).

    `side_slope` is horizontal distance for each metre of height.
    """
    return float((bottom_width + 2 * water_depth * np.hypot(1, side_slope)) / np.pi)


def trench_radius(radius: float, trench_width: float) -> float:
    """Radius that stands for a pipe in a permeable trench [m] (Ritzema 1994, Eq. 8.15)."""
    return (trench_width + 2 * radius) / np.pi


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
    """Head lost on entering the drain [m]: the resistance [d/m] times the inflow qL [m²/d]."""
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
