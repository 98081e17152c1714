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
    """Return the plot's value of each quantity in `UNITS`, if it is positive and so has a log."""
    adopted = {row.parameter: row.estimate for row in summary.parameters if row.adopted}
    k_above = adopted.get("k_above", 0) + adopted.get("k_gradient", 0) * COMMON_HEAD
    by_name = {"total_transmissivity": adopted.get("transmissivity", 0) + k_above * COMMON_HEAD / 2}
    if (depth := plot_equivalent_depth(plot)) is not None:
        by_name["conductivity"] = by_name["total_transmissivity"] / (depth + COMMON_HEAD / 2)
    by_name |= {name: adopted.get(name, 0) for name in ("reaction_factor", "entrance_resistance")}
    by_name["drained"] = 1000 * (summary.drained or 0)
    return {name: by_name[name] for name in UNITS if by_name.get(name, 0) > 0}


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
    """Return the plot's level of each factor: those of its drains and those of the config."""
    drains = plot.drains
    levels = {
        "group": plot.group,
        "spacing": drains.spacing and f"{drains.spacing:.3g} m",
        "depth": drains.depth and f"{drains.depth:.3g} m",
        "drainage": "controlled" if plot.series and plot.series.outlet_depth else "free",
    }
    return {factor: str(level) for factor, level in (levels | plot.factors).items() if level}


def _like_with_like(levels: list[dict[str, str]]) -> list[dict[str, str]]:
    """Drop the levels whose comparison would be confounded with another factor.

    Where the plots allow it, a weir is compared with free drains of the same depth only, and
    depths and spacings are compared under the same kind of drainage only.
    """
    kept = [dict(of_plot) for of_plot in levels]
    for factor, other in (("drainage", "depth"), ("depth", "drainage"), ("spacing", "drainage")):
        within: dict[str | None, set[str | None]] = defaultdict(set)
        for of_plot in levels:
            within[of_plot.get(other)].add(of_plot.get(factor))
        if any(len(stratum) > 1 for stratum in within.values()):
            for kept_levels, of_plot in zip(kept, levels, strict=True):
                if len(within[of_plot.get(other)]) == 1:
                    kept_levels.pop(factor, None)
    return kept


def dividing_factors(members: Members) -> dict[str, list[str | None]]:
    """Return each plot's level of every factor that has several levels.

    Factors that divide the plots in the same way are confounded, and are joined as "a = b".
    """
    levels = _like_with_like([_levels(plot) for plot, _ in members])
    confounded: dict[tuple[int, ...], list[str]] = defaultdict(list)
    for factor in dict.fromkeys(factor for of_plot in levels for factor in of_plot):
        labels = [of_plot.get(factor) for of_plot in levels]
        numbers = {label: number for number, label in enumerate(dict.fromkeys(labels))}
        if len(numbers.keys() - {None}) > 1:
            division = tuple(-1 if label is None else numbers[label] for label in labels)
            confounded[division].append(factor)
    return {
        " = ".join(names): [
            ", ".join(of_plot[name] for name in names) if names[0] in of_plot else None
            for of_plot in levels
        ]
        for names in confounded.values()
    }


def _compare(
    site: str, factor: str, quantity: str, logs: dict[str, list[float]], confidence: float
) -> list[GroupMean]:
    """Give each level's geometric mean and its confidence interval, from the pooled variance."""
    count = sum(map(len, logs.values()))
    df = count - len(logs)
    variance = sum(np.var(sample) * len(sample) for sample in logs.values()) / max(df, 1)
    p_value, note = None, "No replication: each level has one plot, so there is no test."
    if df and variance > 1e-20:
        from statsmodels.stats.oneway import anova_generic

        means = np.array([np.mean(sample) for sample in logs.values()])
        sizes = np.array([len(sample) for sample in logs.values()])
        p_value = float(
            anova_generic(means, np.full(len(logs), variance), sizes, use_var="equal").pvalue
        )
        verb = "differ" if p_value < 1 - confidence else "do not differ"
        note = f"The levels {verb} significantly."
        note += " Some levels have one plot only." * bool(sizes.min() == 1)
    elif df:
        note = "The replicates are identical, so a difference cannot be tested."
    rows = []
    for level, sample in sorted(logs.items()):
        mean = float(np.mean(sample))
        half_width = student_t(confidence, max(df, 1)) * np.sqrt(variance / len(sample))
        lower, upper = (
            (None, None)
            if p_value is None
            else (float(np.exp(mean + side * half_width)) for side in (-1, 1))
        )
        rows.append(
            GroupMean(
                site,
                factor,
                quantity,
                level,
                len(sample),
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
            for label, of_plot in zip(labels, values, strict=True):
                if label is not None and quantity in of_plot:
                    logs[label].append(float(np.log(of_plot[quantity])))
            # Many levels with about one plot each, such as all spacings, are not groups.
            if len(logs) > 1 and (len(logs) <= 12 or len(logs) <= len(members) / 2):
                rows += _compare(site, factor, quantity, logs, confidence)
    return rows
