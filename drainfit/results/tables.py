"""The columns and rows of the result tables of a study."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from drainfit.area.groups import GroupMean
from drainfit.area.spread import Spread
from drainfit.area.summary import Summary
from drainfit.area.treatments import Effect
from drainfit.calibration import regime
from drainfit.findings import UNITS

Table = tuple[list[str], list[list[Any]]]


def _table(columns: str, rows: Iterable[Mapping[str, Any]]) -> Table:
    names = columns.split()
    return names, [[row[name] for name in names] for row in rows]


def _with_units(summary: Summary, rows: Sequence[Any]) -> list[dict[str, Any]]:
    return [{"plot": summary.plot, "unit": UNITS[row.parameter], **vars(row)} for row in rows]


def _designs(summary: Summary) -> Iterator[dict[str, Any]]:
    for scenario, rows in summary.spacings.items():
        for row in rows:
            laid = summary.recommended.get(scenario) if row.adopted else None
            yield {"plot": summary.plot, "scenario": scenario, "recommended": laid, **vars(row)}


def study_tables(
    summaries: list[Summary],
    groups: list[GroupMean],
    spreads: list[Spread],
    effects: Sequence[Effect] = (),
) -> dict[str, Table]:
    return {
        "status": _table("plot status message", map(vars, summaries)),
        "parameters": _table(
            "plot parameter method estimate lower upper unit n adopted note",
            (row for s in summaries for row in _with_units(s, s.parameters)),
        ),
        "design": _table(
            "plot scenario method spacing lower upper adopted note recommended",
            (row for s in summaries for row in _designs(s)),
        ),
        "estimators": _table(
            "plot scenario estimator spacing lower upper hindcast_ratio adopted",
            ({"plot": s.plot, **vars(row)} for s in summaries for row in s.estimators),
        ),
        "checks": _table(
            "plot check verdict statistic threshold message",
            ({"plot": s.plot, "check": c.name, **vars(c)} for s in summaries for c in s.checks),
        ),
        "periods": _table(
            "plot period parameter estimate lower upper unit n",
            (row for s in summaries for row in _with_units(s, s.periods)),
        ),
        "groups": _table(
            "site factor quantity level plots geometric_mean lower upper unit p_value note",
            map(vars, groups),
        ),
        "area": _table(
            "site quantity plots geometric_mean lower upper spread exceeded_in_most unit",
            map(vars, spreads),
        ),
        "regime": _table(
            "plot period index value unit days",
            (
                {"plot": s.plot, "unit": regime.UNITS[r.index], **vars(r)}
                for s in summaries
                for r in s.regime
            ),
        ),
        "treatments": _table(
            "site factor level reference index difference lower upper unit plots days",
            map(vars, effects),
        ),
    }
