"""Tables in HTML, as VuSitu and some web portals export them."""

import csv
import io
from html.parser import HTMLParser

from drainfit.errors import DrainfitError


class _Rows(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self._in_cell = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th") and self.rows:
            self.rows[-1].append("")
            self._in_cell = True

    def handle_endtag(self, tag: str) -> None:
        self._in_cell &= tag not in ("td", "th", "tr")

    def handle_data(self, data: str) -> None:
        if self._in_cell and self.rows[-1]:
            self.rows[-1][-1] += data


def as_delimited(data: bytes, place: str) -> bytes:
    """The rows of all tables on a page, as tab-separated text."""
    parser = _Rows()
    if b"<!ENTITY" not in data:
        parser.feed(data.decode(errors="replace"))
    if not parser.rows:
        raise DrainfitError(
            f"{place} is XML or HTML in a form that drainfit does not read. Export it as CSV."
        )
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerows([" ".join(cell.split()) for cell in row] for row in parser.rows)
    return text.getvalue().encode()
