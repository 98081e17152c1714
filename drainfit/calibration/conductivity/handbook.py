"""The handbook's procedures on a plot's recessions, and the flow curve that they give."""

import numpy as np

from drainfit.calibration.conductivity.flow_curve import FlowCurve, typical_head
from drainfit.calibration.conductivity.procedures import choose, run_procedures
from drainfit.calibration.conductivity.result import CurveFit, Handbook
from drainfit.calibration.events.sample import Sample
from drainfit.calibration.events.storms import with_events
from drainfit.stats.resampling import normal_scores


def fit_by_handbook(sample: Sample, generator: np.random.Generator) -> CurveFit:
    """Run every procedure that applies, and take the one whose pattern the data show."""
    plot, readings = sample.plot, with_events(sample.readings, sample.plot.calibration.events)
    edge = readings.entrance_head.clip(0)
    if not sample.resistance[0] or np.isnan(edge[readings.receding]).all():
        edge = np.zeros(len(readings))
    edge = np.maximum(edge, readings.outlet)
    used = readings.receding & (readings.head > edge)
    flows, heads, edge = readings.discharge[used], readings.head[used], edge[used]
    fits = run_procedures(flows, heads, edge, plot.spacing, sample.confidence)
    chosen, reason = choose(fits, plot.depth_below_drains == 0)
    drawn = fits.draws(chosen, generator)
    factor = np.exp(sample.pairs.flow_error * normal_scores(generator))
    curve = FlowCurve(
        plot.spacing,
        k_above=factor * drawn["k_above"],
        transmissivity=factor * drawn["transmissivity"],
        k_gradient=factor * drawn["k_gradient"],
        entrance_resistance=sample.resistance,
        observed=(float(heads.min()), float(heads.max())),
        typical_head=typical_head(heads, flows),
    )
    handbook = Handbook(fits, chosen, heads, float(edge.sum() / heads.sum()))
    return CurveFit(curve, f"procedure_{chosen}", reason, heads.size, handbook=handbook)
