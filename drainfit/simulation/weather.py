"""Simulated hourly weather, and the recharge that it gives under a root zone."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from drainfit.arrays import Floats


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
    """Percolation from a root zone that holds `root_store` [m], less the water table's share of
    the evaporation that an empty root zone leaves unmet [m/d]."""
    deficit, rates = 0.0, []
    for surplus in (weather.rain - weather.evaporation).tolist():
        deficit -= surplus
        rates.append(max(-deficit, 0) - share_from_water_table * max(deficit - root_store, 0))
        deficit = min(max(deficit, 0), root_store)
    return 24 * np.array(rates)
