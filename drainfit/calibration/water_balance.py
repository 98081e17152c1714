"""The plot's water balance by season, with seepage as its remainder (16.2, Eq. 16.8).

Evaporation and the root zone's storage are not measured, so they are drawn at random. The draws
differ in how much the root zone holds, and in how much of a shortage the water table supplies.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from drainfit import stats
from drainfit.arrays import Floats, Mask
from drainfit.calibration.periods import SEASONS
from drainfit.calibration.regime import Days
from drainfit.calibration.transient.forcing import Forcing, forcing
from drainfit.config.plot import Plot
from drainfit.findings import Check, Findings, Parameter, judged
from drainfit.records.result import Records
from drainfit.stats import Estimate
from drainfit.stats.resampling import Resampling
from drainfit.stats.sample import student_t, symmetric

DRAWS = 100
# Relative errors: of a rain gauge, of a crop's evaporation, and of a yearly wave in its place.
GAUGE_ERROR, CROP_ERROR, WAVE_ERROR = 0.05, 0.15, 0.35
# What a root zone holds [m], and a porosity where none is adopted, each with its relative error.
ROOT_STORE, ROOT_ERROR = 0.09, 0.7
POROSITY, POROSITY_ERROR = 0.05, 0.5
# A month counts with so many of its days measured, and a balance takes so many months.
FEWEST_DAYS, FEWEST_MONTHS = 26, 6
# The plausible slopes of monthly drainage against monthly recharge.
HIGHEST_SLOPE, LOWEST_SLOPE = 1.25, 0.45
# A smaller remainder [m/d] never fails the check.
LEAST_SEEPAGE = 0.0003


@dataclass(frozen=True)
class SeasonBalance:
    """Mean rates [m/d]. The remainder is natural drainage and runoff; negative, upward seepage."""

    season: str
    months: int
    supply: float
    evaporation: float
    drained: float
    stored: float
    remainder: Estimate


class _Terms(NamedTuple):
    """Rates [m/d], with a row for each day or month and a column for each draw."""

    supply: Floats
    evaporation: Floats
    drained: Floats
    stored: Floats

    @property
    def remainder(self) -> Floats:
        return self.supply - self.evaporation - self.drained - self.stored


def _root_zone(
    supply: Floats, demand: Floats, generator: np.random.Generator
) -> tuple[Floats, Floats]:
    """Return each day's evaporation and gain of the root zone [m], with a column for each draw."""
    store = _drawn(ROOT_STORE, ROOT_ERROR, generator)
    unmet_share, surplus = generator.random(DRAWS), supply - demand
    held = np.zeros((len(supply) + 1, DRAWS))
    for day, day_surplus in enumerate(surplus):
        held[day + 1] = np.minimum(np.maximum(held[day] + day_surplus, -store), 0)
    gain = np.diff(held, axis=0)
    return demand - unmet_share * (gain - surplus).clip(0), gain


def _drawn(mean: float, error: float, generator: np.random.Generator) -> Floats:
    """Return log-normal draws with this mean, and `error` as the standard deviation of the log."""
    return mean * np.exp(error * generator.standard_normal(DRAWS) - error**2 / 2)


def _estimate(remainders: Floats, weights: Floats, confidence: float) -> Estimate:
    """Average the months (rows), with an interval from the draws and the months' variation."""
    shares, monthly = weights / weights.sum(), remainders.mean(axis=1)
    draws, count = shares @ remainders, 1 / np.sum(shares**2)
    sampling_variance = shares @ (monthly - draws.mean()) ** 2 / max(count - 1, 1)
    error = np.sqrt(draws.var() + sampling_variance)
    return symmetric(float(draws.mean()), float(error), student_t(confidence, max(count - 1, 4)))


def _check_closure(terms: _Terms, low_flow: float, on_wave: bool, confidence: float) -> Check:
    """Check that the remainder can be a steady seepage, by the low flow and the drains' slope."""
    drained, remainder = terms.drained[:, 0], terms.remainder.mean(axis=0)
    wet, slope = drained > 0.05 * drained.max(), Estimate(np.nan, np.nan, -np.inf, np.inf)
    recharge = terms.remainder.mean(axis=1) + drained
    if wet.sum() >= FEWEST_MONTHS and np.ptp(recharge[wet]) > 0:
        slope = stats.linear(recharge[wet], drained[wet], confidence=confidence).slope
    least_remainder = abs(remainder.mean()) - 2 * remainder.std()
    if remainder.mean() < 0:
        failed = least_remainder > low_flow or slope.lower > HIGHEST_SLOPE
        fault = "more is drained than the weather leaves, and not steadily as seepage would be"
    else:
        failed = least_remainder > LEAST_SEEPAGE and slope.upper < LOWEST_SLOPE
        fault = "is missing, and the drains hardly respond to the rain; it may have run off"
    amount = f"{1000 * abs(remainder.mean()):.2f} mm/d"
    check = judged(
        "Water balance",
        failed,
        f"The balance does not close: {amount} {fault}. Check the drained area and the meter.",
        "The balance shows no gross error in the drained area or the meter.",
        f"a remainder of {1000 * remainder.mean():.2f} mm/d",
        "a remainder that a steady seepage can explain",
    )
    if failed and on_wave and remainder.mean() < 0 and slope.lower <= HIGHEST_SLOPE:
        caveat = "But evaporation was not measured, and may be less than was assumed."
        return replace(check, verdict="note", message=f"{check.message} {caveat}")
    return check


def _daily_terms(
    days: Days, weather: Forcing, porosity: float, generator: np.random.Generator
) -> _Terms:
    rain, demand = (
        np.nan_to_num(days.placed(weather.edges[0], totals))[:, None]
        for totals in (weather.rain, weather.demand)
    )
    supply = rain * _drawn(1, GAUGE_ERROR, generator)
    demand = demand * _drawn(1, WAVE_ERROR if weather.on_wave else CROP_ERROR, generator)
    evaporation, stored = _root_zone(supply, demand, generator)
    if (read := np.flatnonzero(np.isfinite(days.depth))).size > 1:
        fall = np.gradient(np.interp(np.arange(days.depth.size), read, days.depth[read]))
        stored = stored - fall[:, None] * _drawn(porosity, POROSITY_ERROR, generator)
    return _Terms(supply, evaporation, days.drained[:, None], stored)


def _season(name: str, terms: _Terms, chosen: Mask, confidence: float) -> SeasonBalance:
    supply, evaporation, drained, stored = (float(term[chosen].mean()) for term in terms)
    remainder = _estimate(terms.remainder[chosen], np.ones(chosen.sum()), confidence)
    return SeasonBalance(name, int(chosen.sum()), supply, evaporation, drained, stored, remainder)


def water_balance(
    days: Days | None, records: Records, plot: Plot, known: Findings, resampling: Resampling
) -> tuple[tuple[SeasonBalance, ...], Findings]:
    if days is None:
        return (), Findings()
    measured, confidence = days.balanced, resampling.confidence
    months, starts = np.unique(days.months, return_index=True)
    counts = np.add.reduceat(measured.astype(int), starts)
    if (whole := counts >= FEWEST_DAYS).sum() < FEWEST_MONTHS:
        return (), Findings()
    weather, adopted = forcing(records.series, plot, 1), known.adopted("drainable_porosity")
    porosity = adopted.estimate if adopted else POROSITY
    daily = _daily_terms(days, weather, porosity, resampling.generator)
    sums = (np.add.reduceat(np.where(measured[:, None], term, 0), starts) for term in daily)
    terms = _Terms(*(term[whole] / counts[whole, None] for term in sums))

    seasons = (months[whole] + 1) % 12 // 3
    rows = tuple(
        _season(name, terms, seasons == number, confidence)
        for number, name in enumerate(SEASONS)
        if np.sum(seasons == number) > 1
    )
    # The months in which little evaporates show a steady seepage best.
    seepage = _estimate(terms.remainder, 1 / (terms.remainder.var(axis=1) + 1e-8), confidence)
    note = "The remainder of the water balance, with runoff; mostly from the cool months."
    demand = daily.evaporation.mean(axis=1)
    cool = measured & (demand <= np.median(demand[measured]))
    low_flow = float(np.quantile(days.drained[cool], 0.1))
    closure = _check_closure(terms, low_flow, weather.on_wave, confidence)
    is_adopted = closure.verdict == "pass" and not weather.on_wave
    row = Parameter.of("seepage", "water_balance", seepage, whole.sum(), is_adopted, note)
    return rows, Findings.of(row, closure)
