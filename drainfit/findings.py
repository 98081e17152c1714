"""What a step of the calibration or of a design adds to a plot's tables."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from drainfit.checks import Check
from drainfit.stats import Estimate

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
class Parameter:
    """One row of parameters.csv. Limits are None where the data give none."""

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
        cls, name: str, method: str, found: Estimate, n: int, adopted: bool = False, note: str = ""
    ) -> "Parameter":
        lower, upper = (x if math.isfinite(x) else None for x in (found.lower, found.upper))
        return cls(name, method, found.value, lower, upper, int(n), adopted, note)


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
    parameters: tuple[Parameter, ...] = ()
    checks: tuple[Check, ...] = ()
    tables: tuple[DataTable, ...] = ()

    @classmethod
    def of(cls, *items: "Parameter | Check | DataTable | Findings | None") -> "Findings":
        """The items in their order. None stands for a finding that does not apply."""
        flat: list[object] = []
        for own in items:
            flat += [*own.parameters, *own.checks, *own.tables] if isinstance(own, cls) else [own]
        return cls(
            tuple(own for own in flat if isinstance(own, Parameter)),
            tuple(own for own in flat if isinstance(own, Check)),
            tuple(own for own in flat if isinstance(own, DataTable)),
        )

    def adopted(self, name: str) -> Parameter | None:
        return adopted_of(self.parameters, name)

    def unadopted(self) -> "Findings":
        return replace(self, parameters=tuple(replace(p, adopted=False) for p in self.parameters))
