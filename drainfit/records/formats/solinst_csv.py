"""Solinst Levelogger CSV: each channel's unit stands in the preamble, under its name."""

import re
from dataclasses import replace

from drainfit.records.formats import plain
from drainfit.records.formats.document import Document, with_units
from drainfit.records.tables.table import Table

NAME = "Solinst CSV"
FIRST_LINE = "Serial[_ ]number"


def recognises(document: Document) -> bool:
    opening = document.opening[:1000]
    return all(re.search(sign, opening, re.I) for sign in (r"serial[_ ]number", r"project[_ ]id"))


def _units(preamble: list[list[str]], channels: set[str]) -> dict[str, str]:
    lines = [text for row in preamble if (text := " ".join(row).strip())]
    units, channel = {}, None
    for line, following in zip(lines, [*lines[1:], ""], strict=False):
        if line.casefold() in channels:
            channel = line.casefold()
        elif channel and (match := re.fullmatch(r"unit\b:?\s*(.*)", line, re.I)):
            units[channel] = match[1] or following
    return units


def with_subseconds(table: Table) -> Table:
    """Add the column `ms` or `100 ms` to the times."""
    for column in table.columns:
        if match := re.fullmatch(r"(100 ?)?ms", column.name, re.I):
            return replace(table, subseconds=(column, 0.1 if match[1] else 0.001))
    return table


def tables(document: Document) -> list[Table]:
    logs = []
    for table in plain.tables(document):
        if table.rows.size:
            channels = {column.name.casefold() for column in table.columns}
            units = _units(document.grid.head[: table.rows[0] - document.rows_before - 2], channels)
            logs.append(with_subseconds(with_units(table, units)))
    return logs
