"""The estimators. Each takes the paired readings to draws of the flow curve and of α."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from drainfit.calibration.conductivity.by_regression import fit_by_regression
from drainfit.calibration.conductivity.handbook import fit_by_handbook
from drainfit.calibration.conductivity.hierarchical import fit_hierarchical
from drainfit.calibration.conductivity.result import CurveFit
from drainfit.calibration.events.sample import Sample
from drainfit.calibration.recession import reaction
from drainfit.calibration.recession.falls import Falls
from drainfit.calibration.recession.result import ReactionFit
from drainfit.calibration.regressions import METHODS


class Estimator(NamedTuple):
    """Both raise `NoAnswerError` where the readings do not suffice."""

    flow_curve: Callable[[Sample, np.random.Generator], CurveFit]
    reaction_factor: Callable[[Falls, np.random.Generator], ReactionFit]


ESTIMATORS = {
    "hierarchical": Estimator(fit_hierarchical, reaction.by_mixed_model),
    **{
        name: Estimator(partial(fit_by_regression, name), partial(reaction.by_regression, name))
        for name in METHODS
    },
    "handbook": Estimator(fit_by_handbook, reaction.by_handbook),
}
