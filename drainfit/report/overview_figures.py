"""Figures of the overview: all plots side by side, and the designs of each site."""

from dataclasses import replace

import matplotlib as mpl
import numpy as np

from drainfit.area.summary import Summary
from drainfit.config.study import Study
from drainfit.design.result import CrossSection, Spacing
from drainfit.findings import Parameter
from drainfit.report.pages import PARAMETERS
from drainfit.report.section_figures import cross_section
from drainfit.report.shown_units import Units
from drainfit.report.style import (
    BLACK,
    BLUE,
    GREY,
    RED,
    STYLE,
    Picture,
    canvas,
    finish,
    in_units,
    logarithmic,
)
from drainfit.results.layout import safe_names
from drainfit.site.result import SiteDesign, SiteSummary, Spread

# Beyond so many plots, a figure ranks them and leaves out their names.
MOST_NAMED = 30


def _short_name(plot: str) -> str:
    name = " ".join(plot.split())
    return name if len(name) <= 18 else f"{name[:17]}…"


def _comparison(
    name: str,
    label: str,
    caption: str,
    rows: list[tuple[Summary, Parameter | Spacing | None]],
    factor: float,
) -> list[Picture]:
    """Draw each plot's estimate with its interval, if at least two plots have one."""
    estimates = [
        (summary, value, row.lower or value, row.upper or value)
        for summary, row in rows
        if row and (value := row.spacing if isinstance(row, Spacing) else row.estimate)
    ]
    if len(estimates) < 2:
        return []
    named = len(estimates) <= MOST_NAMED
    estimates = estimates if named else sorted(estimates, key=lambda estimate: estimate[1])
    names = [_short_name(plot.plot) for plot, *_ in estimates]
    left = 0.25 + 0.08 * max(map(len, names)) if named else 0.7
    figure, (axes,) = canvas(
        height=max(2.2, 0.8 + 0.2 * len(estimates)) if named else 3.4, left=max(left, 0.5), top=0.15
    )
    value, lower, upper = factor * np.array([estimate[1:] for estimate in estimates]).T
    rank, colours = (
        np.arange(1, len(estimates) + 1),
        [GREY if plot.out_of_date else BLUE for plot, *_ in estimates],
    )
    axes.hlines(
        rank, lower, upper, colors=colours, lw=1.4 if named else 0.5, alpha=1 if named else 0.5
    )
    axes.scatter(value, rank, 24 if named else 5, colours, zorder=3)
    axes.set(xlabel=label, ylim=(len(estimates) + 0.7, 0.3))
    if named:
        axes.set_yticks(rank, names)
    else:
        axes.set_ylabel("Plots, ranked")
    if value.max() > 12 * value.min():
        axes.set_xlim(
            max(lower.min(), value.min() / 5) / 1.2, min(upper.max(), 5 * value.max()) * 1.2
        )
        logarithmic(axes, "x")
    else:
        axes.set_xlim(0, 1.05 * min(upper.max(), 3 * value.max()))
    return [finish(figure, name, caption, legend=False)]


@mpl.rc_context(STYLE)
def overview_figures(study: Study, summaries: list[Summary], units: Units) -> list[Picture]:
    pictures = []
    for scenario, stem in safe_names(study.design).items():
        rows = [
            (plot, plot.spacing(scenario)) for plot in summaries if scenario not in plot.refused
        ]
        pictures += _comparison(
            f"spacing-{stem}",
            "Spacing (m)",
            f"The spacing for scenario {scenario}, on each plot's soil.",
            list(rows),
            1,
        )
    for name in ("k_effective", "conductance", "reaction_factor"):
        title, unit, factor = PARAMETERS[name]
        values = [(summary, summary.adopted(name)) for summary in summaries]
        pictures += _comparison(name, f"{title} ({unit})", f"{title}.", list(values), factor)
    # The captions hold the scenarios' names, which are not converted.
    return [replace(in_units(picture, units), caption=picture.caption) for picture in pictures]


def _forest_plot(design: SiteDesign, spread: Spread, stem: str, confidence: float) -> Picture:
    """Draw each plot's result above the intervals of the site's mean and of a new field."""
    named, is_spacing = len(design.plots) <= MOST_NAMED, spread.quantity == "spacing"
    plots = design.plots if named else sorted(design.plots, key=lambda plot: plot.value)
    names = [_short_name(plot.plot) for plot in plots] * named + ["Site's mean", "New field"]
    figure, (axes,) = canvas(
        height=1.6 + (0.22 * len(plots) if named else 2.4),
        left=0.25 + 0.075 * max(map(len, names)),
        top=0.3,
    )
    scale, step = 1 if is_spacing else 1000, 1 if named else len(plots) / 10
    value, lower, upper = (
        scale * np.array([(plot.value, plot.lower, plot.upper) for plot in plots]).T
    )
    rank, weights = np.arange(len(plots)), np.array([plot.weight for plot in plots])
    colours = [GREY if plot.outlier_chance > 0.5 else BLUE for plot in plots]
    axes.hlines(rank, lower, upper, colors=colours, lw=1.2 if named else 0.4)
    axes.scatter(
        value, rank, (45 if named else 6) * (0.15 + weights / weights.max()), colours, zorder=3
    )
    rows, mean = rank[-1] + step * np.array([1.3, 2.3]), scale * spread.geometric_mean
    limits = scale * np.array(
        [[spread.lower, spread.new_field_lower], [spread.upper, spread.new_field_upper]]
    )
    axes.hlines(rows, limits[0], limits[1], colors=BLACK, lw=2.4)
    axes.plot([mean, mean], rows, "D", color=BLACK, ms=6)
    axes.axvline(mean, color=BLACK, lw=0.6, ls=":")
    if recommended := design.new_field.recommended:
        axes.axvline(recommended, color=RED, lw=1.4, ls="--", label="Recommended for a new field")
    axes.set_yticks([*rank[: len(plots) * named], *rows], names)
    right = max(limits.max(), min(upper.max(), 1.3 * value.max()))
    label = "Spacing (m)" if is_spacing else "Discharge at the design head (mm/d)"
    axes.set(xlabel=label, xlim=(0, 1.05 * right), ylim=(rows[-1] + 0.7 * step, -0.7 * step))
    caption = (
        f"The same design on each plot's soil, with {confidence:.0%} intervals. "
        "A larger dot has more weight in the site's mean."
    )
    if GREY in colours:
        caption += " A grey plot is probably an outlier."
    if not design.base_known:
        caption += " Only the black bars allow for the unknown impermeable layer."
    return finish(figure, f"{stem}-plots", caption)


@mpl.rc_context(STYLE)
def site_figures(
    site: SiteSummary, sections: dict[str, CrossSection | None], confidence: float, units: Units
) -> dict[str, list[Picture]]:
    """Draw a site's forest plot and cross-section for each scenario."""
    pictures: dict[str, list[Picture]] = {name: [] for name in site.designs}
    for name, stem in safe_names(site.designs).items():
        design = site.designs[name]
        if design.spread:
            pictures[name].append(_forest_plot(design, design.spread, stem, confidence))
        if section := sections[name]:
            picture = cross_section(section, stem)
            pictures[name].append(
                replace(picture, caption=f"The site's mean soil. {picture.caption}")
            )
    return {
        name: [in_units(picture, units) for picture in drawn] for name, drawn in pictures.items()
    }
