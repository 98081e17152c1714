"""One plot's answers: all that the overview needs, and what is kept as its last good result."""

import math
from dataclasses import dataclass, field, replace
from typing import Literal

from drainfit.area.analysis import Analysis
from drainfit.area.ranking import ranked_warnings
from drainfit.arrays import Floats
from drainfit.calibration.periods import PeriodEstimate
from drainfit.calibration.regime import RegimeRow, regime_rows
from drainfit.design.coefficients import drainage_rates
from drainfit.design.result import Spacing
from drainfit.findings import Check, Parameter, adopted_of
from drainfit.records.result import Coverage

Status = Literal["ok", "warning", "insufficient", "error"]


@dataclass(frozen=True)
class Daily:
    """Daily drainage and water-table depth [m] from day `first` since 1970; None in gaps."""

    first: int
    drained: list[float | None]
    depth: list[float | None]


@dataclass(frozen=True)
class EstimatorRow:
    """A row of estimators.csv. `spacing` is None where no scenario asks for one."""

    scenario: str
    estimator: str
    spacing: float | None
    lower: float | None
    upper: float | None
    hindcast_ratio: float
    adopted: bool


@dataclass(frozen=True)
class Summary:
    """A plot's results. If `out_of_date`, the plot failed and they are from its last good run."""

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
    regime: list[RegimeRow] = field(default_factory=list)
    daily: Daily | None = None
    estimators: list[EstimatorRow] = field(default_factory=list)
    # The scenarios whose spacing rests on a curve that failed its checks.
    refused: list[str] = field(default_factory=list)

    def adopted(self, name: str) -> Parameter | None:
        return adopted_of(self.parameters, name)

    def spacing(self, scenario: str) -> Spacing | None:
        return next((row for row in self.spacings.get(scenario, []) if row.adopted), None)


def _listed(values: Floats) -> list[float | None]:
    return [None if math.isnan(number) else number for number in values.round(7).tolist()]


def _estimator_rows(analysis: Analysis) -> list[EstimatorRow]:
    soil, answers = analysis.calibration.soil, analysis.scenarios
    spacings = {name: rows for name in answers if (rows := answers[name].answer.by_estimator)}
    return [
        EstimatorRow(
            scenario,
            name,
            row.spacing,
            row.lower,
            row.upper,
            soil.wet_ratios[name],
            name == soil.estimator,
        )
        for scenario, rows in (
            spacings or {"": dict.fromkeys(soil.fits, Spacing("", None))}
        ).items()
        for name, row in rows.items()
    ]


def summarise(analysis: Analysis) -> Summary:
    records, calibration, soil = analysis.records, analysis.calibration, analysis.calibration.soil
    days = calibration.days
    checks = [*records.checks, *calibration.findings.checks]
    parameters = list(calibration.findings.parameters)
    parameters += drainage_rates(analysis.plot, calibration, analysis.confidence, analysis.seed)
    for name, scenario in analysis.scenarios.items():
        findings, prefix = scenario.findings, f"Scenario {name}: "
        checks += [check.in_scenario(name) for check in findings.checks]
        parameters += [replace(row, note=prefix + row.note) for row in findings.parameters]
    answers = {name: scenario.answer for name, scenario in analysis.scenarios.items()}
    warnings = [message for group in ranked_warnings(checks).values() for message in group]
    message = " ".join([soil.insufficient, *warnings]).strip()
    source = "the plots of its site" if analysis.plot.is_field else "the soil values in the config"
    return Summary(
        plot=analysis.name,
        status="insufficient" if soil.insufficient else "warning" if warnings else "ok",
        message=message or soil.reason or f"Designed from {source}.",
        parameters=parameters,
        spacings={name: list(answer.spacings) for name, answer in answers.items()},
        recommended={name: a.recommended.spacing for name, a in answers.items() if a.recommended},
        checks=checks,
        periods=list(calibration.periods),
        coverage=records.coverage,
        drained=records.drained,
        regime=list(regime_rows(days, analysis.plot.calibration.wet_depth)) if days else [],
        daily=Daily(days.first, _listed(days.drained), _listed(days.depth)) if days else None,
        estimators=_estimator_rows(analysis),
        refused=[name for name, answer in answers.items() if answer.refused],
    )


def failed(plot: str, error: str, last_good: Summary | None) -> Summary:
    """Summarise a plot that ended in an error. Its last good results are marked as out of date."""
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
