"""How far a model lies from the daily head and discharge."""

from dataclasses import dataclass

import numpy as np

from drainfit.arrays import Floats, Mask

# Discharge counts for this much beside head, each scaled by its own spread.
DISCHARGE_WEIGHT = 0.5
# A dry well only says that the water was deeper, so a deeper model costs little there.
DRY_WEIGHT = 0.1


@dataclass(frozen=True, eq=False)
class Observed:
    """Daily means, NaN where there are none. `dry` heads are upper bounds."""

    head: Floats
    discharge: Floats
    dry: Mask


class Misfit:
    """Scaled daily residuals on the chosen days."""

    def __init__(self, observed: Observed, chosen: Mask) -> None:
        self.head_days = np.flatnonzero(chosen & np.isfinite(observed.head))
        self.flow_days = np.flatnonzero(chosen & np.isfinite(observed.discharge))
        self._head, self._flow = observed.head[self.head_days], observed.discharge[self.flow_days]
        self._dry = observed.dry[self.head_days]
        self._head_scale = max(float(self._head.std()), 0.01)
        self._flow_scale = max(float(self._flow.std()), 1e-4) / DISCHARGE_WEIGHT

    @property
    def days(self) -> int:
        """The days of weather up to the last that is judged."""
        return int(np.r_[self.head_days, self.flow_days].max()) + 1

    def __call__(self, head: Floats, discharge: Floats) -> Floats:
        """From daily series along the last axis."""
        errors = (head[..., self.head_days] - self._head) / self._head_scale
        errors[self._dry & (errors < 0)] *= DRY_WEIGHT
        flow_errors = (discharge[..., self.flow_days] - self._flow) / self._flow_scale
        return np.concatenate([errors, flow_errors], axis=-1)
