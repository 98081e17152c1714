"""Warnings, merged across plots and ranked by the harm that they can do to a design."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

from drainfit.errors import listing
from drainfit.findings import Check

# A check that is not named here counts among the worst.
_WRONG = "The result may be wrong altogether"
_BY_HARM = {
    "The spacing may lie outside its interval": (
        "Outlying plots",
        "Spread between plots",
        "Fitted drain level",
        "Hierarchical model",
        "Trend in conductance",
        "Trend in entrance resistance",
        "Drain performance",
        "Method",
        "Two-dimensional flow",
        "Ka, Kb·d, α and μ agree",
        "Drain depth",
        "Design head",
        "Season",
        "Layered soil",
        "Trend in the ratio",
        "Recessions",
        "Design rain",
        "Weather record",
        "Critical depth",
        "Pumping test",
        "Leaching",
    ),
    "The interval still holds, but note": (
        "Plots left out",
        "Range of the spacing",
        "Independent stretches",
        "Bypass flow",
        "Flow left out",
        "Screening",
        "Energy balance",
        "Standard spacings",
        "Pipe diameter",
        "Auger holes",
    ),
}
_HARM = {name: harm for harm, names in _BY_HARM.items() for name in names}
_RANK = {name: rank for rank, name in enumerate(_HARM)}


@dataclass(frozen=True)
class MergedWarning:
    """A warning with the plots that have it. `message` has the numbers of the first plot."""

    name: str
    message: str
    plots: list[str]
    same_numbers: bool


def _merged(alike: list[tuple[str, Check]]) -> MergedWarning:
    """Merge warnings that differ only in their numbers, and name their scenarios."""
    (plot, first), plots = alike[0], [name for name, _ in alike if name]
    scenarios = list(dict.fromkeys(check.scenario for _, check in alike))
    of_first = {check.bare_message for name, check in alike if name == plot}
    if not all(scenarios):
        lead = ""
    elif len(of_first) > 1:
        lead = f"Scenario {scenarios[0]}, and likewise {listing(scenarios[1:])}: "
    else:
        lead = f"Scenario{'s' * (len(scenarios) > 1)} {listing(scenarios)}: "
    same = all(check.bare_message in of_first for _, check in alike)
    return MergedWarning(first.name, lead + first.bare_message, list(dict.fromkeys(plots)), same)


def _merge_series(checks: Iterable[tuple[str, Check]]) -> list[tuple[str, Check]]:
    """Merge a warning that is repeated for several series of a plot, and list their names."""
    names: dict[tuple[str, Check], list[str]] = {}
    for plot, check in checks:
        series, colon, rest = check.message.partition(": ")
        is_named = colon and re.fullmatch("[a-z_]+", series)
        bare = replace(check, message=rest) if is_named else check
        names.setdefault((plot, bare), []).extend([series] if is_named else [])
    return [
        (plot, replace(check, message=f"{listing(listed)}: {check.message}") if listed else check)
        for (plot, check), listed in names.items()
    ]


def warnings_by_harm(checks: Iterable[tuple[str, Check]]) -> dict[str, list[MergedWarning]]:
    """Group the warnings among (plot, check) pairs by the harm that they can do, the worst first.

    Warnings of several plots or scenarios that differ only in their numbers are merged.
    """
    groups: dict[tuple[str, str, int], list[tuple[str, Check]]] = {}
    seen: Counter[tuple[str, ...]] = Counter()
    warnings = _merge_series(pair for pair in checks if pair[1].verdict == "warning")
    for plot, check in sorted(warnings, key=lambda pair: _RANK.get(pair[1].name, -1)):
        wording = re.sub(r"[-−+]?\d[\d.,]*(?:, \d+)*", "#", check.bare_message)
        # Within one plot and scenario, like warnings concern different things, such as two wells.
        seen[source := (plot, check.scenario, check.name, wording)] += 1
        groups.setdefault((check.name, wording, seen[source]), []).append((plot, check))
    ranked: dict[str, list[MergedWarning]] = {}
    for (name, _, _), alike in groups.items():
        ranked.setdefault(_HARM.get(name, _WRONG), []).append(_merged(alike))
    return ranked


def ranked_warnings(checks: Iterable[Check]) -> dict[str, list[str]]:
    """Group the messages of one plot's warnings in the same way."""
    by_harm = warnings_by_harm(("", check) for check in checks)
    return {harm: [warning.message for warning in group] for harm, group in by_harm.items()}
