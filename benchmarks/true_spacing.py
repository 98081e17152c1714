"""Designs against the drains in the ground: python -m benchmarks.true_spacing FOLDER

Each real plot is asked for a flow and head that it showed. FOLDER is that of `real_plots`.
"""

import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import iowa, markdown
from benchmarks.real_plots import fitted, real_plots, whole_and_years
from drainfit.calibration.estimators import ESTIMATORS
from drainfit.calibration.transient.prediction import nash_sutcliffe

LEAST_FLOW, FEWEST_DAYS = 0.00005, 3


def questions(plot):
    """The mean flow and head of some sets of days with free drainage, by name."""
    days = plot.readings.dropna(subset=["discharge", "head"])
    days = days[~days.use.isin(["at_capacity", "ponding", "outlet_unknown"]) & (days.outlet == 0)]
    flowing = days[days.discharge >= LEAST_FLOW]
    chosen = {
        "Wettest fifth, by flow": flowing[flowing.discharge >= flowing.discharge.quantile(0.8)],
        "Wettest fifth, by head": flowing[flowing["head"] >= flowing["head"].quantile(0.8)],
        "0.4 to 0.6 m of head": days[days["head"].between(0.4, 0.6)],
    }
    means = {name: subset[["discharge", "head"]].mean() for name, subset in chosen.items()}
    return {
        name: mean.to_dict()
        for name, mean in means.items()
        if len(chosen[name]) >= FEWEST_DAYS and mean.min() > 0
    }


def answers(task, estimator="auto"):
    """A row for each question, with the spacing as a multiple of the true one."""
    name, period, records, drains = task
    plot = fitted(records, drains, estimator=estimator)
    alpha = plot.parameters.query("adopted and parameter == 'reaction_factor'").estimate.max()
    rows = []
    for question, keys in questions(plot).items():
        with warnings.catch_warnings(action="ignore"):
            row = plot.design(**keys).query("adopted").iloc[0]
        outcome = {"ratio": row.spacing / drains["spacing"], "recommends": row.recommended > 0}
        rows.append({"plot": name, "period": period, "question": question, **outcome})
    return pd.DataFrame(rows).assign(alpha=alpha, estimator=estimator)


def summarise(table):
    laid = table.ratio[table.recommends]
    return pd.Series(
        {
            "Questions": len(table),
            "Median error (%)": 100 * (table.ratio - 1).abs().median(),
            "Median ratio": table.ratio.median(),
            "Recommend (%)": 100 * table.recommends.mean(),
            "Of those, over 1.3": (laid > 1.3).sum(),
            "Highest": laid.max(),
        }
    )


def filled(task):
    """With every third month's discharge withheld, for each of the three ways to do that."""
    name, _, records, drains = task
    rows = []
    for turn in range(3):
        withheld = records.index.month % 3 == turn
        plot = fitted(records.assign(discharge=records.discharge.mask(withheld)), drains)
        predicted = 1000 * plot.hindcast.set_index("time").predicted
        days = pd.concat([predicted, records.discharge[withheld]], axis=1, sort=True).dropna()
        error = 100 * (days.predicted.sum() / days.discharge.sum() - 1)
        efficiency = nash_sutcliffe(days.predicted.to_numpy(), days.discharge.to_numpy())
        rows.append({"plot": name, "depth error (%)": error, "efficiency": efficiency})
    return pd.DataFrame(rows)


def main(folder):
    tasks = whole_and_years(real_plots(folder))
    whole = [task for task in tasks if task[1] == "all"]
    weirs = {n: (iowa.daily_records(folder / "serf", n), iowa.drains(n)) for n in ("S3", "S4")}
    with ProcessPoolExecutor() as pool:
        table = pd.concat(pool.map(answers, tasks))
        lost = pd.concat(pool.map(answers, whole_and_years(weirs)))
        adopted = pd.concat(
            rows for name in ESTIMATORS for rows in pool.map(answers, whole, [name] * len(whole))
        )
        fills = pd.concat(pool.map(filled, whole))
    sets = dict(list(table.groupby("question", sort=False)))
    sets |= {"All": table, "Whole records": table[table.period == "all"]}
    sets |= {"S3 and S4, without their weirs": lost}
    print(
        markdown(pd.DataFrame({name: summarise(subset) for name, subset in sets.items()}).T), "\n"
    )
    print(table[~table.recommends | (table.ratio > 1.3)].round(2).to_string(index=False), "\n")
    worst = adopted.groupby(["estimator", "plot"], sort=False).ratio.agg(
        lambda ratios: ratios.iloc[np.argmax(np.abs(ratios - 1))]
    )
    print("The worst ratio of each whole record", markdown(worst.unstack(sort=False)), sep="\n\n")
    alphas = adopted.groupby(["estimator", "plot"], sort=False).alpha.first().unstack(sort=False)
    print("\nα", markdown(alphas, 2), sep="\n\n")
    print("\nFilled gaps", markdown(fills.groupby("plot", sort=False).median()), sep="\n\n")
    print("\nMedian size", fills.drop(columns="plot").abs().median().round(2).to_dict())


if __name__ == "__main__":
    main(Path(sys.argv[1]))
