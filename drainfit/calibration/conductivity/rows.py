"""The rows of parameters.csv that the estimators' flow curves give."""

from dataclasses import replace

import numpy as np

from drainfit.arrays import Floats
from drainfit.calibration.conductivity.flow_curve import FlowCurve
from drainfit.calibration.conductivity.result import CurveFit, Handbook
from drainfit.calibration.drain_shape import SHALLOW_LAYER, equivalent_depths, plot_equivalent_depth
from drainfit.calibration.events.sample import Sample
from drainfit.config.plot import Plot
from drainfit.findings import Parameter
from drainfit.flow.recession import FACTOR_BELOW
from drainfit.stats import Estimate
from drainfit.stats.resampling import summary

NO_PATTERN = "The data do not show this procedure's pattern."
_UNKNOWN_BASE = (
    f" The impermeable layer is unknown, so the interval spans one from {SHALLOW_LAYER} m under "
    "the drains to a deep one. Give impermeable_depth to narrow it."
)


def conductivity_rows(fits: dict[str, CurveFit], adopted: str, sample: Sample) -> list[Parameter]:
    """The rows of `k_effective` by each estimator, and the other rows of the adopted one."""
    fit, plot, confidence = fits[adopted], sample.plot, sample.confidence
    rows = _effective_rows([fit, *(fits[name] for name in fits if name != adopted)], sample)
    if fit.handbook:
        head = float(np.median(fit.handbook.heads))
        flows = recession_discharge(fit.handbook, fit.curve, np.array([head]))
        note = f"Discharge for each metre of head in recession, at a head of {head:.2f} m."
    else:
        drawn = {"k_above": fit.curve.k_above, "transmissivity": fit.curve.transmissivity}
        estimates = {name: summary(draws, confidence) for name, draws in drawn.items()}
        rows += _soil_rows(plot, fit.method, estimates, fit.n, True, fit.reason)
        head = fit.curve.typical_head
        flows = fit.curve.ideal_discharge(head)
        note = f"Steady discharge for each metre of head, at a head of {head:.2f} m."
    conductance = summary(flows[:, 0] / head, confidence)
    rows.append(Parameter.of("conductance", fit.method, conductance, fit.n, True, note))
    if "handbook" in fits:
        rows += _procedure_rows(fits["handbook"], sample, adopted == "handbook")
    return rows


def _effective_rows(fits: list[CurveFit], sample: Sample) -> list[Parameter]:
    """The rows of `k_effective`, all with the head and the equivalent depth of the first fit.

    An unknown equivalent depth is taken as the one that makes the soil most nearly uniform.
    """
    plot, first = sample.plot, fits[0].curve
    head, (least, most) = first.design_head, equivalent_depths(plot)
    if plot.depth_below_drains is None and not first.transmissivity[0]:
        least = 0.0
    k_above = max(first.k_above[0] + first.k_gradient[0] * head, 1e-30)
    likely_depth = float(np.clip(first.transmissivity[0] / k_above, least, most))
    caveat = _UNKNOWN_BASE if plot.depth_below_drains is None else ""
    meaning = f"The uniform soil that carries the observed flow at a head of {head:.2f} m."
    rows = []
    for fit in fits:
        transmissivity = fit.curve.ideal_discharge(head)[:, 0] * plot.spacing**2 / (8 * head)
        estimate = summary(transmissivity / (likely_depth + head / 2), sample.confidence)
        lower, upper = (
            bound * (likely_depth + head / 2) / (depth + head / 2)
            for bound, depth in ((estimate.lower, most), (estimate.upper, least))
        )
        adopted, estimate = fit is fits[0], replace(estimate, lower=lower, upper=upper)
        note = (meaning if adopted else fit.reason) + caveat
        rows.append(Parameter.of("k_effective", fit.method, estimate, fit.n, adopted, note))
    return rows


def _soil_rows(
    plot: Plot, method: str, estimates: dict[str, Estimate], n: int, adopted: bool, note: str
) -> list[Parameter]:
    """Rows for the estimates, and for Kb where the depth of the impermeable layer is known."""
    if "transmissivity" in estimates and (depth := plot_equivalent_depth(plot)):
        estimates = estimates | {"k_below": estimates["transmissivity"].scaled(1 / depth)}
    return [Parameter.of(name, method, estimates[name], n, adopted, note) for name in estimates]


def _procedure_rows(fit: CurveFit, sample: Sample, adopted: bool) -> list[Parameter]:
    assert fit.handbook is not None
    rows, plot = [], sample.plot
    for number in (1, 2, 3, 4):
        chosen = number == fit.handbook.chosen
        note = fit.reason if chosen else NO_PATTERN
        if number == 3 and fit.handbook.chosen == 2 and plot.depth_below_drains != 0:
            note = "The flow below drain level is not significant."
        if chosen and not sample.pairs.by_hand:
            note += " Its interval takes the readings as independent, which they are not."
        estimates = fit.handbook.fits.estimates(number)
        rows += _soil_rows(plot, f"procedure_{number}", estimates, fit.n, adopted and chosen, note)
    return rows


def recession_discharge(handbook: Handbook, curve: FlowCurve, heads: Floats) -> Floats:
    """The discharge in recession at these heads by Eq. 12.19 [m/d], with a row for each draw."""
    h_star, available = (heads * (1 + sign * handbook.entrance_share) for sign in (1, -1))
    above = (curve.k_above[:, None] + curve.k_gradient[:, None] * h_star) * np.pi * h_star
    below = FACTOR_BELOW * curve.transmissivity[:, None]
    return (below + above) * available / handbook.fits.spacing**2
