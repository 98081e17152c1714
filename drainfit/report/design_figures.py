"""Figures of a design scenario."""

import textwrap

import numpy as np

from drainfit.design.result import Answer, ScenarioResult, TradeOff, YieldCurve
from drainfit.findings import DataTable
from drainfit.report.section_figures import cross_section, flow_net
from drainfit.report.style import (
    BLACK,
    BLUE,
    Line,
    Picture,
    canvas,
    chart,
    curves,
    dots,
    finish,
    logarithmic,
)
from drainfit.stats.frequency_analysis import DISTRIBUTIONS, Frequency, frequency

# The label of the axis, the factor to its unit, and the caption.
_TRADE_OFFS = {
    "discharge": (
        "Design discharge (mm/d)",
        1000,
        "Spacing against design discharge, with an approximate interval.",
    ),
    "depth": (
        "Drain depth (m)",
        1,
        "Spacing against drain depth for the same water table, with an approximate interval.",
    ),
}


def _trade_off(name: str, trade_off: TradeOff, answer: Answer, stem: str) -> Picture:
    label, scale, caption = _TRADE_OFFS[name]
    figure, axes = chart(label, "Spacing (m)")
    curves(
        axes,
        [Line("Spacing", trade_off.values, trade_off.spacing, (trade_off.lower, trade_off.upper))],
        scale,
    )
    if answer.adopted and (spacing := answer.adopted.spacing):
        order = np.argsort(trade_off.spacing)
        at = scale * np.interp(spacing, trade_off.spacing[order], trade_off.values[order])
        axes.plot(at, spacing, "o", color=BLUE, ms=6, label="This design", zorder=5)
        axes.set_ylim(0, None)
    return finish(figure, f"{stem}-{name}", caption)


def _years(indices: DataTable, stem: str) -> Picture:
    figure, axes = chart("Spacing (m)", "Years that meet the criterion (%)")
    depths, spacings, shares = np.array(indices.rows, dtype=float).T[:3]
    lines = [
        Line(f"Drains {depth:.2f} m deep", spacings[depths == depth], shares[depths == depth])
        for depth in np.unique(depths)
    ]
    curves(axes, lines)
    return finish(
        figure,
        f"{stem}-years",
        "How often each spacing meets the criterion, by the transient model on the weather record.",
    )


def _salinity(table: DataTable, stem: str) -> Picture:
    figure, axes = chart("Start of the month", "ECe of the root zone (dS/m)")
    curves(
        axes, [Line("Salinity", np.arange(12.0), np.array([row[-1] for row in table.rows], float))]
    )
    axes.set_xticks(range(0, 12, 2), [str(row[0]) for row in table.rows[::2]])
    return finish(
        figure, f"{stem}-salinity", "The root zone's salinity in its equilibrium yearly cycle."
    )


def _profile(profile: DataTable, stem: str) -> Picture:
    figure, axes = chart("Distance from the drain (m)", "Height above water in the drain (m)")
    curves(axes, [Line("Water table", *np.array(profile.rows, dtype=float).T)])
    return finish(figure, f"{stem}-profile", "The profile of the water table.")


def _rain(fit: Frequency, longest_period: float, stem: str) -> Picture:
    figure, axes = chart("Return period (years)", "Rain (mm)")
    maxima = [rank.value for rank in fit.ranks]
    dots(axes, [rank.return_period for rank in fit.ranks], maxima, "Yearly maxima")
    x = np.geomspace(1.1, max(50, 1.5 * longest_period), 25)
    lines: list[Line] = []
    for name in sorted(DISTRIBUTIONS, key=lambda name: name != fit.distribution):
        if name != "lognormal" or min(maxima) > 0:
            fitted = frequency(maxima, name, confidence=fit.confidence)
            y, lower, upper = np.array(
                [(e.value, e.lower, e.upper) for e in map(fitted.value, x)]
            ).T
            lines.append(Line(name.capitalize(), x, y, None if lines else (lower, upper)))
    curves(axes, lines)
    figure.subplots_adjust(top=0.8)
    logarithmic(axes, "x")
    caption = "Yearly maxima of rain, with the fitted distributions."
    return finish(figure, f"{stem}-frequency", caption)


def _yields(curve: YieldCurve, stem: str) -> Picture:
    figure, axes = chart("Mean depth of the water table (m)", "Yield (as in its file)")
    dots(axes, curve.depths, curve.yields, "Fields")
    x = np.array([curve.depths.min(), curve.fit.breakpoint, curve.depths.max()])
    curves(axes, [Line("Segmented line", x, curve.fit.predict(x))])
    return finish(figure, f"{stem}-yields", "Yield against the depth of the water table.")


def _influences(answer: Answer, stem: str) -> Picture:
    figure, (axes,) = canvas(left=1.4, top=0.35)
    axes.use_sticky_edges = False
    rows = answer.influences
    widths, starts = [row.upper - row.lower for row in rows], [row.lower for row in rows]
    axes.barh(range(len(rows)), widths, 0.5, starts, color=BLUE)
    axes.set_yticks(range(len(rows)), [textwrap.fill(row.name, 15) for row in rows])
    if answer.adopted and answer.adopted.spacing:
        axes.axvline(answer.adopted.spacing, color=BLACK, lw=1, label="Estimate")
    axes.set(xlabel="Spacing (m)", ylim=(len(rows) - 0.3, -0.7))
    caption = "Sensitivity: roughly how far each uncertain input alone moves the spacing."
    return finish(figure, f"{stem}-sensitivity", caption)


def design_figures(scenario: ScenarioResult, stem: str) -> list[Picture]:
    answer, tables = scenario.answer, {table.name: table for table in scenario.findings.tables}
    pictures = [_trade_off(name, curve, answer, stem) for name, curve in answer.trade_offs.items()]
    if "indices" in tables:
        pictures.append(_years(tables["indices"], stem))
    if "salinity" in tables:
        pictures.append(_salinity(tables["salinity"], stem))
    if "profile" in tables and not answer.cross_section:
        pictures.append(_profile(tables["profile"], stem))
    if scenario.demand and scenario.demand.rain:
        periods = np.array(tables["depth_duration_frequency"].rows, dtype=float)[:, 1]
        pictures.append(_rain(scenario.demand.rain, periods.max(), stem))
    if scenario.yields:
        pictures.append(_yields(scenario.yields, stem))
    if len(answer.influences) > 1:
        pictures.append(_influences(answer, stem))
    if answer.cross_section:
        pictures += [draw(answer.cross_section, stem) for draw in (cross_section, flow_net)]
    return pictures
