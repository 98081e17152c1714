"""From a file to its tables. Formats are recognised by content, never by extension.

A format is a module with `NAME`, `recognises(document)` and `tables(document)`, listed below. If
its units or zone stand in a preamble, `FIRST_LINE` says where a further export starts in a file.
"""

from dataclasses import replace
from pathlib import Path

from drainfit.errors import DrainfitError
from drainfit.records import limits
from drainfit.records.cells.dates import parse_date
from drainfit.records.cells.text import as_utf8
from drainfit.records.formats import (
    diver,
    hobo,
    insitu,
    knmi,
    open_meteo,
    plain,
    solinst_csv,
    solinst_xle,
    toa5,
    usgs,
    web_page,
    workbook,
)
from drainfit.records.formats.document import Document
from drainfit.records.tables.table import Table
from drainfit.records.times.stated_zones import zone_statement

FORMATS = (toa5, solinst_xle, diver, knmi, open_meteo, usgs, solinst_csv, insitu, hobo, plain)
# Their dates name days, where a logger's 00:00 is a moment.
_NO_LOGGERS = (knmi, open_meteo, usgs, plain)


def read_documents(name: str, cache: Path | None = None) -> list[Document]:
    """A text file as one document, or a workbook as one a sheet."""
    path = Path(name)
    try:
        if path.stat().st_size > limits.FILE_BYTES:
            raise DrainfitError(
                f"{name} is larger than the limit of {limits.FILE_BYTES // limits.GIGABYTE} GB. "
                "Split it, and name the parts with a glob."
            )
        with path.open("rb") as stream:
            opening = stream.read(8)
        data = b"" if workbook.is_workbook(opening) else path.read_bytes()
    except (FileNotFoundError, IsADirectoryError, PermissionError) as error:
        raise DrainfitError(f"{name} cannot be opened: {error.strerror}. Check `file`.") from None
    if workbook.is_workbook(opening):
        return workbook.sheets(path, name, cache)
    document = Document(as_utf8(data, name), name)
    if document.opening.lstrip().startswith("<") and not solinst_xle.recognises(document):
        document = web_page.as_delimited(document.data, name)
    return [document]


def _has_dates(table: Table) -> bool:
    return any(parse_date(cell) for column in table.columns[:3] for cell in column.sample[5:8])


def read_tables(name: str, cache: Path | None = None) -> list[Table]:
    """Every table in a file."""
    tables: list[Table] = []
    faults = []
    for document in (documents := read_documents(name, cache)):
        form = next(form for form in FORMATS if form.recognises(document))
        exports = document.exports(form.FIRST_LINE) if hasattr(form, "FIRST_LINE") else [document]
        try:
            tables += [
                replace(
                    table, format=table.format or form.NAME, from_logger=form not in _NO_LOGGERS
                )
                for export in exports
                for table in form.tables(export)
            ]
        except DrainfitError as fault:
            faults.append(fault)
    if faults and not tables:
        raise faults[0]
    if left_out := tuple(f"{fault} That sheet was left out." for fault in faults):
        tables = [replace(table, warnings=table.warnings + left_out) for table in tables]
    # A sheet of notes may state the time zone of the others.
    dated = {table.sheet for table in tables if table.rows.size > 100 or _has_dates(table)}
    notes = (document.opening for document in documents if document.sheet not in (None, *dated))
    if stated := zone_statement("\n".join(notes)):
        tables = [replace(table, preamble=f"{stated}\n{table.preamble}") for table in tables]
    if not tables:
        raise DrainfitError(
            f"{name} holds no table: it is empty, or has no row that names its columns. "
            "Put a row of column names above the readings."
        )
    return tables
