"""Whether each year alone agrees with the others: python -m benchmarks.real_plots FOLDER

FOLDER holds the sites `serf` and `tidewater`. Neither knows its impermeable layer; 3 m is taken.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import norm

import drainfit
from benchmarks import iowa, markdown

DESIGN = {"discharge": 0.006, "head": 0.5}
UNITS = {"discharge": "mm/d", "water_table_depth": "m", "rain": "mm"}
# A wet year has so many days with a water table and over 1 mm/d of flow.
WET_DAYS = 15
QUANTITIES = ("spacing", "reaction_factor", "k_effective", "drainable_porosity")
LIMIT = norm.ppf(0.95)


def real_plots(folder):
    """The daily records and the drains of each plot without a weir."""
    plots = {
        name: (iowa.daily_records(folder / "serf", name), iowa.drains(name))
        for name in ("S2", "S5", "S1", "S6")
    }
    book = pd.read_excel(
        folder / "tidewater/Sample-data.xlsx", None, index_col=1, engine="calamine"
    )
    columns = {
        "discharge": 10 * book["Flow"]["Measured (cm/day)"],
        "water_table_depth": book["GWT"].filter(like="GWT").squeeze() / 100,
    }
    return plots | {"Tidewater": (pd.DataFrame(columns), {"spacing": 22.9, "depth": 1.22})}


def fitted(records, drains, design=None, **calibration):
    return drainfit.calibrate(
        records,
        units={name: UNITS[name] for name in records},
        drains=drains | {"radius": 0.05},
        impermeable_depth=3.0,
        calibration={"transient": {"fit": False}} | calibration,
        design=design,
    )


def _estimates(task):
    name, period, records, drains = task
    plot = fitted(records, drains, {"design": DESIGN})
    rows = pd.concat(
        [
            plot.parameters.query("adopted").rename(columns={"parameter": "quantity"}),
            plot.design().query("adopted").rename(columns={"spacing": "estimate"}),
        ]
    ).fillna({"quantity": "spacing"})
    warnings = ", ".join(plot.checks.query("verdict == 'warning'").check.unique())
    columns = ["quantity", "method", "estimate", "lower", "upper"]
    return rows[columns].assign(plot=name, period=period, warnings=warnings)


def whole_and_years(plots):
    """The whole record of each plot, and each of its wet calendar years."""
    tasks = []
    for name, (records, drains) in plots.items():
        wet = records.query("discharge > 1").dropna(subset="water_table_depth").index.year
        years = sorted(year for year in set(wet) if np.sum(wet == year) >= WET_DAYS)
        tasks.append((name, "all", records, drains))
        tasks += [(name, str(year), records.loc[str(year)], drains) for year in years]
    return tasks


def estimates(plots):
    with ProcessPoolExecutor() as pool:
        return pd.concat(pool.map(_estimates, whole_and_years(plots)), ignore_index=True)


def scores(table, quantity):
    """Each year's distance from the median of the plot's other years, in the errors of both."""
    years = table.query("quantity == @quantity and period != 'all'")
    years = years.assign(
        log=np.log(years.estimate), variance=(np.log(years.upper / years.lower) / 2 / LIMIT) ** 2
    )
    z = []
    for year in years.itertuples():
        others = years[(years["plot"] == year.plot) & (years.period != year.period)]
        error = np.sqrt(year.variance + others.variance.median() / max(len(others), 1))
        z.append((year.log - others.log.median()) / error)
    return years.assign(z=z).dropna(subset="z")


def agreement(table):
    rows = {}
    for quantity in QUANTITIES:
        z = scores(table, quantity).z.abs()
        whole = table.query("quantity == @quantity and period == 'all'")
        rows[quantity] = {
            "years": z.size,
            "median z": z.median(),
            "within the limits (%)": 100 * (z <= LIMIT).mean(),
            "whole record, upper/lower": (whole.upper / whole.lower).median(),
        }
    return pd.DataFrame(rows).T.round(2)


def report(table):
    print("All plots", markdown(agreement(table)), sep="\n\n")
    free = table[table["plot"].isin(["S2", "S5"])]
    print("\nS2 and S5", markdown(agreement(free)), sep="\n\n", end="\n\n")
    whole = table.query("period == 'all'")
    text = "{0.estimate:.3g} ({0.lower:.3g} to {0.upper:.3g})".format
    whole = whole.assign(text=[text(row) for row in whole.itertuples()])
    shown = whole.pivot(index=["plot", "warnings"], columns="quantity", values="text")
    print(markdown(shown[[*QUANTITIES, "k_above", "k_below"]]))


if __name__ == "__main__":
    report(estimates(real_plots(Path(sys.argv[1]))))
