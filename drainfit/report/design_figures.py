"""Figures of a design scenario."""

import textwrap

import numpy as np

from drainfit.design.result import ScenarioResult
from drainfit.report import section_figures
from drainfit.report.style import (
    BLACK,
    BLUE,
    Picture,
    canvas,
    chart,
    curves,
    dots,
    finish,
    logarithmic,
)

_CURVES = {
    "discharge": (
        "Design discharge (mm/d)",
        "Spacing (m)",
        "Spacing against design discharge, with its range.",
    ),
    "depth": (
        "Drain depth (m)",
        "Spacing (m)",
        "Deeper drains may lie further apart, for the same water table.",
    ),
    "years": (
        "Spacing (m)",
        "Years that meet the criterion (%)",
        "The transient model, run over the weather record.",
    ),
    "profile": (
        "Distance from the drain (m)",
        "Height above its water level (m)",
        "The water table.",
    ),
    "frequency": (
        "Return period (years)",
        "Rain (mm)",
        "Yearly maxima of rain, with the fitted distributions.",
    ),
    "yields": (
        "Mean depth of the water table (m)",
        "Yield (as in its file)",
        "Yield against the depth of the water table.",
    ),
}


def _curve(scenario: ScenarioResult, name: str, stem: str) -> Picture:
    x_label, y_label, caption = _CURVES[name]
    figure, axes = chart(x_label, y_label)
    lines = scenario.lines[name]
    if name in ("frequency", "yields"):
        dots(axes, lines[0].x, lines[0].y, lines[0].label)
        lines = lines[1:]
    curves(axes, lines)
    if name in ("discharge", "depth") and scenario.adopted and scenario.adopted.spacing:
        line, spacing = lines[0], scenario.adopted.spacing
        order = np.argsort(line.y)
        at = np.interp(spacing, np.array(line.y)[order], np.array(line.x)[order])
        axes.plot(at, spacing, "o", color=BLUE, ms=6, label="This design", zorder=5)
        axes.set_ylim(0, None)
    if name == "frequency":
        figure.subplots_adjust(top=0.8)
        logarithmic(axes, "x")
    return finish(figure, f"{stem}-{name}", caption)


def _influences(scenario: ScenarioResult, stem: str) -> Picture:
    figure, (axes,) = canvas(left=1.4, top=0.35)
    axes.use_sticky_edges = False
    rows = scenario.influences
    axes.barh(
        range(len(rows)),
        [r.upper - r.lower for r in rows],
        0.5,
        [r.lower for r in rows],
        color=BLUE,
    )
    axes.set_yticks(range(len(rows)), [textwrap.fill(row.name, 15) for row in rows])
    if scenario.adopted and scenario.adopted.spacing:
        axes.axvline(scenario.adopted.spacing, color=BLACK, lw=1, label="Estimate")
    axes.set(xlabel="Spacing (m)", ylim=(len(rows) - 0.3, -0.7))
    return finish(
        figure, f"{stem}-sensitivity", "How far each uncertain input alone moves the spacing."
    )


def design_figures(scenario: ScenarioResult, stem: str) -> list[Picture]:
    pictures = [_curve(scenario, name, stem) for name in _CURVES if name in scenario.lines]
    if len(scenario.influences) > 1:
        pictures.append(_influences(scenario, stem))
    if scenario.drawing:
        pictures += [
            draw(scenario.drawing, stem)
            for draw in (section_figures.cross_section, section_figures.flow_net)
        ]
    return pictures
