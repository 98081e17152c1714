"""Parses numbers with a decimal point or a decimal comma."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from drainfit.arrays import Floats, Mask
from drainfit.errors import AmbiguousError
from drainfit.records.cells.text import MISSING_CODES, MISSING_WORDS
from drainfit.records.tables.table import Column, Table, distinct_cells


def _pattern(decimal: str, thousands: str) -> str:
    whole = rf"(\d+|[1-9]\d{{0,2}}([{thousands}]\d{{3}})+)"
    return rf"^[-+]?({whole}([{decimal}]\d*)?|[{decimal}]\d+)([eE][-+]?\d+)?$"


WITH_POINT, WITH_COMMA = _pattern(".", ","), _pattern(",", ".")
_EITHER = re.compile(f"{WITH_POINT}|{WITH_COMMA}", re.ASCII)
_GROUPED = re.compile(r"[-+]?\d{1,3}([ '’\u00a0\u202f]\d{3})+([.,]\d*)?")


def _tidied(text: str) -> str:
    """Return the text without the typography that spreadsheets add."""
    text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-")
    text = text.lstrip("'=").strip('"')
    return re.sub(r"[^-+.,\d]", "", text) if _GROUPED.fullmatch(text) else text


def is_number(text: str) -> bool:
    """Whether a cell is a number with either decimal mark."""
    return len(text) < 60 and bool(_EITHER.fullmatch(_tidied(text)))


def plain_number(text: str) -> float | None:
    """Parse a number without thousands marks, so that a comma is the decimal mark."""
    if re.fullmatch(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?", text[:60], re.ASCII):
        return float(text[:60].replace(",", "."))
    return None


def lone_number(text: str) -> float | None:
    """Parse a number with either decimal mark. Return None for other or ambiguous text."""
    text = _tidied(text[:60])
    readings = {
        float(text.replace(thousands, "").replace(",", "."))
        for pattern, thousands in ((WITH_POINT, ","), (WITH_COMMA, "."))
        if re.fullmatch(pattern, text, re.ASCII)
    }
    return readings.pop() if len(readings) == 1 else None


def matching(cells: pa.Array, pattern: str) -> Mask:
    """Which cells match a regular expression."""
    return pc.match_substring_regex(cells, pattern).to_numpy(zero_copy_only=False)


def parse_numbers(
    table: Table, column: Column, decimal: str | None = None, missing: Sequence[str] = ()
) -> tuple[Floats, Mask]:
    """The column's values, NaN where there is none, and which cells hold other text."""
    cells = column.cells
    point = matching(cells, WITH_POINT)
    # A long column takes time to match, and most show at once that their mark is the point.
    is_settled = decimal != "," and _has_points_only(cells, point)
    comma = np.zeros_like(point) if is_settled else matching(cells, WITH_COMMA)
    odd = ~(point | comma)
    unreadable = np.zeros(len(cells), dtype=bool)
    if odd.any():
        words = MISSING_WORDS | {code.casefold() for code in missing}
        texts, index = distinct_cells(cells.filter(odd))
        # A cell may repeat the unit of its column.
        tidy = pa.array(
            (_tidied(text.removesuffix(column.unit).strip()) for text in texts), pa.string()
        )
        point[odd], comma[odd] = (matching(tidy, form)[index] for form in (WITH_POINT, WITH_COMMA))
        unreadable[odd] = np.array([text.casefold() not in words for text in texts])[index]
        cells = pc.replace_with_mask(cells, pa.array(odd), tidy.take(index))
    if decimal is not None:
        point, comma = point & (decimal == "."), comma & (decimal == ",")
        unreadable |= ~odd
    else:
        point, comma = _settle_marks(table, column, cells, point, comma)
    values = np.full(len(cells), np.nan)
    for chosen, mark, thousands in ((point, ".", ","), (comma & ~point, ",", ".")):
        if chosen.any():
            text = pc.replace_substring(cells.filter(chosen), thousands, "")
            text = text if mark == "." else pc.replace_substring(text, mark, ".")
            values[chosen] = pc.cast(text, pa.float64()).to_numpy()
    values[np.isinf(values) | _is_code(values, missing)] = np.nan
    return values, unreadable & ~(point | comma)


def _has_points_only(cells: pa.Array, point: Mask) -> bool:
    shown = point[:1000] & ~matching(cells[:1000], WITH_COMMA)
    return bool(shown.any()) and b"," not in cells.buffers()[2].to_pybytes()


def _is_code(values: Floats, missing: Sequence[str]) -> Mask:
    coded = np.isin(values, MISSING_CODES)
    for code in np.unique(values[coded]):
        # A pressure or a meter reading may pass through 7999 on its way.
        if np.any(np.abs(values[~coded] - code) < 0.02 * abs(code)):
            coded &= values != code
    listed = [number for code in missing if (number := plain_number(code)) is not None]
    return coded | np.isin(values, listed) | (np.abs(values) > 1e30)


def _settle_marks(
    table: Table, column: Column, cells: pa.Array, point: Mask, comma: Mask
) -> tuple[Mask, Mask]:
    """Decide whether cells such as 1,234 and 1.234 hold a fraction or a thousand."""
    both = point & comma
    with_point, with_comma = (
        both & pc.match_substring(cells, mark).to_numpy(zero_copy_only=False) for mark in ".,"
    )
    if table.sheet is not None:
        # A workbook's numeric cells always arrive with a point, whatever was typed beside them.
        comma, with_point = comma & ~with_point, np.zeros_like(both)
    ambiguous = with_point | with_comma
    if not ambiguous.any():
        return point, comma
    marks = _marks_shown((point & ~both).any(), (comma & ~both).any())
    if table.sheet is not None and with_comma.any():
        marks = {","} & marks or ({"."} if matching(cells, r",.*\.").any() else set())
    elif not marks:
        marks = _marks_elsewhere(table)
    if not marks and not with_comma.any():
        # Whole hundreds among values such as 1.234 suggest a thousands mark.
        marks = set() if matching(cells, r"^-?\d{3}$").any() else {"."}
    if marks == {"."}:
        return point, comma & ~ambiguous
    if marks == {","}:
        return point & ~ambiguous, comma
    first = int(np.argmax(ambiguous))
    raise AmbiguousError(
        f'{table.at(first)}: "{cells[first]}" in column "{column.name}" is ambiguous: its mark '
        'may be a decimal or a thousands mark. Set `decimal` to "." or ",".',
        "decimal",
        ".,",
    )


def _marks_shown(point: bool | np.bool_, comma: bool | np.bool_) -> set[str]:
    return {mark for mark, shown in ((".", point), (",", comma)) if shown}


def _marks_elsewhere(table: Table) -> set[str]:
    marks: set[str] = set()
    for column in table.columns:
        sample = column.cells[:5000]
        point, comma = matching(sample, WITH_POINT), matching(sample, WITH_COMMA)
        marks |= _marks_shown((point & ~comma).any(), (comma & ~point).any())
    return marks
