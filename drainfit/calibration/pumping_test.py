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
# Residuals that follow each other this closely show that the model or the limits are off.
PERSISTENT = 0.5
# Trapped air lowers the storativity of a recovery, but not beyond these shares (10.4.3).
PLAUSIBLE_RATIO = (0.3, 2.0)
# A parameter whose limits lie further apart than this factor is not determined.
WIDEST = 30
# Nearer than this [m], the well that was read is the pumped one.
PUMPED_WELL = 1.0
# A line that is drawn by eye gives KH within this share.
BY_EYE = 0.05


class Fit(NamedTuple):
    """`straight` marks the readings at which the handbook's line may stand for a curve."""

    found: dict[str, Estimate]
    drawdown: Floats
    straight: Mask | None = None


class DrawdownLine(NamedTuple):
    """`zero` is the logarithm at which it reaches no drawdown."""

    kh: Estimate
    zero: float
    drawdown: Floats


def _without_limits(value: float) -> Estimate:
    return Estimate(float(value), np.nan, np.nan, np.nan)


def _curve(
    model: Callable[..., Floats], drawdown: Floats, starts: dict[str, float], confidence: float
) -> Fit:
    """Least squares on the drawdown, with limits that are even in the logarithms."""
    from scipy.optimize import least_squares

    logs, bounds = np.log(list(starts.values())), (-LARGEST_LOG, LARGEST_LOG)
    if drawdown.size <= logs.size:
        raise NoAnswerError(f"This method takes {logs.size + 1} readings at least.")

    def misfit(own: Floats) -> Floats:
        return (model(*np.exp(own)) - drawdown) / np.ptp(drawdown)

    guesses = (np.r_[logs[0], logs[1:] + shift].clip(*bounds) for shift in (0, 3, -3))
    fits = (least_squares(misfit, own, bounds=bounds, ftol=1e-12) for own in guesses)
    best, freedom = min(fits, key=lambda own: own.cost), drawdown.size - logs.size
    covariance = np.linalg.inv(best.jac.T @ best.jac + 1e-12 * np.eye(logs.size))
    errors = np.sqrt(np.abs(np.diag(covariance)) * 2 * best.cost / freedom)
    reaches = np.exp(np.minimum(student_t(confidence, freedom) * errors, LARGEST_LOG))
    found = {
        name: Estimate(value, value * error, value / reach, value * reach)
        for name, value, error, reach in zip(starts, np.exp(best.x), errors, reaches, strict=True)
    }
    return Fit(found, model(*np.exp(best.x)))


def _line(logs: Floats, drawdown: Floats, flow: float, confidence: float) -> DrawdownLine:
    """KH is `flow` over the slope."""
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
    """Eq. 10.21."""
    line = _line(-np.log(distance), drawdown, test.rate / (2 * np.pi), confidence)
    return Fit({KH: line.kh}, line.drawdown)


def hantush_jacob(test: PumpingTest, distance: Floats, drawdown: Floats, confidence: float) -> Fit:
    """Eqs. 10.24 and 10.25: the line that De Glee's curve follows near the well."""
    line = _line(-np.log(distance), drawdown, test.rate / (2 * np.pi), confidence)
    resistance = (np.exp(-line.zero) / aquifer.ZERO_DRAWDOWN_DISTANCE) ** 2 / line.kh.value
    return Fit({KH: line.kh, RESISTANCE: _without_limits(resistance)}, line.drawdown)


def de_glee(test: PumpingTest, distance: Floats, drawdown: Floats, confidence: float) -> Fit:
    line = hantush_jacob(test, distance, drawdown, confidence)
    starts = {name: own.value for name, own in line.found.items()}
    fit = _curve(partial(aquifer.de_glee, distance, test.rate), drawdown, starts, confidence)
    return fit._replace(straight=distance < LARGEST_R_OVER_L * leakage_factor(fit))


def leakage_factor(fit: Fit) -> float:
    return float(np.sqrt(fit.found[KH].value * fit.found[RESISTANCE].value))


def recovery_line(test: PumpingTest, time: Floats, drawdown: Floats, confidence: float) -> Fit:
    """Eqs. 10.18 and 10.19. A time of pumping that is not given is fitted too."""
    flow = test.rate / (4 * np.pi)
    line = _line(np.log1p((test.pumped or time[-1]) / time), drawdown, flow, confidence)
    if test.pumped:
        return Fit({KH: line.kh, RATIO: _without_limits(np.exp(-line.zero))}, line.drawdown)
    starts = {KH: line.kh.value, "pumped": time[-1]}
    fit = _curve(lambda kh, t: flow / kh * np.log1p(t / time), drawdown, starts, confidence)
    return Fit({KH: fit.found[KH]}, fit.drawdown)


def recovery(test: PumpingTest, time: Floats, drawdown: Floats, confidence: float) -> Fit:
    """The line if all readings meet Eq. 10.16, and else the whole curve of Eq. 10.14."""
    line = recovery_line(test, time, drawdown, confidence)
    kh = line.found[KH].value
    longest_lag = (test.distance or np.inf) ** 2 * MOST_YIELD / (4 * kh)
    if longest_lag < LARGEST_U * time[0] or time.size < 4:
        return line

    def model(kh: float, lag: float, last: float) -> Floats:
        pumped, ratio = (test.pumped, last) if test.pumped else (last, 1)
        return aquifer.residual_drawdown(time, pumped, test.rate, kh, lag, ratio)

    starts = {KH: kh, "lag": time[0]} | ({RATIO: 1} if test.pumped else {"pumped": time[-1]})
    curve = _curve(model, drawdown, starts, confidence)
    straight = curve.found["lag"].value < LARGEST_U * time
    # A well without a distance may be the pumped one, whose first readings lag for other reasons.
    # There the curve must halve the scatter, or move KH by a quarter.
    closer = np.std(drawdown - curve.drawdown) < np.std(drawdown - line.drawdown) / 2
    if straight.all() or not (test.distance or closer or curve.found[KH].value < 0.75 * kh):
        return line
    return Fit({name: curve.found[name] for name in line.found}, curve.drawdown, straight)


def jacob(test: PumpingTest, along: Floats, drawdown: Floats, confidence: float) -> Fit:
    """Eqs. 10.4 and 10.5, on the logarithm of t/r². Only the storativity needs a distance."""
    time, distance = test.times_and_distances(along)
    line = _line(np.log(time / distance**2), drawdown, test.rate / (4 * np.pi), confidence)
    storativity = {STORATIVITY: _without_limits(2.25 * line.kh.value * np.exp(line.zero))}
    placed = test.distance or test.by_distance
    return Fit({KH: line.kh} | (storativity if placed else {}), line.drawdown)


def _starts(test: PumpingTest, along: Floats, drawdown: Floats) -> dict[str, float]:
    line = jacob(test, along, drawdown, 0.9).found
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
    """Eqs. 10.9 to 10.12, from a line through the middle half of the last drawdown."""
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
    found = aquifer.from_inflection(test.distance or 0, test.rate, steady, moment, slope)
    values = map(_without_limits, found)
    return Fit(dict(zip((KH, STORATIVITY, RESISTANCE), values, strict=True)), line.drawdown)


def is_determined(found: Estimate) -> bool:
    return not found.upper > WIDEST * found.lower


def in_pumped_well(test: PumpingTest) -> bool:
    return (test.distance or PUMPED_WELL) < PUMPED_WELL


def _beyond_the_line(test: PumpingTest, along: Floats, fit: Fit) -> Iterator[str]:
    """By Eq. 10.3 the line's own drawdown gives u, so this needs no distance or storativity."""
    log_u = np.log(2.25 / 4) - fit.drawdown * 4 * np.pi * fit.found[KH].value / test.rate
    excess = np.exp(min(log_u.max() - np.log(LARGEST_U), LARGEST_LOG))
    if excess > 1 and test.by_distance:
        yield (
            f"The line holds only within {along[-1] / np.sqrt(excess):.3g} m of the pumped well. "
            "Use theis with `pumped`, or de_glee for a semi-confined aquifer."
        )
    elif excess > 1:
        yield f"Jacob's line holds only from {1440 * along[0] * excess:.3g} min on. Set `start`."


def unmet_conditions(
    test: PumpingTest, along: Floats, fit: Fit, persistence: float, thickness: float
) -> Iterator[str]:
    """The warnings. `thickness` is the aquifer's, or 0 if that is unknown."""
    values = {name: estimate.value for name, estimate in fit.found.items()}
    if not is_determined(fit.found[KH]):
        yield "The readings do not determine the transmissivity. Look at the figure."
    elif RESISTANCE in values and not is_determined(fit.found[RESISTANCE]):
        yield "The drawdown shows no leakage through an aquitard. Use theis or thiem."
    elif RESISTANCE in values and (leakage := leakage_factor(fit)) < 3 * thickness:
        yield (
            f"The leakage factor ({leakage:.3g} m) is under three times the aquifer's thickness, "
            "so the flow is not horizontal, as this method needs. Take the result as a rough one."
        )
    if persistence > PERSISTENT:
        yield (
            f"The pumping test's residuals correlate ({persistence:.2f}), so its limits are too "
            "narrow, or the method does not suit the aquifer. Look at the figure."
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
    """The notes, mostly on what the readings cannot show."""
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
    if RESISTANCE in fit.found and is_determined(fit.found[RESISTANCE]):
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
# The handbook's ways to find on paper what these curves give.
_ON_PAPER = {
    "hantush": inflection_point,
    "de_glee": hantush_jacob,
    "recovery": recovery_line,
}


@dataclass(frozen=True, eq=False)
class PumpingFit:
    """`along` has the times or distances. `error` is that of ln KH, for residuals as they are."""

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


def _persistence(errors: Floats) -> float:
    """Few residuals, or those of an exact curve, show none."""
    if errors.size <= 8 or min(errors[1:].std(), errors[:-1].std()) < 1e-4:
        return 0.0
    return max(float(np.corrcoef(errors[1:], errors[:-1])[0, 1]), 0)


def _rows(test: PumpingTest, fit: Fit, n: int) -> Iterator[Parameter]:
    for name, found in fit.found.items():
        note = "" if is_determined(found) else "The test does not determine it."
        if name not in (KH, RATIO) and in_pumped_well(test):
            note = "The pumped well's own losses hide it."
        yield Parameter.of(name, test.method, found, n, not note, note)


def _on_paper(
    test: PumpingTest, along: Floats, drawdown: Floats, curve: Fit, confidence: float
) -> list[Parameter]:
    """A line takes the readings in its range, and further wells that lie on it (Example 10.5)."""
    method, note = _ON_PAPER[test.method], "As done on paper."
    used = np.full(along.size, True) if curve.straight is None else curve.straight
    if np.unique(along[used]).size < 3:
        raise NoAnswerError("Fewer than three readings lie in the range where the line holds.")
    fit = method(test, along[used], drawdown[used], confidence)
    if beyond := int(np.sum(~used)):
        whole = method(test, along, drawdown, confidence)
        near, kh = fit.found[KH], whole.found[KH].value
        agrees = near.lower <= kh <= near.upper and abs(kh / curve.found[KH].value - 1) < BY_EYE
        if on_line := test.by_distance and agrees:
            fit, used = whole, np.full(along.size, True)
        readings = counted(beyond, "reading")
        note += f" It {'includes' if on_line else 'omits'} {readings} beyond its range."
    return [
        Parameter.of(name, method.__name__, estimate, used.sum(), note=note)
        for name, estimate in fit.found.items()
    ]


def fit_pumping_test(
    test: PumpingTest, readings: Drawdowns, confidence: float, layer: float = 0.0
) -> PumpingFit:
    """`layer` is the thickness of the aquifer [m], where a plot's soil gives it."""
    along, drawdown = np.array(readings.along), _corrected(test, np.array(readings.drawdown))
    fit, thickness = (
        _METHODS[test.method](test, along, drawdown, confidence),
        test.thickness or layer,
    )
    rows, persistence = list(_rows(test, fit, along.size)), _persistence(drawdown - fit.drawdown)
    doubts = unmet_conditions(test, along, fit, persistence, thickness)
    notes = list(assumptions(test, along, fit, thickness))
    if test.method == "hantush" or fit.straight is not None:
        try:
            rows += _on_paper(test, along, drawdown, fit, confidence)
        except NoAnswerError as reason:
            notes.append(f"The handbook's method for paper is left out. {reason}")
    checks = [Check("Pumping test", "warning", text) for text in doubts]
    checks += [Check("Pumping test", "note", text) for text in notes]
    kh, memory = fit.found[KH], min(persistence, 0.9)
    error = float(kh.se / kh.value * np.sqrt((1 + memory) / (1 - memory)))
    return PumpingFit(Findings.of(*rows, *checks), along, drawdown, fit.drawdown, error)


def evaluate_pumping_test(
    plot: Plot, records: Records, confidence: float
) -> tuple[PumpingFit | None, Findings]:
    """A plot's test. One without an answer is a warning, so that the rest of the plot stands."""
    test, layer = plot.pumping_test, plot.soil.tested_thickness if plot.soil else 0
    if not (test and records.drawdowns):
        return None, Findings()
    try:
        fit = fit_pumping_test(test, records.drawdowns, confidence, layer)
    except NoAnswerError as error:
        return None, Findings.of(Check("Pumping test", "warning", str(error)))
    return fit, fit.findings
