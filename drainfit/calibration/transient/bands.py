"""Where a day's observation should fall: the errors seen, with the doubt between the models."""

import numpy as np
from scipy.special import ndtri

from drainfit.arrays import Floats
from drainfit.calibration.transient.ensemble import Prediction
from drainfit.calibration.transient.forcing import Forcing
from drainfit.calibration.transient.observations import Observed
from drainfit.calibration.transient.result import Band
from drainfit.stats.error_band import half_widths

# On real plots, heads that were not fitted err by so much more than those that were. Flows do not.
UNSEEN_HEAD = 1.45


def _reaches(
    simulated: Floats, seen: Floats, spread: Floats, confidence: float, unseen: float = 1.0
) -> Floats:
    """How far the band reaches below and above each day, in two rows."""
    reaches = half_widths(simulated, simulated, seen, confidence)
    doubt = ndtri((1 + confidence) / 2) * spread
    return np.asarray(np.hypot(reaches * np.where(np.isfinite(seen), 1, unseen), doubt))


def head_band(found: Prediction, weather: Forcing, observed: Observed, confidence: float) -> Band:
    head = found.flows["head"]
    reaches = _reaches(
        weather.daily(head), observed.head, found.head_spread, confidence, UNSEEN_HEAD
    )
    below, above = np.repeat(reaches, weather.per_day, axis=1)
    return Band(head, head - below, head + above)


def flow_band(found: Prediction, weather: Forcing, observed: Observed, confidence: float) -> Band:
    """On the scale of its root, where small and large flows err more alike."""
    flow = found.flows["discharge"]
    root = np.sqrt(weather.daily(flow))
    below, above = _reaches(
        root, np.sqrt(observed.discharge.clip(0)), found.root_spread, confidence
    )
    left = (1 - below / np.maximum(root, 1e-12)).clip(0) ** 2
    more = (root + above) ** 2 - root**2
    return Band(
        flow, flow * np.repeat(left, weather.per_day), flow + np.repeat(more, weather.per_day)
    )
