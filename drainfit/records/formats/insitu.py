"""In-Situ Win-Situ and VuSitu exports: the readings follow a log of notes."""

import re
from dataclasses import replace

from tzlocal.windows_tz import win_tz

from drainfit.config.zones import OFFSET
from drainfit.records.cells.names import split_header
from drainfit.records.formats import plain
from drainfit.records.formats.document import Document
from drainfit.records.tables.table import Column, Table

NAME = "In-Situ"
FROM_LOGGER = True
FIRST_LINE = "Report Date:"


def recognises(document: Document) -> bool:
    return bool(
        re.search(r"(?i)win-?situ|vusitu|(aqua|level|baro|rugged) ?troll", document.opening)
    )


def _zone(document: Document) -> str | None:
    """Return a stated offset, or the zone that an English Windows name stands for."""
    text = "\n".join(" ".join(row) for row in document.grid.head)
    if match := re.search(rf"(?i)(?:time|utc) offset\W*?({OFFSET})", text):
        return match[1]
    names = re.findall(r"Time Zone:?\s*([\w. ]+?) (?:Standard|Daylight) Time", text)
    return win_tz.get(f"{names[-1]} Standard Time") if names else None


def _without_serial_number(column: Column) -> Column:
    short = re.sub(r"\s*\(\d+\)$", "", column.name)
    bare, unit = split_header(short)
    return replace(column, unit=unit, aliases=(short, bare))


def tables(document: Document) -> list[Table]:
    logs = []
    for table in plain.tables(document):
        elapsed = table.matches("Seconds") or table.matches("Elapsed Time")
        table = replace(table, timezone=_zone(document), elapsed=elapsed[0] if elapsed else None)
        logs.append(replace(table, columns=tuple(map(_without_serial_number, table.columns))))
    return logs
