"""The time zone that a table states: in a column, in the time's header, or above the readings."""

import re

import numpy as np

from drainfit.arrays import Floats, Indices
from drainfit.config.zones import OFFSET, fixed_offset, parse_zone
from drainfit.records.cells.numbers import plain_number
from drainfit.records.tables.date_parts import TimeColumns
from drainfit.records.tables.table import Column, Table

_ZONE = re.compile(
    rf"(?<![^\W_])(?:(?=UTC|GMT){OFFSET}|[A-Z][a-z]+(?:/[A-Za-z_-]+){{1,2}}"
    r"|[A-Z]{3,4}(?:/[A-Z]{3,4})?|utc|gmt|UT)(?![^\W_])"
)
_ZONE_WORDS = (
    r"(?:time[ _]?zone|tz|tijdzone|zeitzone|fuseau(?: horaire)?|zona horaria|huso horario"
    r"|(?:utc|gmt)[ _]?offset)"
)
_STATEMENT = re.compile(
    rf"(?i)\b(?:{_ZONE_WORDS}|(?:times?|timestamps|dates?|tijden|zeiten|heures|horas)"
    r"(?: \w+){0,2} (?:in|en))\b[\s:=,;\"]*(.{1,60})"
)


def _zone_in(text: str) -> str | None:
    named = (match[0] for match in _ZONE.finditer(text))
    return next((zone for zone in named if parse_zone(zone)), None)


def stated_zone(table: Table, columns: TimeColumns) -> str | None:
    """Return the zone of the whole table: from the time's header, the format, or the notes."""
    for column in columns.values():
        header = f"{column.name} ({column.unit})"
        header += f" {column.label}" * bool(_ZONE.fullmatch(column.label.strip("()[]")))
        bare = re.search(r"[(\[]([+−-]\d\d:\d\d)[)\]]", header)
        if zone := _zone_in(header) or (bare and bare[1]):
            return zone
    if table.timezone:
        return table.timezone
    # The nearest statement counts, since a file may join several exports. Then a footnote does.
    footnotes = "\n".join(table.columns[0].cells[-10:].to_pylist())
    return next(iter(_zones_stated_in(table.preamble)[::-1] + _zones_stated_in(footnotes)), None)


def _zones_stated_in(text: str) -> list[str]:
    """The zone of each statement such as "Times are in UTC"."""
    zones = []
    for match in _STATEMENT.finditer(text):
        offset = re.match(OFFSET + r"(?![\d.])", match[1])
        zones.append(offset[0] if offset and parse_zone(offset[0]) else _zone_in(match[1][:40]))
    return list(filter(None, zones))


def zone_statement(text: str) -> str:
    """Return a line for a preamble that names the zone, if the text states exactly one."""
    zones = set(_zones_stated_in(text))
    return f"Time zone: {zones.pop()}" if len(zones) == 1 else ""


def zone_of_rows(table: Table, index: Indices) -> str | None:
    """Return the rows' zone from a column of names such as America/Chicago, which vary by site."""
    for column in table.columns:
        if column.sample and "/" in (name := column.sample[0]) and _zone_in(name) == name:
            names = column.cells.take(index).unique().to_pylist()
            return next(filter(None, map(_zone_in, names)), None)
    return None


def _parse_offset(text: str) -> float | None:
    """Return an offset from UTC [s]. A bare number is in hours, or in seconds if it is large."""
    if (offset := fixed_offset(text)) is not None or (number := plain_number(text)) is None:
        return offset
    return number * 3600 if abs(number) <= 14 else number if number % 900 == 0 else None


def _holds_zones(column: Column) -> bool:
    if not column.sample:
        return False
    if re.match(rf"(?i){_ZONE_WORDS}(?![a-z])", column.name):
        return all(_parse_offset(cell) is not None for cell in column.sample)
    # WET and WEST more often describe a plot.
    return all(
        re.match("(?!WE)[A-Z]{3}", cell) and fixed_offset(cell) is not None
        for cell in column.sample
    )


def offsets_in_a_column(table: Table) -> Floats | None:
    """Return each row's offset from UTC [s], if a column or the format states it."""
    if (column := next(filter(_holds_zones, table.columns), None)) is None:
        return table.offsets
    encoded = column.cells.dictionary_encode()
    offsets = np.array([_parse_offset(text) for text in encoded.dictionary.to_pylist()], float)
    return offsets[encoded.indices.to_numpy()]
