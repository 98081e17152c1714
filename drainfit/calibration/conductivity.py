"""The handbook's answers and the adopted one, as rows of the results and draws for the design."""

from dataclasses import dataclass, replace

import numpy as np

from drainfit.arrays import Floats, Indices, Mask
from drainfit.calibration import procedures
from drainfit.calibration.drain_shape import drain_of
from drainfit.calibration.events import COARSEST_STEP, Separation, longest_gap
from drainfit.calibration.flow_curve import FlowCurve, Form, LevelPrior, fit_flow_curve
from drainfit.calibration.readings import Readings, blocks
from drainfit.calibration.result import Calibration, Line, Parameter, SoilDraws
from drainfit.calibration.windows import Windows, balance_windows, recession_windows
from drainfit.errors import NoAnswerError
from drainfit.flow import geometry
from drainfit.flow.recession import FACTOR_ABOVE, FACTOR_BELOW
from drainfit.settings.plot import Plot
from drainfit.stats import Estimate, resampling

_RECESSION = (FACTOR_BELOW / 8, FACTOR_ABOVE / 4)
# The errors are those found on simulated plots (docs/validation.md).
BALANCE = Form((1, 1), 0.005)
BALANCE_OF_DAILY_MEANS = Form((1, 1), 0.03, of_daily_means=True)
RECESSION = Form(_RECESSION, 0.035)
# Where storms cannot be seen, readings lie between a recession and steady flow.
UNKNOWN_PHASE = Form(((1 + _RECESSION[0]) / 2, (1 + _RECESSION[1]) / 2), 0.08)
# Soils differ by about this much from one storm to the next, which one storm cannot show.
BETWEEN_STORMS = 0.15
FITTED_LEVEL_ERROR = 0.02
FEWEST_STORMS = 5
LEAST_STORM_SHARE = 0.2
# A straight line through a curved relation starts too high, so the level is sought further down.
FITTED_SHIFTS = np.arange(-70, 31, dtype=np.float64) * 0.005


@dataclass(frozen=True, eq=False)
class Fit:
    """The adopted curve with the windows and blocks that it rests on."""

    curve: FlowCurve
    windows: Windows
    groups: Indices


def _rows(
    plot: Plot, method: str, found: dict[str, Estimate], n: int, adopted: bool, note: str
) -> list[Parameter]:
    """Rows for the estimates, and for Kb where the depth of the impermeable layer is known."""
    found = dict(found)
    if "transmissivity" in found and plot.depth_below_drains and plot.drains.spacing:
        depth = geometry.equivalent_depth(
            plot.drains.spacing, plot.depth_below_drains, drain_of(plot.drains, 0).radius
        )
        found["k_below"] = found["transmissivity"].scaled(1 / float(depth))
    return [Parameter.of(name, method, value, n, adopted, note) for name, value in found.items()]


def handbook(
    readings: Readings,
    plot: Plot,
    adopt: bool,
    resistance: Floats,
    confidence: float,
    generator: np.random.Generator,
    result: Calibration,
) -> None:
    """Run every procedure that applies on the recession readings."""
    edge = readings.entrance_head.clip(0)
    if not resistance[0] or np.isnan(edge[readings.receding]).all():
        edge = np.zeros(len(readings))
    edge = np.maximum(edge, readings.outlet)
    used = readings.receding & (readings.head > edge)
    assert plot.drains.spacing is not None
    fits = procedures.run_procedures(
        readings.discharge[used], readings.head[used], edge[used], plot.drains.spacing, confidence
    )
    chosen, reason = procedures.choose(fits, plot.depth_below_drains == 0)
    n = int(used.sum())
    for number in (1, 2, 3, 4):
        note = reason if number == chosen else "The data do not show this procedure's pattern."
        if number == 3 and chosen == 2 and plot.depth_below_drains != 0:
            note = "The flow below drain level is not significant."
        if not adopt and number == chosen:
            note += " Its limits take the readings as independent, which they are not."
        found = fits.estimates(number)
        result.parameters += _rows(
            plot, f"procedure_{number}", found, n, adopt and number == chosen, note
        )
    for number in sorted(
        {chosen} | ({3} if fits.estimates(3) else set()), key=lambda k: k != chosen
    ):
        result.draw("intensity", fits.line(number))
    result.draw(
        "intensity_points", Line.of("Readings", *_at_most(3000, fits.h_star, fits.intensity))
    )
    if not adopt:
        return
    drawn = fits.draws(chosen, generator)
    result.method, result.reason = f"procedure_{chosen}", reason
    result.draws = SoilDraws(
        **{k: v.tolist() for k, v in drawn.items()}, entrance_resistance=resistance.tolist()
    )
    result.heads = (float(readings.head[used].min()), float(readings.head[used].max()))
    result.checks += procedures.pattern_check(fits, chosen, confidence)
    heads = np.linspace(0, result.heads[1] * 1.05, 40)
    share = float(edge[used].sum() / readings.head[used].sum())
    h_star, available = heads * (1 + share), heads * (1 - share)
    above = (drawn["k_above"][:, None] + drawn["k_gradient"][:, None] * h_star) * np.pi * h_star
    flows = (
        (FACTOR_BELOW * drawn["transmissivity"][:, None] + above)
        * available
        / plot.drains.spacing**2
    )
    result.draw("discharge", _belted(f"Procedure {chosen}", heads, flows, confidence))
    middle = float(np.median(readings.head[used]))
    conductance = np.array([np.interp(middle, heads, row) for row in flows]) / middle
    note = f"Discharge for each metre of head in recession, at a head of {middle:.2f} m."
    result.parameters.append(
        Parameter.of(
            "conductance", result.method, resampling.summary(conductance, confidence), n, True, note
        )
    )


def _at_most(count: int, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    stride = -(-x.size // count)
    return x[::stride], y[::stride]


def _belted(label: str, x: Floats, draws: Floats, confidence: float) -> Line:
    lower, upper = np.quantile(draws, [(1 - confidence) / 2, (1 + confidence) / 2], axis=0)
    return Line.of(label, x, draws[0], (lower, upper))


def _flowing(windows: Windows, readings: Readings, plot: Plot) -> Mask:
    flow = windows.mean(readings.discharge[windows.index])
    return flow >= max(plot.calibration.events.min_discharge, 1e-12)


def _informative(windows: Windows, readings: Readings, plot: Plot, fit_level: bool) -> Windows:
    """Windows with flow; and dry ones just under a fitted level, which bound it from below."""
    head = windows.mean((readings.head - readings.outlet)[windows.index])
    flowing = _flowing(windows, readings, plot)
    known = np.isin(readings.period[windows.middle], readings.period[windows.middle[flowing]])
    return windows.take(flowing | (fit_level & known & (head < 0) & (head > FITTED_SHIFTS[0])))


def _windows_and_form(
    readings: Readings, storms: Separation | None, plot: Plot, daily_means: bool, fit_level: bool
) -> tuple[Windows, Form]:
    """Whole storms where the record resolves them, and recession readings otherwise."""
    if storms and (readings.step <= 0.26 or (daily_means and readings.step <= COARSEST_STEP)):
        gap = longest_gap(readings, plot.calibration.events)
        windows = _informative(
            balance_windows(readings, storms.calm, gap), readings, plot, fit_level
        )
        rises = windows.rate(readings.head[windows.index]) * windows.lengths > 0.02
        # Where capacity, ponding or gaps spoil most storms, the few small ones left cannot
        # outweigh the recessions.
        drained = windows.mean(readings.discharge[windows.index]) * windows.lengths
        balanced = drained[rises].sum() >= LEAST_STORM_SHARE * drained.sum()
        if balanced and rises.sum() >= FEWEST_STORMS and len(windows) >= 3 * FEWEST_STORMS:
            return windows, BALANCE if readings.step <= 0.26 else BALANCE_OF_DAILY_MEANS
    form = UNKNOWN_PHASE if storms and not storms.storms_seen else RECESSION
    if readings.timed and readings.step <= COARSEST_STEP:
        events = max(int(readings.event.max()) + 1, 1)
        if events < FEWEST_STORMS:
            form = replace(
                form, error=float(np.hypot(form.error, BETWEEN_STORMS / np.sqrt(events)))
            )
    return _informative(recession_windows(readings), readings, plot, fit_level), form


def fit_curve(
    readings: Readings,
    storms: Separation | None,
    plot: Plot,
    fit_level: bool,
    daily_means: bool,
    resistance: float,
    confidence: float,
    generator: np.random.Generator,
) -> Fit:
    """The adopted fit for a continuous record."""
    windows, form = _windows_and_form(readings, storms, plot, daily_means, fit_level)
    if (
        count := int(_flowing(windows, readings, plot).sum())
    ) < procedures.FEWEST_READINGS + fit_level:
        raise NoAnswerError(
            f"The drains run during only {count} stretches of recession, too few to fit. "
            "Add readings, shorten calibration.events.delay, or set calibration.readings: all if "
            "every reading was taken during recession."
        )
    tolerance = plot.calibration.level_tolerance
    prior = LevelPrior(np.linspace(-4, 4, 33 if tolerance else 1) * tolerance, tolerance)
    if fit_level:
        prior = LevelPrior(FITTED_SHIFTS, 0.1, fitted=True)
        form = replace(form, error=float(np.hypot(form.error, FITTED_LEVEL_ERROR)))
    middle = np.zeros(len(readings), dtype=bool)
    middle[windows.middle] = True
    groups = blocks(readings, middle)
    assert plot.drains.spacing is not None
    edge = readings.outlet + resistance * plot.drains.spacing * np.nan_to_num(readings.discharge)
    curve = fit_flow_curve(readings, windows, edge, groups, prior, form, confidence, generator)
    return Fit(curve, windows, groups)


def adopt_curve(
    fit: Fit,
    readings: Readings,
    plot: Plot,
    resistance: float,
    confidence: float,
    result: Calibration,
) -> None:
    """Put the fitted curve into the results."""
    curve, spacing = fit.curve, plot.drains.spacing
    assert spacing is not None
    drawn = {
        "k_above": curve.quadratic * spacing**2 / 4,
        "transmissivity": curve.linear * spacing**2 / 8,
    }
    if fit.windows.integrated:
        result.method = "storm_balance"
        result.reason = (
            "Discharge and head were averaged over whole storms and over each day between them, "
            "which removes the effect of the water table's shape and of noise in the well."
        )
    else:
        result.method = "recession_fit"
        result.reason = (
            "Discharge was fitted to head during recessions, with the shape factors of a falling "
            "water table and limits from whole stretches of the record."
        )
    n = fit.windows.index.size
    found = {name: resampling.summary(values, confidence) for name, values in drawn.items()}
    result.parameters += _rows(plot, result.method, found, n, True, result.reason)
    typical = curve.typical_head
    conductance = resampling.summary(curve.linear + curve.quadratic * typical, confidence)
    note = f"Steady discharge for each metre of head, at a head of {typical:.2f} m."
    result.parameters.append(Parameter.of("conductance", result.method, conductance, n, True, note))
    result.draw("windows", Line.of("Windows", *_at_most(3000, curve.fitted, curve.observed)))
    size = curve.linear.size
    # An error in the entrance resistance is offset by one in the soil, so it is not drawn.
    result.draws = SoilDraws(
        drawn["k_above"].tolist(),
        drawn["transmissivity"].tolist(),
        [0.0] * size,
        [resistance] * size,
    )
    heads = readings.head[fit.windows.index]
    result.heads = (float(max(heads.min(), 0)), float(np.quantile(heads, 0.995)))
    x = np.linspace(0, heads.max() * 1.05, 40)
    # Hooghoudt's equation with he = WqL is a quadratic in q.
    ideal, lag = curve.discharge(x), resistance * spacing
    half = (1 + curve.linear[:, None] * lag) / 2
    flows = ideal / (half + np.sqrt(half**2 + curve.quadratic[:, None] * lag**2 * ideal))
    result.draw("discharge", _belted("Adopted, for steady flow", x, flows, confidence))
