"""Simulated plots that clog, or have a weir: python -m benchmarks.disturbed [PLOTS [SEED]]"""

import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from benchmarks import markdown
from benchmarks.accuracy import DEPTH, random_plot
from benchmarks.simulated import as_plot, as_records, as_series
from drainfit.calibration.calibrate import calibrate
from drainfit.simulation.plots import simulate_weather

YEARS = 6
# How far a well that is hung again each year moves [m].
REHUNG = 0.04


def ageing_records(plot, generator, last_share):
    """Six years, over which the flow at equal head falls to `last_share` of the first year's."""
    tables = []
    for year, share in enumerate(np.geomspace(1, last_share, YEARS)):
        field = plot.field._replace(
            k_above=share * plot.field.k_above, transmissivity=share * plot.field.transmissivity
        )
        clogged = replace(plot, field=field, well_offset=0.1 + generator.normal(0, REHUNG))
        weather = simulate_weather(generator, 365, 1.0, start=f"{2011 + year}-01-01")
        tables.append(clogged.records(weather, generator).iloc[:-1])
    return pd.concat(tables)


def ageing(seed, sampling, last_share):
    plot, _, _, generator = random_plot(seed)
    records = as_records(ageing_records(plot, generator, last_share), sampling)
    result = calibrate(records, as_plot(plot.field, "fit_by_year"), 0.9, 0)
    years = {row.period: row.estimate for row in result.periods if row.parameter == "conductance"}
    trend = [check for check in result.findings.checks if check.name == "Trend in conductance"]
    return {
        "ratio": years.get(str(2010 + YEARS), np.nan) / years.get("2011", np.nan),
        "warned": any(check.verdict == "warning" for check in trend),
    }


def weir_records(plot, weather, generator, setting, lower_by, months, sampling="hourly"):
    """A weir at the depth `setting` in some months, whose crest the well sees `lower_by` deeper."""
    closed = np.isin(weather.time.month, months)
    table = plot.records(weather, generator, np.where(closed, setting + lower_by, DEPTH))
    sheet = pd.Series(np.where(closed, setting, DEPTH), table.index)
    records = as_records(table, sampling)
    records.series["outlet_depth"] = as_series(sheet[sheet.diff() != 0].combine_first(sheet[::720]))
    return records


def weir(seed, sampling, level, months, priors=None):
    plot, _, weather, generator = random_plot(seed)
    setting, lower_by = generator.uniform(0.4, 0.6), generator.uniform(0.1, 0.45)
    records = weir_records(plot, weather, generator, setting, lower_by, months, sampling)
    keys = as_plot(plot.field, level, calibration={"priors": priors or {}})
    result = calibrate(records, keys, 0.9, 0)
    drain_level, crest = result.adopted("drain_level"), result.adopted("crest_offset")
    if result.soil.curve is None:
        return {}
    truth = plot.field.transmissivity + plot.field.k_above * 0.25
    return {
        "level": drain_level.estimate - DEPTH if drain_level else 0.0,
        "crest": crest.estimate - lower_by if crest else np.nan,
        "flow": result.soil.curve.total_transmissivity(0.5)[0] / truth - 1,
    }


def main(plots=24, first_seed=10_000):
    seeds, rows, weirs = range(first_seed, first_seed + plots), {}, {}
    with ProcessPoolExecutor() as pool:
        for sampling in ("hourly", "daily means"):
            for name, share in (("halving", 0.5), ("sound", 1.0)):
                outcomes = pd.DataFrame(
                    pool.map(partial(ageing, sampling=sampling, last_share=share), seeds)
                )
                ratios = outcomes.ratio.agg(["min", "median", "max"])
                rows[f"{name}, {sampling}"] = {**ratios, "warned": outcomes.warned.mean()}
        print(markdown(pd.DataFrame(rows).T.round(2)), "\n")
        for name, months in (("half the year", range(1, 7)), ("all year", range(1, 13))):
            for sampling, level in (
                ("hourly", None),
                ("hourly", "fit"),
                ("daily means", "fit_by_year"),
            ):
                task = partial(weir, sampling=sampling, level=level, months=list(months))
                outcomes = pd.DataFrame(pool.map(task, seeds)).abs()
                weirs[f"weir {name}, {sampling}, level: {level or 'not set'}"] = {
                    "worst level (m)": outcomes.level.max(),
                    "crest, median (m)": outcomes.crest.median(),
                    "flow at 0.5 m, median": outcomes.flow.median(),
                    "no answer": outcomes.level.isna().mean(),
                }
    print(markdown(pd.DataFrame(weirs).T.round(3)))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
