"""An aquifer from a pumping test: the methods and their conditions (Ritzema 1994, 10.4)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from drainfit import stats
from drainfit.arrays import Floats, Mask
from drainfit.config.plot import Plot, PumpingTest
from drainfit.errors import NoAnswerError, counted
from drainfit.findings import Check, Findings, Parameter
from drainfit.flow import aquifer
from drainfit.records.result import Drawdowns, Records
from drainfit.stats import Estimate
from drainfit.stats.sample import student_t

KH, STORATIVITY, RESISTANCE = "aquifer_transmissivity", "storativity", "aquitard_resistance"
RATIO = "storativity_ratio"
# No logarithm of a parameter goes beyond this.
LARGEST_LOG = 30
# The straight lines hold for u under this (10.4.1, Eq. 10.16), and for r/L under this (10.4.5).
LARGEST_U, LARGEST_R_OVER_L = 0.1, 0.2
# The range of an unconfined aquifer's specific yield (10.4.1).
LEAST_YIELD, MOST_YIELD = 0.005, 0.5
# A higher lag-one autocorrelation of the residuals shows a wrong model or too narrow an interval.
HIGH_AUTOCORRELATION = 0.5
# Trapped air lowers the storativity of a recovery, but not beyond these shares (10.4.3).
PLAUSIBLE_RATIO = (0.3, 2.0)
# A parameter whose interval spans more than this factor is not determined.
WIDEST = 30
# Nearer than this [m], the well that was read is the pumped one.
PUMPED_WELL = 1.0
# A line that is drawn by eye gives KH within this share.
BY_EYE = 0.05


class Fit(NamedTuple):
    """A method's estimates and drawdowns. `straight` marks the readings where a line holds too."""

    estimates: dict[str, Estimate]
    drawdown: Floats
    straight: Mask | None = None


class DrawdownLine(NamedTuple):
    """Drawdown against a logarithm. `zero` is the logarithm at which the drawdown is zero."""

    kh: Estimate
    zero: float
    drawdown: Floats


def _without_interval(value: float) -> Estimate:
    return Estimate(float(value), np.nan, np.nan, np.nan)


def _curve(
    model: Callable[..., Floats], drawdown: Floats, starts: dict[str, float], confidence: float
) -> Fit:
    """Fit by least squares on the drawdown, with intervals that are symmetric in the logarithms."""
    from scipy.optimize import least_squares

    logs, bounds = np.log(list(starts.values())), (-LARGEST_LOG, LARGEST_LOG)
    if drawdown.size <= logs.size:
        raise NoAnswerError(f"This method takes {logs.size + 1} readings at least.")

    def misfit(point: Floats) -> Floats:
        return (model(*np.exp(point)) - drawdown) / np.ptp(drawdown)

    guesses = (np.r_[logs[0], logs[1:] + shift].clip(*bounds) for shift in (0, 3, -3))
    fits = (least_squares(misfit, guess, bounds=bounds, ftol=1e-12) for guess in guesses)
    best, freedom = min(fits, key=lambda fit: fit.cost), drawdown.size - logs.size
    covariance = np.linalg.inv(best.jac.T @ best.jac + 1e-12 * np.eye(logs.size))
    errors = np.sqrt(np.abs(np.diag(covariance)) * 2 * best.cost / freedom)
    factors = np.exp(np.minimum(student_t(confidence, freedom) * errors, LARGEST_LOG))
    estimates = {
        name: Estimate(value, value * error, value / factor, value * factor)
        for name, value, error, factor in zip(starts, np.exp(best.x), errors, factors, strict=True)
    }
    return Fit(estimates, model(*np.exp(best.x)))


def _line(logs: Floats, drawdown: Floats, flow: float, confidence: float) -> DrawdownLine:
    """Regress the drawdown on `logs`. KH is `flow` divided by the slope."""
    line = stats.linear(logs, drawdown, confidence=confidence)
    slope = line.slope
    if slope.value <= 1e-9:
        raise NoAnswerError(
            "The drawdown does not change as this method needs. Check the method, and that "
            "drawdowns are positive downward."
        )
    upper = flow / slope.lower if slope.lower > 0 else np.inf
    kh = Estimate(flow / slope.value, flow * slope.se / slope.value**2, flow / slope.upper, upper)
    zero = float(np.clip(-line.intercept.value / slope.value, -LARGEST_LOG, LARGEST_LOG))
    return DrawdownLine(kh, zero, line.predict(logs))


def thiem(test: PumpingTest, distance: Floats, drawdown: Floats, confidence: float) -> Fit:
    """Fit Thiem's line of drawdown against the logarithm of distance (Eqs. 10.20, 10.21)."""
    line = _line(-np.log(distance), drawdown, test.rate / (2 * np.pi), confidence)
    return Fit({KH: line.kh}, line.drawdown)


def hantush_jacob(test: PumpingTest, distance: Floats, drawdown: Floats, confidence: float) -> Fit:
    """Fit the line that De Glee's curve follows near the well (Eqs. 10.24 and 10.25)."""
    line = _line(-np.log(distance), drawdown, test.rate / (2 * np.pi), confidence)
    resistance = (np.exp(-line.zero) / aquifer.ZERO_DRAWDOWN_DISTANCE) ** 2 / line.kh.value
    return Fit({KH: line.kh, RESISTANCE: _without_interval(resistance)}, line.drawdown)


def de_glee(test: PumpingTest, distance: Floats, drawdown: Floats, confidence: float) -> Fit:
    line = hantush_jacob(test, distance, drawdown, confidence)
    starts = {name: estimate.value for name, estimate in line.estimates.items()}
    fit = _curve(partial(aquifer.de_glee, distance, test.rate), drawdown, starts, confidence)
    return fit._replace(straight=distance < LARGEST_R_OVER_L * leakage_factor(fit))


def leakage_factor(fit: Fit) -> float:
    return float(np.sqrt(fit.estimates[KH].value * fit.estimates[RESISTANCE].value))


def recovery_line(test: PumpingTest, time: Floats, drawdown: Floats, confidence: float) -> Fit:
    """Fit the recovery line (Eqs. 10.18, 10.19), and the time of pumping if that is not given."""
    flow = test.rate / (4 * np.pi)
    line = _line(np.log1p((test.pumped or time[-1]) / time), drawdown, flow, confidence)
    if test.pumped:
        return Fit({KH: line.kh, RATIO: _without_interval(np.exp(-line.zero))}, line.drawdown)
    starts = {KH: line.kh.value, "pumped": time[-1]}
    fit = _curve(lambda kh, t: flow / kh * np.log1p(t / time), drawdown, starts, confidence)
    return Fit({KH: fit.estimates[KH]}, fit.drawdown)


def recovery(test: PumpingTest, time: Floats, drawdown: Floats, confidence: float) -> Fit:
    """Fit the line if all readings meet Eq. 10.16, and else the whole curve of Eq. 10.14."""
    line = recovery_line(test, time, drawdown, confidence)
    kh = line.estimates[KH].value
    longest_lag = (test.distance or np.inf) ** 2 * MOST_YIELD / (4 * kh)
    if longest_lag < LARGEST_U * time[0] or time.size < 4:
        return line

    def model(kh: float, lag: float, last: float) -> Floats:
        pumped, ratio = (test.pumped, last) if test.pumped else (last, 1)
        return aquifer.residual_drawdown(time, pumped, test.rate, kh, lag, ratio)

    starts = {KH: kh, "lag": time[0]} | ({RATIO: 1} if test.pumped else {"pumped": time[-1]})
    curve = _curve(model, drawdown, starts, confidence)
    straight = curve.estimates["lag"].value < LARGEST_U * time
    # A well without a distance may be the pumped one, whose first readings lag for other reasons.
    # There the curve must halve the residual standard deviation, or lower KH by a quarter.
    closer = np.std(drawdown - curve.drawdown) < np.std(drawdown - line.drawdown) / 2
    if straight.all() or not (test.distance or closer or curve.estimates[KH].value < 0.75 * kh):
        return line
    return Fit({name: curve.estimates[name] for name in line.estimates}, curve.drawdown, straight)


def jacob(test: PumpingTest, along: Floats, drawdown: Floats, confidence: float) -> Fit:
    """Fit Jacob's line against ln(t/r²) (Eqs. 10.4, 10.5). Only storativity needs a distance."""
    time, distance = test.times_and_distances(along)
    line = _line(np.log(time / distance**2), drawdown, test.rate / (4 * np.pi), confidence)
    storativity = {STORATIVITY: _without_interval(2.25 * line.kh.value * np.exp(line.zero))}
    placed = test.distance or test.by_distance
    return Fit({KH: line.kh} | (storativity if placed else {}), line.drawdown)


def _starts(test: PumpingTest, along: Floats, drawdown: Floats) -> dict[str, float]:
    line = jacob(test, along, drawdown, 0.9).estimates
    return {KH: line[KH].value, STORATIVITY: float(np.clip(line[STORATIVITY].value, 1e-10, 1))}


def theis(test: PumpingTest, along: Floats, drawdown: Floats, confidence: float) -> Fit:
    model = partial(aquifer.theis, *test.times_and_distances(along), test.rate)
    return _curve(model, drawdown, _starts(test, along, drawdown), confidence)


def hantush(test: PumpingTest, time: Floats, drawdown: Floats, confidence: float) -> Fit:
    starts = _starts(test, time, drawdown)
    starts[RESISTANCE] = time[-1] / starts[STORATIVITY] / 3
    model = partial(aquifer.hantush, time, test.distance or 0, test.rate)
    return _curve(model, drawdown, starts, confidence)


def inflection_point(test: PumpingTest, time: Floats, drawdown: Floats, confidence: float) -> Fit:
    """Apply Eqs. 10.9 to 10.12 to a line through 25 to 75% of the final drawdown."""
    steady = drawdown[-1]
    middle = np.abs(drawdown / steady - 0.5) <= 0.25
    if (
        np.unique(time[middle]).size < 3
        or steady - np.interp(time[-1] / 2, time, drawdown) > 0.02 * steady
    ):
        raise NoAnswerError("The drawdown did not become steady.")
    line = _line(np.log(time[middle]), drawdown[middle], 1, confidence)
    slope = 1 / line.kh.value
    moment = float(np.exp(line.zero + steady / 2 / slope))
    parameters = aquifer.from_inflection(test.distance or 0, test.rate, steady, moment, slope)
    estimates = map(_without_interval, parameters)
    return Fit(dict(zip((KH, STORATIVITY, RESISTANCE), estimates, strict=True)), line.drawdown)


def is_determined(estimate: Estimate) -> bool:
    return not estimate.upper > WIDEST * estimate.lower


def in_pumped_well(test: PumpingTest) -> bool:
    return (test.distance or PUMPED_WELL) < PUMPED_WELL


def _beyond_the_line(test: PumpingTest, along: Floats, fit: Fit) -> Iterator[str]:
    """Warn where u is too large for a line. Eq. 10.3 gives u from the fitted drawdown alone."""
    log_u = np.log(2.25 / 4) - fit.drawdown * 4 * np.pi * fit.estimates[KH].value / test.rate
    excess = np.exp(min(log_u.max() - np.log(LARGEST_U), LARGEST_LOG))
    if excess > 1 and test.by_distance:
        yield (
            f"The line holds only within {along[-1] / np.sqrt(excess):.3g} m of the pumped well. "
            "Use theis with `pumped`, or de_glee for a semi-confined aquifer."
        )
    elif excess > 1:
        yield f"Jacob's line holds only from {1440 * along[0] * excess:.3g} min on. Set `start`."


def unmet_conditions(
    test: PumpingTest, along: Floats, fit: Fit, correlation: float, thickness: float
) -> Iterator[str]:
    """Yield the warnings. `thickness` is the aquifer's [m], or 0 if that is unknown."""
    values = {name: estimate.value for name, estimate in fit.estimates.items()}
    if not is_determined(fit.estimates[KH]):
        yield "The readings do not determine the transmissivity. Look at the figure."
    elif RESISTANCE in values and not is_determined(fit.estimates[RESISTANCE]):
        yield "The drawdown shows no leakage through an aquitard. Use theis or thiem."
    elif RESISTANCE in values and (leakage := leakage_factor(fit)) < 3 * thickness:
        yield (
            f"The leakage factor ({leakage:.3g} m) is under three times the aquifer's thickness, "
            "so the flow is not horizontal, as this method needs. Take the result as a rough one."
        )
    if correlation > HIGH_AUTOCORRELATION:
        yield (
            f"The pumping test's residuals correlate ({correlation:.2f}), so its intervals are "
            "too narrow, or the method does not suit the aquifer. Look at the figure."
        )
    unconfined = test.thickness and not in_pumped_well(test) and RESISTANCE not in values
    if values.get(STORATIVITY, 0) > MOST_YIELD:
        yield "No aquifer stores so much. Check the distance, the well's loss and the unit of time."
    elif unconfined and values.get(STORATIVITY, 1) < LEAST_YIELD:
        yield (
            "The storativity is too small for an unconfined aquifer, whose yield may be delayed. "
            "Set `start` to take the late readings, or remove `thickness` if it is confined."
        )
    if test.method in ("jacob", "thiem"):
        yield from _beyond_the_line(test, along, fit)
    if test.by_distance and along[0] < PUMPED_WELL:
        yield "The nearest well seems to be the pumped one, which has its own losses. Set `start`."
    observed_apart = test.by_distance or (test.distance or 0) >= PUMPED_WELL
    if test.well_loss and (observed_apart or test.method == "recovery"):
        yield "A well's loss occurs only in the pumped well, while it runs. Remove `well_loss`."
    if test.method == "recovery" and not test.pumped:
        yield "The time for which the pump ran was fitted too. Give it as `pumped`."
    elif not PLAUSIBLE_RATIO[0] <= values.get(RATIO, 1) <= PLAUSIBLE_RATIO[1]:
        yield (
            "The line does not lead back to the level before the test. Check `pumped`. In a "
            "semi-confined aquifer this method overestimates the transmissivity."
        )


def assumptions(test: PumpingTest, along: Floats, fit: Fit, thickness: float) -> Iterator[str]:
    """Yield the notes, mostly on conditions that the readings cannot show."""
    if test.method == "recovery" and fit.straight is not None:
        yield (
            f"The straight line holds for {fit.straight.sum()} of the {along.size} readings "
            "(Eq. 10.16), so the whole curve of Eq. 10.14 was fitted."
        )
    elif test.method == "recovery" and not test.distance:
        yield (
            "The readings are taken to be of the pumped well. For another well, give `distance`: "
            "without it the transmissivity may be up to a third too high."
        )
    if test.method in ("thiem", "de_glee"):
        state = "fall at the same rate" if test.method == "thiem" else "no longer fall"
        yield f"This method holds once the water levels in all the wells {state}."
    if RESISTANCE in fit.estimates and is_determined(fit.estimates[RESISTANCE]):
        yield "It is assumed that the water table in the aquitard did not fall."
        if not thickness:
            yield f"The aquifer must be under {leakage_factor(fit) / 3:.3g} m thick."
    nearest = along[0] if test.by_distance else test.distance or np.inf
    if nearest < thickness:
        yield (
            f"Within {thickness:.3g} m of the pumped well, the drawdown is too large unless its "
            "screen spans the whole aquifer. If it does not, use wells that stand further away."
        )


_METHODS = {
    "theis": theis,
    "jacob": jacob,
    "hantush": hantush,
    "recovery": recovery,
    "thiem": thiem,
    "de_glee": de_glee,
}
# The handbook's graphical methods, which are reported beside these curves.
_GRAPHICAL = {"hantush": inflection_point, "de_glee": hantush_jacob, "recovery": recovery_line}


@dataclass(frozen=True, eq=False)
class PumpingFit:
    """A fitted test, with drawdowns [m] against the times or distances `along`.

    `error` is the standard error of ln KH, widened for the autocorrelation of the residuals.
    """

    findings: Findings
    along: Floats
    observed: Floats
    fitted: Floats
    error: float


def _corrected(test: PumpingTest, read: Floats) -> Floats:
    drawdown = read - test.well_loss
    if drawdown.max() <= 0:
        raise NoAnswerError(
            "No drawdown is above zero. They count downward, and must exceed the well's loss."
        )
    if test.thickness and drawdown.max() >= test.thickness:
        raise NoAnswerError("The drawdown exceeds the aquifer's thickness. Check both units.")
    return aquifer.as_if_confined(drawdown, test.thickness) if test.thickness else drawdown


def _autocorrelation(errors: Floats) -> float:
    """Return the lag-one autocorrelation; 0 if it is negative or the residuals are few or tiny."""
    if errors.size <= 8 or min(errors[1:].std(), errors[:-1].std()) < 1e-4:
        return 0.0
    return max(float(np.corrcoef(errors[1:], errors[:-1])[0, 1]), 0)


def _rows(test: PumpingTest, fit: Fit, n: int) -> Iterator[Parameter]:
    for name, estimate in fit.estimates.items():
        note = "" if is_determined(estimate) else "The test does not determine it."
        if name not in (KH, RATIO) and in_pumped_well(test):
            note = "The pumped well's own losses hide it."
        yield Parameter.of(name, test.method, estimate, n, not note, note)


def _graphical_rows(
    test: PumpingTest, along: Floats, drawdown: Floats, curve: Fit, confidence: float
) -> list[Parameter]:
    """Fit the line to the readings where it holds, and further wells on it (Example 10.5)."""
    method, note = _GRAPHICAL[test.method], "The handbook's graphical method."
    used = np.full(along.size, True) if curve.straight is None else curve.straight
    if np.unique(along[used]).size < 3:
        raise NoAnswerError("Fewer than three readings lie in the range where the line holds.")
    fit = method(test, along[used], drawdown[used], confidence)
    if beyond := int(np.sum(~used)):
        whole = method(test, along, drawdown, confidence)
        near, kh = fit.estimates[KH], whole.estimates[KH].value
        agrees = near.lower <= kh <= near.upper and abs(kh / curve.estimates[KH].value - 1) < BY_EYE
        if on_line := test.by_distance and agrees:
            fit, used = whole, np.full(along.size, True)
        readings = counted(beyond, "reading")
        note += (
            f" It {'includes' if on_line else 'omits'} {readings} beyond the line's valid range."
        )
    return [
        Parameter.of(name, method.__name__, estimate, used.sum(), note=note)
        for name, estimate in fit.estimates.items()
    ]


def fit_pumping_test(
    test: PumpingTest, readings: Drawdowns, confidence: float, layer: float = 0.0
) -> PumpingFit:
    """Fit a test and check its conditions. `layer` is the aquifer's thickness [m], if known."""
    along, drawdown = np.array(readings.along), _corrected(test, np.array(readings.drawdown))
    fit = _METHODS[test.method](test, along, drawdown, confidence)
    thickness = test.thickness or layer
    rows, correlation = (
        list(_rows(test, fit, along.size)),
        _autocorrelation(drawdown - fit.drawdown),
    )
    warnings = unmet_conditions(test, along, fit, correlation, thickness)
    notes = list(assumptions(test, along, fit, thickness))
    if test.method == "hantush" or fit.straight is not None:
        try:
            rows += _graphical_rows(test, along, drawdown, fit, confidence)
        except NoAnswerError as reason:
            notes.append(f"The handbook's graphical method is left out. {reason}")
    checks = [Check("Pumping test", "warning", text) for text in warnings]
    checks += [Check("Pumping test", "note", text) for text in notes]
    kh, rho = fit.estimates[KH], min(correlation, 0.9)
    error = float(kh.se / kh.value * np.sqrt((1 + rho) / (1 - rho)))
    return PumpingFit(Findings.of(*rows, *checks), along, drawdown, fit.drawdown, error)


def evaluate_pumping_test(
    plot: Plot, records: Records, confidence: float
) -> tuple[PumpingFit | None, Findings]:
    """Fit a plot's test. One without an answer gives a warning, and the plot's other fits stand."""
    test, layer = plot.pumping_test, plot.soil.tested_thickness if plot.soil else 0
    if not (test and records.drawdowns):
        return None, Findings()
    try:
        fit = fit_pumping_test(test, records.drawdowns, confidence, layer)
    except NoAnswerError as error:
        return None, Findings.of(Check("Pumping test", "warning", str(error)))
    return fit, fit.findings
