"""RDB of the US Geological Survey: a legend, the names, and a row of field widths."""

import re
from dataclasses import replace

from drainfit.records.formats.document import Document
from drainfit.records.tables.table import Column, Table

NAME = "USGS RDB"
FROM_LOGGER = False
_UNITS = {"cubic feet per second": "ft3/s", "feet": "ft", "inches": "in", "degrees Celsius": "°C"}


def recognises(document: Document) -> bool:
    return bool(re.search(r"(?m)^agency_cd\t.*\n\d+s\t", document.opening))


def _described(column: Column, legend: str) -> Column:
    """Add unit and label from the legend's line that starts with the numbers of, say, 71_00060."""
    numbers = r"\W+".join(map(re.escape, column.name.split("_")))
    if not (line := re.search(rf"(?m)^#\W+{numbers}\W+(.*)", legend)):
        return column
    unit = next((unit for words, unit in _UNITS.items() if words in line[1]), "")
    return replace(column, unit=unit, label=line[1].partition(",")[0])


def tables(document: Document) -> list[Table]:
    """Return a table for each site."""
    headers = document.rows_with("agency_cd")
    legend = b"\n".join(re.findall(rb"(?m)^#.*", document.data)).decode(errors="replace")
    sites = []
    for header, stop in zip(headers, [*headers[1:], len(document.grid)], strict=False):
        table = document.table(document.row(header), min(header + 2, stop), stop)
        sites.append(replace(table, columns=tuple(_described(c, legend) for c in table.columns)))
    return sites
