"""What a step of the calibration or of a design adds to a plot's tables."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

from drainfit.stats import Estimate

Verdict = Literal["pass", "note", "warning"]
Cell = str | float | int | None
UNITS = {
    "k_effective": "m/d",
    "k_above": "m/d",
    "k_below": "m/d",
    "transmissivity": "m2/d",
    "k_gradient": "1/d",
    "conductance": "1/d",
    "reaction_factor": "1/d",
    "drainable_porosity": "-",
    "entrance_resistance": "d/m",
    "drain_level": "m",
    "crest_offset": "m",
    "capacity": "m/d",
    "bypass_share": "-",
    "break_head": "m",
    "recession_break_head": "m",
    "k_auger_hole": "m/d",
    "seepage": "m/d",
    "critical_depth": "m",
    "aquifer_transmissivity": "m2/d",
    "storativity": "-",
    "storativity_ratio": "-",
    "aquitard_resistance": "d",
    **{f"head_loss_{stage}": "m" for stage in ("vertical", "soil", "entrance", "pipe")},
    "drainage_intensity": "m/d",
    "drainage_coefficient": "m/d",
    "kirkham_coefficient": "m/d",
}
# From heavy clay to coarse sand. No drainable porosity beyond these is adopted from records.
PLAUSIBLE_POROSITY = (0.003, 0.35)


@dataclass(frozen=True)
class Check:
    """One row of checks.csv: what was checked, the verdict, a message and its figures."""

    name: str
    verdict: Verdict
    message: str
    statistic: str = ""
    threshold: str = ""
    # Whether it keeps a design from recommending a spacing.
    refuses: bool = False
    # The design scenario that it concerns, which then also stands before its message.
    scenario: str = ""

    def in_scenario(self, name: str) -> "Check":
        return replace(self, message=f"Scenario {name}: {self.message}", scenario=name)

    @property
    def bare_message(self) -> str:
        return self.message.removeprefix(f"Scenario {self.scenario}: ")

    def refusing(self) -> "Check":
        """Turn a warning into one that withholds the recommended spacing."""
        if self.verdict != "warning":
            return self
        return replace(self, message=f"{self.message} No spacing is recommended.", refuses=True)


def named_figures(figures: dict[str, float]) -> str:
    """Write figures as the `statistic` of a check, for a reader who repeats the work."""
    return ", ".join(f"{name} {value:.4g}" for name, value in figures.items())


def judged(
    name: str, failed: bool, warning: str, passed: str, statistic: str, threshold: str
) -> Check:
    """Return a check that warns if `failed`, and else passes."""
    if failed:
        return Check(name, "warning", warning, statistic, threshold)
    return Check(name, "pass", passed, statistic, threshold)


@dataclass(frozen=True)
class Parameter:
    """One row of parameters.csv. `lower` and `upper` are None where the data give no interval."""

    parameter: str
    method: str
    estimate: float
    lower: float | None
    upper: float | None
    n: int
    adopted: bool = False
    note: str = ""

    @classmethod
    def of(
        cls,
        name: str,
        method: str,
        estimate: Estimate,
        n: int,
        adopted: bool = False,
        note: str = "",
    ) -> "Parameter":
        lower, upper = (
            end if math.isfinite(end) else None for end in (estimate.lower, estimate.upper)
        )
        return cls(name, method, estimate.value, lower, upper, int(n), adopted, note)


def adopted_of(rows: Iterable[Parameter], name: str) -> Parameter | None:
    return next((row for row in rows if row.parameter == name and row.adopted), None)


@dataclass(frozen=True)
class DataTable:
    """A table for the report, which is also saved as `<name>.csv`."""

    name: str
    title: str
    columns: list[str]
    rows: list[list[Cell]]


@dataclass(frozen=True)
class Findings:
    """The rows of parameters, the checks and the tables that one step gives."""

    parameters: tuple[Parameter, ...] = ()
    checks: tuple[Check, ...] = ()
    tables: tuple[DataTable, ...] = ()

    @classmethod
    def of(cls, *findings: "Parameter | Check | DataTable | Findings | None") -> "Findings":
        """Collect findings in their order. None stands for a finding that does not apply."""
        flat: list[object] = []
        for new in findings:
            flat += [*new.parameters, *new.checks, *new.tables] if isinstance(new, cls) else [new]
        return cls(
            tuple(row for row in flat if isinstance(row, Parameter)),
            tuple(check for check in flat if isinstance(check, Check)),
            tuple(table for table in flat if isinstance(table, DataTable)),
        )

    def adopted(self, name: str) -> Parameter | None:
        return adopted_of(self.parameters, name)

    def unadopted(self) -> "Findings":
        return replace(self, parameters=tuple(replace(p, adopted=False) for p in self.parameters))
