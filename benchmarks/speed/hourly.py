"""Studies of simulated plots with hourly discharge, water table and rain."""

from pathlib import Path

import numpy as np

from benchmarks.speed import studies
from drainfit.simulation.boussinesq import Field
from drainfit.simulation.plots import SimulatedPlot, simulate_weather

UNITS = {"discharge": "m/d", "water_table_depth": "m", "rain": "m"}


def write_records(file: Path, hours: int) -> Path:
    generator = np.random.default_rng(0)
    weather = simulate_weather(generator, hours // 24 + 1)
    field = Field(20, 1.2, k_above=0.5, transmissivity=0.45, porosity=0.05)
    table = SimulatedPlot(field).records(weather, generator)
    table[list(UNITS)].iloc[:hours].round(6).to_csv(file)
    return file


def create(folder: Path, file: Path, count: int = 1) -> Path:
    """The plots are alike, and each does all its own work."""
    plot = {
        "drains": {"spacing": 20, "depth": 1.2, "radius": 0.05},
        "impermeable_depth": 3,
        "series": {
            name: {"file": str(file), "column": name, "unit": unit} for name, unit in UNITS.items()
        },
    }
    plots = {f"plot-{number}": plot for number in range(count)}
    return studies.create(folder, plots, {"discharge": 0.007, "water_table_depth": 0.5})


def require_full_work(folder: Path) -> None:
    studies.require_answers(folder)
    if "transient" not in (folder / "results/parameters.csv").read_text(encoding="utf-8"):
        raise RuntimeError("The transient model was not fitted, so the time would flatter.")
