"""What sensors make of a true series."""

from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from drainfit.arrays import Floats


@dataclass(frozen=True)
class Sensor:
    """Errors in the series' unit, except `relative_noise`; `gaps` is the share of time lost."""

    noise: float = 0.0
    relative_noise: float = 0.0
    drift: float = 0.0
    resolution: float = 0.0
    gaps: float = 0.0
    # The hours over which drift wanders back.
    drift_hours: float = 2000.0

    def record(self, truth: Floats, generator: np.random.Generator) -> Floats:
        """Hourly readings, with NaN in the gaps."""
        size, memory = truth.size, np.exp(-1 / self.drift_hours)
        shocks = generator.standard_normal(size) * np.sqrt(1 - memory**2)
        shocks[0] = generator.standard_normal()
        values = truth * (1 + self.relative_noise * generator.standard_normal(size))
        values += self.noise * generator.standard_normal(size)
        values += self.drift * lfilter([1], [1, -memory], shocks)
        if self.resolution:
            values = np.round(values / self.resolution) * self.resolution
        for start in generator.integers(0, size, generator.poisson(self.gaps * size / 100)):
            values[start : start + int(generator.exponential(100))] = np.nan
        return values
