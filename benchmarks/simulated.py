"""Simulated plots as drainfit's stages take them, for tests and benchmarks."""

import numpy as np

from drainfit.config.plot import Plot
from drainfit.config.scenario import Scenario
from drainfit.design.criteria.demand import find_demand
from drainfit.design.uncertainty.soil_cases import soil_cases
from drainfit.records.result import Records
from drainfit.records.series import Series
from drainfit.stats.resampling import Resampling


def as_series(values, kind="length", hours=0, dates_only=False):
    """A pandas series as good readings, each of which covers `hours` up to its time."""
    values = values.dropna()
    time = values.index.to_numpy().astype("datetime64[us]")
    length = np.timedelta64(hours * 3600, "s")
    start, end = (time, time + length) if dates_only else (time - length, time)
    flags = np.zeros(len(values), dtype=np.uint8)
    return Series(values.to_numpy(dtype=float), flags, kind, time, start, end, None, dates_only)


def daily(table, how="mean"):
    return getattr(table.shift(-1, freq="min").resample("D"), how)()


def as_records(table, sampling="hourly", names=("rain",)):
    """Hourly records as they are, as daily means, or read once a day or a week."""
    levels = table[["discharge", "water_table_depth", "entrance_head"]]
    dated = sampling == "daily means"
    if dated:
        levels = daily(levels)
    elif sampling != "hourly":
        levels = levels.iloc[8 :: {"daily": 24, "weekly": 168}[sampling]]
    series = {
        name: as_series(
            levels[name], "rate" if name == "discharge" else "length", 24 * dated, dated
        )
        for name in ("discharge", "water_table_depth", *({"entrance_head"} & set(names)))
    }
    for name in {"rain", "evaporation"} & set(names):
        if sampling == "hourly":
            series[name] = as_series(table[name], hours=1)
        else:
            series[name] = as_series(daily(table[name], "sum"), hours=24, dates_only=True)
    return Records(series)


def as_plot(field, level="design", transient=False, calibration=None, **more):
    source = {"file": "simulated.csv", "column": "simulated"}
    drains = {"spacing": field.spacing, "depth": field.drain_depth, "radius": 0.05, "level": level}
    return Plot.model_validate(
        {
            "drains": drains,
            "series": dict.fromkeys(("discharge", "water_table_depth", "rain"), source),
            "calibration": {"transient": {"fit": transient}} | (calibration or {}),
            **more,
        }
    )


def design_draws(plot, calibration, **scenario):
    """Those of a plot whose impermeable layer is known, without all that a report adds."""
    scenario, resampling = Scenario.model_validate(scenario), Resampling.seeded(0.9, 0)
    demand = find_demand(scenario, plot, {}, None, resampling)
    return soil_cases(scenario, demand, plot, calibration, resampling)["known"]
