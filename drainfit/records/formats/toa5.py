"""Campbell Scientific TOA5: a line on the logger, then names, units and processing."""

import re
from dataclasses import replace

from drainfit.errors import DrainfitError
from drainfit.records.formats.document import Document
from drainfit.records.tables.table import Table

NAME = "Campbell TOA5"
FROM_LOGGER = True


def recognises(document: Document) -> bool:
    return bool(re.search(r'(?m)^[ \t,;"]*TOA5"?[,;\t]', document.opening[:2000]))


def _table(document: Document, header: int, stop: int) -> Table:
    names, units, processing = (document.row(header + offset) for offset in range(3))
    table = document.table(names, header + 3, stop, units)
    columns = tuple(
        replace(column, stamp="end")
        if processing[column.position].casefold() in ("tot", "avg")
        else column
        for column in table.columns
    )
    return replace(table, columns=columns, time_columns=tuple(table.matches("TIMESTAMP")))


def tables(document: Document) -> list[Table]:
    """Return a table for each header, since a new program may add other columns to the file."""
    starts = document.rows_with("TOA5")
    headers = sorted({*document.rows_with("TIMESTAMP"), *(row + 1 for row in starts)})
    stops = [*(row - (row - 1 in starts) for row in headers[1:]), len(document.grid)]
    whole = [(row, stop) for row, stop in zip(headers, stops, strict=False) if row + 3 <= stop]
    if not whole:
        raise DrainfitError(f"{document.place} lacks TOA5's four header lines. Download it again.")
    return [_table(document, *rows) for rows in whole]
