"""Delimited text as a grid of cells, before anything is known of its layout."""

import csv
import io
import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from drainfit.arrays import Indices
from drainfit.errors import DrainfitError, counted
from drainfit.records import limits
from drainfit.records.cells.dates import parse_clock, parse_date
from drainfit.records.cells.numbers import is_number, matching
from drainfit.records.tables.table import are_few

HEAD_ROWS = 1000
SEPARATORS = ("\t", ";", "|", ",")


@dataclass(frozen=True, eq=False)
class Grid:
    """Trimmed cells, by column. `widths` is the number of cells that each row had."""

    columns: list[pa.Array]
    widths: Indices
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def __len__(self) -> int:
        return self.widths.size

    @cached_property
    def head(self) -> list[list[str]]:
        """The first rows."""
        return self.rows(np.arange(min(len(self), HEAD_ROWS)))

    def rows(self, indices: Indices) -> list[list[str]]:
        """The rows at these indices."""
        cells = [column.take(indices).to_pylist() for column in self.columns]
        return [list(row) for row in zip(*cells, strict=True)]


def _cells(line: str, separator: str) -> list[str]:
    return next(csv.reader([line[:100_000]], delimiter=separator, skipinitialspace=True), [])


def _first_lines(data: bytes) -> list[str]:
    return data[: 2 * limits.LINE_BYTES].decode(errors="replace").split("\n")[:HEAD_ROWS]


def _find_separator(lines: list[str]) -> str:
    """The separator that leaves most text in cells that are clean numbers or times."""
    sample = [line[:2000] for line in lines if line.strip()][-60:]

    def score(separator: str) -> int:
        rows = [line.split() if separator == " " else _cells(line, separator) for line in sample]
        cells = [cell.strip() for row in rows if len(row) > 1 for cell in row]
        return sum(len(c) + 1 for c in cells if is_number(c) or parse_date(c) or parse_clock(c))

    best = max(SEPARATORS, key=score)
    if not score(best):
        best = max(SEPARATORS[::-1], key=lambda mark: sum(mark in line for line in sample))
    mostly_used = sum(best in line for line in sample) > len(sample) / 2
    uncertain = not mostly_used or (
        best == "," and not any("," in line and re.search(r"[^\W\d]", line) for line in lines)
    )
    return " " if uncertain and score(" ") > score(best) else best


def _spaces_to_tabs(data: bytes) -> bytes:
    """Put tabs between columns that spaces set apart. A unit in brackets stays with its name."""
    names = re.search(rb"(?mi)^.*\b(date|datum)\s+(time|tijd|zeit)\b.*$", data[:100_000])
    gap = rb"[ \t]+(?![ \t(\[]|[AP]M\b)" if names else rb"[ \t]+(?![ \t(\[]|[AP]M\b|\d\d?:\d\d)"
    return re.sub(gap, b"\t", re.sub(rb"(?m)^[ \t]+|(?<![ \t])[ \t]+$", b"", data))


def without_cut_line(data: bytes, separator: str) -> tuple[bytes, tuple[str, ...]]:
    """Drop a last line that was cut off while it was being written."""
    if data.endswith(b"\n"):
        return data, ()
    *earlier, last = data[-20_000:].decode(errors="replace").split("\n")[-21:]
    earlier = [line for line in earlier[1:] if re.match(r"\W*\d|\w+\W+\d", line)]
    if len(earlier) < 2 or not last.strip():
        return data, ()
    rows, cells = [_cells(line, separator) for line in earlier], _cells(last, separator)
    starts_alike = bool(re.match(r"\W*\d", last)) or earlier[-1].startswith(last[:2])
    cut = last.count('"') % 2 or len(cells) < min(map(len, rows))
    if not cut and len(rows) >= 4 and (is_number(cells[-1].strip()) or cells[-1].strip() == "-"):
        cut = _is_truncated(cells[-1].strip(), [row[-1].strip() for row in rows if row])
    if not (cut and starts_alike):
        return data, ()
    note = f'its last line, "{last[:60]}", is cut off and was left out'
    return data[: data.rfind(b"\n") + 1], (note,)


def _is_truncated(cell: str, above: list[str]) -> bool:
    """Whether a number has fewer digits than the column above it always has."""

    def decimals(text: str) -> int:
        return len(re.split("[.,]", text)[-1]) if re.search("[.,]", text) else 0

    above = [text for text in above if is_number(text)]
    if not above or not cell[-1].isdigit():
        return bool(above)
    counts = set(map(decimals, above))
    if counts == {0}:
        return len(cell) < min(map(len, above)) and cell[0] != "9" and cell != "0"
    return len(counts) == 1 and decimals(cell) < counts.pop() and cell != "0"


def _check_line_length(data: bytes, place: str) -> None:
    for start in range(0, len(data) - limits.LINE_BYTES, limits.LINE_BYTES):
        if data.find(b"\n", start, start + limits.LINE_BYTES) < 0:
            raise DrainfitError(
                f"{place} has a line of over {limits.LINE_BYTES:,} bytes, so it is not a table "
                "that drainfit reads. Save it with one reading a line."
            )


def read_grid(data: bytes, place: str, separator: str | None = None) -> Grid:
    """Split UTF-8 text into cells. Rows may differ in length."""
    _check_line_length(data, place)
    if not data.strip():
        return Grid([], np.zeros(0, dtype=np.intp))
    separator = separator or _find_separator(_first_lines(data))
    if separator == " ":
        data, separator = _spaces_to_tabs(data), "\t"
    elif f'{separator} "'.encode() in data[:100_000]:
        data = re.sub(re.escape(separator.encode()) + b' +"', f'{separator}"'.encode(), data)
    data, notes = without_cut_line(data, separator)
    split = _whole_rows(data, separator, place)
    warnings: tuple[str, ...] = ()
    if split is None:
        lines = data.split(b"\n")
        unclosed = [number for number, line in enumerate(lines) if line.count(b'"') % 2]
        for number in unclosed:
            lines[number] = b""
        fault = f"{place}, row {min(unclosed, default=0) + 1}: a quotation mark is left open"
        split = _whole_rows(b"\n".join(lines), separator, place)
        if split is None or not are_few(len(unclosed), sum(map(bool, lines))):
            raise DrainfitError(
                f"{fault} and swallows the rows after it. Close or remove it."
                if unclosed
                else f"{place} cannot be split into rows and columns. Save it again as CSV."
            )
        warnings = (f"{fault}; {counted(len(unclosed), 'row')} of that kind left out. Close it.",)
    columns = [pc.utf8_trim_whitespace(column) for column in split[0]]
    return Grid(columns, split[1], notes, warnings)


def _whole_rows(data: bytes, separator: str, place: str) -> tuple[list[pa.Array], Indices] | None:
    """Split the text, or return None if an open quotation mark joins several rows into a cell."""
    try:
        columns, widths = _split(data, separator, place)
    except MemoryError:
        # Arrow's MemoryError is also an ArrowException, but is no fault of the file.
        raise
    except (pa.ArrowException, csv.Error):
        return None
    if b'"' in data and widths.size < data.count(b"\n") + (not data.endswith(b"\n")):
        mark = re.escape(separator) if separator != "\t" else r"\t"
        pattern = rf'\n[^\n{mark}]*(\d"?{mark}|{mark}"?-?\d)'
        if any(matching(column, pattern).any() for column in columns):
            return None
    return columns, widths


def _split(data: bytes, separator: str, place: str) -> tuple[list[pa.Array], Indices]:
    """Split the rows of the usual width with Arrow, and put the few others back among them."""
    lengths = [len(_cells(line, separator)) for line in _first_lines(data)[-200:] if line]
    width = int(np.bincount(lengths or [1]).argmax()) or 1
    _check_size(width, 1, place)
    odd: dict[int, list[str]] = {}

    def set_aside(row: pyarrow.csv.InvalidRow) -> str:
        odd[row.number - 1] = next(csv.reader(io.StringIO(row.text), delimiter=separator), [])
        return "skip"

    csv.field_size_limit(2**30)
    names = [str(position) for position in range(width)]
    table = pyarrow.csv.read_csv(
        pa.py_buffer(data if data.endswith(b"\n") else data + b"\n"),
        pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=1 << 23),
        pyarrow.csv.ParseOptions(
            delimiter=separator,
            newlines_in_values=True,
            ignore_empty_lines=False,
            invalid_row_handler=set_aside,
        ),
        pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
    )
    widths = np.full(table.num_rows + len(odd), width, dtype=np.intp)
    widths[list(odd)] = [len(cells) for cells in odd.values()]
    _check_size(int(widths.max()), widths.size, place)
    is_odd = np.zeros(widths.size, dtype=bool)
    is_odd[list(odd)] = True
    order = np.where(is_odd, table.num_rows + np.cumsum(is_odd), np.cumsum(~is_odd)) - 1
    columns = []
    for position in range(int(widths.max())):
        usual = table[position].chunks if position < width else [pa.repeat("", table.num_rows)]
        rest = pa.array([(row[position:] or [""])[0] for row in odd.values()], pa.string())
        column = pa.concat_arrays([*usual, rest])
        columns.append(column.take(order) if odd else column)
    return columns, widths


def _check_size(width: int, length: int, place: str) -> None:
    if width > limits.COLUMNS or width * length > limits.CELLS:
        raise DrainfitError(
            f"{place} is beyond the limit of {limits.COLUMNS:,} columns or {limits.CELLS:,} cells. "
            "Split it into smaller files."
        )
