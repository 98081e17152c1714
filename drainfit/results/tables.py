"""The result tables of a study, as CSV files and as one workbook."""

import math
from collections.abc import Sequence
from dataclasses import fields
from datetime import datetime
from pathlib import Path
from typing import Any

from drainfit.area.groups import GroupMean, Spread
from drainfit.area.summary import Summary
from drainfit.calibration.result import UNITS
from drainfit.results.writing import replacing

Tables = dict[str, tuple[Sequence[str], list[Sequence[Any]]]]


def study_tables(
    summaries: list[Summary], groups: list[GroupMean], spreads: list[Spread]
) -> Tables:
    return {
        "status": (
            ("plot", "status", "message"),
            [(s.plot, s.status, s.message) for s in summaries],
        ),
        "parameters": (
            (
                "plot",
                "parameter",
                "method",
                "estimate",
                "lower",
                "upper",
                "unit",
                "n",
                "adopted",
                "note",
            ),
            [
                (
                    s.plot,
                    p.parameter,
                    p.method,
                    p.estimate,
                    p.lower,
                    p.upper,
                    UNITS[p.parameter],
                    p.n,
                    p.adopted,
                    p.note,
                )
                for s in summaries
                for p in s.parameters
            ],
        ),
        "design": (
            (
                "plot",
                "scenario",
                "method",
                "spacing",
                "lower",
                "upper",
                "adopted",
                "note",
                "recommended",
            ),
            [
                (
                    s.plot,
                    name,
                    r.method,
                    r.spacing,
                    r.lower,
                    r.upper,
                    r.adopted,
                    r.note,
                    s.recommended.get(name) if r.adopted else None,
                )
                for s in summaries
                for name, rows in s.spacings.items()
                for r in rows
            ],
        ),
        "checks": (
            ("plot", "check", "verdict", "statistic", "threshold", "message"),
            [
                (s.plot, c.name, c.verdict, c.statistic, c.threshold, c.message)
                for s in summaries
                for c in s.checks
            ],
        ),
        "periods": (
            ("plot", "period", "parameter", "estimate", "lower", "upper", "unit", "n"),
            [
                (
                    s.plot,
                    p.period,
                    p.parameter,
                    p.estimate,
                    p.lower,
                    p.upper,
                    UNITS[p.parameter],
                    p.n,
                )
                for s in summaries
                for p in s.periods
            ],
        ),
        "groups": (
            [f.name for f in fields(GroupMean)],
            [list(vars(row).values()) for row in groups],
        ),
        "area": ([f.name for f in fields(Spread)], [list(vars(row).values()) for row in spreads]),
    }


def write_workbook(path: Path, tables: Tables) -> None:
    import xlsxwriter

    options = {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}
    with (
        replacing(path) as partial,
        partial.open("wb") as stream,
        xlsxwriter.Workbook(stream, options) as book,
    ):
        # A fixed date keeps the file the same from run to run.
        book.set_properties({"created": datetime(2000, 1, 1)})
        bold = book.add_format({"bold": True})
        for name, (columns, rows) in tables.items():
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, columns, bold)
            sheet.freeze_panes(1, 0)
            sheet.set_column(0, len(columns), 16)
            for number, row in enumerate(rows, 1):
                for position, value in enumerate(row):
                    if isinstance(value, str):
                        sheet.write_string(number, position, value)
                    elif value is not None and math.isfinite(value):
                        sheet.write(
                            number,
                            position,
                            float(f"{value:.6g}") if isinstance(value, float) else value,
                        )
