"""A simulated plot: a field, its weather and its sensors, as a table of hourly records."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from drainfit.arrays import Floats
from drainfit.simulation.boussinesq import Field, simulate


@dataclass(frozen=True)
class Weather:
    """Totals [m] of the hour that ends at each time."""

    time: pd.DatetimeIndex
    rain: Floats
    evaporation: Floats


def simulate_weather(
    generator: np.random.Generator,
    days: int,
    yearly_rain: float = 0.9,
    storm_interval: float = 5.0,
    mean_evaporation: float = 0.0015,
    start: str = "2021-01-01",
) -> Weather:
    """Storms that arrive at random, and evaporation with a yearly and a daily wave."""
    hours = days * 24
    time = pd.date_range(pd.Timestamp(start) + pd.Timedelta(hours=1), periods=hours, freq="h")
    rain = np.zeros(hours + 200)
    for onset in generator.integers(0, hours, generator.poisson(days / storm_interval)):
        duration = int(min(1 + generator.exponential(7), 72))
        depth = generator.gamma(0.9, yearly_rain / 365 * storm_interval / 0.9)
        rain[onset : onset + duration] += depth * generator.dirichlet(np.ones(duration))
    season = 1 - 0.9 * np.cos(2 * np.pi * (time.day_of_year.to_numpy() - 10) / 365)
    daylight = np.maximum(np.sin((time.hour.to_numpy() - 6) / 12 * np.pi), 0)
    cloud = np.repeat(generator.uniform(0.6, 1.4, days), 24)
    evaporation = mean_evaporation * season * cloud * daylight / daylight.mean() / 24
    return Weather(time, rain[:hours], evaporation)


def recharge(weather: Weather, root_store: float, share_from_water_table: float) -> Floats:
    """Return the hourly recharge [m/d] under a root zone that holds `root_store` [m].

    The water table supplies its share of the evaporation that an empty root zone leaves unmet.
    """
    deficit, rates = 0.0, []
    for surplus in (weather.rain - weather.evaporation).tolist():
        deficit -= surplus
        rates.append(max(-deficit, 0) - share_from_water_table * max(deficit - root_store, 0))
        deficit = min(max(deficit, 0), root_store)
    return 24 * np.array(rates)


@dataclass(frozen=True)
class Sensor:
    """Errors in the series' unit, except `relative_noise`; `gaps` is the share of time lost."""

    noise: float = 0.0
    relative_noise: float = 0.0
    drift: float = 0.0
    resolution: float = 0.0
    gaps: float = 0.0
    # The correlation time of the drift.
    drift_hours: float = 2000.0

    def record(self, truth: Floats, generator: np.random.Generator) -> Floats:
        """Hourly readings, with NaN in the gaps."""
        size, memory = truth.size, np.exp(-1 / self.drift_hours)
        shocks = generator.standard_normal(size) * np.sqrt(1 - memory**2)
        shocks[0] = generator.standard_normal()
        values = truth * (1 + self.relative_noise * generator.standard_normal(size))
        values += self.noise * generator.standard_normal(size)
        values += self.drift * lfilter([1], [1, -memory], shocks)
        if self.resolution:
            values = np.round(values / self.resolution) * self.resolution
        for start in generator.integers(0, size, generator.poisson(self.gaps * size / 100)):
            values[start : start + int(generator.exponential(100))] = np.nan
        return values


WELL = Sensor(noise=0.004, drift=0.007, resolution=0.001, gaps=0.02)
METER = Sensor(relative_noise=0.04, resolution=1e-5, gaps=0.02)


@dataclass(frozen=True)
class SimulatedPlot:
    """A field with sensors. `seepage` [m/d] is upward; `well_offset` [m] adds to the depth read."""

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
