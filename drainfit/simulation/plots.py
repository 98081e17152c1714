"""A simulated plot: a field, its weather and its sensors, as a table of hourly records."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from drainfit.simulation.boussinesq import Field, simulate
from drainfit.simulation.sensors import Sensor
from drainfit.simulation.weather import Weather, recharge

WELL = Sensor(noise=0.004, drift=0.007, resolution=0.001, gaps=0.02)
METER = Sensor(relative_noise=0.04, resolution=1e-5, gaps=0.02)


@dataclass(frozen=True)
class SimulatedPlot:
    """`seepage` [m/d] is upward if positive, and `well_offset` [m] makes the well read deeper."""

    field: Field
    root_store: float = 0.03
    share_from_water_table: float = 0.5
    seepage: float = 0.0
    well: Sensor = WELL
    meter: Sensor = METER
    well_offset: float = 0.0

    def records(
        self,
        weather: Weather,
        generator: np.random.Generator,
        outlet_depths: np.ndarray | None = None,
    ) -> pd.DataFrame:
        """Readings in m, m/d and m an hour, beside the true depth and discharge."""
        supply = recharge(weather, self.root_store, self.share_from_water_table) + self.seepage
        drain_depth = self.field.drain_depth
        outlets = None if outlet_depths is None else drain_depth - outlet_depths
        truth = simulate(self.field, supply, 1 / 24, 0.2, outlets)
        depth = drain_depth - truth.head
        return pd.DataFrame(
            {
                "discharge": np.maximum(self.meter.record(truth.discharge, generator), 0),
                "water_table_depth": self.well.record(depth + self.well_offset, generator),
                "entrance_head": self.well.record(truth.entrance_head, generator),
                "rain": weather.rain,
                "evaporation": weather.evaporation,
                "true_depth": depth,
                "true_discharge": truth.discharge,
            },
            index=weather.time.rename("time"),
        )
