"""One plot's answers: all that the overview needs, and what is kept as its last good result."""

from dataclasses import dataclass, field, replace
from typing import Literal

from drainfit.calibration.result import Calibration, Parameter, PeriodEstimate, adopted_of
from drainfit.checks import Check
from drainfit.design.result import ScenarioResult, Spacing
from drainfit.records.result import Coverage

Status = Literal["ok", "warning", "insufficient", "error"]


@dataclass(frozen=True)
class Summary:
    """With `out_of_date`, the plot now fails and the figures are from its last good run."""

    plot: str
    status: Status
    message: str
    parameters: list[Parameter] = field(default_factory=list)
    spacings: dict[str, list[Spacing]] = field(default_factory=dict)
    recommended: dict[str, float] = field(default_factory=dict)
    checks: list[Check] = field(default_factory=list)
    periods: list[PeriodEstimate] = field(default_factory=list)
    coverage: list[Coverage] = field(default_factory=list)
    drained: float | None = None
    out_of_date: bool = False

    def adopted(self, name: str) -> Parameter | None:
        return adopted_of(self.parameters, name)

    def spacing(self, scenario: str) -> Spacing | None:
        return next((row for row in self.spacings.get(scenario, []) if row.adopted), None)


def warnings_of(checks: list[Check]) -> list[str]:
    return list(dict.fromkeys(check.message for check in checks if check.verdict == "warning"))


def summarise(
    plot: str,
    reading_checks: list[Check],
    coverage: list[Coverage],
    drained: float | None,
    calibration: Calibration,
    scenarios: list[ScenarioResult],
) -> Summary:
    checks = [*reading_checks, *calibration.checks]
    checks += [
        replace(c, message=f"Scenario {s.name}: {c.message}") for s in scenarios for c in s.checks
    ]
    warnings = warnings_of(checks)
    status: Status = "insufficient" if calibration.insufficient else "warning" if warnings else "ok"
    message = " ".join([calibration.insufficient, *warnings]).strip()
    extra = [
        replace(p, note=f"Scenario {s.name}: {p.note}") for s in scenarios for p in s.parameters
    ]
    return Summary(
        plot=plot,
        status=status,
        message=message or calibration.reason or "Designed from the soil values in the config.",
        parameters=calibration.parameters + extra,
        spacings={s.name: s.spacings for s in scenarios},
        recommended={s.name: s.recommended.spacing for s in scenarios if s.recommended},
        checks=checks,
        periods=calibration.periods,
        coverage=coverage,
        drained=drained,
    )


def failed(plot: str, error: str, last_good: Summary | None) -> Summary:
    """A plot in error, with its last good results marked as out of date."""
    if last_good is None:
        return Summary(plot, "error", error)
    mark = "Out of date: from the last run without an error."
    return replace(
        last_good,
        status="error",
        message=f"{error} Its earlier results are kept, and are out of date.",
        parameters=[
            replace(row, note=f"{mark} {row.note}".strip()) for row in last_good.parameters
        ],
        spacings={
            name: [replace(row, note=f"{mark} {row.note}".strip()) for row in rows]
            for name, rows in last_good.spacings.items()
        },
        checks=[],
        out_of_date=True,
    )
