"""Designs from weather, against the solver of unsaturated flow on the same five years:
python -m benchmarks.unsaturated_weather FOLDER [PLOTS [SEED]]

The solver is run at two spacings. Each criterion gets the limit that such a spacing just meets in
four years of five, so that spacing is the true answer.
"""

import importlib
import pickle
import sys
import tempfile
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import markdown
from benchmarks.unsaturated_plots import CACHE, KINDS, drawn_plot, drawn_soil
from benchmarks.withheld import fitted
from drainfit.simulation.plots import simulate_weather

YEARS = 5
# Multiples of the steady design's spacing.
FACTORS = np.array([0.9, 1.25])
LEVEL, WINTER = 0.6, [1, 2, 3]
# Under so many days above the level, a whole range of spacings has the same count.
FEWEST_DAYS = 3


def true_depths(folder, seed, cache):
    """The weather, the spacings tried, and the daily mean depths at each."""
    file = cache / f"weather-{seed}.pickle"
    if not file.exists():
        sys.path.append(str(folder))
        richards = importlib.import_module("richards")
        soil = drawn_soil(richards, KINDS[seed % len(KINDS)], np.random.default_rng(seed))
        spacings = FACTORS * drawn_plot(folder, seed, cache).true_spacings["same depth"]
        generator = np.random.default_rng([seed, 1])
        weather = simulate_weather(generator, 365 * YEARS + 1, 1.3, 3.5, start="2001-01-01")
        runs = [
            richards.simulate(soil, spacing, 1000 * weather.rain, 1000 * weather.evaporation)
            for spacing in spacings
        ]
        depths = np.array([run.water_table_depth.reshape(-1, 24).mean(axis=1) for run in runs])
        file.write_bytes(pickle.dumps((weather, spacings, depths)))
    return pickle.loads(file.read_bytes())


def criteria(depths):
    """Worked out here, apart from drainfit's indices."""
    years = depths.index.year
    days = int(np.sort((depths < LEVEL).groupby(years).sum())[-2])
    exceeded = np.sort((LEVEL - depths).clip(0).groupby(years).sum())[-2]
    winter = np.sort(depths.where(depths.index.month.isin(WINTER)).groupby(years).mean())[1]
    by_index = {"mean_depth": {"depth": winter, "months": WINTER}}
    if days >= FEWEST_DAYS:
        by_index["days_above"] = {"depth": LEVEL, "limit": days}
        by_index["sum_of_exceedances"] = {"depth": LEVEL, "limit": exceeded}
    return by_index


def judge(folder, seed):
    plot = drawn_plot(folder, seed, CACHE)
    weather, spacings, depths = true_depths(folder, seed, CACHE)
    model, rows = fitted(plot.named_records, **plot.keys), []
    with tempfile.NamedTemporaryFile(suffix=".csv") as file:
        series = {"rain": weather.rain, "evaporation": weather.evaporation}
        pd.DataFrame(series, weather.time.rename("time")).to_csv(file.name)
        record = {name: {"file": file.name, "column": name, "unit": "m"} for name in series}
        for truth, daily_depths in zip(spacings, depths, strict=True):
            days = pd.Series(daily_depths, pd.date_range("2001-01-01", periods=daily_depths.size))
            for index, limits in criteria(days).items():
                with warnings.catch_warnings(action="ignore"):
                    table = model.design(criterion={"index": index, **limits}, weather=record)
                errors = table.query("adopted")[["spacing", "lower", "upper"]].mean() / truth - 1
                rows.append({"seed": seed, "index": index, **errors})
    return pd.DataFrame(rows)


def summarise(table):
    """In percent."""
    answered = table.dropna()
    shares = {
        "no answer": table.spacing.isna().mean(),
        "median error": answered.spacing.abs().median(),
        "bias": answered.spacing.median(),
        "covered": ((answered.lower <= 0) & (answered.upper >= 0)).mean(),
        "wholly too wide": (answered.lower > 0).mean(),
        "half-width": ((answered.upper - answered.lower) / 2).median(),
    }
    return pd.Series(
        {"designs": len(table)} | {name: 100 * share for name, share in shares.items()}
    )


def main(folder, plots=24, first_seed=10_000):
    with ProcessPoolExecutor() as pool:
        table = pd.concat(pool.map(partial(judge, folder), range(first_seed, first_seed + plots)))
    print(markdown(table.groupby("index").apply(summarise).round(1)))


if __name__ == "__main__":
    main(Path(sys.argv[1]), *map(int, sys.argv[2:]))
