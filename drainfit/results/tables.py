"""The columns and rows of the result tables of a study."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from drainfit.area.groups import GroupMean
from drainfit.area.summary import Summary
from drainfit.area.treatments import Effect
from drainfit.calibration import regime
from drainfit.findings import UNITS
from drainfit.site.result import SiteSummary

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


def _site_designs(site: SiteSummary) -> Iterator[dict[str, Any]]:
    for scenario, design in site.designs.items():
        about = {"site": site.site, "scenario": scenario, "plots": design.pooled}
        for scope in ("site_mean", "new_field"):
            yield {**about, "scope": scope, **vars(getattr(design, scope))}


def _area(site: SiteSummary) -> Iterator[dict[str, Any]]:
    rows = [
        row for row in site.parameters if row.quantity in ("conductivity", "total_transmissivity")
    ]
    rows += [
        replace(design.spread, quantity=f"spacing: {scenario}")
        for scenario, design in site.designs.items()
        if design.spread and design.spread.quantity == "spacing"
    ]
    return ({"site": site.site, **vars(row)} for row in rows if row.plots > 1)


def site_tables(site: SiteSummary) -> dict[str, Table]:
    """Return a site's parameters, and the plots that each of its designs was pooled from."""
    return {
        "parameters.csv": _table(
            "site parameter estimate lower upper unit plots spread new_field_lower new_field_upper",
            (
                vars(row)
                | {"site": site.site, "parameter": row.quantity, "estimate": row.geometric_mean}
                for row in site.parameters
            ),
        ),
        "pooled_plots.csv": _table(
            "scenario plot log_flow standard_error weight outlier_chance value lower upper",
            (
                {"scenario": scenario, **vars(row)}
                for scenario, design in site.designs.items()
                for row in design.plots
            ),
        ),
    }


def study_tables(
    summaries: list[Summary],
    sites: Sequence[SiteSummary] = (),
    groups: Sequence[GroupMean] = (),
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
        "site_design": _table(
            "site scenario scope spacing lower upper recommended plots note",
            (row for site in sites for row in _site_designs(site)),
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
            (row for site in sites for row in _area(site)),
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
