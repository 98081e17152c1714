"""Drafting a config from 200 simulated downloads, against reading them."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.accuracy import random_plot
from benchmarks.speed.rows import Row, at_most
from benchmarks.speed.timing import call, in_turn
from drainfit.config.plot import Plot
from drainfit.draft.config_text import config_text
from drainfit.draft.study import draft_study
from drainfit.records.quantities import Quantities
from drainfit.records.reader import Reader

FILES, HOURS = 200, 4000
COLUMNS = {"discharge": "discharge (m/d)", "water_table_depth": "depth (m)", "rain": "rain (m)"}


def _write(folder: Path, plots: int) -> None:
    simulated, _, weather, generator = random_plot(0)
    table = simulated.records(weather, generator)[list(COLUMNS)].rename(columns=COLUMNS)
    folder.mkdir()
    for plot in range(plots):
        readings = (table * [1 + plot / plots, 1 + plot / plots / 4, 1]).round(6)
        for start in np.linspace(
            0, min(3000 * FILES // plots, len(readings) - HOURS), FILES // plots
        ):
            part = readings[int(start) : int(start) + HOURS]
            part.to_csv(folder / f"plot{plot}_{part.index[-1]:%Y-%m-%d}.csv")


def _read(folder: Path, plots: int) -> None:
    for number in range(plots):
        file = f"{folder}/plot{number}_*.csv"
        series = {name: {"file": file, "column": column} for name, column in COLUMNS.items()}
        plot = Plot(drains={"spacing": 20, "depth": 1.2}, series=series)
        quantities = Quantities(plot, Reader())
        for name, settings in plot.series.named().items():
            quantities.read(name, settings)


def _draft(folder: Path, plots: int) -> None:
    draft = draft_study(folder, folder.parent, {})
    if len(draft.plots) != plots:
        raise RuntimeError(f"The draft has {len(draft.plots)} plots, not {plots}.")
    config_text("Speed", {name: plot.keys for name, plot in draft.plots.items()})


def _ratio(folder: Path, plots: int) -> Row:
    _write(folder, plots)
    drafting, reading = in_turn(
        3, lambda: call(lambda: _draft(folder, plots)), lambda: call(lambda: _read(folder, plots))
    )
    work, raw = f"Drafting {FILES} files of {plots} plots", f"{drafting} against {reading}"
    return at_most(work, 2, "reading them", drafting.cpu / reading.cpu, raw)


def measure(scratch: Path) -> Iterator[Row]:
    return (_ratio(scratch / f"data{plots}", plots) for plots in (10, FILES))
