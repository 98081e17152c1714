"""Flow to drains from a ponded surface, by Kirkham's equation."""

import numpy as np

from drainfit.arrays import Floats, Values

# An impermeable layer this many spacings under the drains is as good as none.
DEEP = 3.0


def geometry_factor(spacing: float, depth: float, radius: float, base: float) -> float:
    """Kirkham's g for drains at `depth` over an impermeable layer at `base`, by mirror images."""
    base = min(base, depth + DEEP * spacing)
    near, far = np.pi * np.array([radius, 2 * depth - radius]) / (2 * base)
    mirrors = np.pi * spacing / (2 * base) * np.arange(1, 100)
    apart = np.cosh(np.minimum(mirrors, 50))
    others = np.arctanh(np.cos(near) / apart) - np.arctanh(np.cos(far) / apart)
    return float(2 * np.log(np.tan(far / 2) / np.tan(near / 2)) + 4 * others.sum())


def ponded_discharge(k: Values, spacing: float, depth: float, radius: float, base: float) -> Floats:
    """The discharge [m/d] with a film of water on the surface and the pipes just full."""
    factor = geometry_factor(spacing, depth, radius, base)
    return np.asarray(4 * np.pi * k * (depth - radius) / (factor * spacing))
