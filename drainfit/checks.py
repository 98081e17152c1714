"""A finding about a plot, as every stage passes it on to the report."""

from dataclasses import dataclass
from typing import Literal

Verdict = Literal["pass", "note", "warning"]


@dataclass(frozen=True)
class Check:
    """What was looked at, the verdict in a sentence, and the figures behind it if there are any."""

    name: str
    verdict: Verdict
    message: str
    statistic: str = ""
    threshold: str = ""


def judged(
    name: str, failed: bool, warning: str, passed: str, statistic: str, threshold: str
) -> Check:
    """A check that warns if it failed."""
    if failed:
        return Check(name, "warning", warning, statistic, threshold)
    return Check(name, "pass", passed, statistic, threshold)
