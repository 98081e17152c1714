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
    """A plot's `draws` of a logarithm, estimate first, and each year's share of its flow.

    The draws of the `extrapolation` error run in step for all plots, which lie on the same layers.
    """

    draws: Floats
    years: dict[int, float]
    extrapolation: Floats


@dataclass(frozen=True, eq=False)
class Pooled:
    """The random effects of the plots, and draws of the errors of their mean that they share.

    `variances` are those of `values`. More years reduce the part `record_variance` of the mean's.
    """

    effects: RandomEffects
    year_errors: Floats
    extrapolation_errors: Floats
    values: Floats
    variances: Floats
    record_variance: float

    @property
    def site_mean(self) -> Floats:
        return self.effects.mean + self.year_errors + self.extrapolation_errors

    @property
    def new_field(self) -> Floats:
        return self.site_mean + self.effects.new_effect


@lru_cache(maxsize=256)
def _year_scores(seed: int, year: int) -> Floats:
    return normal_scores(np.random.default_rng([seed, 6, year]))


def _errors_by_years(value: PlotValue, errors: Floats, seed: int) -> Floats:
    """Rearrange a plot's sorted errors, so that plots with the same years err together."""
    scores = np.sqrt(list(value.years.values())) @ [
        _year_scores(seed, year) for year in value.years
    ]
    return np.r_[
        0, errors[(scipy.special.ndtr(scores[1:]) * (errors.size - 1)).round().astype(int)]
    ]


def pool_values(plots: Sequence[PlotValue], site: Site) -> Pooled:
    draws, extrapolation = (
        np.array([getattr(plot, name) for plot in plots]) for name in ("draws", "extrapolation")
    )
    errors = np.sort(draws[:, 1:] - draws[:, :1])
    # From the width of the middle 90%, which is robust against a few extreme draws.
    variances = ((errors[:, -DRAWS // 20] - errors[:, DRAWS // 20]) / (2 * 1.645)) ** 2
    independent = (
        (1 - SHARED_BY_YEARS) * variances
        + extrapolation.var(axis=1)
        - extrapolation.var(axis=1).min()
    )
    effects = fit_random_effects(draws[:, 0], independent, np.log(site.between_plots))
    by_years = [_errors_by_years(*pair, site.seed) for pair in zip(plots, errors, strict=True)]
    year_errors = np.sqrt(SHARED_BY_YEARS) * effects.weights @ by_years
    record_variance = year_errors.var() + (1 - SHARED_BY_YEARS) * effects.weights**2 @ variances
    return Pooled(
        effects,
        year_errors,
        effects.weights @ extrapolation,
        draws[:, 0],
        variances + extrapolation.var(axis=1),
        float(record_variance),
    )


def spread_of(
    quantity: str,
    unit: str,
    plots: int,
    factor: float,
    draws: tuple[Floats, Floats],
    confidence: float,
) -> Spread:
    """Summarise the draws for the site's mean and for a new field."""
    mean, field = (summary(scope, confidence) for scope in draws)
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


def _log_interval(row: Parameter) -> Floats:
    ends = np.array([row.lower or row.estimate, row.upper or row.estimate])
    return np.asarray(np.log(ends / row.estimate))


def _values(member: Member, site: Site) -> dict[tuple[str, str], PlotValue]:
    """A plot's draws of each quantity that is pooled, by name and unit."""
    curve, adopted = member.calibration.soil.curve, member.calibration.adopted
    assert curve is not None
    scores = normal_scores(np.random.default_rng([site.seed, 8]), site.confidence)

    def between(ends: Floats) -> Floats:
        return np.asarray(np.abs(scores) * np.where(scores < 0, *ends))

    total, quantities = np.log(curve.total_transmissivity(COMMON_HEAD).clip(1e-12)), {}
    if row := adopted("k_effective"):
        errors = np.log(curve.ideal_discharge(curve.design_head)[:, 0].clip(1e-12))
        errors -= errors[0]
        # What its interval has beyond that is the unknown impermeable layer, which plots share.
        unknown = _log_interval(row) - np.quantile(errors, tail_probabilities(site.confidence))
        quantities["k_effective", UNITS["k_effective"]] = (
            np.log(row.estimate) + errors,
            between(unknown),
        )
    if (depth := plot_equivalent_depth(member.plot)) is not None:
        quantities["conductivity", "m/d"] = total - np.log(depth + COMMON_HEAD / 2), 0 * total
    quantities["total_transmissivity", "m2/d"] = total, 0 * total
    if row := adopted("drainable_porosity"):
        quantities["drainable_porosity", "-"] = (
            np.log(row.estimate) + between(_log_interval(row)),
            0 * total,
        )
    return {
        key: PlotValue(draws, member.years, shared) for key, (draws, shared) in quantities.items()
    }


def site_parameters(site: Site) -> list[Spread]:
    """Pool each parameter over the plots that give it and are not excluded."""
    by_quantity: dict[tuple[str, str], list[PlotValue]] = {}
    for member in (member for member in site.members if not member.exclusion):
        for key, value in _values(member, site).items():
            by_quantity.setdefault(key, []).append(value)
    rows = []
    for (quantity, unit), values in by_quantity.items():
        pooled = pool_values(values, site)
        draws, factor = (
            (np.exp(pooled.site_mean), np.exp(pooled.new_field)),
            np.exp(pooled.effects.tau[0]),
        )
        rows.append(spread_of(quantity, unit, len(values), float(factor), draws, site.confidence))
    return rows
