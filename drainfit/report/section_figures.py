"""The cross-section between two drains, and its flow net."""

import numpy as np
from matplotlib.axes import Axes

from drainfit.design.result import Drawing
from drainfit.report.digits import plain
from drainfit.report.style import BLACK, BLUE, LINES, ORANGE, Picture, canvas, finish

SOILS = ("#F3E9D8", "#E4D2B2", "#D5BC93")
WIDTH, FRAME = 9.4, 0.88


def _bottom(drawing: Drawing) -> float:
    """How deep to draw."""
    base = drawing.layers[-1][0]
    deepest = drawing.drain_depth + max(drawing.spacing / 6, -1.5 * min(drawing.drain_outline[1]))
    return deepest if base is None else min(base + max(0.3, drawing.spacing / 50), deepest)


def _soil(axes: Axes, drawing: Drawing, bottom: float, right: float) -> None:
    top = 0.0
    for number, (base, _, _) in enumerate(drawing.layers):
        axes.axhspan(top, base or bottom, color=SOILS[number % len(SOILS)], lw=0, zorder=0)
        top = base or bottom
    if top < bottom:
        label = "Impermeable (assumed)" if drawing.base_assumed else "Impermeable"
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
    x, z = map(np.array, drawing.drain_outline)
    for centre in (0, drawing.spacing):
        axes.fill(
            centre + np.r_[x, -x[::-1]],
            drawing.drain_depth - np.r_[z, z[::-1]],
            "white",
            ec=BLACK,
            lw=1.2,
            zorder=6,
        )
    margin = max(0.02 * right, 1.2 * x.max())
    axes.set(
        xlim=(-margin, right + margin * (right == drawing.spacing)),
        ylim=(bottom, 0),
        xlabel="Distance from the drain (m)",
        ylabel="Depth (m)",
    )


def cross_section(drawing: Drawing, stem: str) -> Picture:
    bottom = _bottom(drawing)
    span = drawing.spacing + 2 * max(0.02 * drawing.spacing, 1.2 * max(drawing.drain_outline[0]))
    figure, (axes,) = canvas(WIDTH, (WIDTH - FRAME) * bottom / span + 0.87, top=0.35)
    _soil(axes, drawing, bottom, drawing.spacing)
    line = drawing.tables[0]
    x, z = np.array(line.x), np.array(line.y)
    axes.plot(
        np.r_[x, drawing.spacing - x[::-1]],
        drawing.drain_depth - np.r_[z, z[::-1]],
        color=BLUE,
        label="Water table",
    )
    axes.locator_params("y", nbins=2 if figure.get_figheight() < 2 else 4)
    layers = "; ".join(
        f"{plain(kh, 2) if kh > 1e-4 * kv else 'about 0'} m/d "
        f"{f'to {base:.2f} m' if base else 'below'}"
        for base, kh, kv in drawing.layers
    )
    return finish(
        figure,
        f"{stem}-section",
        f"To scale, at a spacing of {plain(drawing.spacing)} m. Horizontal conductivity: {layers}.",
    )


def flow_net(drawing: Drawing, stem: str) -> Picture:
    bottom, half = _bottom(drawing), drawing.spacing / 2
    figure, (axes,) = canvas(WIDTH, 3.3, top=0.5)
    _soil(axes, drawing, bottom, half)
    if drawing.net:
        x, z, potential, streams = (
            np.array(drawing.net[key], dtype=float) for key in ("x", "z", "potential", "streams")
        )
        table = drawing.tables[0]
        depth, height = drawing.drain_depth - z, np.interp(x, table.x, table.y)
        # One row above the water table stays, so that the lines reach it.
        wet = np.where(np.roll(z, 1, axis=1) < height, potential, np.nan)
        wet[:, 0] = potential[:, 0]
        axes.contour(
            x,
            depth,
            wet,
            np.linspace(0, table.y[-1], 11)[1:-1],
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
            table.x, 0, drawing.drain_depth - np.array(table.y), color=SOILS[0], lw=0, zorder=3
        )
        axes.plot([], [], color=ORANGE, lw=0.9, label="Streamlines")
        axes.plot([], [], ":", color=BLACK, lw=0.8, label="Equal head")
    for line, (colour, dashes) in zip(drawing.tables, ((BLUE, "-"), *LINES[1:]), strict=False):
        axes.plot(
            line.x,
            drawing.drain_depth - np.array(line.y),
            dashes,
            color=colour,
            label=line.label,
            zorder=5,
        )
    stretch = (3.3 - 1.02) / bottom / ((WIDTH - FRAME) / half)
    caption = (
        "The flow net of half the spacing, with the water table by each method. "
        f"The vertical scale is {stretch:.1f} times the horizontal."
    )
    return finish(figure, f"{stem}-flow-net", caption)
