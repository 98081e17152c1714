"""KNMI daily and hourly weather, from manual rain gauges and from automatic stations."""

import re
from dataclasses import replace

from drainfit.records.formats import plain
from drainfit.records.formats.document import Document
from drainfit.records.tables.table import Column, Table

NAME = "KNMI daily weather"
FROM_LOGGER = False
HOURLY = "KNMI hourly weather"
# For downloads that come without their legend.
_UNITS = dict.fromkeys(("RD", "RH", "RHX", "EV24"), "0.1 mm") | {"PG": "0.1 hPa"}


def recognises(document: Document) -> bool:
    return bool(re.search(r'(?mi)^[#" ]*STN"? *[,;\t][" ]*YYYYMMDD', document.opening))


def _described(column: Column, legend: str) -> Column:
    name = column.name.upper()
    stated = re.search(rf"(?m)^[#\" ]*{re.escape(name)} *[=:].*?\(in ([^)]+)\)", legend)
    return replace(
        column,
        unit=stated[1] if stated else _UNITS.get(name, ""),
        ends_at_hour=8 if name == "RD" else None,
        trace=-1 if name in ("RH", "RHX", "SQ") else None,
        height=10 if name in ("FG", "FH", "FF", "FHVEC") else None,
    )


def _table(document: Document, header: int, stop: int) -> Table:
    table = document.table([name.lstrip("# ") for name in document.row(header)], header + 1, stop)
    columns = tuple(_described(column, document.opening) for column in table.columns)
    if table.matches("HH") or table.matches("H"):
        # The hours are those of UT, and each names the end of its interval.
        clock = (*table.matches("YYYYMMDD"), *(table.matches("HH") or table.matches("H")))
        table = replace(table, format=HOURLY, timezone="UTC", time_columns=clock)
    return replace(table, columns=columns)


def tables(document: Document) -> list[Table]:
    headers = sorted({*document.rows_with("STN")} & {*document.rows_with("YYYYMMDD")})
    stops = [*headers[1:], len(document.grid)]
    downloads = [_table(document, *rows) for rows in zip(headers, stops, strict=False)]
    return downloads or plain.tables(document)
