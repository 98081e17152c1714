"""Solinst Levelogger files: CSV with the units in its preamble, and XLE, which is XML."""

import io
import re
from dataclasses import replace
from xml.etree.ElementTree import ParseError

import numpy as np
import pyarrow as pa
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from drainfit.errors import DrainfitError
from drainfit.records.formats import plain
from drainfit.records.formats.document import Document, with_units
from drainfit.records.tables.table import Column, Table

NAME = "Solinst CSV"
FROM_LOGGER = True
FIRST_LINE = "Serial[_ ]number"


def reads_xml(document: Document) -> bool:
    return document.opening.lstrip().startswith("<") and "body_xle" in document.opening.casefold()


def recognises(document: Document) -> bool:
    if reads_xml(document):
        return True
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


def _with_subseconds(table: Table) -> Table:
    """Add the column `ms` or `100 ms` to the times."""
    for column in table.columns:
        if match := re.fullmatch(r"(100 ?)?ms", column.name, re.I):
            return replace(table, subseconds=(column, 0.1 if match[1] else 0.001))
    return table


def tables(document: Document) -> list[Table]:
    if reads_xml(document):
        return [_with_subseconds(_xle_table(document))]
    logs = []
    for table in plain.tables(document):
        if table.rows.size:
            channels = {column.name.casefold() for column in table.columns}
            units = _units(document.grid.head[: table.rows[0] - document.rows_before - 2], channels)
            logs.append(_with_subseconds(with_units(table, units)))
    return logs


def _xle_table(document: Document) -> Table:
    # The text is UTF-8 by now, whatever its declaration says.
    data = re.sub(rb"^\s*<\?xml[^>]*>", b"", document.data, count=1)
    channels: dict[str, dict[str, str]] = {}
    cells: dict[str, list[str]] = {}
    count = 0
    notes: tuple[str, ...] = ()
    try:
        for _, element in iterparse(io.BytesIO(data), forbid_dtd=True):
            tag = element.tag.casefold()
            if tag != "log" and not tag.endswith("_data_header"):
                continue
            fields = {child.tag.casefold(): (child.text or "").strip() for child in element}
            if tag == "log":
                cells |= {name: [""] * count for name in fields.keys() - cells.keys()}
                for name, column in cells.items():
                    column.append(fields.get(name, ""))
                count += 1
                element.clear()
            else:
                channels[tag.removesuffix("_data_header")] = fields
    except DefusedXmlException:
        raise DrainfitError(
            f"{document.place} declares XML entities or a document type, which no logger writes "
            "and drainfit refuses. Export it again."
        ) from None
    except ParseError as error:
        if not count or error.position[0] < data.rstrip().count(b"\n") + 1:
            raise DrainfitError(
                f"{document.place} is damaged XML ({error}). Export it again."
            ) from None
        notes = (f"it is cut off after reading {count}",)
    columns = []
    for position, tag in enumerate(sorted(cells, key=lambda tag: (tag in channels, tag))):
        channel = channels.get(tag, {})
        label = channel.get("identification", "")
        name = f"{tag} ({label})" if label else tag
        array = pa.array(cells[tag], pa.string())
        columns.append(Column(name, position, array, channel.get("unit", ""), (tag, label)))
    rows = np.arange(1, count + 1)
    return Table(document.place, tuple(columns), rows, "Solinst XLE", notes=notes)
