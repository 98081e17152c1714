"""How much faster or slower the soil drains in some months than over the year (12.3.4)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from drainfit.arrays import Floats, Indices, Mask
from drainfit.calibration.hindcast import Hindcast, wet_days
from drainfit.config.plot import Plot
from drainfit.design.criteria.demand import month_names
from drainfit.design.uncertainty.draws import Draws
from drainfit.findings import Check
from drainfit.stats.resampling import effective_groups, normal_scores
from drainfit.stats.sample import student_t

SEASONS = ((12, 1, 2), (3, 4, 5), (6, 7, 8), (9, 10, 11))
# Days count less as their head lies from the design's, with this standard deviation of ln h.
HEAD_KERNEL = 0.5
# A season with less than this share of the year's flow at equal head needs drains a tenth closer.
CLEARLY_SLOWER = 0.8


@dataclass(frozen=True)
class SeasonEffect:
    """The log ratio of a season's flow at equal head to the year's, with its standard error.

    `months` counts the months with readings in the season, over all years.
    """

    log_factor: float
    error: float
    months: int

    def interval(self, confidence: float) -> tuple[float, float]:
        half_width = student_t(confidence, np.inf) * self.error
        return np.exp(self.log_factor - half_width), np.exp(self.log_factor + half_width)


def _log_ratio(observed: Floats, predicted: Floats, prior_sd: float) -> tuple[float, float]:
    """The log ratio of observed to predicted monthly sums, and its variance from their residuals.

    One more month is taken to lie `prior_sd` off, so that a single month has an error too.
    """
    ratio, count = max(observed.sum() / predicted.sum(), 0.05), effective_groups(predicted)
    squares = np.sum((observed / ratio - predicted) ** 2) / np.sum(predicted**2) * count
    return float(np.log(ratio)), float((squares + prior_sd**2) / count**2)


def season_effect(
    hindcast: Hindcast | None, months: Sequence[int], head: float, season_sd: float
) -> SeasonEffect:
    """Compare measured over predicted flow in `months` and in the others, near `head` [m].

    The contrast has a normal prior with deviation `season_sd`, which shrinks it if data are few.
    """
    if hindcast is None or not hindcast.days.timed:
        return SeasonEffect(0.0, season_sd, 0)
    days, predicted = hindcast.days, replace(hindcast, withheld={}).predicted
    wet = np.median(days.head[wet_days(days)])
    nearness = np.exp(
        -((np.log(days.head.clip(1e-3) / np.clip(head, 0.05, wet)) / HEAD_KERNEL) ** 2) / 2
    )
    blocks, block = np.unique(days.months, return_inverse=True)
    observed, expected = (
        np.bincount(block, nearness * flow).astype(float) for flow in (days.discharge, predicted)
    )
    # A month that holds no flow near this head shows nothing.
    informative = expected > 0.01 * expected.max()
    inside = np.isin(blocks % 12 + 1, months)
    return _contrast(observed, expected, informative & inside, informative & ~inside, season_sd)


def _contrast(
    observed: Floats, expected: Floats, inside: Mask, outside: Mask, season_sd: float
) -> SeasonEffect:
    if not (inside.any() and outside.any()):
        return SeasonEffect(0.0, season_sd * (not inside.any()), int(inside.sum()))
    (of_season, variance), (of_rest, rest_variance) = (
        _log_ratio(observed[part], expected[part], season_sd / 2) for part in (inside, outside)
    )
    shrinkage = season_sd**2 / (season_sd**2 + variance + rest_variance + 1e-12)
    # The year's curve holds the season itself, by its share of the flow.
    share = expected[inside].sum() / expected[inside | outside].sum()
    rest = (1 - share) * np.exp(shrinkage * (of_rest - of_season))
    error = np.sqrt(shrinkage * (variance + rest_variance)) * rest / (share + rest)
    return SeasonEffect(float(-np.log(share + rest)), float(error), int(inside.sum()))


def _effect(
    case: Draws, months: Sequence[int], hindcast: Hindcast | None, plot: Plot
) -> SeasonEffect:
    return season_effect(hindcast, months, case.curve_head, plot.calibration.priors.season_sd)


def in_season(case: Draws, hindcast: Hindcast | None, plot: Plot, seed: int) -> Draws:
    """Scale the calibrated soil to the scenario's months."""
    if not case.scenario.is_seasonal:
        return case
    effect = _effect(case, case.scenario.months, hindcast, plot)
    scores = normal_scores(np.random.default_rng([seed, 5]))
    return case.scaled_flow(np.exp(effect.log_factor + effect.error * scores))


def check_season(
    case: Draws, hindcast: Hindcast | None, plot: Plot, confidence: float
) -> Check | None:
    """Report the effect of the scenario's months. Without any, warn of a slow wettest season."""
    asked = case.scenario.is_seasonal
    if plot.soil:
        message = "The soil's values are given, so the scenario's months change nothing."
        return Check("Season", "note", message) if asked else None
    if not asked and (hindcast is None or not hindcast.days.timed):
        return None
    months = case.scenario.months if asked else _wettest_season(hindcast)
    effect = _effect(case, months, hindcast, plot)
    factor, (lower, upper) = np.exp(effect.log_factor), effect.interval(confidence)
    figures = (
        f"the drains carry {factor:.2f} times the year's flow at equal head "
        f"({lower:.2f} to {upper:.2f})"
    )
    if asked and not effect.months:
        message = (
            f"No dated readings near the design's head fall in {month_names(months)}, so the "
            "design takes the soil of the other months, with a wider interval."
        )
        return Check("Season", "warning", message)
    if asked:
        return Check(
            "Season", "note", f"In {month_names(months)} {figures}. The design takes that."
        )
    if factor >= CLEARLY_SLOWER or upper >= 1:
        return None
    message = (
        f"The water table is highest in {month_names(months)}, when {figures}. To design for that "
        f"season, give the scenario months: {list(months)}."
    )
    return Check("Season", "warning", message)


def _wettest_season(hindcast: Hindcast | None) -> Sequence[int]:
    """The season with most high water tables. A choice by flow would favour the fastest season."""
    assert hindcast is not None
    days = hindcast.days
    high = days.above_outlet >= np.quantile(days.above_outlet[wet_days(days)], 0.25)
    seasons: Indices = (days.months[high] + 1) % 12 // 3
    return SEASONS[int(np.bincount(seasons).argmax())]
