"""The spacing that a page advises, and how its estimators differ."""

from math import inf

from drainfit.config.keys.scenario import Scenario
from drainfit.design.result import Answer
from drainfit.findings import Parameter
from drainfit.report.pages import method_title
from drainfit.report.shown_units import Units

# Estimates within this share of each other agree.
ALIKE = 0.1


def safe_to_lay(answer: Answer, scenario: Scenario, units: Units) -> float | None:
    """The safe spacing, rounded down to a standard one."""
    if answer.safe is None:
        return None
    if scenario.standard_spacings:
        return max((own for own in scenario.standard_spacings if own <= answer.safe), default=None)
    return units.rounded_down(answer.safe)


def how_they_differ(rows: dict[str, Parameter], adopted: str) -> str:
    """What the estimates of one parameter, by estimator, show beside the adopted one."""
    if adopted not in rows or len(rows) < 2:
        return ""
    chosen, others = rows[adopted], {name: row for name, row in rows.items() if name != adopted}
    excess = {name: row.estimate / chosen.estimate - 1 for name, row in others.items()}
    if (largest := max(map(abs, excess.values()))) <= ALIKE:
        return f"The others lie within {max(largest, 0.01):.0%} of the adopted value."
    ends = dict.fromkeys(pick(excess, key=excess.__getitem__) for pick in (min, max))
    sentence = " and ".join(
        f"the {method_title(name).lower()} estimate lies {abs(excess[name]):.0%} "
        + ("above" if excess[name] > 0 else "below")
        for name in ends
    )
    apart = [
        method_title(name).lower()
        for name, row in others.items()
        if (row.lower or 0) > (chosen.upper or inf) or (row.upper or inf) < (chosen.lower or 0)
    ]
    overlap = f" The adopted range overlaps all but: {', '.join(apart)}." if apart else ""
    return f"T{sentence[1:]} the adopted one.{overlap}"
