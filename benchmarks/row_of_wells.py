"""Plots with seepage, entrance resistance and a row of wells, in unsaturated flow:
python -m benchmarks.row_of_wells FOLDER [PLOTS [SEED]]

FOLDER has richards.py. The method was tuned on seeds under 1,000.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.interpolate import interp1d

import drainfit
from benchmarks import markdown
from benchmarks.unsaturated_plots import CACHE, DAYS, KINDS, METER, WARM_UP, WELL, drawn_soil, kept
from drainfit.simulation.plots import simulate_weather

UNITS = {"discharge": "mm/d", "water_table_depth": "m", "rain": "mm", "evaporation": "mm"}
WRONG_AREAS = (0.25, 0.5, 2, 4)
TRENCH, DESIGN = 0.4, {"discharge": 0.007, "water_table_depth": 0.5}


def _grid(richards, soil, spacing, resistance):
    """The half of a pipe that the grid holds lets in he/2W, all of it under the water in it."""
    grid = richards.make_grid(soil, spacing)
    wall = (grid.pipe > 0) & (np.repeat(grid.depth, grid.width.size) > soil.drain_depth - 0.01)
    return grid._replace(pipe=wall / wall.sum() / (2 * resistance))


def _true_spacing(richards, soil, resistance, guess):
    """Where the drains carry the design discharge, by secants."""
    spacings, misses = [guess, 0.9 * guess], []
    while len(misses) < 2 or (abs(misses[-1]) > 5e-4 and len(misses) < 12):
        if len(misses) >= 2:
            slope = (misses[-1] - misses[-2]) / (spacings[-1] - spacings[-2])
            spacings.append(max(spacings[-1] - misses[-1] / slope, spacings[-1] / 2))
        grid = _grid(richards, soil, spacings[len(misses)], resistance)
        depth = richards.well_depth(grid, richards.steady(grid, DESIGN["discharge"]))
        misses.append(depth - DESIGN["water_table_depth"])
    return spacings[-1]


def _run(richards, grid, weather, distances):
    """Each hour's discharge, loss through the base and over the surface, and depths."""
    columns, level = grid.width.size, np.abs(grid.depth - grid.drain_depth).argmin()
    x = [0.0]
    for width in grid.width[:-1]:
        x.append((x[-2] if len(x) > 1 else 0) + 2 * width)
    places = interp1d(x, np.eye(columns), fill_value="extrapolate")(list(distances.values()))
    head, step, rows = richards.steady(grid, 0.0015), 0.01, []
    for rain, demand in zip(weather.rain, weather.evaporation, strict=True):
        head, out, step = richards._advance(grid, head, 1 / 24, step, 24 * rain, 24 * demand)
        at_wells = head.reshape(-1, columns) @ places
        depths = [richards.well_depth(grid, np.repeat(column, columns)) for column in at_wells.T]
        rows.append([24 * out[0], 24 * (out[1] + out[3]), -at_wells[level, -1], *depths])
    return pd.DataFrame(rows, weather.time, ["flow", "lost", "piezometer", *distances])


def _simulated(richards, seed):
    generator = np.random.default_rng(seed)
    soil = drawn_soil(richards, KINDS[seed % len(KINDS)], generator)
    soil = replace(soil, seepage=generator.uniform(-0.001, 0.001))
    ideal = richards.true_spacing(soil, *DESIGN.values())
    # A clogged drain takes up to half of the design's head.
    resistance = generator.uniform(0.02, 0.5) * (soil.drain_depth - 0.5) / (0.007 * ideal)
    truth = _true_spacing(richards, soil, resistance, ideal)
    spacing = max(round(truth * generator.uniform(0.85, 1.35)), 5)
    distances = {"trench": TRENCH, "quarter": spacing / 4, "middle": spacing / 2}
    weather = simulate_weather(
        generator, DAYS + WARM_UP, generator.uniform(0.9, 1.5), 3.5, start="2020-09-01"
    )
    true = _run(richards, _grid(richards, soil, spacing, resistance), weather, distances)
    read = {name: WELL.record(true[name].to_numpy(), generator) for name in true.columns[2:]}
    read |= {
        "discharge": 1000 * true.flow * np.exp(METER.record(np.zeros(len(true)), generator)),
        "rain": 1000 * weather.rain * generator.lognormal(0, 0.04),
        "evaporation": 1000 * weather.evaporation * generator.lognormal(0, 0.1),
    }
    keys = {
        "drains": {"spacing": spacing, "depth": soil.drain_depth, "radius": 0.05},
        "impermeable_depth": soil.layers[-1].bottom,
        "calibration": {"transient": {"fit": False}},
        "design": {"design": DESIGN},
    }
    true, read = true.iloc[24 * WARM_UP :], pd.DataFrame(read).iloc[24 * WARM_UP :]
    flowing = true[true.flow > 5e-5].mean()
    truths = {
        "seepage": true.lost.mean(),
        "entrance_resistance": resistance,
        "head_loss_vertical": flowing.piezometer - flowing.middle,
        "head_loss_soil": flowing.trench - flowing.piezometer,
        "head_loss_entrance": soil.drain_depth - flowing.trench,
        "spacing": truth,
    }
    return read, keys, truths


def _rows(records, series, keys):
    units = {name: UNITS.get(name, "m") for name in records}
    plot = drainfit.calibrate(records, units=units, series=series, **keys)
    spacing = plot.design().rename(columns={"spacing": "estimate"}).assign(parameter="spacing")
    rows = pd.concat([plot.parameters, spacing]).query("adopted").set_index("parameter")
    return rows[["estimate", "lower", "upper"]], plot.checks.query("verdict == 'warning'").check


def judge(folder, seed):
    read, keys, truths = kept(CACHE / f"row-{seed}.pickle", _simulated, folder, seed)
    quarter = {"distance": keys["drains"]["spacing"] / 4}
    wells = {"trench": {"distance": TRENCH}, "quarter": quarter, "piezometer": {"piezometer": True}}
    names = {"middle": "water_table_depth"} | {name: f"well {name}" for name in wells}
    row, warnings = _rows(read.rename(columns=names), {"wells": wells}, keys)
    alone = read.rename(columns={"quarter": "water_table_depth"})[list(UNITS)]
    single = _rows(alone, {"water_table_depth": quarter}, keys)[0].reindex(["spacing"])
    estimates = pd.concat(
        [
            row.reindex(list(truths)).assign(truth=list(truths.values())),
            single.assign(truth=truths["spacing"]).rename({"spacing": "spacing, one well at L/4"}),
        ]
    )
    unclosed = {"1": "Water balance" in set(warnings)}
    for factor in WRONG_AREAS:
        wrong = alone.assign(discharge=factor * alone.discharge)
        unclosed[str(factor)] = "Water balance" in set(_rows(wrong, {}, keys)[1])
    return estimates.assign(**unclosed)


def main(folder, plots=64, first_seed=10_000):
    with ProcessPoolExecutor() as pool:
        estimates = pd.concat(
            pool.map(partial(judge, folder), range(first_seed, first_seed + plots))
        )
    error = estimates.estimate - estimates.truth
    table = (
        pd.DataFrame(
            {
                "size": estimates.truth.abs(),
                "error": error.abs(),
                "bias": error,
                "half-width": (estimates.upper - estimates.lower) / 2,
            }
        )
        .groupby(level=0, sort=False)
        .median()
    )
    covered = (estimates.lower <= estimates.truth) & (estimates.truth <= estimates.upper)
    print(markdown(table.assign(covered=100 * covered.groupby(level=0).mean())))
    print("\nMedians, in metres and days. With the discharge times a factor, the balance fails on:")
    print(estimates[["1", *map(str, WRONG_AREAS)]].mean().round(2).to_dict())


if __name__ == "__main__":
    main(Path(sys.argv[1]), *map(int, sys.argv[2:]))
