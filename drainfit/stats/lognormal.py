"""Summaries of quantities that scatter by a factor, as conductivity does."""

import numpy as np

from drainfit.arrays import Floats
from drainfit.stats.sample import Estimate, student_t


def geometric_mean(values: Floats, confidence: float) -> tuple[Estimate, float | None]:
    """The geometric mean with its limits, and the geometric standard deviation if there is one."""
    logs = np.log(values)
    mean = float(np.exp(logs.mean()))
    if logs.size < 2:
        return Estimate(mean, np.inf, -np.inf, np.inf), None
    se = float(logs.std(ddof=1) / np.sqrt(logs.size))
    reach = float(np.exp(min(student_t(confidence, logs.size - 1) * se, 50)))
    return Estimate(mean, mean * se, mean / reach, mean * reach), float(np.exp(logs.std(ddof=1)))
