"""Van Essen Diver MON and CSV, and Solinst's LEV, which has the same preamble in sections.

If a file states its time zone, it does so in the field for the instrument number.
"""

import re
from dataclasses import replace

from drainfit.config.zones import OFFSET
from drainfit.records.formats import plain
from drainfit.records.formats.document import Document
from drainfit.records.tables.table import Table

NAME = "Van Essen Diver"
FROM_LOGGER = True
FIRST_LINE = "Data file for DataLogger"


def recognises(document: Document) -> bool:
    opening = document.opening[:3000].casefold()
    return "data file for datalogger" in opening or "[logger settings]" in opening


def _channel_headers(preamble: str) -> list[str]:
    """Return `NAME[unit]` of each channel. The series' settings overrule the logger's."""
    headers = {}
    for number, body in re.findall(r"\[\w+ (\d+)[^\]\n]*\]([^\[]*)", preamble):
        values = [line.partition("=")[2].split() for line in body.strip().splitlines()]
        # The keys are translated with the software, but their order is not.
        if values and values[0]:
            stated = re.findall(r"(?im)^\s*unit\s*= *(\S.*?)\s*$", body)
            unit = next(iter(stated + [words[-1] for words in values[1:3] if len(words) > 1]), "")
            headers[int(number)] = f"{' '.join(values[0])}[{unit}]"
    return [headers[number] for number in sorted(headers)]


def _mon_as_table(document: Document) -> Document:
    """Give a MON file a header and tabs between its columns, and keep its row numbers."""
    marker = re.search(rb"(?i)\[data\]\s*\d+[ \t]*\n", document.data[:32_000])
    if not marker:
        return document
    preamble = document.data[: marker.end()].decode(errors="replace")
    header = "\t".join(["Date", "Time", *_channel_headers(preamble)])
    body = re.sub(rb"[ \t]+", b"\t", re.sub(rb"(?m)^[ \t]+", b"", document.data[marker.end() :]))
    padding = b"\n" * (preamble.count("\n") - 1)
    return replace(document, data=padding + header.encode() + b"\n" + body)


def tables(document: Document) -> list[Table]:
    zones = re.findall(rf"(?m)=\s*(UTC(?:{OFFSET})?)[\s,;\"]*$", document.opening)
    as_table = _mon_as_table(document)
    logs = [table for table in plain.tables(as_table) if table.rows.size]
    zone, solinst = zones[-1][0] if zones else None, "[instrument info" in document.opening.lower()
    return [replace(table, timezone=zone, format="Solinst LEV" * solinst) for table in logs]
