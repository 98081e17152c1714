"""Tables in HTML, as VuSitu and some web portals export them."""

import csv
import io
from collections import defaultdict

import pandas as pd

from drainfit.errors import DrainfitError
from drainfit.records import limits
from drainfit.records.cells.numbers import is_number
from drainfit.records.formats.document import Document
from drainfit.records.times.clocks import zone_statement

# The most cells that merged ones may stand for.
MERGED_CELLS = 1_000_000
_MERGED = "a cell that spans several rows counts in each of them; split any that holds a total"


def _rows(data: bytes, place: str) -> tuple[list[list[str]], bool]:
    """Return the rows of all tables, with merged cells repeated, and whether any span rows."""
    from lxml import etree, html

    try:
        page = html.document_fromstring(data, html.HTMLParser(encoding="utf-8", huge_tree=True))
    except etree.LxmlError:
        return [], False
    covered, merged = 0, False
    for cell in page.xpath("//*[@rowspan or @colspan]"):
        spans = {key: cell.get(key, "").strip()[:9] for key in ("rowspan", "colspan")}
        down, across = (max(int(span), 1) if span.isdecimal() else 1 for span in spans.values())
        cell.attrib.update({"rowspan": str(down), "colspan": str(across)})
        covered += down * across
        merged |= down > 1 and cell.tag == "td"
        if covered > MERGED_CELLS or across > limits.COLUMNS:
            raise DrainfitError(
                f"{place} has merged cells beyond the limit of {MERGED_CELLS:,}. Export it as CSV."
            )
    # The headers are found later, as in any table. So pandas must take all rows as values.
    for element in page.iter("th", "thead"):
        element.tag = "td" if element.tag == "th" else "tbody"
    text = io.StringIO(html.tostring(page, encoding="unicode"))
    try:
        tables = pd.read_html(
            text,
            flavor="lxml",
            converters=defaultdict(lambda: str),
            keep_default_na=False,
            thousands=None,
        )
    # pandas raises the second for a table without cells.
    except (ValueError, IndexError):
        return [], False
    rows = [row for table in tables for row in table.fillna("").to_numpy().tolist()]
    around = (" ".join(part.text_content().split()) for part in page.iter("p", "caption", "li"))
    stated = zone_statement("\n".join(around))
    return [[stated]] * bool(stated) + rows, merged


def as_delimited(data: bytes, place: str) -> Document:
    """Return the rows of all tables on a page as tab-separated text."""
    rows, merged = ([], False) if b"<!ENTITY" in data else _rows(data, place)
    if not rows:
        raise DrainfitError(
            f"{place} is XML or HTML in a form that drainfit does not read. Export it as CSV."
        )
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    # A title or a remark may span the whole table.
    writer.writerows(
        row[:1] if len(set(row)) == 1 and not is_number(row[0]) else row for row in rows
    )
    return Document(text.getvalue().encode(), place, notes=(_MERGED,) * merged)
