"""The weather that drives the transient model, and notes on what had to be assumed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from drainfit.arrays import Floats, Mask
from drainfit.calibration.transient.supply import seasonal_means, water_supply
from drainfit.config.names import CLIMATE
from drainfit.config.plot import Plot
from drainfit.errors import listing
from drainfit.flow import evaporation
from drainfit.records.series import Series

# A day's readings must span this share of it, and gaps of so many days are bridged.
LEAST_COVER, BRIDGED_DAYS = 0.75, 3
# Readings this close together [d] show the day's extremes.
SHOWS_EXTREMES = 0.17
# The temperature [°C] that is assumed where none is known. It makes neither snow nor frost.
MILD = 10.0
WAVE = "a yearly wave"
MEASURED = "the measured series"
# A source of evaporation for a smaller share of the time is not mentioned.
NEGLIGIBLE = 0.02


@dataclass(frozen=True, eq=False)
class Climate:
    """The weather series other than rain, as daily values on `days` (counted from 1970)."""

    series: dict[str, Series]
    plot: Plot
    days: Floats

    def _daily(self, name: str, how: str = "mean") -> Floats:
        """Aggregate a series by day, bridging short gaps; NaN on days without enough readings."""
        unknown, series = np.full(self.days.size, np.nan), self.series.get(name)
        if series is None or series.good.sum() < 2:
            return unknown
        # Imported here, since most designs need no weather but the rain.
        import pandas as pd

        good = series.take(series.good)
        by_day = pd.Series(good.values).groupby(np.floor(good.days))
        daily = by_day.agg(how)[by_day.size() * series.step >= LEAST_COVER]
        if daily.empty:
            return unknown
        days = daily.index.to_numpy()
        gaps = np.diff(np.r_[-np.inf, days, np.inf])[np.searchsorted(days, self.days)]
        near = (gaps <= max(BRIDGED_DAYS + 1, 1.5 * series.step)) | np.isin(self.days, days)
        return np.where(near, np.interp(self.days, days, daily.to_numpy()), np.nan)

    @cached_property
    def _extremes(self) -> tuple[Floats, Floats]:
        low, high = self._daily("temperature_min", "min"), self._daily("temperature_max", "max")
        if "temperature" in self.series and self.series["temperature"].step <= SHOWS_EXTREMES:
            low = np.where(np.isnan(low), self._daily("temperature", "min"), low)
            high = np.where(np.isnan(high), self._daily("temperature", "max"), high)
        return low, high

    @cached_property
    def _mean(self) -> Floats:
        mean = self._daily("temperature")
        return np.where(np.isnan(mean), np.mean(self._extremes, axis=0), mean)

    @property
    def temperature(self) -> Floats:
        """The daily mean temperature [°C], with the season's mean in its gaps."""
        known = np.isfinite(self._mean)
        return np.where(known, self._mean, seasonal_means(self._mean, known, self.days, MILD))

    def evaporations(self) -> dict[str, Floats]:
        """Return evaporation [m/d] by each formula, the best first; NaN where it lacks input."""
        latitude, elevation = self.plot.latitude, self.plot.elevation
        day, radiation = self.days % 365.25 + 1, self._daily("radiation").clip(0)
        makkink = {"Makkink": evaporation.makkink(self._mean, radiation, elevation)}
        if latitude is None:
            hemisphere = self.plot.calibration.transient.hemisphere
            wave = evaporation.temperate(day, hemisphere == "north")
            return makkink | {f"{WAVE} for the {hemisphere}ern hemisphere": wave}
        low, high = (np.where(np.isnan(series), self._mean, series) for series in self._extremes)
        air = self._daily("wind"), self._daily("humidity")
        return {
            "Penman-Monteith": evaporation.penman_monteith(
                (low, high), radiation, *air, day, latitude, elevation
            ),
            **makkink,
            "Hargreaves": evaporation.hargreaves(self._extremes, day, latitude),
            f"{WAVE} for latitude {latitude:g}°": evaporation.at_latitude(day, latitude),
        }

    @property
    def advice(self) -> str:
        """A sentence that asks for the latitude, if that would allow a better formula."""
        given = self.series.keys() & CLIMATE.keys()
        wanted = {"wind", "humidity"} <= given if "radiation" in given else bool(given)
        lacking = wanted and self.plot.latitude is None
        return " Give the plot its `latitude` for a better estimate." if lacking else ""


@dataclass(frozen=True, eq=False)
class Forcing:
    """Rain and reference evaporation (`demand`) [m] between `edges`, in days since 1970."""

    edges: Floats
    rain: Floats
    demand: Floats
    # The day's mean [°C].
    temperature: Floats
    # Where rain was measured and not assumed.
    known: Mask
    assumptions: tuple[str, ...]
    # Whether a yearly wave stands in for most of the evaporation.
    on_wave: bool

    @property
    def step(self) -> float:
        return 1 / self.per_day

    @property
    def per_day(self) -> int:
        return round(1 / (self.edges[1] - self.edges[0]))

    @property
    def middles(self) -> Floats:
        return self.edges[:-1] + self.step / 2

    @property
    def dates(self) -> np.ndarray:
        """The calendar days."""
        return np.round(self.edges[: -1 : self.per_day]).astype("datetime64[D]")

    def daily(self, values: np.ndarray) -> Floats:
        """The mean of each day."""
        return values.reshape(-1, self.per_day).mean(axis=1)


def _demand(climate: Climate, edges: Floats) -> tuple[Floats, dict[str, float]]:
    """Return each step's evaporation [m] from its best source, and each source's share of time."""
    demand, unfilled = np.zeros(edges.size - 1), np.ones(edges.size - 1)
    if "evaporation" in climate.series:
        demand, covered = climate.series["evaporation"].totals_between(edges)
        unfilled -= covered.clip(0, 1)
    shares, per_day = {MEASURED: 1 - float(unfilled.mean())}, demand.size // climate.days.size
    for name, daily in climate.evaporations().items():
        values = np.repeat(daily / per_day, per_day)
        taken = unfilled * np.isfinite(values)
        demand, unfilled = demand + taken * np.nan_to_num(values), unfilled - taken
        shares[name] = float(taken.mean())
    return demand.clip(0), {name: share for name, share in shares.items() if share > NEGLIGIBLE}


def _described(shares: dict[str, float]) -> str:
    if len(shares) > 1:
        parts = [f"{name} ({share:.0%} of the time)" for name, share in shares.items()]
        return f"Evaporation comes from {listing(parts)}, times a fitted factor."
    (name,) = shares
    lead = "No evaporation was measured, so it comes from"
    return "" if name == MEASURED else f"{lead} {name}, times a fitted factor."


def forcing(series: dict[str, Series], plot: Plot, finest_per_day: int) -> Forcing:
    """Return the weather over the whole rain record, in at most `finest_per_day` steps a day."""
    edges, supply, known, assumptions = water_supply(series, finest_per_day)
    climate = Climate(series, plot, np.arange(round(edges[0]), round(edges[-1]), dtype=float))
    demand, shares = _demand(climate, edges)
    if source := _described(shares):
        assumptions.append(source + climate.advice)
    temperature = np.repeat(climate.temperature, supply.size // climate.days.size)
    on_wave = sum(share for name, share in shares.items() if name.startswith(WAVE)) > 0.5
    return Forcing(edges, supply, demand, temperature, known, tuple(assumptions), on_wave)
