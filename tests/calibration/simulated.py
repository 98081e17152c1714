"""A simulated plot with a known soil, and its calibration."""

import numpy as np

import drainfit
from benchmarks.simulated import as_plot, as_records, daily
from drainfit.calibration.calibrate import calibrate
from drainfit.simulation.boussinesq import Field
from drainfit.simulation.plots import SimulatedPlot, simulate_weather

FIELD = Field(20, 1.2, 0.0, 0.8, 0.05)

ALPHA = np.pi**2 * 0.8 / (0.05 * 400)


def simulate(field=FIELD, days=730, seed=1, outlets=None, **keys):
    generator = np.random.default_rng(seed)
    return SimulatedPlot(field, **keys).records(
        simulate_weather(generator, days, 1.1), generator, outlets
    )


def fit(table, field=FIELD, level="design", sampling="hourly", names=("rain",), **keys):
    return calibrate(as_records(table, sampling, names), as_plot(field, level, **keys), 0.9, 0)


def daily_plot(table, spacing=20, level=None, **calibration):
    """From daily means, as a user would calibrate it, with a design that gives the true spacing."""
    days = daily(table[["discharge", "water_table_depth"]]).assign(rain=daily(table.rain, "sum"))
    return drainfit.calibrate(
        days,
        units={"discharge": "m/d", "water_table_depth": "m", "rain": "m"},
        drains={"spacing": spacing, "depth": 1.2, "radius": 0.05, "level": level},
        impermeable_depth=3,
        calibration={"transient": {"fit": False}} | calibration,
        design={"own": {"head": 0.4, "discharge": 8 * 0.8 * 0.4 / 20**2}},
    )


def said(plot, check):
    """The verdict and the message of a check."""
    return tuple(plot.checks.set_index("check").loc[check, ["verdict", "message"]])
