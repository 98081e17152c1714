"""The table of estimators. Each takes the paired readings to draws of the flow curve and of α.

To add one, write a module with the two functions below, add a row at the end of `ESTIMATORS`, and
add its name to `estimator` in config/calibration.py. Units are metres and days. Both functions take
all random numbers from `generator`, and raise `NoAnswerError` if the readings do not suffice. An
array of draws has `resampling.DRAWS` rows, of which the first is the estimate.

`flow_curve(sample, generator)` returns a `CurveFit`; conductivity/classical.py has examples.
    `sample.days` has the usable days, with `discharge`, and with `head` and `outlet` above the
    fitted drain level. Divide their discharge by `sample.steady_share` for the steady flow.
    In conductivity/flow_curve.py, `curve_through` makes the `FlowCurve` from draws of that flow at
    the `curve_heads` of the `observed_range`. They must rise with the head, and include
    `sample.pairs.flow_error` as a standard deviation of ln q. `reason` is a sentence for the pages.
    The hindcast calls the function again with years withheld. Then `sample.part_of` is set, and
    only the first draw is read. Leave `model`, `regression` and `handbook` of the result unset.

`reaction_factor(falls, generator)` returns a `ReactionFit`; recession/reaction.py has examples.
    For each day of recession, `falls.head` is the head above the outlet and `falls.of_head` its
    fall [m/d]. The draws are of α [1/d] at `falls.reaction_head`; a single draw has no interval.
    Both results need a `method` that no other estimator uses, since it names their rows.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from drainfit.calibration.conductivity.classical import fit_by_handbook, fit_by_regression
from drainfit.calibration.conductivity.hierarchical import fit_hierarchical
from drainfit.calibration.conductivity.result import CurveFit
from drainfit.calibration.events.sample import Sample
from drainfit.calibration.recession import reaction
from drainfit.calibration.recession.falls import Falls
from drainfit.calibration.recession.result import ReactionFit
from drainfit.calibration.regressions import METHODS


class Estimator(NamedTuple):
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
