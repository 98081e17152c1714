"""Figures of the calibration."""

import numpy as np
from matplotlib.collections import LineCollection

from drainfit.arrays import Floats
from drainfit.calibration.conductivity.procedures import POWERS
from drainfit.calibration.conductivity.result import Conductivity, Handbook
from drainfit.calibration.conductivity.rows import recession_discharge
from drainfit.calibration.events.readings import Readings, Use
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
from drainfit.stats.resampling import from_left_out
from drainfit.stats.sample import tail_probabilities

TITLES = {"ratio": "Ratio", "two_way": "Two-way", "segmented": "Segmented"}
_CAPTIONS = {
    "ratio": "Ratio method: a line through the origin, with the mean ratio as its slope.",
    "two_way": "Two-way regression, which allows for error along both axes.",
    "segmented": "Segmented regression: two lines that meet.",
}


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


def _discharge(readings: Readings, result: Calibration, lines: list[Line]) -> Picture:
    figure, axes = chart("Head above drain level, h (m)", "Discharge, q (mm/d)")
    figure.subplots_adjust(top=0.8)
    shown = np.isfinite(readings.head + readings.discharge) & (readings.use != Use.LEVEL_UNKNOWN)
    if result.soil.fits:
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
    if result.soil.fits and result.soil.estimator != "handbook":
        caption += " The curve is for steady flow, which lies between recessions and storms."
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
    curves(axes, intensity_lines(handbook), y_scale=1000)
    top = intensity.max() if intensity.size < 100 else np.quantile(intensity, 0.99)
    axes.set(xlim=(0, None), ylim=(0, 1.3 * top))
    caption = (
        "The handbook's plot. A level line means flow below drain level; "
        "a line through the origin, flow above it."
    )
    return finish(figure, "intensity", caption)


def _recessions(readings: Readings, result: Calibration, name: str) -> Picture:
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
    for row in result.findings.parameters:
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
        f"Recessions of {name}. On this scale the slope is the reaction factor.",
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
    return finish(figure, "entrance", "Head lost on entering the drain.")


def _periods(result: Calibration) -> Picture:
    rows = [row for row in result.periods if row.parameter == "conductance"]
    figure, (axes,) = canvas(top=0.35, left=0.95, height=max(3.4, 0.9 + 0.17 * len(rows)))
    estimate, lower, upper = (
        1000 * np.array([(row.estimate, row.lower, row.upper) for row in rows], dtype=float).T
    )
    axes.hlines(range(len(rows)), lower, upper, color=BLUE)
    axes.plot(estimate, range(len(rows)), "o", color=BLUE, label="That period alone")
    if whole := result.adopted("conductance"):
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
        "Conductance by year and season. A steady decline suggests ageing or clogging drains.",
    )


def fit_figures(
    readings: Readings, result: Calibration, spacing: float, confidence: float
) -> list[Picture]:
    soil, rows, pictures = result.soil, result.findings.parameters, []
    resistance = next((row for row in rows if row.parameter == "entrance_resistance"), None)
    if np.isfinite(readings.head + readings.discharge).any():
        lines = discharge_lines(readings, result, confidence)
        pictures.append(_discharge(readings, result, lines))
    if soil.handbook:
        pictures.append(_intensity(soil.handbook, resistance is not None))
    if resistance:
        pictures.append(_entrance(readings, resistance, spacing))
    if result.recession.events:
        pictures += [_recessions(readings, result, name) for name in ("head", "discharge")]
    if sum(row.parameter == "conductance" for row in result.periods) > 2:
        pictures.append(_periods(result))
    return pictures


def _figure(fit: Regression, name: str, labels: tuple[str, str], confidence: float) -> Picture:
    """Against the head, along which a line on a power of it is a curve. y is drawn in mm/d."""
    figure, axes = chart(*labels)
    heads = fit.x ** (1 / fit.power)
    dots(axes, heads, 1000 * fit.y, None)
    axes.set(xlim=(0, 1.05 * heads.max()), ylim=(min(0, 1050 * fit.y.min()), 1100 * fit.y.max()))
    along = np.linspace(0 if fit.method == "ratio" else heads.min(), heads.max(), 60)
    found = [from_left_out(values, confidence) for values in fit.predict(along**fit.power).T]
    line, lower, upper = 1000 * np.array([(own.value, own.lower, own.upper) for own in found]).T
    label = TITLES[fit.method] + (
        "" if fit.power == 1 else f", on the head to the power {fit.power:g}"
    )
    curves(axes, [Line(label, along, line, (lower, upper) if fit.has_interval else None)])
    if fit.method == "segmented":
        at, height = fit.breakpoint ** (1 / fit.power), 1000 * fit.lines[0, 1]
        axes.plot(at, height, "D", color=RED, ms=5, zorder=6, label="Breakpoint")
    return finish(figure, f"{name}-{fit.method}", _CAPTIONS[fit.method])


def of_conductivity(fit: Regression, confidence: float) -> Picture:
    head = "Head, as if drained freely (m)" if fit.points.outlet.any() else "Head (m)"
    return _figure(fit, "conductivity", (head, "Steady discharge (mm/d)"), confidence)


def of_recessions(fit: Regression, confidence: float) -> Picture:
    labels = "Head above the outlet (m)", "Fall of the water table (mm/d)"
    return _figure(fit, "reaction-factor", labels, confidence)
