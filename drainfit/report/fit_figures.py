"""Figures of the calibration: the fitted curves, each regression, and the hindcast."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

from drainfit.arrays import Floats
from drainfit.calibration.conductivity.procedures import POWERS
from drainfit.calibration.conductivity.result import Conductivity, Handbook
from drainfit.calibration.conductivity.rows import recession_discharge
from drainfit.calibration.events.readings import Readings, Use
from drainfit.calibration.hindcast import Hindcast, PredictedDays, wet_days
from drainfit.calibration.regressions import Regression
from drainfit.calibration.result import Calibration
from drainfit.findings import Parameter
from drainfit.report.style import (
    BLACK,
    BLUE,
    GREY,
    ORANGE,
    RED,
    Line,
    Picture,
    canvas,
    chart,
    curves,
    dots,
    finish,
    logarithmic,
)
from drainfit.stats.resampling import jackknife_estimate
from drainfit.stats.sample import tail_probabilities

_TITLES = {"ratio": "Ratio", "two_way": "Two-way", "segmented": "Segmented"}
_CAPTIONS = {
    "ratio": "Ratio method: a line through the origin, with the mean ratio as its slope.",
    "two_way": "Two-way regression, which allows for error along both axes.",
    "segmented": "Segmented regression: two lines that meet at a breakpoint.",
}
# The hindcast is drawn for so many days; more could not be told apart.
SHOWN_DAYS = 150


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
    lower, upper = np.quantile(flows, tail_probabilities(confidence), axis=0)
    return Line(label, x, flows[0], (lower, upper))


def _discharge_lines(readings: Readings, calibration: Calibration, confidence: float) -> list[Line]:
    """Return the adopted curve, and any capacity of the pipe and segmented line of a layer."""
    lines = [_adopted(calibration.soil, confidence)] if calibration.soil.fits else []
    capacities = [
        row.estimate for row in calibration.findings.parameters if row.parameter == "capacity"
    ]
    heads = readings.head[readings.valid | (readings.use == Use.AT_CAPACITY)]
    if capacities and np.isfinite(heads).any():
        span = np.nanquantile(heads, [0, 1]).clip(0)
        lines.append(Line("Capacity of the pipe", span, np.full(2, capacities[-1])))
    if segmented := calibration.soil.layering:
        x = np.array([0, segmented.breakpoint, np.nanmax(readings.head[readings.valid])])
        lines.append(Line("Segmented line", x, segmented.predict(x)))
    return lines


def _intensity_lines(handbook: Handbook) -> list[Line]:
    """Return the line of the chosen procedure, and that of procedure 3 where it applies."""
    fits, x, lines = handbook.fits, _from_zero(handbook.fits.h_star), []
    if handbook.chosen != 3:
        mean, power = fits.ratios[handbook.chosen].mean, x ** POWERS[handbook.chosen]
        band = mean.lower * power, mean.upper * power
        lines.append(Line(f"Procedure {handbook.chosen}", x, mean.value * power, band))
    if fits.two_way and (handbook.chosen == 3 or fits.estimates(3)):
        lines.append(
            Line("Procedure 3", x, fits.two_way.predict(x), fits.two_way.confidence_belt(x))
        )
    return lines


def _discharge(readings: Readings, calibration: Calibration, lines: list[Line]) -> Picture:
    figure, axes = chart("Head above drain level, h (m)", "Discharge, q (mm/d)")
    figure.subplots_adjust(top=0.8)
    shown = np.isfinite(readings.head + readings.discharge) & (readings.use != Use.LEVEL_UNKNOWN)
    if calibration.soil.fits:
        shown &= readings.head > -0.3
    storm = np.isin(readings.use, (Use.STORM, Use.EARLY_RECESSION))
    for chosen, label, colour, marker in (
        (~storm & ~readings.receding, "Other readings", GREY, "s"),
        (storm, "Storm", ORANGE, "^"),
        (readings.receding, "Recession", BLUE, "o"),
    ):
        dots(
            axes,
            readings.head[shown & chosen],
            1000 * readings.discharge[shown & chosen],
            label,
            colour,
            marker,
        )
    top = 1.12 * axes.get_ylim()[1]
    curves(axes, lines, y_scale=1000)
    axes.set_ylim(-0.03 * top, top)
    caption = "Discharge against head."
    if calibration.soil.fits and not calibration.soil.fits[calibration.soil.estimator].handbook:
        caption += " The curve for steady flow lies between the readings of recessions and storms."
    return finish(figure, "discharge-head", caption)


def _intensity(handbook: Handbook, has_entrance_head: bool) -> Picture:
    labels = (
        ("h* = h + he (m)", "q/h′, with h′ = h − he (mm/d per m)")
        if has_entrance_head
        else ("Head, h (m)", "q/h (mm/d per m)")
    )
    figure, axes = chart(*labels)
    intensity = 1000 * handbook.fits.intensity
    dots(axes, handbook.fits.h_star, intensity, "Recession")
    curves(axes, _intensity_lines(handbook), y_scale=1000)
    top = intensity.max() if intensity.size < 100 else np.quantile(intensity, 0.99)
    axes.set(xlim=(0, None), ylim=(0, 1.3 * top))
    caption = (
        "The handbook's diagram of q/h against h. A level line means that water flows below "
        "drain level, and a line through the origin that it flows above drain level."
    )
    return finish(figure, "intensity", caption)


def _recessions(readings: Readings, calibration: Calibration, name: str) -> Picture:
    values = readings.above_outlet if name == "head" else readings.discharge
    figure, axes = chart(
        "Time since the recession began (d)", f"{name.capitalize()}, as a share of its first value"
    )
    events = readings.by_event(values > 0)
    events = [
        rows[:: max(1, round(0.1 / readings.step))] for rows in events[:: -(-len(events) // 150)]
    ]
    paths = [
        np.column_stack(
            [readings.days[rows] - readings.days[rows[0]], values[rows] / values[rows[0]]]
        )
        for rows in events
    ]
    axes.add_collection(
        LineCollection(paths, colors=BLUE, linewidths=0.8, alpha=0.45, label="Each recession")
    )
    longest = float(np.quantile([path[-1, 0] for path in paths], 0.9)) or 1.0
    time = np.array([0, longest])
    for row in calibration.findings.parameters:
        if row.parameter == "reaction_factor" and (
            row.method == f"{name}_recession" or row.adopted
        ):
            label = "Adopted" if row.adopted else "Pooled"
            axes.plot(
                time,
                np.exp(-row.estimate * time),
                "-" if row.adopted else "--",
                color=BLACK if row.adopted else RED,
                label=f"{label}, α = {row.estimate:.2g}/d",
            )
    axes.set(xlim=time, ylim=(max(0.8 * min(path[:, 1].min() for path in paths), 0.02), 1.4))
    logarithmic(axes, "y")
    return finish(
        figure,
        f"recessions-{name}",
        f"Recessions of {name}. On this logarithmic scale they fall at the reaction factor α.",
    )


def _entrance(readings: Readings, resistance: Parameter, spacing: float) -> Picture:
    figure, axes = chart("Discharge, q (mm/d)", "Entrance head, he (m)")
    used = readings.flowing
    dots(axes, 1000 * readings.discharge[used], readings.entrance_head[used], "Readings")
    x = np.array([0, readings.discharge[readings.with_entrance_head].max() * 1.05])
    line, lower, upper = (
        spacing * x * (w or 0) for w in (resistance.estimate, resistance.lower, resistance.upper)
    )
    curves(axes, [Line("Fitted resistance", x, line, (lower, upper))], x_scale=1000)
    return finish(
        figure, "entrance", "The head that is lost on entering the drain, against discharge."
    )


def _periods(calibration: Calibration) -> Picture:
    rows = [row for row in calibration.periods if row.parameter == "conductance"]
    figure, (axes,) = canvas(top=0.35, left=0.95, height=max(3.4, 0.9 + 0.17 * len(rows)))
    estimate, lower, upper = (
        1000 * np.array([(row.estimate, row.lower, row.upper) for row in rows], dtype=float).T
    )
    axes.hlines(range(len(rows)), lower, upper, color=BLUE)
    axes.plot(estimate, range(len(rows)), "o", color=BLUE, label="Each period")
    if whole := calibration.adopted("conductance"):
        axes.axvline(1000 * whole.estimate, color=BLACK, lw=1, label="Whole record")
    axes.set_yticks(range(len(rows)), [row.period for row in rows])
    axes.set(
        xlabel="Conductance (mm/d per m of head)",
        xlim=(0, min(1.05 * upper.max(), 2.5 * estimate.max())),
    )
    axes.invert_yaxis()
    return finish(
        figure,
        "periods",
        "Conductance by season and by water year, which is named for the calendar year that holds "
        "most of it. A steady decline suggests ageing or clogging drains.",
    )


def fit_figures(
    readings: Readings, calibration: Calibration, spacing: float, confidence: float
) -> list[Picture]:
    soil, rows, pictures = calibration.soil, calibration.findings.parameters, []
    resistance = next((row for row in rows if row.parameter == "entrance_resistance"), None)
    if np.isfinite(readings.head + readings.discharge).any():
        lines = _discharge_lines(readings, calibration, confidence)
        pictures.append(_discharge(readings, calibration, lines))
    if soil.handbook:
        pictures.append(_intensity(soil.handbook, resistance is not None))
    if resistance:
        pictures.append(_entrance(readings, resistance, spacing))
    if calibration.recession.events:
        pictures += [_recessions(readings, calibration, name) for name in ("head", "discharge")]
    if sum(row.parameter == "conductance" for row in calibration.periods) > 2:
        pictures.append(_periods(calibration))
    return pictures


def _regression(fit: Regression, name: str, labels: tuple[str, str], confidence: float) -> Picture:
    """Draw a regression against the head, in mm/d. A line on a power of the head is curved."""
    figure, axes = chart(*labels)
    heads = fit.x ** (1 / fit.power)
    dots(axes, heads, 1000 * fit.y, None)
    axes.set(xlim=(0, 1.05 * heads.max()), ylim=(min(0, 1050 * fit.y.min()), 1100 * fit.y.max()))
    along = np.linspace(0 if fit.method == "ratio" else heads.min(), heads.max(), 60)
    estimates = [
        jackknife_estimate(values, confidence) for values in fit.predict(along**fit.power).T
    ]
    line, lower, upper = 1000 * np.array([(y.value, y.lower, y.upper) for y in estimates]).T
    label = _TITLES[fit.method] + (
        "" if fit.power == 1 else f", on the head to the power {fit.power:g}"
    )
    curves(axes, [Line(label, along, line, (lower, upper) if fit.has_interval else None)])
    if fit.method == "segmented":
        at, height = fit.breakpoint ** (1 / fit.power), 1000 * fit.lines[0, 1]
        axes.plot(at, height, "D", color=RED, ms=5, zorder=6, label="Breakpoint")
    return finish(figure, f"{name}-{fit.method}", _CAPTIONS[fit.method])


def conductivity_regression(fit: Regression, confidence: float) -> Picture:
    head = "Equivalent head without a weir (m)" if fit.points.outlet.any() else "Head (m)"
    return _regression(fit, "conductivity", (head, "Steady discharge (mm/d)"), confidence)


def recession_regression(fit: Regression, confidence: float) -> Picture:
    labels = "Head above the outlet (m)", "Fall of the water table (mm/d)"
    return _regression(fit, "reaction-factor", labels, confidence)


def _hindcast_in_time(axes: Axes, prediction: PredictedDays, confidence: float) -> None:
    days = prediction.days
    drained = np.r_[0, np.cumsum(np.nan_to_num(days.discharge + 0 * prediction.predicted))]
    ends = np.searchsorted(days.days, days.days + SHOWN_DAYS)
    first = int(np.argmax(drained[ends] - drained[:-1]))
    shown = slice(first, ends[first])
    # A line must not bridge a gap in the record.
    gaps = np.flatnonzero(np.diff(days.days[shown]) > 2.5 * days.step) + 1
    time = days.days[shown] if days.timed else np.arange(len(days))[shown] + 1.0
    time = np.insert(time, gaps, time[gaps])
    observed, predicted, lower, upper = (
        np.insert(1000 * values[shown], gaps, np.nan)
        for values in (days.discharge, prediction.predicted, prediction.lower, prediction.upper)
    )
    axes.fill_between(
        time,
        lower,
        upper,
        color=BLUE,
        alpha=0.18,
        lw=0,
        label=f"{confidence:.0%} prediction interval",
    )
    axes.plot(time, predicted, color=BLUE, lw=1.1, label="Predicted")
    axes.plot(time, observed, "o", color=BLACK, ms=2.2, label="Observed")
    axes.set(ylabel="Discharge (mm/d)", ylim=(0, None), xlabel="" if days.timed else "Reading")
    if days.timed:
        axes.xaxis.set_major_locator(locator := AutoDateLocator(minticks=3, maxticks=7))
        axes.xaxis.set_major_formatter(ConciseDateFormatter(locator))


def _hindcast_against_observed(axes: Axes, hindcast: Hindcast) -> None:
    observed, predicted, wet = (
        1000 * hindcast.days.discharge,
        1000 * hindcast.predicted,
        wet_days(hindcast.days),
    )
    dots(
        axes,
        observed[~wet],
        predicted[~wet],
        "Other days" if hindcast.days.timed else "Others",
        GREY,
    )
    dots(
        axes,
        observed[wet],
        predicted[wet],
        "Wet days" if hindcast.days.timed else "Wettest",
        ORANGE,
    )
    top = 1.05 * max(observed.max(), predicted.max())
    axes.plot([0, top], [0, top], color=BLACK, lw=0.8)
    axes.set(xlabel="Observed (mm/d)", ylabel="Predicted (mm/d)", xlim=(0, top), ylim=(0, top))
    axes.locator_params(nbins=5, steps=[1, 2, 5, 10])


def hindcast_figures(calibration: Calibration, confidence: float) -> list[Picture]:
    if calibration.predicted is None or calibration.soil.hindcast is None:
        return []
    (in_time, (left,)), (against_observed, (right,)) = canvas(), canvas()
    _hindcast_in_time(left, calibration.predicted, confidence)
    _hindcast_against_observed(right, calibration.soil.hindcast)
    long = np.ptp(calibration.predicted.days.days) > SHOWN_DAYS
    part = f", in the wettest {SHOWN_DAYS} days" if long else ""
    return [
        finish(
            in_time,
            "hindcast",
            f"Discharge predicted from head alone, with the adopted curve{part}.",
        ),
        finish(
            against_observed,
            "hindcast-scatter",
            "Predicted against observed discharge, where only the soil limits the flow. Above the "
            "line the curve predicts too much, which would set the drains too far apart.",
        ),
    ]
