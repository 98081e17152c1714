"""Any other table: finds the headers among title rows, units, notes and summaries."""

from dataclasses import dataclass, field
from itertools import dropwhile, takewhile

import numpy as np

from drainfit.config.units import parse_climate_unit, parse_unit
from drainfit.records.cells.dates import order_of, parse_clock, parse_date
from drainfit.records.cells.names import is_unit, split_header, time_role
from drainfit.records.cells.numbers import is_number, matching
from drainfit.records.cells.text import MISSING_WORDS, folded
from drainfit.records.formats.document import Document
from drainfit.records.formats.grid import Grid
from drainfit.records.tables.table import Table

Row = list[str]
_UNIT_LABELS = ("unit", "units", "eenheid", "einheit", "unité", "unités", "unidad", "unidades")
NAME = "table"
FROM_LOGGER = False
# Any of the first rows may be a header. Further down, only a row without numbers may.
OPENING_ROWS = 60
MOST_CANDIDATES = 20_000


def kind_of(cell: str) -> str:
    if cell.casefold() in MISSING_WORDS:
        return ""
    if is_number(cell):
        return "number"
    return "time" if parse_date(cell) or parse_clock(cell) else "text"


def leading_cells(row: Row) -> Row:
    """The first stretch of filled cells, which leaves out a summary beside the table."""
    return list(takewhile(bool, dropwhile(lambda cell: not cell, row)))


def is_unit_row(row: Row) -> bool:
    cells = [cell for cell in leading_cells(row) if not time_role(cell) and not order_of(cell)]
    units = [c for c in cells if parse_unit(c) or c[0] + c[-1] in ("()", "[]") or c in "-%°C"]
    # As a header, h is a head and d a depth far more often than an hour and a day.
    measures = [unit for unit in map(parse_unit, units) if unit and unit.kind != "duration"]
    weather = [
        cell for cell in cells if len(cell) > 1 and cell[0] in "°dW" and parse_climate_unit(cell)
    ]
    units += [cell for cell in weather if cell not in units]
    return bool(measures or weather) and len(units) >= len(cells) / 2


def is_header(row: Row) -> bool:
    leading = leading_cells(row)
    kinds = [kind_of(cell) for cell in leading]
    if "time" in kinds:
        return False
    if "number" in kinds:
        # Plots may be numbered, as in: date, 101, 102.
        numbers = [cell for cell, kind in zip(leading, kinds, strict=True) if kind == "number"]
        return time_role(leading[0]) in ("date", "time") and all(map(str.isdigit, numbers))
    if is_unit_row(row) or kinds.count("text") > 1:
        return True
    everything = [kind_of(cell) for cell in row]
    return everything.count("text") > 1 and not {"number", "time"} & set(everything)


def has_values(row: Row) -> bool:
    return any(kind_of(cell) in ("number", "time") for cell in row)


def _is_dated(row: Row) -> bool:
    return any(time_role(cell) and len(cell) < 25 for cell in row)


def labelled_rows(rows: list[Row]) -> tuple[int, int, list[Row]] | None:
    """Find header rows that each have a label, such as Units or Serial, above or before the times.

    Returns the index of the first, that of the first row of values, and the rows of names or units.
    """
    times = (
        (index, position)
        for index, (row, below) in enumerate(zip(rows, [*rows[1:], rows[-1]], strict=True))
        for position, cell in enumerate(row[:10])
        # Only the first row of values has a label.
        if kind_of(cell) == "time" and "text" not in map(kind_of, row[not below[0] : position])
    )
    start, timed = next(times, (0, 0))
    below = [row for row in rows[start + 1 : start + 4] if kind_of(row[timed]) == "time"]
    at = 0 if below and not any(row[0] for row in below) and rows[start - 1][0] else timed
    filled = [place for place, cell in enumerate(rows[start]) if cell and place not in (at, timed)]
    above: list[Row] = []
    first = start
    for index in range(start - 1, -1, -1):
        row = rows[index]
        if not any(row):
            continue
        if kind_of(row[at]) != "text" or 2 * sum(bool(row[i]) for i in filled) <= len(filled):
            break
        above, first = [row, *above], index
        if time_role(row[at]) and not has_values(row):
            break

    def with_label(row: Row, label: str) -> Row:
        return [*row[:at], label, *row[at + 1 :]]

    worded = [row for row in above if not has_values(row)]
    units = [with_label(row, "") for row in worded if folded(row[at]) in _UNIT_LABELS]
    names = [row for row in worded if folded(row[at]) not in _UNIT_LABELS]
    if not names or time_role(above[-1][at]) or not (units or len(worded) < len(above)):
        return None
    best = max(names, key=lambda row: (bool(time_role(row[timed])), len(set(row))))
    others = [with_label(row, "") for row in names[:2] if row is not best]
    best = with_label(best, "") if at != timed else list(best)
    best[timed] = best[timed] if time_role(best[timed]) or order_of(best[timed]) else "time"
    return first, start, [*others, best, *units]


def _row_of_names(headers: list[Row], apart: int, data: Row) -> int:
    """Return the index of the header row that names most of the filled columns."""
    dated = list(map(_is_dated, headers))
    named = [
        i
        for i, row in enumerate(headers)
        if i == 0
        or not is_unit_row(row)
        or (dated[i] and not any(dated[:i]) and not all(headers[i - 1][: len(leading_cells(row))]))
    ]

    def over_values(index: int) -> Row:
        row = headers[index]
        return [name for name, cell in zip(row, data or row, strict=True) if name and cell]

    # The header of an empty table may stand above that of the readings.
    filled = sum(map(bool, data))
    nearest = [i for i in named if i >= apart and 3 * len(over_values(i)) > 2 * filled]

    def merits(index: int) -> tuple[int, ...]:
        names = over_values(index)
        # Names stand right above their units, and descriptions under those.
        above_units = index + 1 not in (*named, len(headers))
        return len(names), _is_dated(names), above_units and len(set(names)) == len(names), index

    return max(nearest or named, key=merits)


def _spanning(row: Row) -> Row:
    """Repeat each cell in the empty ones after it, since a merged cell fills only its first."""
    return [next(filter(None, row[index::-1]), "") for index in range(len(row))]


def read_header(
    headers: list[Row], apart: int, data: Row, inherited: Row
) -> tuple[Row, Row | None, Row, Row]:
    """Return the names, any units, what other rows add to each name, and any descriptions.

    The first `apart` rows stand above an empty one. A row of units alone has the `inherited` names.
    """
    if inherited and all(map(is_unit_row, headers)):
        return inherited, headers[0], [], []
    best = _row_of_names(headers, apart, data)
    names, below = list(headers[best]), headers[best + 1 :]
    for row in below:
        # A time column is often named on the second of two header rows.
        names = [name or (c if time_role(c) else "") for name, c in zip(names, row, strict=True)]
    first = next(position for position, name in enumerate(names) if name)
    if first and data and kind_of(data[first - 1]) == "time":
        # pandas and R leave the header of an index empty.
        names[first - 1] = "time"
    names[first] = names[first].removeprefix("# ") if len(names[first]) > 2 else names[first]
    above = headers[apart if best >= apart else 0 : best]
    units = next(filter(is_unit_row, (*below, *above[-1:])), None)
    others = [*map(_spanning, above), *(row for row in below if row is not units)]
    labels = [" ".join(filter(None, cells)) for cells in zip(*others, strict=True)]
    return names, units, labels, below[-1] if units in below[:-1] else []


@dataclass
class _Block:
    """Rows that may be headers, and the first row of data under them."""

    first: int
    headers: list[Row] = field(default_factory=list)
    start: int = 0
    # How many of the headers stand above an empty row.
    apart: int = 0


def recognises(document: Document) -> bool:
    return True


def _candidates(grid: Grid) -> list[int]:
    """The rows that could be headers."""
    later = np.arange(len(grid))
    filled = np.zeros(len(grid), dtype=bool)
    for column in grid.columns:
        cells = column if later.size == len(grid) else column.take(later)
        wordy = ~matching(cells, r"^[-+.,]?\d")
        later = later[wordy]
        filled[later] |= matching(cells.filter(wordy), r"\pL")
    return sorted({*range(min(len(grid), OPENING_ROWS)), *later[filled[later]][:MOST_CANDIDATES]})


def _heads_values(grid: Grid, index: int, row: Row) -> bool:
    """Whether the words of a row stand over values, as names do and labels do not."""
    below = grid.rows(np.arange(index + 1, min(index + 40, len(grid))))
    first = next(position for position, cell in enumerate(row) if cell)
    named = [first + i for i, cell in enumerate(leading_cells(row)) if kind_of(cell) == "text"]
    return any(has_values([lower[position] for position in named]) for lower in below)


def _continues(headers: list[Row], row: Row) -> bool:
    """Whether a row under an empty one has the units or the descriptions of the names above."""
    if is_unit_row(row):
        named = all(name for name, cell in zip(headers[-1], row, strict=True) if cell)
        return named and not _is_dated(row)
    if len(headers) < 2 or not is_unit_row(headers[-1]):
        return False
    # It may instead start another table, whose columns must not get these units.
    pairs = [pair for pair in zip(headers[-2], row, strict=True) if not time_role(pair[0])]
    longer = all(0 < len(name) < len(cell) for name, cell in pairs if name or cell)
    has_units = any(is_unit(split_header(cell)[1]) for cell in row)
    return longer and any(" " in cell for _, cell in pairs) and not has_units


def _blocks(grid: Grid) -> list[_Block]:
    indices = _candidates(grid)
    blocks: list[_Block] = []
    for index, row in zip(indices, grid.rows(np.array(indices, dtype=np.intp)), strict=True):
        if not is_header(row) or (has_values(row) and not _heads_values(grid, index, row)):
            continue
        between = np.arange(blocks[-1].start, index)[:50] if blocks else None
        if between is None or any(map(has_values, grid.rows(between))):
            blocks.append(_Block(index))
        elif not all(map(any, grid.rows(between))) and not _continues(blocks[-1].headers, row):
            blocks[-1].apart = len(blocks[-1].headers)
        blocks[-1].headers.append(row)
        blocks[-1].start = index + 1
    if labelled := labelled_rows(grid.head[:OPENING_ROWS]):
        first, start, headers = labelled
        earlier = [
            block
            for block in blocks
            if block.start <= first and any(map(has_values, grid.head[block.start : first]))
        ]
        return [
            *earlier,
            _Block(first, headers, start),
            *(block for block in blocks if block.first > start),
        ]
    return blocks or _single_name(grid)


def _single_name(grid: Grid) -> list[_Block]:
    """Find a header with only one name, in the row just above the first values."""
    first = next((index for index, row in enumerate(grid.head) if has_values(row)), 0)
    above = grid.head[first - 1] if first else []
    named = any(
        name and kind_of(cell) == "number"
        for name, cell in zip(above, grid.head[first], strict=False)
    )
    return [_Block(first - 1, [above], first)] if named else []


def _data_row(grid: Grid, indices: range) -> Row:
    rows = grid.rows(np.array([i for i in indices[:20] if 0 <= i < len(grid)], dtype=np.intp))
    return next((row for row in rows if has_values(row)), [])


def _starts_a_table(grid: Grid, block: _Block, previous: _Block) -> bool:
    """Whether a block is a header, which repeats a name or changes the kinds of cell under it."""
    names, earlier = ({folded(c) for row in b.headers for c in row} for b in (block, previous))
    if (names & earlier) - {""} or all(map(is_unit_row, block.headers)):
        return True
    if any(time_role(cell) in ("date", "time") and len(cell) < 12 for cell in names):
        return True
    above = _data_row(grid, range(block.first - 1, previous.start - 1, -1))
    below = _data_row(grid, range(block.start, len(grid)))
    # Or it names values that have no name yet, as under a list of settings.
    values = [position for position, cell in enumerate(below) if kind_of(cell) == "number"]
    now, before = (sum(any(r[at] for r in b.headers) for at in values) for b in (block, previous))
    if now == len(values) > 2 * before:
        return True
    kinds = [(kind_of(upper), kind_of(lower)) for upper, lower in zip(above, below, strict=False)]
    filled = [pair for pair in kinds if any(pair)]
    return not below or (bool(filled) and all(filled[0]) and filled[0][0] != filled[0][1])


def tables(document: Document) -> list[Table]:
    """Return a table for each header, since a file may join downloads or stack tables."""
    grid = document.grid
    if not len(grid):
        return []
    kept: list[_Block] = []
    for block in _blocks(grid):
        if not kept or _starts_a_table(grid, block, kept[-1]):
            kept.append(block)
    stacked: list[Table] = []
    names: Row = []
    stops = [block.first for block in kept[1:]] + [len(grid)]
    for block, stop in zip(kept, stops, strict=False):
        data = _data_row(grid, range(block.start, stop))
        names, units, labels, descriptions = read_header(block.headers, block.apart, data, names)
        stacked.append(document.table(names, block.start, stop, units, labels, descriptions))
    return stacked
