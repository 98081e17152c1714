"""Pooling a quantity over the plots of a site, and the site's parameters that follow."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import scipy

from drainfit.arrays import Floats
from drainfit.calibration.drain_shape import plot_equivalent_depth
from drainfit.findings import UNITS, Parameter
from drainfit.site.members import Member, Site
from drainfit.site.result import Spread
from drainfit.stats.random_effects import RandomEffects, fit_random_effects
from drainfit.stats.resampling import DRAWS, normal_scores, summary
from drainfit.stats.sample import tail_probabilities

# Plots that were measured in the same years share this part of their error variance.
SHARED_BY_YEARS = 0.5
# Plots are compared at one head [m], where Ka and Kb·d can be summed.
COMMON_HEAD = 0.5
# `exceeded_in_most` holds for this share of the land.
SHARE_OF_LAND = 0.8


@dataclass(frozen=True, eq=False)
class PlotValue:
    """A plot's `draws` of a logarithm, with the estimate first, and the `years` behind them.

    `unseen` has draws of the error from depths that were not observed. They run in step for all
    plots, which lie on the same layers.
    """

    draws: Floats
    years: dict[int, float]
    unseen: Floats


@dataclass(frozen=True, eq=False)
class Pooled:
    """The random effects of the plots, and draws of the errors of their mean that they share.

    `variances` are the plots' own, and `measuring` the part of the mean's that more years reduce.
    """

    effects: RandomEffects
    of_years: Floats
    of_depths: Floats
    values: Floats
    variances: Floats
    measuring: float

    @property
    def site_mean(self) -> Floats:
        return self.effects.mean + self.of_years + self.of_depths

    @property
    def new_field(self) -> Floats:
        return self.site_mean + self.effects.new_effect


@lru_cache(maxsize=256)
def _weather(seed: int, year: int) -> Floats:
    return normal_scores(np.random.default_rng([seed, 6, year]))


def _errors_by_years(value: PlotValue, errors: Floats, seed: int) -> Floats:
    """A plot's sorted errors, in the order of the weather of its years."""
    scores = np.sqrt(list(value.years.values())) @ [_weather(seed, year) for year in value.years]
    return np.r_[
        0, errors[(scipy.special.ndtr(scores[1:]) * (errors.size - 1)).round().astype(int)]
    ]


def pool_values(plots: Sequence[PlotValue], site: Site) -> Pooled:
    draws, unseen = (
        np.array([getattr(plot, name) for plot in plots]) for name in ("draws", "unseen")
    )
    errors = np.sort(draws[:, 1:] - draws[:, :1])
    # From the width of the middle 90%, which a few wild draws leave alone.
    variances = ((errors[:, -DRAWS // 20] - errors[:, DRAWS // 20]) / (2 * 1.645)) ** 2
    apart = (1 - SHARED_BY_YEARS) * variances + unseen.var(axis=1) - unseen.var(axis=1).min()
    effects = fit_random_effects(draws[:, 0], apart, np.log(site.between_plots))
    by_years = [_errors_by_years(*pair, site.seed) for pair in zip(plots, errors, strict=True)]
    of_years = np.sqrt(SHARED_BY_YEARS) * effects.weights @ by_years
    measuring = of_years.var() + (1 - SHARED_BY_YEARS) * effects.weights**2 @ variances
    return Pooled(
        effects,
        of_years,
        effects.weights @ unseen,
        draws[:, 0],
        variances + unseen.var(axis=1),
        float(measuring),
    )


def spread_of(
    quantity: str,
    unit: str,
    plots: int,
    factor: float,
    draws: tuple[Floats, Floats],
    confidence: float,
) -> Spread:
    """From draws for the site's mean and for a new field."""
    mean, field = (summary(own, confidence) for own in draws)
    most = float(np.quantile(draws[1], 1 - SHARE_OF_LAND))
    return Spread(
        quantity,
        plots,
        mean.value,
        mean.lower,
        mean.upper,
        factor,
        most,
        unit,
        field.lower,
        field.upper,
    )


def _log_limits(row: Parameter) -> Floats:
    limits = np.array([row.lower or row.estimate, row.upper or row.estimate])
    return np.asarray(np.log(limits / row.estimate))


def _values(member: Member, site: Site) -> dict[tuple[str, str], PlotValue]:
    """By quantity and unit."""
    curve, adopted = member.calibration.soil.curve, member.calibration.adopted
    assert curve is not None
    scores = normal_scores(np.random.default_rng([site.seed, 8]), site.confidence)

    def between(limits: Floats) -> Floats:
        return np.asarray(np.abs(scores) * np.where(scores < 0, *limits))

    total, found = np.log(curve.total_transmissivity(COMMON_HEAD).clip(1e-12)), {}
    if row := adopted("k_effective"):
        errors = np.log(curve.ideal_discharge(curve.design_head)[:, 0].clip(1e-12))
        errors -= errors[0]
        # What its interval has beyond that is the unknown impermeable layer, which plots share.
        unknown = _log_limits(row) - np.quantile(errors, tail_probabilities(site.confidence))
        found["k_effective", UNITS["k_effective"]] = np.log(row.estimate) + errors, between(unknown)
    if (depth := plot_equivalent_depth(member.plot)) is not None:
        found["conductivity", "m/d"] = total - np.log(depth + COMMON_HEAD / 2), 0 * total
    found["total_transmissivity", "m2/d"] = total, 0 * total
    if row := adopted("drainable_porosity"):
        found["drainable_porosity", "-"] = (
            np.log(row.estimate) + between(_log_limits(row)),
            0 * total,
        )
    return {key: PlotValue(draws, member.years, unseen) for key, (draws, unseen) in found.items()}


def site_parameters(site: Site) -> list[Spread]:
    """Each over the plots that can be pooled and give it."""
    by_quantity: dict[tuple[str, str], list[PlotValue]] = {}
    for member in (member for member in site.members if not member.fault):
        for key, value in _values(member, site).items():
            by_quantity.setdefault(key, []).append(value)
    rows = []
    for (quantity, unit), values in by_quantity.items():
        pooled = pool_values(values, site)
        draws, factor = (
            (np.exp(pooled.site_mean), np.exp(pooled.new_field)),
            np.exp(pooled.effects.spread[0]),
        )
        rows.append(spread_of(quantity, unit, len(values), float(factor), draws, site.confidence))
    return rows
