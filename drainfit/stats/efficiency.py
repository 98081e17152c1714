"""How well a simulation follows observations; 1 is perfect."""

import numpy as np

from drainfit.arrays import Floats


def nash_sutcliffe(simulated: Floats, observed: Floats) -> float:
    """One less the squared error as a share of the observations' variance."""
    return float(1 - np.mean((simulated - observed) ** 2) / observed.var())


def kling_gupta(simulated: Floats, observed: Floats) -> float | None:
    """One less the distance from perfect correlation, spread and mean (Gupta et al. 2009)."""
    if not simulated.std() or not observed.mean():
        return None
    parts = (
        np.corrcoef(simulated, observed)[0, 1],
        simulated.std() / observed.std(),
        simulated.mean() / observed.mean(),
    )
    return float(1 - np.linalg.norm(np.subtract(parts, 1)))
