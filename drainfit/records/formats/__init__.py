"""Reads a file into its tables. Formats are recognised by content, never by extension.

To add a format, write a module like `toa5`, import it here, and list it in `FORMATS`. It has:

- `NAME`, which `drainfit read` prints unless a table sets its `format`;
- `FROM_LOGGER`: true if a time of 00:00 is a moment, and false if it names the whole day;
- `recognises(document)`, which tells from `document.opening` whether the format is this one;
- `tables(document)`, which returns a list of `Table`, or raises `DrainfitError`;
- if units or a zone stand in a preamble, `FIRST_LINE`: a pattern for the start of each export;
- if it is XML, `reads_xml(document)`. Other markup is read as the tables of a web page.

Units from a preamble go into a table by `document.with_units`, and a zone by `Table.timezone`.
`solinst` and `diver` have examples.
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
    solinst,
    toa5,
    usgs,
    web_page,
    workbook,
)
from drainfit.records.formats.document import Document
from drainfit.records.tables.table import Table
from drainfit.records.times.clocks import zone_statement

# The first format that recognises a document reads it, and `plain` recognises every one.
FORMATS = (toa5, diver, knmi, open_meteo, usgs, solinst, insitu, hobo, plain)


def read_documents(name: str, cache: Path | None = None) -> list[Document]:
    """Read a text file as one document, or a workbook as one document for each sheet."""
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
    is_xml = any(form.reads_xml(document) for form in FORMATS if hasattr(form, "reads_xml"))
    if document.opening.lstrip().startswith("<") and not is_xml:
        document = web_page.as_delimited(document.data, name)
    return [document]


def _has_dates(table: Table) -> bool:
    return any(parse_date(cell) for column in table.columns[:3] for cell in column.sample[5:8])


def _with_zone_of_notes(tables: list[Table], sheets: list[Document]) -> list[Table]:
    """Give the tables of a workbook any time zone that its sheets of notes state."""
    dated = {table.sheet for table in tables if table.rows.size > 100 or _has_dates(table)}
    stated = zone_statement("\n".join(s.opening for s in sheets if s.sheet not in dated))
    return [replace(t, preamble=f"{stated}\n{t.preamble}") for t in tables] if stated else tables


def read_tables(name: str, cache: Path | None = None) -> list[Table]:
    """Return every table in a file. A sheet that cannot be read is left out with a warning."""
    tables: list[Table] = []
    faults = []
    for document in (documents := read_documents(name, cache)):
        form = next(form for form in FORMATS if form.recognises(document))
        exports = document.exports(form.FIRST_LINE) if hasattr(form, "FIRST_LINE") else [document]
        try:
            tables += [
                replace(table, format=table.format or form.NAME, from_logger=form.FROM_LOGGER)
                for export in exports
                for table in form.tables(export)
            ]
        except DrainfitError as fault:
            faults.append(fault)
    if faults and not tables:
        raise faults[0]
    if left_out := tuple(f"{fault} That sheet was left out." for fault in faults):
        tables = [replace(table, warnings=table.warnings + left_out) for table in tables]
    if not tables:
        raise DrainfitError(
            f"{name} holds no table: it is empty, or has no row that names its columns. "
            "Put a row of column names above the readings."
        )
    return tables if documents[0].sheet is None else _with_zone_of_notes(tables, documents)
