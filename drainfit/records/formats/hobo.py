"""Onset HOBO exports: the zone is in the time header, and each unit follows a comma."""

import re
from dataclasses import replace

from drainfit.config.zones import OFFSET, parse_zone
from drainfit.records.cells.names import is_unit, split_header
from drainfit.records.formats import plain
from drainfit.records.formats.document import Document
from drainfit.records.tables.table import Column, Table

NAME = "Onset HOBO"
FROM_LOGGER = True
_ZONE_IN_HEADER = re.compile(rf"[^\W\d] ?[,-] ?(GMT ?{OFFSET})|Date[- ]Time \(([A-Z/]+)\)")


def recognises(document: Document) -> bool:
    signs = ("Plot Title:", "LGR S/N")
    opening = document.opening[:4000]
    return any(sign in opening for sign in signs) or bool(_ZONE_IN_HEADER.search(opening))


def _described(column: Column) -> Column:
    """`Abs Pres, kPa (LGR S/N: 1)` also answers to `Abs Pres, kPa` and `Abs Pres`."""
    short = re.sub(r"\s*\([^()]*(S/N|LBL|#)[^()]*\)", "", column.name)
    bare, unit = split_header(short)
    if not is_unit(unit) and (pieces := re.match(r"([^,(]+),([^,(]+)(,|$)", short)):
        bare, unit = pieces[1], pieces[2]
    return replace(
        column, unit=unit.strip(" ()"), aliases=(short, bare.strip(" ,"), short.rpartition(",")[0])
    )


def _zone(table: Table) -> str | None:
    for column in table.columns:
        match = _ZONE_IN_HEADER.search(column.name)
        if match and parse_zone(zone := match[1] or match[5]):
            return zone
    return None


def tables(document: Document) -> list[Table]:
    return [
        replace(table, columns=tuple(map(_described, table.columns)), timezone=_zone(table))
        for table in plain.tables(document)
    ]
