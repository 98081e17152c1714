"""Designs for a season: python -m benchmarks.seasons [PLOTS [SEED]]

Each simulated soil conducts half as well from December to February, or the same all year.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
import pandas as pd

from benchmarks import accuracy, markdown
from benchmarks.simulated import as_plot, as_records
from drainfit.calibration.calibrate import calibrate
from drainfit.config.scenario import Scenario
from drainfit.design.answer import answer_scenario
from drainfit.records.result import ScenarioRecords
from drainfit.simulation.boussinesq import simulate
from drainfit.simulation.plots import recharge

WINTER = [12, 1, 2]
DESIGN = {"discharge": accuracy.DISCHARGE, "head": accuracy.HEAD}


def scaled(field, share):
    return field._replace(
        k_above=share * field.k_above, transmissivity=share * field.transmissivity
    )


def seasonal_records(plot, weather, generator, winter_share):
    """Each season starts from the head at which the last one ended."""
    supply = recharge(weather, plot.root_store, plot.share_from_water_table)
    winter, head, parts = np.isin(weather.time.month, WINTER), 0.2, []
    for hours in np.split(np.arange(supply.size), np.flatnonzero(np.diff(winter)) + 1):
        field = scaled(plot.field, winter_share if winter[hours[0]] else 1)
        parts.append(simulate(field, supply[hours], 1 / 24, head, None))
        head = parts[-1].head[-1]
    heads, flows = (np.concatenate([getattr(p, n) for p in parts]) for n in ("head", "discharge"))
    table = {
        "discharge": plot.meter.record(flows, generator).clip(0),
        "water_table_depth": plot.well.record(plot.field.drain_depth - heads, generator),
        "entrance_head": np.nan,
        "rain": weather.rain,
    }
    return pd.DataFrame(table, weather.time)


def judge(seed, winter_share=0.5, sampling="hourly", days=730):
    """The winter's spacing over the true one, and whether a design for all year is warned."""
    plot, base, weather, generator = accuracy.random_plot(seed)
    table = seasonal_records(plot, weather, generator, winter_share).iloc[: 24 * days]
    keys = as_plot(plot.field, impermeable_depth=base)
    calibration = calibrate(as_records(table, sampling), keys, 0.9, 0)
    winter, year = (
        answer_scenario(Scenario(**DESIGN, **months), ScenarioRecords(), keys, calibration, 0.9, 0)
        for months in ({"months": WINTER}, {})
    )
    truth, row = (
        accuracy.steady_spacing(scaled(plot.field, winter_share), base),
        winter.answer.adopted,
    )
    return {
        "error": abs(row.spacing / truth - 1),
        "error without months": abs(year.answer.adopted.spacing / truth - 1),
        "half-width": (row.upper - row.lower) / 2 / truth,
        "covered": row.lower <= truth <= row.upper,
        "warned without months": any(check.name == "Season" for check in year.findings.checks),
    }


def main(plots=60, first_seed=10_000):
    rows = {}
    with ProcessPoolExecutor() as pool:
        for share, sampling, days in (
            (0.5, "hourly", 730),
            (0.5, "daily means", 365),
            (1, "hourly", 730),
        ):
            task = partial(judge, winter_share=share, sampling=sampling, days=days)
            table = pd.DataFrame(pool.map(task, range(first_seed, first_seed + plots)))
            medians, shares = table.select_dtypes(float).median(), table.select_dtypes(bool).mean()
            rows[f"winter {share}, {sampling}, {days} days"] = pd.concat([medians, shares])
    print(markdown(100 * pd.DataFrame(rows).T))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
