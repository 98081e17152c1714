"""The cross-section between two drains, and its flow net."""

from itertools import groupby

import numpy as np
from matplotlib.axes import Axes

from drainfit.arrays import Floats
from drainfit.design.methods import TITLES
from drainfit.design.result import CrossSection
from drainfit.flow.strata import Drain
from drainfit.report.shown_units import plain
from drainfit.report.style import BLACK, BLUE, LINES, ORANGE, Picture, canvas, finish

SOILS = ("#F3E9D8", "#E4D2B2", "#D5BC93")
# In inches: the width of a figure, and the part of it that its margins take.
WIDTH, FRAME = 9.4, 0.88


def _outline(drain: Drain) -> tuple[Floats, Floats]:
    """Return half the drain's outline, as distance from its axis and height above its water."""
    if drain.pipe_radius:
        angle = np.linspace(-np.pi / 2, np.pi / 2, 17)
        return drain.pipe_radius * np.cos(angle), drain.pipe_radius * np.sin(angle)
    half, floor, top = drain.bottom_width / 2, -drain.water_depth, drain.depth
    brim = half + drain.side_slope * (top - floor)
    return np.array([0, half, brim, 0]), np.array([floor, floor, top, top])


def _bottom(design: CrossSection) -> float:
    """Return the depth [m] down to which the section is drawn."""
    deepest = design.drain.depth + max(design.spacing / 6, -1.5 * min(_outline(design.drain)[1]))
    return min(design.layers[-1].bottom + max(0.3, design.spacing / 50), deepest)


def _shown_layers(design: CrossSection) -> list[tuple[float, str]]:
    """Return each layer's bottom [m] and horizontal conductivity, with equal neighbours joined."""
    labelled = [
        (base, f"{plain(kh, 2)} m/d" if kh > 1e-4 * kv else "no flow counted")
        for base, kh, kv in design.layers
    ]
    return [list(alike)[-1] for _, alike in groupby(labelled, key=lambda layer: layer[1])]


def _soil(axes: Axes, design: CrossSection, bottom: float, right: float) -> None:
    top = 0.0
    for number, (base, _) in enumerate(_shown_layers(design)):
        base = base if np.isfinite(base) else bottom
        axes.axhspan(top, base, color=SOILS[number % len(SOILS)], lw=0, zorder=0)
        top = base
    if top < bottom:
        label = "Impermeable (assumed)" if design.base_assumed else "Impermeable"
        axes.axhspan(
            top,
            bottom,
            facecolor="#BBBBBB",
            hatch="////",
            edgecolor="#888888",
            lw=0,
            zorder=0,
            label=label,
        )
    x, z = _outline(design.drain)
    for centre in (0, design.spacing):
        axes.fill(
            centre + np.r_[x, -x[::-1]],
            design.drain.depth - np.r_[z, z[::-1]],
            "white",
            ec=BLACK,
            lw=1.2,
            zorder=6,
        )
    margin = max(0.02 * right, 1.2 * x.max())
    axes.set(
        xlim=(-margin, right + margin * (right == design.spacing)),
        ylim=(bottom, 0),
        xlabel="Distance from the drain (m)",
        ylabel="Depth (m)",
    )


def cross_section(design: CrossSection, stem: str) -> Picture:
    bottom = _bottom(design)
    span = design.spacing + 2 * max(0.02 * design.spacing, 1.2 * max(_outline(design.drain)[0]))
    figure, (axes,) = canvas(WIDTH, (WIDTH - FRAME) * bottom / span + 0.87, top=0.35)
    _soil(axes, design, bottom, design.spacing)
    x, z = next(iter(design.water_tables.values()))
    axes.plot(
        np.r_[x, design.spacing - x[::-1]],
        design.drain.depth - np.r_[z, z[::-1]],
        color=BLUE,
        label="Water table",
    )
    axes.locator_params("y", nbins=2 if figure.get_figheight() < 2 else 4)
    shown = _shown_layers(design)
    deep = "below that" if len(shown) > 1 else "at all depths"
    layers = "; ".join(
        f"{k} {f'down to {base:.2f} m' if np.isfinite(base) else deep}" for base, k in shown
    )
    return finish(
        figure,
        f"{stem}-section",
        f"Cross-section to scale, at a spacing of {plain(design.spacing)} m. "
        f"Horizontal conductivity: {layers}.",
    )


def flow_net(design: CrossSection, stem: str) -> Picture:
    bottom, half = _bottom(design), design.spacing / 2
    figure, (axes,) = canvas(WIDTH, 3.3, top=0.5)
    _soil(axes, design, bottom, half)
    if flow := design.flow:
        x, z, potential, streams = flow.x, flow.z, flow.potential, flow.streams
        depth, height = design.drain.depth - z, np.interp(x, flow.table_x, flow.table_z)
        # One row above the water table stays, so that the lines reach it.
        wet = np.where(np.roll(z, 1, axis=1) < height, potential, np.nan)
        wet[:, 0] = potential[:, 0]
        axes.contour(
            x,
            depth,
            wet,
            np.linspace(0, flow.table_z[-1], 11)[1:-1],
            colors=BLACK,
            linewidths=0.6,
            linestyles="dotted",
        )
        flows = np.where(
            np.isnan(wet[1:] + wet[:-1]), np.nan, np.abs(streams) / np.abs(streams).max()
        )
        axes.contour(
            (x[1:] + x[:-1]) / 2,
            (depth[1:] + depth[:-1]) / 2,
            flows,
            np.linspace(0, 1, 11)[1:-1],
            colors=ORANGE,
            linewidths=0.9,
        )
        axes.fill_between(
            flow.table_x, 0, design.drain.depth - flow.table_z, color=SOILS[0], lw=0, zorder=3
        )
        axes.plot([], [], color=ORANGE, lw=0.9, label="Streamlines")
        axes.plot([], [], ":", color=BLACK, lw=0.8, label="Equipotentials")
    styles = ((BLUE, "-"), *LINES[1:])
    for (method, (x, z)), (colour, dashes) in zip(
        design.water_tables.items(), styles, strict=False
    ):
        axes.plot(x, design.drain.depth - z, dashes, color=colour, label=TITLES[method], zorder=5)
    stretch = (3.3 - 1.02) / bottom / ((WIDTH - FRAME) / half)
    caption = (
        "The flow net of half the spacing, with the water table by each method. "
        f"The vertical scale is {stretch:.1f} times the horizontal."
    )
    return finish(figure, f"{stem}-flow-net", caption)
