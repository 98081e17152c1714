"""Designs on plots with unsaturated flow: python -m benchmarks.unsaturated FOLDER [PLOTS [SEED]]

FOLDER has richards.py and its plots. The method was tuned on those and on seeds under 1,000.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import drainfit
from benchmarks import markdown
from benchmarks.unsaturated_plots import CACHE, DESIGNS, drawn_plot, given_plots
from drainfit.calibration.estimators import ESTIMATORS

UNITS = {"discharge": "mm/d", "water_table_depth": "m", "rain": "mm"}


def judge(plot):
    scenarios = {
        name: {"discharge": q, "water_table_depth": depth, "drain_depth": plot.drain_depth - raised}
        for name, (q, depth, raised) in DESIGNS.items()
    }
    fitted = drainfit.calibrate(
        plot.named_records[list(UNITS)],
        units=UNITS,
        **plot.keys,
        calibration={"transient": {"fit": False}},
        design=scenarios,
    )
    adopted = fitted.parameters.query("adopted").set_index("parameter").estimate
    warnings = fitted.checks.query("verdict == 'warning'").check
    errors = {
        "name": plot.name,
        "kind": plot.kind,
        "warnings": ", ".join(warnings.unique()),
        "k": adopted.get("k_effective", np.nan) / (plot.conductivity or np.nan) - 1,
        "porosity": adopted.get("drainable_porosity", np.nan) / plot.porosity - 1,
    }
    spacings = fitted.design().query("adopted").set_index("scenario").reindex(list(DESIGNS))
    for name, truth in plot.true_spacings.items():
        for column in ("spacing", "lower", "upper"):
            errors[f"{name} {column}"] = spacings[column][name] / truth - 1
    for row in fitted.estimators.query("scenario == 'same depth'").itertuples():
        for column in ("spacing", "lower", "upper"):
            errors[f"{row.estimator} {column}"] = (
                getattr(row, column) / plot.true_spacings["same depth"] - 1
            )
    return errors


def summarise(table, names=DESIGNS):
    """In percent, a row for each design or estimator."""
    rows = {}
    for name in names:
        error, lower, upper = (
            table[f"{name} {column}"] for column in ("spacing", "lower", "upper")
        )
        rows[name] = {
            "median error": error.abs().median(),
            "bias": error.median(),
            "covered": ((lower <= 0) & (upper >= 0)).mean(),
            "wholly too wide": (lower > 0).mean(),
            "half-width": ((upper - lower) / 2).median(),
            "no answer": error.isna().mean(),
        }
    return 100 * pd.DataFrame(rows).T


def report(title, table):
    k = table.k.dropna()
    print(f"\n{title}\n\n{markdown(summarise(table, [*DESIGNS, *ESTIMATORS]).round(1))}\n")
    print(
        f"Warned: {(table.warnings != '').mean():.0%}. k_effective on {k.size} uniform soils: "
        f"median error {k.abs().median():.1%}, from {k.min():+.0%} to {k.max():+.0%}, "
        f"{(k.abs() <= 0.2).mean():.0%} within 20%. "
        f"Porosity: median error {table.porosity.abs().median():.0%}."
    )


def _judge_drawn(folder, seed):
    return judge(drawn_plot(folder, seed, CACHE))


def main(folder, plots=160, first_seed=10_000):
    seeds = range(first_seed, first_seed + plots)
    with ProcessPoolExecutor() as pool:
        report("The solver's own plots", pd.DataFrame(pool.map(judge, given_plots(folder))))
        drawn = pool.map(partial(_judge_drawn, folder), seeds)
        report(f"{plots} plots drawn from seed {first_seed}", pd.DataFrame(drawn))


if __name__ == "__main__":
    main(Path(sys.argv[1]), *map(int, sys.argv[2:]))
