"""A snapshot of a run's estimates, and what changed since the one before."""

import re
from dataclasses import dataclass, field
from datetime import date

from drainfit.area.summary import Summary
from drainfit.config.names import OCCASIONAL
from drainfit.config.study import Study
from drainfit.errors import counted

# The checks whose warnings concern the input files.
_FILE_CHECKS = ("Reading", "Meaning of the values", "Yearly total")


@dataclass(frozen=True)
class PlotState:
    """Each estimate is (value, lower, upper), and each series (number of readings, last date)."""

    status: str
    estimates: dict[str, tuple[float, float | None, float | None]]
    series: dict[str, tuple[int, str]]
    # The plot's warnings about its files, such as a file that was left out.
    doubts: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Snapshot:
    """One file of results/history."""

    time: str
    drainfit_version: str
    plots: dict[str, PlotState]
    changes: list[str] = field(default_factory=list)


def state_of(summary: Summary) -> PlotState:
    estimates = {
        row.parameter: (row.estimate, row.lower, row.upper)
        for row in summary.parameters
        if row.adopted
    }
    for scenario in summary.spacings:
        if (row := summary.spacing(scenario)) and row.spacing:
            estimates[f"spacing for {scenario}"] = (row.spacing, row.lower, row.upper)
    return PlotState(
        summary.status,
        estimates,
        {record.series: (record.readings, record.last) for record in summary.coverage},
        [c.message for c in summary.checks if c.verdict == "warning" and c.name in _FILE_CHECKS],
    )


def _without_counts(message: str) -> str:
    """Remove the counts from a warning, so that it is not new each day that they grow."""
    return re.sub(r"[\d,]+ (row|reading|cell|time|mm|day)s?\b", "", message)


def silent_loggers(plots: dict[str, PlotState], study: Study) -> dict[tuple[str, str], str]:
    """Find the series that end over `silent_after` days before the newest one of their site.

    The result gives the last date for each (plot, series).
    """
    last = {
        (plot, name): ended
        for plot in sorted(plots.keys() & study.plots.keys())
        for name, (_, ended) in sorted(plots[plot].series.items())
        if ended and name not in OCCASIONAL
    }
    newest: dict[str, str] = {}
    for (plot, _), ended in last.items():
        site = study.plots[plot].site
        newest[site] = max(newest.get(site, ""), ended)
    return {
        (plot, name): ended
        for (plot, name), ended in last.items()
        if (date.fromisoformat(newest[study.plots[plot].site]) - date.fromisoformat(ended)).days
        > study.silent_after
    }


def changes(before: dict[str, PlotState], now: dict[str, PlotState], study: Study) -> list[str]:
    """Describe what changed between two runs, in one sentence for each change."""
    sentences = [f"{plot}: no longer in the study." for plot in before if plot not in now]
    was_silent = silent_loggers(before, study)
    sentences += [
        f"{plot}: {name} has gone silent; its last reading is from {ended}."
        for (plot, name), ended in silent_loggers(now, study).items()
        if plot in before and (plot, name) not in was_silent
    ]
    for plot, state in now.items():
        if plot not in before:
            sentences.append(f"{plot}: new in the study.")
            continue
        earlier = before[plot]
        if state.status != earlier.status:
            sentences.append(f"{plot}: the status went from {earlier.status} to {state.status}.")
        known = set(map(_without_counts, earlier.doubts))
        sentences += [
            f"{plot}, {text}" for text in state.doubts if _without_counts(text) not in known
        ]
        for name, (value, _, _) in state.estimates.items():
            old, lower, upper = earlier.estimates.get(name, (value, None, None))
            if (
                lower is not None
                and upper is not None
                and not lower <= value <= upper
                and abs(value - old) > 1e-3 * abs(old)
            ):
                sentences.append(
                    f"{plot}: {name.replace('k_', 'K ').replace('_', ' ')} moved from {old:.3g} to "
                    f"{value:.3g}, beyond its earlier interval of {lower:.3g} to {upper:.3g}."
                )
        added = sum(
            count - earlier.series.get(name, (0, ""))[0]
            for name, (count, _) in state.series.items()
        )
        if added:
            newest = max(ended for _, ended in state.series.values())
            readings = (
                counted(added, "new reading")
                if added > 0
                else f"{counted(-added, 'reading')} fewer"
            )
            sentences.append(f"{plot}: {readings}{f', up to {newest}' if newest else ''}.")
    return sentences
