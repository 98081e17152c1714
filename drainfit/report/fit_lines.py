"""The fitted relations of a calibration, as lines to draw."""

import numpy as np

from drainfit.arrays import Floats
from drainfit.calibration.conductivity.procedures import POWERS
from drainfit.calibration.conductivity.result import Conductivity, Handbook
from drainfit.calibration.conductivity.rows import recession_discharge
from drainfit.calibration.events.readings import Readings, Use
from drainfit.calibration.result import Calibration
from drainfit.report.style import Line
from drainfit.stats.sample import tails


def _from_zero(values: Floats) -> Floats:
    return np.linspace(0, values.max() * 1.05, 40)


def _adopted(soil: Conductivity, confidence: float) -> Line:
    fit = soil.fits[soil.estimator]
    x = _from_zero(np.array(fit.curve.observed))
    if fit.handbook:
        label, flows = (
            f"Procedure {fit.handbook.chosen}",
            recession_discharge(fit.handbook, fit.curve, x),
        )
    else:
        label, flows = "Adopted, for steady flow", fit.curve.discharge(x)
    lower, upper = np.quantile(flows, tails(confidence), axis=0)
    return Line(label, x, flows[0], (lower, upper))


def discharge_lines(readings: Readings, result: Calibration, confidence: float) -> list[Line]:
    """Against head: the adopted curve, the pipe's capacity and a bend, as far as there are any."""
    lines = [_adopted(result.soil, confidence)] if result.soil.fits else []
    limits = [row.estimate for row in result.findings.parameters if row.parameter == "capacity"]
    heads = readings.head[readings.valid | (readings.use == Use.AT_CAPACITY)]
    if limits and np.isfinite(heads).any():
        span = np.nanquantile(heads, [0, 1]).clip(0)
        lines.append(Line("Capacity of the pipe", span, np.full(2, limits[-1])))
    if bend := result.soil.layering:
        x = np.array([0, bend.breakpoint, np.nanmax(readings.head[readings.valid])])
        lines.append(Line("Segmented line", x, bend.predict(x)))
    return lines


def intensity_lines(handbook: Handbook) -> list[Line]:
    """The chosen procedure, and procedure 3 beside it where that applies."""
    fits, x, lines = handbook.fits, _from_zero(handbook.fits.h_star), []
    if handbook.chosen != 3:
        mean, power = fits.ratios[handbook.chosen].mean, x ** POWERS[handbook.chosen]
        belt = mean.lower * power, mean.upper * power
        lines.append(Line(f"Procedure {handbook.chosen}", x, mean.value * power, belt))
    if fits.two_way and (handbook.chosen == 3 or fits.estimates(3)):
        lines.append(
            Line("Procedure 3", x, fits.two_way.predict(x), fits.two_way.confidence_belt(x))
        )
    return lines
