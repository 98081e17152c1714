"""Hooghoudt's equivalent depth, and the radius that stands for a ditch or a trench."""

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
