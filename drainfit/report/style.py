"""What all figures share: their style, axes, dots and curves, and their conversion to US units."""

import io
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, Locator, LogLocator, MaxNLocator, NullLocator
from PIL import Image

from drainfit.arrays import Floats
from drainfit.report.shown_units import Units

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE, ORANGE, GREEN = "#0072B2", "#E69F00", "#009E73"
RED, PINK, SKY = "#D55E00", "#CC79A7", "#56B4E9"
BLACK, GREY = "#222222", "#A6A6A6"
LINES = ((BLACK, "-"), (RED, "--"), (GREEN, "-."), (PINK, ":"), (SKY, "--"))
DPI = 150
# More dots only hide each other, and each is an element of the SVG file.
MOST_DOTS = 1200

STYLE: dict[Any, Any] = {
    "font.size": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    # Fixed label positions spare a second pass over all ticks.
    "axes.titley": 1.0,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "legend.columnspacing": 1.2,
    "legend.handletextpad": 0.5,
    "lines.linewidth": 1.4,
    # A $ in a plot's name is not mathematics.
    "text.parse_math": False,
    # Text stays text, which an editor can change.
    "svg.fonttype": "none",
    "svg.hashsalt": "drainfit",
    "agg.path.chunksize": 10_000,
}


class StyledFigure(Figure):
    """A figure that keeps its style wherever it is drawn, without changing the user's settings."""

    def draw(self, renderer: Any) -> None:
        with mpl.rc_context(STYLE), warnings.catch_warnings():
            # A name in a script that the font lacks still reads in the page's own text.
            warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
            super().draw(renderer)

    def _repr_png_(self) -> bytes:
        """Jupyter shows the figure through this, also where pyplot was never used."""
        canvas = FigureCanvasAgg(self)
        canvas.draw()
        pixels = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
        stream = io.BytesIO()
        pixels.save(stream, "PNG", compress_level=2, dpi=(DPI, DPI))
        return stream.getvalue()


@dataclass(frozen=True)
class Picture:
    """A finished figure. `name` is that of its file."""

    name: str
    caption: str
    figure: StyledFigure

    @property
    def wide(self) -> bool:
        return self.figure.get_figwidth() > 6

    @cached_property
    def png(self) -> bytes:
        return self.figure._repr_png_()

    @property
    def svg(self) -> bytes:
        """The SVG file. It has no date, so that the same results give the same file."""
        stream = io.BytesIO()
        with mpl.rc_context(STYLE):
            FigureCanvasSVG(self.figure).print_svg(stream, metadata={"Date": None})
        return stream.getvalue()


@dataclass(frozen=True, eq=False)
class Line:
    """A curve to draw, with the lower and upper edge of its band if it has one."""

    label: str
    x: Floats
    y: Floats
    band: tuple[Floats, Floats] | None = None


def canvas(
    width: float = 4.6,
    height: float = 3.4,
    left: float = 0.7,
    top: float = 0.5,
    rows: tuple[float, ...] = (1,),
) -> tuple[StyledFigure, list[Axes]]:
    """A figure with fixed margins in inches, and its axes from the top down."""
    figure = StyledFigure((width, height), DPI)
    FigureCanvasAgg(figure)
    margins = {
        "left": left / width,
        "right": 1 - 0.18 / width,
        "bottom": 0.52 / height,
        "top": 1 - top / height,
    }
    axes = figure.subplots(
        len(rows),
        sharex=True,
        squeeze=False,
        height_ratios=rows,
        gridspec_kw=margins | {"hspace": 0.12},
    )
    for panel in axes[:, 0]:
        panel.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        panel.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        box = panel.get_position()
        panel.yaxis.set_label_coords(-(left - 0.2) / (box.width * width), 0.5)
        panel.xaxis.set_label_coords(0.5, -0.3 / (box.height * height))
    return figure, list(axes[:, 0])


def chart(x_label: str, y_label: str) -> tuple[StyledFigure, Axes]:
    figure, (axes,) = canvas()
    axes.set(xlabel=x_label, ylabel=y_label)
    return figure, axes


def logarithmic(axes: Axes, which: str) -> None:
    """A log scale with plain numbers."""
    axes.set(**{f"{which}scale": "log"})
    axis = axes.xaxis if which == "x" else axes.yaxis
    low, high = sorted(axis.get_view_interval())
    subs = (1,) if high > 150 * low else (1, 2, 5) if high > 6 * low else (1, 1.5, 2, 3, 5, 7)
    axis.set_major_locator(LogLocator(subs=subs))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))


def dots(
    axes: Axes, x: object, y: object, label: str | None, colour: str = BLUE, marker: str = "o"
) -> None:
    """Draw readings as dots, smaller and fainter if there are many. Very many are thinned."""
    xs, ys = np.asarray(x), np.asarray(y)
    if xs.size:
        every, many = -(-xs.size // MOST_DOTS), xs.size > 150
        axes.plot(
            xs[::every],
            ys[::every],
            marker,
            color=colour,
            ms=2.5 if many else 4.5,
            alpha=0.55 if many else 0.9,
            mew=0.8 * (marker == "x"),
            label=label,
        )


def curves(axes: Axes, lines: list[Line], x_scale: float = 1, y_scale: float = 1) -> None:
    for number, line in enumerate(lines):
        colour, dashes = LINES[number % len(LINES)]
        x = x_scale * line.x
        axes.plot(x, y_scale * line.y, dashes, color=colour, label=line.label, zorder=4)
        if line.band:
            lower, upper = (y_scale * limit for limit in line.band)
            axes.fill_between(x, lower, upper, color=colour, alpha=0.13, lw=0)


def finish(figure: StyledFigure, name: str, caption: str, legend: bool = True) -> Picture:
    picture = Picture(name, caption, figure)
    entries = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if legend and entries:
        figure.legend(
            entries.values(),
            entries.keys(),
            loc="upper center",
            ncols=6 if picture.wide else 2,
            markerscale=1.5,
            borderaxespad=0.1,
            labelspacing=0.25,
        )
    return picture


class _Scaled(Locator):
    """Puts the ticks at round numbers of another unit."""

    def __init__(self, inner: Locator, factor: float) -> None:
        self._inner, self._factor = inner, factor

    def __call__(self) -> Sequence[float]:
        assert self.axis is not None
        low, high = self._factor * np.sort(self.axis.get_view_interval())
        return list(np.divide(self._inner.tick_values(low, high), self._factor))


def _convert(axis: Axis, units: Units) -> None:
    label = axis.get_label_text()
    axis.label.set_text(units.text(label))
    if (factor := units.factor_of(label)) != 1:
        axis.set_major_locator(_Scaled(axis.get_major_locator(), factor))
        axis.set_major_formatter(
            FuncFormatter(lambda value, _: f"{round(value * factor, 9) + 0:g}".replace("-", "−"))
        )


def in_units(picture: Picture, units: Units) -> Picture:
    """Relabel the axes, legend and caption of a figure that was drawn in metric units."""
    if not units.us:
        return picture
    for axes in picture.figure.axes:
        _convert(axes.xaxis, units)
        _convert(axes.yaxis, units)
    for text in (label for legend in picture.figure.legends for label in legend.get_texts()):
        text.set_text(units.text(text.get_text()))
    return replace(picture, caption=units.text(picture.caption))
