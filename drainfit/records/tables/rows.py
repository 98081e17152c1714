"""Which rows of a table count: those that `where` chooses, and no totals or means."""

import numpy as np

from drainfit.arrays import Mask
from drainfit.records.cells.names import is_summary_label
from drainfit.records.cells.numbers import matching, plain_number
from drainfit.records.cells.text import folded, spellings
from drainfit.records.tables.table import Column, Table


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
        encoded = table.column(name).cells.dictionary_encode()
        cells = encoded.dictionary.to_pylist()
        loose = set().union(*map(spellings, wanted))
        numbers = set(map(plain_number, wanted)) - {None}
        # Only when no cell is spelt exactly so may 1 stand for 01 or 1.0.
        exact = any(cell in wanted for cell in cells)
        chosen = [
            folded(cell) in loose or (not exact and plain_number(cell) in numbers) for cell in cells
        ]
        keep &= np.array(chosen, dtype=bool)[encoded.indices.to_numpy()]
    return keep
