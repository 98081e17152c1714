"""The plot's water balance by season, with seepage as its remainder (16.2, Eq. 16.8).

Evaporation and the root zone's storage are not measured, so they are drawn: from soils that hold
little or much, and crops that do or do not reach the water table.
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
GAUGE, CROP, WAVE = 0.05, 0.15, 0.35
# What a root zone holds [m], and a porosity where none was found, each with its relative error.
ROOT_STORE, ROOT_ERROR = 0.09, 0.7
POROSITY, POROSITY_ERROR = 0.05, 0.5
# A month counts with so many of its days measured, and a balance takes so many months.
FEWEST_DAYS, FEWEST_MONTHS = 26, 6
# The drains cannot answer a change in recharge with more than it, nor plausibly with far less.
MOST_ANSWER, LEAST_ANSWER = 1.25, 0.45
# A smaller remainder [m/d] is no reason for doubt.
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
    """Each day's evaporation and gain of the root zone; a column for each draw."""
    store = _drawn(ROOT_STORE, ROOT_ERROR, generator)
    out_of_reach, surplus = generator.random(DRAWS), supply - demand
    held = np.zeros((len(supply) + 1, DRAWS))
    for day, own in enumerate(surplus):
        held[day + 1] = np.minimum(np.maximum(held[day] + own, -store), 0)
    gain = np.diff(held, axis=0)
    return demand - out_of_reach * (gain - surplus).clip(0), gain


def _drawn(middle: float, error: float, generator: np.random.Generator) -> Floats:
    """Log-normal, with this mean and this relative error."""
    return middle * np.exp(error * generator.standard_normal(DRAWS) - error**2 / 2)


def _estimate(remainders: Floats, weights: Floats, confidence: float) -> Estimate:
    """From a row for each month: the draws' spread, with the chance in so few months."""
    shares, monthly = weights / weights.sum(), remainders.mean(axis=1)
    draws, count = shares @ remainders, 1 / np.sum(shares**2)
    scatter = shares @ (monthly - draws.mean()) ** 2 / max(count - 1, 1)
    error = np.sqrt(draws.var() + scatter)
    return symmetric(float(draws.mean()), float(error), student_t(confidence, max(count - 1, 4)))


def _check_closure(terms: _Terms, low_flow: float, on_wave: bool, confidence: float) -> Check:
    """A remainder is seepage only if it is steady: drains that it feeds do not fall below it, and
    they answer a change in recharge with neither more than it nor far less."""
    drained, remainder = terms.drained[:, 0], terms.remainder.mean(axis=0)
    wet, answer = drained > 0.05 * drained.max(), Estimate(np.nan, np.nan, -np.inf, np.inf)
    recharge = terms.remainder.mean(axis=1) + drained
    if wet.sum() >= FEWEST_MONTHS and np.ptp(recharge[wet]) > 0:
        answer = stats.linear(recharge[wet], drained[wet], confidence=confidence).slope
    beyond_doubt = abs(remainder.mean()) - 2 * remainder.std()
    if remainder.mean() < 0:
        failed = beyond_doubt > low_flow or answer.lower > MOST_ANSWER
        fault = "more is drained than the weather leaves, and not steadily as seepage would be"
    else:
        failed = beyond_doubt > LEAST_SEEPAGE and answer.upper < LEAST_ANSWER
        fault = "is missing, and the drains hardly answer the rain; it may have run off"
    amount = f"{1000 * abs(remainder.mean()):.2f} mm/d"
    check = judged(
        "Water balance",
        failed,
        f"The balance does not close: {amount} {fault}. Check the drained area and the meter.",
        "The balance shows no gross error in the drained area or the meter.",
        f"a remainder of {1000 * remainder.mean():.2f} mm/d",
        "what a steady seepage can be",
    )
    if failed and on_wave and remainder.mean() < 0 and answer.lower <= MOST_ANSWER:
        doubt = "But evaporation was not measured, and may be less than was assumed."
        return replace(check, verdict="note", message=f"{check.message} {doubt}")
    return check


def _daily_terms(
    days: Days, weather: Forcing, porosity: float, generator: np.random.Generator
) -> _Terms:
    rain, demand = (
        np.nan_to_num(days.placed(weather.edges[0], own))[:, None]
        for own in (weather.rain, weather.demand)
    )
    supply = rain * _drawn(1, GAUGE, generator)
    demand = demand * _drawn(1, WAVE if weather.on_wave else CROP, generator)
    evaporation, stored = _root_zone(supply, demand, generator)
    if (read := np.flatnonzero(np.isfinite(days.depth))).size > 1:
        fall = np.gradient(np.interp(np.arange(days.depth.size), read, days.depth[read]))
        stored = stored - fall[:, None] * _drawn(porosity, POROSITY_ERROR, generator)
    return _Terms(supply, evaporation, days.drained[:, None], stored)


def _season(name: str, terms: _Terms, chosen: Mask, confidence: float) -> SeasonBalance:
    supply, evaporation, drained, stored = (float(own[chosen].mean()) for own in terms)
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
    weather, found = forcing(records.series, plot, 1), known.adopted("drainable_porosity")
    daily = _daily_terms(days, weather, found.estimate if found else POROSITY, resampling.generator)
    sums = (np.add.reduceat(np.where(measured[:, None], own, 0), starts) for own in daily)
    terms = _Terms(*(own[whole] / counts[whole, None] for own in sums))

    seasons = (months[whole] + 1) % 12 // 3
    rows = tuple(
        _season(name, terms, seasons == number, confidence)
        for number, name in enumerate(SEASONS)
        if np.sum(seasons == number) > 1
    )
    # The months in which little evaporates show a steady seepage best.
    seepage = _estimate(terms.remainder, 1 / (terms.remainder.var(axis=1) + 1e-8), confidence)
    note = "What the water balance leaves, runoff included; mostly from the cool months."
    demand = daily.evaporation.mean(axis=1)
    cool = measured & (demand <= np.median(demand[measured]))
    return rows, Findings.of(
        Parameter.of("seepage", "water_balance", seepage, whole.sum(), not weather.on_wave, note),
        _check_closure(
            terms, float(np.quantile(days.drained[cool], 0.1)), weather.on_wave, confidence
        ),
    )
