"""A part is one column of one table, as it was read. Here its rows are chosen and checked."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from drainfit.arrays import Floats, Indices, Mask, Times
from drainfit.config.source import Source
from drainfit.errors import DrainfitError, listing, suggestion
from drainfit.records import limits
from drainfit.records.cells.names import is_summary_label
from drainfit.records.cells.numbers import matching, plain_number
from drainfit.records.cells.text import folded, spellings
from drainfit.records.tables.table import Column, Table, distinct_cells


@dataclass(frozen=True, eq=False)
class Part:
    """The chosen rows of one table, in file order and in the file's unit. NaN is missing."""

    table: Table
    column: Column
    index: Indices
    values: Floats
    unreadable: Mask
    times: Times | None
    offsets: Floats | None
    zone: str | None = None
    # True for the rows whose times cannot be right.
    misdated: Mask | None = None

    @property
    def dates_only(self) -> bool:
        """Whether the rows name days and not moments."""
        if self.times is None or (self.times != self.times.astype("datetime64[D]")).any():
            return False
        return not self.table.from_logger


def check_content(parts: list[Part], tables: list[Table], source: Source) -> None:
    """Refuse a source with too many readings, with none, or with more text than numbers."""
    files = listing(source.file, 3)
    count = sum(part.index.size for part in parts)
    if count > limits.READINGS:
        raise DrainfitError(
            f"{files} has {count:,} readings, beyond the limit of {limits.READINGS:,} a series. "
            "Analyse the record in parts."
        )
    if not count and source.where and tables:
        # The message names the first column that matches no row by itself, or else the first.
        name = min(
            source.where,
            key=lambda key: any(chosen_rows(t, {key: source.where[key]}).any() for t in tables),
        )
        cells = [cell for t in tables for cell in t.column(name).cells.unique().to_pylist() if cell]
        asked = " and ".join(f'{key} = "{listing(values)}"' for key, values in source.where.items())
        raise DrainfitError(
            f'`where` matches no row of {files}: none has {asked}. Column "{name}" holds: '
            f"{listing(cells, 20)}." + suggestion(source.where[name][0], cells[:2000])
        )
    if not count:
        raise DrainfitError(
            f'{files} has the column "{source.column}" but no readings under it. Check `file`.'
        )
    wordy = [part for part in parts if part.unreadable.any()]
    if sum(p.unreadable.sum() for p in wordy) > sum(np.isfinite(p.values).sum() for p in parts):
        row = wordy[0].index[np.argmax(wordy[0].unreadable)]
        raise DrainfitError(
            f'{wordy[0].table.at(row)}: column "{source.column}" mostly holds text, such as '
            f'"{wordy[0].column.cells[row].as_py()[:40]}". Check `column` and `decimal`, or list '
            "the text under `missing`."
        )


def check_sheets_differ(parts: list[Part]) -> None:
    """Refuse sheets with other values for the same times, such as raw beside processed ones."""
    by_book: dict[str, list[Part]] = {}
    for part in parts:
        if part.table.sheet is not None and part.times is not None and part.index.size:
            by_book.setdefault(part.table.place.rpartition(", sheet")[0], []).append(part)
    for book, sheets in by_book.items():
        for one, other in combinations(sheets, 2):
            if one.table.sheet != other.table.sheet and _mostly_conflict(one, other):
                raise DrainfitError(
                    f'{book}: the sheets "{one.table.sheet}" and "{other.table.sheet}" have '
                    f'different values of "{one.column.name}" for the same times. Choose one '
                    "with `sheet`."
                )


def _mostly_conflict(one: Part, other: Part) -> bool:
    assert one.times is not None and other.times is not None
    if one.times.max() < other.times.min() or other.times.max() < one.times.min():
        return False
    _, in_one, in_other = np.intersect1d(one.times, other.times, return_indices=True)
    first, second = one.values[in_one], other.values[in_other]
    differ = np.isfinite(first + second) & ~np.isclose(first, second)
    nonzero = min(np.count_nonzero(np.nan_to_num(part.values)) for part in (one, other))
    return one.column.unit == other.column.unit and differ.sum() > max(nonzero / 2, 2)


def _leading_columns(table: Table) -> list[Column]:
    """Return the columns before the first empty one, which leaves out a summary beside them."""
    return [c for i, c in enumerate(table.columns) if c.position - table.columns[0].position == i]


def is_summary(table: Table, row: int) -> bool:
    """Whether a row is labelled as a total or a mean."""
    return any(
        is_summary_label(column.cells[row].as_py()) for column in _leading_columns(table)[:2]
    )


def is_reading(table: Table, value: Column) -> Mask:
    """Mark the rows of a table without times that hold a number and are not a summary."""
    columns = [*_leading_columns(table), value]
    keep = np.any([matching(column.cells, r"^\W?[-+.,]?\d") for column in columns], axis=0)
    for row in np.flatnonzero(keep)[-12:]:
        keep[row] = not is_summary(table, int(row))
    return keep


def chosen_rows(table: Table, where: dict[str, list[str]]) -> Mask:
    """Mark the rows that have one of the wanted values in each column of `where`."""
    keep = np.ones(table.rows.size, dtype=bool)
    for name, wanted in where.items():
        cells, index = distinct_cells(table.column(name).cells)
        loose = set().union(*map(spellings, wanted))
        numbers = set(map(plain_number, wanted)) - {None}
        # Only when no cell is spelt exactly so may 1 stand for 01 or 1.0.
        exact = any(cell in wanted for cell in cells)
        chosen = [
            folded(cell) in loose or (not exact and plain_number(cell) in numbers) for cell in cells
        ]
        keep &= np.array(chosen, dtype=bool)[index]
    return keep
