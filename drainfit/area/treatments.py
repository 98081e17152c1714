"""What a treatment did to drainage and the water table, on the days that its plots share."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from drainfit.area.groups import Members, dividing_factors
from drainfit.area.summary import Daily
from drainfit.arrays import Floats
from drainfit.stats.sample import student_t

FEWEST_DAYS, MOST_LEVELS = 30, 8
# The others are set against a level with such a name, or else against the first.
_USUAL = {"free", "fd", "control", "conventional", "reference"}
_UNITS = {
    "drained": "%",
    "mean_depth": "m",
    "days_above": "d/year",
    "sum_of_exceedances": "m·d/year",
}
YEAR = 365.25


@dataclass(frozen=True)
class Effect:
    """One row of treatments.csv: how much more a level has than the reference."""

    site: str
    factor: str
    level: str
    reference: str
    index: str
    difference: float
    lower: float | None
    upper: float | None
    unit: str
    plots: int
    days: int

    @property
    def treatment(self) -> tuple[str, str, str]:
        return self.site, self.factor, self.level


def _on_shared_days(plots: list[Daily], series: str) -> Floats:
    """A row for each plot."""
    first = max(own.first for own in plots)
    rows = [np.array(getattr(own, series)[first - own.first :], dtype=float) for own in plots]
    table = np.array([own[: min(map(len, rows))] for own in rows])
    return table[:, np.isfinite(table).all(axis=0)]


def _plot_means(table: Floats, index: str, wet_depth: float) -> Floats:
    if index == "days_above":
        return np.asarray(YEAR * np.mean(table < wet_depth, axis=1))
    if index == "sum_of_exceedances":
        return np.asarray(YEAR * (wet_depth - table).clip(0).mean(axis=1))
    return np.asarray(table.mean(axis=1))


def _difference(treated: Floats, usual: Floats, confidence: float) -> Floats:
    """With Student's limits, each plot one replicate; NaN for those without any."""
    freedom = treated.size + usual.size - 2
    variance = sum(own.var() * own.size for own in (treated, usual)) / max(freedom, 1)
    error = np.sqrt(variance * (1 / treated.size + 1 / usual.size))
    reach = student_t(confidence, freedom) * error if freedom else np.nan
    return np.asarray(treated.mean() - usual.mean() + np.array([0, -reach, reach]))


def _effect(
    treated: list[Daily], usual: list[Daily], index: str, wet_depth: float, confidence: float
) -> tuple[float, float | None, float | None, str, int, int] | None:
    """Drainage differs by a factor, and the rest by an amount."""
    series = "drained" if index == "drained" else "depth"
    treated, usual = (
        [own for own in plots if any(day is not None for day in getattr(own, series))]
        for plots in (treated, usual)
    )
    if not (treated and usual):
        return None
    if (table := _on_shared_days(treated + usual, series)).shape[1] < FEWEST_DAYS:
        return None
    means, by_factors = _plot_means(table, index, wet_depth), index == "drained"
    if not means.any() or (by_factors and means.min() <= 0):
        return None
    means = np.log(means) if by_factors else means
    found = _difference(means[: len(treated)], means[len(treated) :], confidence)
    value, *limits = (100 * np.expm1(found) if by_factors else found).tolist()
    lower, upper = (own if np.isfinite(own) else None for own in limits)
    return value, lower, upper, _UNITS[index], means.size, table.shape[1]


def _is_usual(level: str) -> bool:
    return not _USUAL.isdisjoint(level.lower().replace(",", " ").split())


def compare_treatments(site: str, members: Members, confidence: float) -> list[Effect]:
    """By the factors that the config names, or else by those that the drains show."""
    factors, effects = dividing_factors(members), []
    named = {"group", *(name for plot, _ in members for name in plot.factors)}
    wet_depth = members[0][0].calibration.wet_depth
    for factor in [own for own in factors if named & set(own.split(" = "))] or factors:
        levels: dict[str, list[Daily]] = {}
        for level, (_, summary) in zip(factors[factor], members, strict=True):
            if level and summary.daily:
                levels.setdefault(level, []).append(summary.daily)
        if not 2 <= len(levels) <= MOST_LEVELS:
            continue
        usual = max(levels, key=_is_usual)
        for level, index in product((own for own in levels if own != usual), _UNITS):
            if found := _effect(levels[level], levels[usual], index, wet_depth, confidence):
                effects.append(Effect(site, factor, level, usual, index, *found))
    return effects
