"""Warnings in the order of what they can do to the answer."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

from drainfit.errors import listing
from drainfit.findings import Check

# A check that is not named here counts among the worst.
_WRONG = "The answer may be wrong altogether"
_BY_HARM = {
    "The spacing may lie outside its range": (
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
    "The range holds, but note": (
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
class Doubt:
    """A warning and the plots that have it. Unless `same`, the others' figures differ."""

    name: str
    message: str
    plots: list[str]
    same: bool


def _doubt(alike: list[tuple[str, Check]]) -> Doubt:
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
    return Doubt(first.name, lead + first.bare_message, list(dict.fromkeys(plots)), same)


def _for_all_series(checks: Iterable[tuple[str, Check]]) -> list[tuple[str, Check]]:
    """What is said of several series of one file stands once, after all their names."""
    names: dict[tuple[str, Check], list[str]] = {}
    for plot, check in checks:
        series, colon, rest = check.message.partition(": ")
        is_named = colon and re.fullmatch("[a-z_]+", series)
        bare = replace(check, message=rest) if is_named else check
        names.setdefault((plot, bare), []).extend([series] if is_named else [])
    return [
        (plot, replace(check, message=f"{listing(own)}: {check.message}") if own else check)
        for (plot, check), own in names.items()
    ]


def ranked_doubts(checks: Iterable[tuple[str, Check]]) -> dict[str, list[Doubt]]:
    """From checks with their plots: the warnings under what they can do, the worst first.

    Those of other plots or scenarios that differ only in their figures stand once.
    """
    groups: dict[tuple[str, str, int], list[tuple[str, Check]]] = {}
    seen: Counter[tuple[str, ...]] = Counter()
    warnings = _for_all_series(pair for pair in checks if pair[1].verdict == "warning")
    for plot, check in sorted(warnings, key=lambda pair: _RANK.get(pair[1].name, -1)):
        wording = re.sub(r"[-−+]?\d[\d.,]*(?:, \d+)*", "#", check.bare_message)
        # Two of one plot and scenario concern different things, such as two wells.
        seen[source := (plot, check.scenario, check.name, wording)] += 1
        groups.setdefault((check.name, wording, seen[source]), []).append((plot, check))
    ranked: dict[str, list[Doubt]] = {}
    for (name, _, _), alike in groups.items():
        ranked.setdefault(_HARM.get(name, _WRONG), []).append(_doubt(alike))
    return ranked


def ranked_warnings(checks: Iterable[Check]) -> dict[str, list[str]]:
    """The same for one plot, as messages."""
    doubts = ranked_doubts(("", check) for check in checks)
    return {harm: [doubt.message for doubt in own] for harm, own in doubts.items()}
