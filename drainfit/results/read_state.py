"""What the read step hands on. `error` is set where a plot failed, and passes down."""

from dataclasses import dataclass, field

from drainfit.checks import Check
from drainfit.records.result import AugerTest, Correction, Coverage


@dataclass(frozen=True)
class Read:
    error: str = ""
    checks: list[Check] = field(default_factory=list)
    coverage: list[Coverage] = field(default_factory=list)
    corrections: dict[str, list[Correction]] = field(default_factory=dict)
    auger_tests: list[AugerTest] = field(default_factory=list)
    # Mean discharge over the days with readings [m a year].
    drained: float | None = None
