"""The result tables as one workbook."""

import math
from datetime import datetime
from pathlib import Path

import xlsxwriter

from drainfit.results.tables import Table
from drainfit.results.writing import replacing


def write_workbook(path: Path, tables: dict[str, Table]) -> None:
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
                        rounded = float(f"{value:.6g}") if isinstance(value, float) else value
                        sheet.write(number, position, rounded)
