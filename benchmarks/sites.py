"""Designs for a site and a new field: python -m benchmarks.sites [FOLDER]

FOLDER is that of `real_plots`. Without it, only simulated sites are measured.
"""

import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.stats import norm

import drainfit
from benchmarks import iowa, markdown
from benchmarks.real_plots import UNITS
from benchmarks.simulated import daily
from benchmarks.true_spacing import questions
from drainfit.flow.hooghoudt import equivalent_depth
from drainfit.simulation.boussinesq import Field
from drainfit.simulation.plots import SimulatedPlot, simulate_weather

K, BASE, RADIUS = 0.4, 3.0, 0.05
DESIGN = {"discharge": 0.007, "water_table_depth": 0.6, "drain_depth": 1.1}
BANK, SPOILED_SITES = 80, 25
QUICK = {"transient": {"fit": False}}


def true_spacing(k, base=BASE):
    """Hooghoudt's for a uniform soil, solved apart from drainfit's design code."""
    head, below = DESIGN["drain_depth"] - DESIGN["water_table_depth"], base - DESIGN["drain_depth"]

    def excess(spacing):
        depth = equivalent_depth(spacing, below, RADIUS)
        return 4 * k * head * (2 * depth + head) - DESIGN["discharge"] * spacing**2

    return brentq(excess, 1, 500)


def simulated_days(k, seed, spacing, depth, days=365):
    """Daily means of a uniform soil, in metres and days."""
    generator = np.random.default_rng(seed)
    below = k * float(equivalent_depth(spacing, BASE - depth, RADIUS))
    plot = SimulatedPlot(Field(spacing, depth, k, below, 0.05))
    table = plot.records(simulate_weather(generator, days, 1.1), generator)
    return daily(table[["discharge", "water_table_depth"]]).assign(rain=daily(table.rain, "sum"))


def calibrated(days, spacing, depth, **keys):
    return drainfit.calibrate(
        days,
        units={"discharge": "m/d", "water_table_depth": "m", "rain": "m"},
        drains={"spacing": spacing, "depth": depth, "radius": RADIUS},
        **{"impermeable_depth": BASE, "calibration": QUICK} | keys,
    )


def simulated_plot(k, seed, meter_error=1.0):
    """With drains of its own. A meter that reads `meter_error` times too much spoils it."""
    generator = np.random.default_rng([seed, 1])
    spacing, depth = generator.uniform(12, 24), generator.uniform(1.0, 1.3)
    days = simulated_days(k, seed, spacing, depth)
    days["discharge"] *= meter_error
    return calibrated(days, spacing, depth, name=f"P{seed}")


def answer(plots, between_plots=None, **keys):
    with warnings.catch_warnings(action="ignore"):
        rows = drainfit.pool(plots, between_plots=between_plots).design(**keys)
    return rows.set_index("scope")


def simulated_sites(spread, prior, count):
    """Sites are drawn from a bank of plots whose K has evenly spaced normal scores."""
    ks = K * spread ** norm.ppf((np.arange(BANK) + 0.5) / BANK)
    bank = [simulated_plot(k, 10_000 + number) for number, k in enumerate(ks)]
    spoiled = {f"×{error:.2g}": simulated_plot(K, 0, error) for error in (1 / 10, 1 / 3, 3, 10)}
    truths, mean = np.array([true_spacing(k) for k in ks]), true_spacing(K)
    generator, rows = np.random.default_rng(0), []
    for size in (1, 2, 4, 12):
        for number in range(count):
            plots = [bank[index] for index in generator.integers(BANK, size=size)]
            designs = answer(plots, prior, **DESIGN)
            site, field = designs.loc["site_mean"], designs.loc["new_field"]
            row = {
                "mean covered": site.lower <= mean <= site.upper,
                "field covered": np.mean((field.lower <= truths) & (truths <= field.upper)),
                "too wide": np.mean(field.recommended > truths),
                "span": field.upper / field.lower / 100,
            }
            for name, plot in spoiled.items() if number < SPOILED_SITES and size > 1 else ():
                moved = answer([*plots, plot], prior, **DESIGN).loc["new_field"]
                row[f"{name}: spacing"] = abs(moved.spacing / field.spacing - 1)
                row[f"{name}: to lay"] = abs(moved.recommended / field.recommended - 1)
            rows.append({"spread": spread, "prior": prior or "default", "plots": size, **row})
    return pd.DataFrame(rows)


def iowa_plot(site, name, base, weir=True):
    settings = {"file": site / "weir_settings.csv", "column": "Outlet Depth"}
    series = {"outlet_depth": settings | {"where": {"Plot ID": name}}}
    return drainfit.calibrate(
        iowa.daily_records(site, name),
        units=UNITS,
        name=name,
        drains=iowa.drains(name),
        impermeable_depth=base,
        calibration=QUICK,
        **{"series": series} if weir and name in ("S3", "S4") else {},
    )


def left_out_in_turn(plots):
    """Each plot's questions, asked of the others. Spacings are multiples of its true one."""
    rows = []
    for name, plot in plots.items():
        drains, others = iowa.drains(name), [plots[other] for other in plots if other != name]
        for question, keys in questions(plot).items():
            field = answer(others, **keys, drain_depth=drains["depth"]).loc["new_field"]
            ratios = field[["spacing", "lower", "upper", "recommended"]] / drains["spacing"]
            rows.append({"plot": name, "question": question, **ratios})
    table = pd.DataFrame(rows)
    return table.assign(
        covered=(table.lower <= 1) & (table.upper >= 1),
        too_wide=table.recommended > 1,
        span=table.upper / table.lower,
        error=(table.spacing - 1).abs(),
    )


def report_iowa(site, base):
    plots = {name: iowa_plot(site, name, base) for name in iowa.PLOTS}
    table = left_out_in_turn(plots)
    summary = table.groupby("question").agg(
        plots=("plot", "size"),
        covered=("covered", "sum"),
        too_wide=("too_wide", "sum"),
        span=("span", "median"),
        error=("error", "median"),
    )
    print(f"Iowa, impermeable_depth: {base}", markdown(summary), sep="\n\n")
    print(table[~table.covered | table.too_wide].round(2).to_string(index=False))
    for s3 in (plots["S3"], iowa_plot(site, "S3", base, weir=False)):
        rows = answer(plots | {"S3": s3}, discharge=0.0095, head=0.55)
        print(rows.loc["new_field", ["spacing", "recommended", "note"]].tolist())


def main(folder=None):
    for base in (3.0, None) if folder else ():
        report_iowa(Path(folder) / "serf", base)
    kinds = (1.35, None, 500), (1.7, 1.7, 500), (1.15, None, 100), (1.7, None, 100)
    with ProcessPoolExecutor() as pool:
        table = pd.concat(pool.map(simulated_sites, *zip(*kinds, strict=True)))
    groups = table.groupby(["spread", "prior", "plots"], sort=False)
    moves = [name for name in table if name.startswith("×")]
    print("", markdown(100 * groups.mean().drop(columns=moves)), sep="\n")
    print(
        "\nThe median move with a spoiled plot", markdown(100 * groups[moves].median()), sep="\n\n"
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
