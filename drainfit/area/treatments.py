"""What a treatment did to drainage and the water table, on the days that its plots share."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from drainfit.area.groups import Members, dividing_factors
from drainfit.area.summary import Daily
from drainfit.arrays import Floats
from drainfit.stats.sample import student_t

FEWEST_DAYS, MOST_LEVELS = 30, 8
# The reference is the level with such a name, or else the first level.
_REFERENCE_NAMES = {"free", "fd", "control", "conventional", "reference"}
_UNITS = {
    "drained": "%",
    "mean_depth": "m",
    "days_above": "d/year",
    "sum_of_exceedances": "m·d/year",
}
YEAR = 365.25


@dataclass(frozen=True)
class Effect:
    """One row of treatments.csv. `difference` is the level minus the reference."""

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
    """Return a series on the days on which all plots have it, with one row for each plot."""
    first = max(plot.first for plot in plots)
    rows = [np.array(getattr(plot, series)[first - plot.first :], dtype=float) for plot in plots]
    table = np.array([row[: min(map(len, rows))] for row in rows])
    return table[:, np.isfinite(table).all(axis=0)]


def _plot_means(table: Floats, index: str, wet_depth: float) -> Floats:
    if index == "days_above":
        return np.asarray(YEAR * np.mean(table < wet_depth, axis=1))
    if index == "sum_of_exceedances":
        return np.asarray(YEAR * (wet_depth - table).clip(0).mean(axis=1))
    return np.asarray(table.mean(axis=1))


def _difference(treated: Floats, reference: Floats, confidence: float) -> Floats:
    """Return the difference of the means and Student's interval, NaN without replicates."""
    df = treated.size + reference.size - 2
    variance = sum(sample.var() * sample.size for sample in (treated, reference)) / max(df, 1)
    error = np.sqrt(variance * (1 / treated.size + 1 / reference.size))
    half_width = student_t(confidence, df) * error if df else np.nan
    return np.asarray(treated.mean() - reference.mean() + np.array([0, -half_width, half_width]))


def _effect(
    treated: list[Daily], reference: list[Daily], index: str, wet_depth: float, confidence: float
) -> tuple[float, float | None, float | None, str, int, int] | None:
    """Return the last six fields of an `Effect`. Drainage is compared as a ratio, in percent."""
    series = "drained" if index == "drained" else "depth"
    treated, reference = (
        [plot for plot in plots if any(day is not None for day in getattr(plot, series))]
        for plots in (treated, reference)
    )
    if not (treated and reference):
        return None
    if (table := _on_shared_days(treated + reference, series)).shape[1] < FEWEST_DAYS:
        return None
    means, as_ratio = _plot_means(table, index, wet_depth), index == "drained"
    if not means.any() or (as_ratio and means.min() <= 0):
        return None
    means = np.log(means) if as_ratio else means
    estimate = _difference(means[: len(treated)], means[len(treated) :], confidence)
    difference, *ends = (100 * np.expm1(estimate) if as_ratio else estimate).tolist()
    lower, upper = (end if np.isfinite(end) else None for end in ends)
    return difference, lower, upper, _UNITS[index], means.size, table.shape[1]


def _is_reference(level: str) -> bool:
    return not _REFERENCE_NAMES.isdisjoint(level.lower().replace(",", " ").split())


def compare_treatments(site: str, members: Members, confidence: float) -> list[Effect]:
    """Compare by the factors that the config names, or else by spacing, depth and weir."""
    factors, effects = dividing_factors(members), []
    named = {"group", *(name for plot, _ in members for name in plot.factors)}
    wet_depth = members[0][0].calibration.wet_depth
    for factor in [name for name in factors if named & set(name.split(" = "))] or factors:
        levels: dict[str, list[Daily]] = {}
        for level, (_, summary) in zip(factors[factor], members, strict=True):
            if level and summary.daily:
                levels.setdefault(level, []).append(summary.daily)
        if not 2 <= len(levels) <= MOST_LEVELS:
            continue
        reference = max(levels, key=_is_reference)
        for level, index in product((name for name in levels if name != reference), _UNITS):
            if effect := _effect(levels[level], levels[reference], index, wet_depth, confidence):
                effects.append(Effect(site, factor, level, reference, index, *effect))
    return effects
