"""Plots simulated with two-dimensional unsaturated flow, on soils drawn at random.

The solver, richards.py, shares no equation with drainfit and is not shipped with it.
"""

import importlib
import pickle
import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from drainfit.simulation.plots import Sensor, simulate_weather

# Residual and saturated water content, α [1/m] and n of Carsel and Parrish (1988), with the range
# of conductivities [m/d] drawn for each.
TEXTURES = {
    "sand": ((0.045, 0.43, 14.5, 2.68), (0.5, 2.0)),
    "loamy sand": ((0.057, 0.41, 12.4, 2.28), (0.4, 1.5)),
    "sandy loam": ((0.065, 0.41, 7.5, 1.89), (0.25, 1.0)),
    "loam": ((0.078, 0.43, 3.6, 1.56), (0.15, 0.6)),
    "silt loam": ((0.067, 0.45, 2.0, 1.41), (0.12, 0.5)),
    "clay loam": ((0.095, 0.41, 1.9, 1.31), (0.08, 0.3)),
}
KINDS = (*["homogeneous"] * 3, "topsoil", "decreasing", "anisotropic", "aquifer", "seepage")
# Discharge [m/d], depth of the water table [m], and how much shallower the drains lie [m].
DESIGNS = {"same depth": (0.007, 0.5, 0.0), "shallower": (0.005, 0.4, 0.25)}
DAYS, WARM_UP = 335, 30
CACHE = Path(tempfile.gettempdir()) / "drainfit-unsaturated"
# As in the solver's own plots. The meter's errors are of the logarithm of the flow.
WELL = Sensor(noise=0.004, drift=0.01, resolution=0.001, gaps=0.02, drift_hours=700)
METER = Sensor(noise=0.04, drift=0.08, gaps=0.02, drift_hours=170)


@dataclass(frozen=True)
class UnsaturatedPlot:
    """`records` has mm/d, m and mm. `conductivity` is None unless the soil is uniform."""

    name: str
    kind: str
    spacing: float
    drain_depth: float
    impermeable_depth: float
    conductivity: float | None
    porosity: float
    true_spacings: dict[str, float]
    records: pd.DataFrame

    @property
    def named_records(self):
        names = {"flow": "discharge", "wtd": "water_table_depth", "pet": "evaporation"}
        return self.records.rename(columns=names)

    @property
    def keys(self):
        """What a config would say of it."""
        drains = {"spacing": self.spacing, "depth": self.drain_depth, "radius": 0.05}
        return {"drains": drains, "impermeable_depth": self.impermeable_depth}


def given_plots(folder):
    """The plots that come with the solver."""
    return [
        UnsaturatedPlot(
            row.name,
            row.kind,
            row.spacing,
            row.drain_depth,
            row.impermeable_depth,
            float(row.layer_kh) if row.kind == "homogeneous" else None,
            row.drainable_porosity,
            dict(zip(DESIGNS, (row.true_spacing, row.true_spacing_shallower), strict=True)),
            pd.read_csv(folder / f"{row.name}.csv.gz", index_col="time", parse_dates=True),
        )
        for row in pd.read_csv(folder / "truth.csv").itertuples()
    ]


def drawn_soil(richards, kind, generator):
    def between(low, high):
        return float(np.exp(generator.uniform(np.log(low), np.log(high))))

    names = list(TEXTURES)[0 if kind == "homogeneous" else 2 :]
    shape, conductivities = TEXTURES[generator.choice(names)]
    k, depth = between(*conductivities), round(generator.uniform(1.0, 1.3), 2)
    base, seepage = round(depth + between(0.3 if kind == "homogeneous" else 0.8, 4), 2), 0.0
    layers = [(base, k, k)]
    if kind == "topsoil":
        layers.insert(0, (generator.uniform(0.25, 0.65), *[k * between(3, 10)] * 2))
    elif kind == "decreasing":
        step, bottoms = between(1.3, 2), (0.4, 0.7, 1.0, 1.5, base)
        layers = [(bottom, *[k * step ** (2 - n)] * 2) for n, bottom in enumerate(bottoms)]
    elif kind == "anisotropic":
        layers = [(base, k, max(k / between(2, 10), 0.03))]
    elif kind == "aquifer":
        top = depth + generator.uniform(0.1, 1.0)
        base = round(top + generator.uniform(1.5, 3), 2)
        layers = [(top, k / 2, k / 2), (base, *[k / 2 * between(4, 10)] * 2)]
    elif kind == "seepage":
        seepage = generator.uniform(-0.001, 0.001)
    texture = richards.Texture(*shape)
    return richards.Soil(tuple(richards.Layer(*layer, texture) for layer in layers), depth, seepage)


def _simulated(richards, seed):
    generator, kind = np.random.default_rng(seed), KINDS[seed % len(KINDS)]
    soil = drawn_soil(richards, kind, generator)
    truths = {
        name: richards.true_spacing(
            replace(soil, drain_depth=soil.drain_depth - raised), discharge, depth
        )
        for name, (discharge, depth, raised) in DESIGNS.items()
    }
    spacing = round(truths["same depth"] * generator.uniform(0.85, 1.35))
    weather = simulate_weather(
        generator,
        DAYS + WARM_UP,
        yearly_rain=generator.uniform(0.9, 1.8),
        storm_interval=generator.uniform(2.5, 5),
        start="2020-09-01",
    )
    rain, evaporation = 1000 * weather.rain, 1000 * weather.evaporation
    run = richards.simulate(soil, spacing, rain, evaporation)
    columns = {
        "flow": run.discharge * np.exp(METER.record(0 * run.discharge, generator)),
        "wtd": WELL.record(run.water_table_depth, generator),
        "rain": rain,
        "pet": evaporation,
    }
    return UnsaturatedPlot(
        str(seed),
        kind,
        spacing,
        soil.drain_depth,
        soil.layers[-1].bottom,
        soil.layers[0].kh if kind == "homogeneous" else None,
        soil.drainable_porosity(0.4, 0.9),
        truths,
        pd.DataFrame(columns, weather.time.rename("time")).iloc[24 * WARM_UP :],
    )


def kept(file, simulate, folder, seed):
    """Simulating takes seconds, so each plot is kept in a file."""
    if not file.exists():
        file.parent.mkdir(exist_ok=True)
        sys.path.append(str(folder))
        file.write_bytes(pickle.dumps(simulate(importlib.import_module("richards"), seed)))
    return pickle.loads(file.read_bytes())


def drawn_plot(folder, seed, cache):
    return kept(cache / f"{seed}.pickle", _simulated, folder, seed)
