"""Write the simulated pilot area: python generate.py [FOLDER]

Nothing here was measured. truth.csv has the values that the records were made from.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from drainfit.flow.hooghoudt import equivalent_depth
from drainfit.simulation.boussinesq import Field
from drainfit.simulation.plots import SimulatedPlot, simulate_weather

DEPTH, BASE, RADIUS = 1.2, 3.0, 0.05
# Spacing, Ka, Kb, drainable porosity, capacity, and how much too deep the well reads.
PLOTS = {
    "simulated-A": (15, 0.45, 0.25, 0.05, np.inf, 0.0),
    "simulated-B": (25, 0.70, 0.40, 0.06, np.inf, 0.0),
    "simulated-C": (15, 0.60, 0.35, 0.05, 0.012, 0.12),
}


def main(folder: Path) -> None:
    generator = np.random.default_rng(7)
    weather = simulate_weather(generator, 730, yearly_rain=1.0, start="2022-01-01")
    flows, depths, truth = {}, {}, []
    for name, (spacing, k_above, k_below, porosity, capacity, offset) in PLOTS.items():
        kd = k_below * float(equivalent_depth(spacing, BASE - DEPTH, RADIUS))
        field = Field(spacing, DEPTH, k_above, kd, porosity, capacity=capacity)
        records = SimulatedPlot(field, well_offset=offset).records(weather, generator).iloc[2::3]
        flows[f"{name} (mm/d)"] = (1000 * records.discharge).round(2)
        depths[f"{name} (cm)"] = (100 * records.water_table_depth).round(1)
        truth.append((name, k_above, k_below, round(kd, 4), porosity, DEPTH + offset, capacity))
    hourly = pd.DataFrame(
        {"rain (mm)": weather.rain, "evaporation (mm)": weather.evaporation}, weather.time
    )
    daily = (1000 * hourly).shift(-1, freq="min").resample("D").sum().round(1)
    daily.to_csv(folder / "weather.csv", index_label="date", lineterminator="\n")
    for name, columns in (("discharge", flows), ("wells", depths)):
        pd.DataFrame(columns).to_csv(
            folder / f"{name}.csv", date_format="%Y-%m-%d %H:%M", lineterminator="\n"
        )
    names = [
        "plot",
        "k_above",
        "k_below",
        "transmissivity",
        "drainable_porosity",
        "drain_level",
        "capacity",
    ]
    pd.DataFrame(truth, columns=names).replace(np.inf, np.nan).to_csv(
        folder / "truth.csv", index=False, lineterminator="\n"
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
