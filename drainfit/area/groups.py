"""Comparisons between groups of plots, with the plot as the replicate."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from drainfit.area.summary import Summary
from drainfit.calibration.drain_shape import plot_equivalent_depth
from drainfit.config.plot import Plot
from drainfit.site.pooling import COMMON_HEAD
from drainfit.stats.sample import student_t

UNITS = {
    "conductivity": "m/d",
    "total_transmissivity": "m2/d",
    "reaction_factor": "1/d",
    "entrance_resistance": "d/m",
    "drained": "mm/year",
}
Members = list[tuple[Plot, Summary]]


def quantities(plot: Plot, summary: Summary) -> dict[str, float]:
    """Only values above zero, since they are taken as log-normal."""
    value = {row.parameter: row.estimate for row in summary.parameters if row.adopted}
    k_above = value.get("k_above", 0) + value.get("k_gradient", 0) * COMMON_HEAD
    found = {"total_transmissivity": value.get("transmissivity", 0) + k_above * COMMON_HEAD / 2}
    if (depth := plot_equivalent_depth(plot)) is not None:
        found["conductivity"] = found["total_transmissivity"] / (depth + COMMON_HEAD / 2)
    found |= {name: value.get(name, 0) for name in ("reaction_factor", "entrance_resistance")}
    found["drained"] = 1000 * (summary.drained or 0)
    return {name: found[name] for name in UNITS if found.get(name, 0) > 0}


@dataclass(frozen=True)
class GroupMean:
    """One row of groups.csv. `p_value` tests all the levels of the factor against each other."""

    site: str
    factor: str
    quantity: str
    level: str
    plots: int
    geometric_mean: float
    lower: float | None
    upper: float | None
    unit: str
    p_value: float | None
    note: str


def _levels(plot: Plot) -> dict[str, str]:
    drains = plot.drains
    levels = {
        "group": plot.group,
        "spacing": drains.spacing and f"{drains.spacing:.3g} m",
        "depth": drains.depth and f"{drains.depth:.3g} m",
        "drainage": "controlled" if plot.series and plot.series.outlet_depth else "free",
    }
    return {factor: str(level) for factor, level in (levels | plot.factors).items() if level}


def _like_with_like(levels: list[dict[str, str]]) -> list[dict[str, str]]:
    """A weir is compared only at drain depths that have both kinds of drainage, and the reverse."""
    kept = [dict(own) for own in levels]
    for factor, other in (("drainage", "depth"), ("depth", "drainage"), ("spacing", "drainage")):
        within: dict[str | None, set[str | None]] = defaultdict(set)
        for own in levels:
            within[own.get(other)].add(own.get(factor))
        if any(len(found) > 1 for found in within.values()):
            for own, whole in zip(kept, levels, strict=True):
                if len(within[whole.get(other)]) == 1:
                    own.pop(factor, None)
    return kept


def dividing_factors(members: Members) -> dict[str, list[str | None]]:
    """The factors that divide the plots. Those that divide them alike cannot be told apart."""
    levels = _like_with_like([_levels(plot) for plot, _ in members])
    alike: dict[tuple[int, ...], list[str]] = defaultdict(list)
    for factor in dict.fromkeys(factor for own in levels for factor in own):
        labels = [own.get(factor) for own in levels]
        numbers = {label: number for number, label in enumerate(dict.fromkeys(labels))}
        if len(numbers.keys() - {None}) > 1:
            alike[tuple(-1 if label is None else numbers[label] for label in labels)].append(factor)
    return {
        " = ".join(names): [
            ", ".join(own[name] for name in names) if names[0] in own else None for own in levels
        ]
        for names in alike.values()
    }


def _compare(
    site: str, factor: str, quantity: str, logs: dict[str, list[float]], confidence: float
) -> list[GroupMean]:
    count = sum(map(len, logs.values()))
    freedom = count - len(logs)
    variance = sum(np.var(own) * len(own) for own in logs.values()) / max(freedom, 1)
    p_value, note = None, "No replication: with one plot a level, a difference cannot be tested."
    if freedom and variance > 1e-20:
        from statsmodels.stats.oneway import anova_generic

        means, sizes = (np.array([of(own) for own in logs.values()]) for of in (np.mean, len))
        p_value = float(
            anova_generic(means, np.full(len(logs), variance), sizes, use_var="equal").pvalue
        )
        note = "The levels differ." if p_value < 1 - confidence else "No difference is shown."
        note += " Some levels have one plot only." * bool(sizes.min() == 1)
    elif freedom:
        note = "The replicates are identical, so a difference cannot be tested."
    rows = []
    for level, own in sorted(logs.items()):
        mean = float(np.mean(own))
        reach = student_t(confidence, max(freedom, 1)) * np.sqrt(variance / len(own))
        lower, upper = (
            (None, None)
            if p_value is None
            else (float(np.exp(mean + side * reach)) for side in (-1, 1))
        )
        rows.append(
            GroupMean(
                site,
                factor,
                quantity,
                level,
                len(own),
                float(np.exp(mean)),
                lower,
                upper,
                UNITS[quantity],
                p_value,
                note,
            )
        )
    return rows


def compare_groups(site: str, members: Members, confidence: float) -> list[GroupMean]:
    """A one-way analysis of variance on the logarithms, for each factor and quantity."""
    values, rows = [quantities(*member) for member in members], []
    for factor, labels in dividing_factors(members).items():
        for quantity in UNITS:
            logs: dict[str, list[float]] = defaultdict(list)
            for label, own in zip(labels, values, strict=True):
                if label is not None and quantity in own:
                    logs[label].append(float(np.log(own[quantity])))
            # Where every plot has a spacing of its own, the levels are no groups.
            if len(logs) > 1 and (len(logs) <= 12 or len(logs) <= len(members) / 2):
                rows += _compare(site, factor, quantity, logs, confidence)
    return rows
