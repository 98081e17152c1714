"""Warnings in the order of what they can do to the answer."""

from collections.abc import Iterable

from drainfit.checks import Check

# A check that is not named here counts among the worst.
_WRONG = "The answer may be wrong altogether"
_BY_HARM = {
    "The spacing may lie outside its range": (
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


def ranked_warnings(checks: Iterable[Check]) -> dict[str, list[str]]:
    """The messages under what they can do, each once and the worst first."""
    warnings = [check for check in checks if check.verdict == "warning"]
    ranked: dict[str, list[str]] = {}
    for check in sorted(warnings, key=lambda check: _RANK.get(check.name, -1)):
        messages = ranked.setdefault(_HARM.get(check.name, _WRONG), [])
        if check.message not in messages:
            messages.append(check.message)
    return ranked
