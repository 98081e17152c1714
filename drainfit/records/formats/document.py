"""One text file, or one sheet of a workbook, as the format modules see it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import pyarrow.compute as pc

from drainfit.arrays import Indices
from drainfit.errors import counted
from drainfit.records.cells.names import numbered_units, split_header, unit_in_brackets
from drainfit.records.cells.numbers import matching
from drainfit.records.formats.grid import Grid, read_grid
from drainfit.records.tables.table import Column, Table, are_few

PREAMBLE_ROWS = 100


@dataclass(frozen=True, eq=False)
class Document:
    """UTF-8 text, and where it came from. A sheet arrives as comma-separated text."""

    data: bytes
    place: str
    sheet: str | None = None
    notes: tuple[str, ...] = ()
    # The rows of the file that stand before this text.
    rows_before: int = 0

    @cached_property
    def opening(self) -> str:
        """The start of the text, by which a format is recognised."""
        return self.data[:16_000].decode(errors="replace")

    @cached_property
    def grid(self) -> Grid:
        return read_grid(self.data, self.place, None if self.sheet is None else ",")

    def exports(self, first_line: str) -> list["Document"]:
        """Split exports that were joined in one file. `first_line` matches the start of each."""
        starts = re.finditer(rb'(?i)\n"?' + first_line.encode(), self.data)
        edges = [0, *(match.start() + 1 for match in starts), len(self.data)]
        if len(edges) == 2:
            return [self]
        return [
            replace(self, data=self.data[start:stop], rows_before=self.data.count(b"\n", 0, start))
            for start, stop in pairwise(edges)
        ]

    def table(
        self,
        names: list[str],
        start: int,
        stop: int | None = None,
        units: list[str] | None = None,
        labels: Sequence[str] = (),
        other_names: Sequence[str] = (),
    ) -> Table:
        """Make a table of the grid's rows from `start` to `stop`, without the unnamed columns."""
        grid = self.grid
        stop = len(grid) if stop is None else stop
        preamble, numbered = self.preamble(start), numbered_units(names)
        shifted, fault = self._shifted(names, start, stop)
        rows = (
            np.arange(start, stop) if fault else np.delete(np.arange(start, stop), shifted - start)
        )
        columns = []
        for position, (name, cells) in enumerate(zip(names, grid.columns, strict=False)):
            if name := " ".join(name.split()):
                bare, unit = (name, numbered[name]) if name in numbered else split_header(name)
                if units and position < len(units) and units[position]:
                    unit = units[position].strip("()[] ")
                label = labels[position] if position < len(labels) else ""
                aliases = [bare, f"{bare} ({unit})", f"{bare} [{unit}]"] if unit else []
                aliases += [f"{label} {name}", f"{label} {bare}"] if label else []
                aliases += filter(None, other_names[position : position + 1])
                legend = _legend(preamble, name)
                unit = unit or unit_in_brackets(legend)
                cells = cells[start:stop] if rows.size == stop - start else cells.take(rows)
                column = Column(name, position, cells, unit, tuple(aliases))
                columns.append(replace(column, label=f"{label} {legend}".strip()))
        warnings = grid.warnings
        if shifted.size and not fault:
            warnings += (
                f"{self.place}, row {self.rows_before + shifted[0] + 1} has more cells than its "
                f"header; {counted(shifted.size, 'row')} of that kind left out. Correct them.",
            )
        return Table(
            self.place,
            tuple(columns),
            self.rows_before + rows + 1,
            sheet=self.sheet,
            notes=self.notes + grid.notes,
            warnings=warnings,
            preamble=preamble,
            fault=fault,
        )

    def preamble(self, start: int) -> str:
        """Return the text above the row `start`."""
        above = np.arange(max(start - PREAMBLE_ROWS, 0), min(start, len(self.grid)))
        return "\n".join(", ".join(filter(None, row))[:300] for row in self.grid.rows(above))

    def _shifted(self, names: list[str], start: int, stop: int) -> tuple[Indices, str]:
        """Return the rows that have more cells than the header, and an error if they are many."""
        grid = self.grid
        width = max((position + 1 for position, name in enumerate(names) if name), default=0)
        if width >= len(grid.columns) or not 0 < start < stop or self.sheet is not None:
            return np.zeros(0, dtype=np.intp), ""
        header_width = grid.widths[max(start - 4, 0) : start].max()
        shifted = grid.widths[start:stop] > max(header_width, width)
        shifted &= matching(grid.columns[width][start:stop], r"^[-+]?\d[\d.,]*$")
        rows = start + np.flatnonzero(shifted)
        # Unquoted decimal commas shift just the rows with rain, however few those are.
        fractions = np.sum(shifted & matching(grid.columns[width][start:stop], r"^\d+$"))
        if fractions <= 2 and are_few(rows.size, stop - start):
            return rows, ""
        return rows, (
            f"{self.place}, row {rows[0] + 1} has {grid.widths[rows[0]]} cells under a header of "
            f"{width}, so its values cannot be matched to columns. Correct the row; if numbers "
            "have decimal commas, save the file with semicolons between the cells."
        )

    def rows_with(self, word: str) -> list[int]:
        """Return the rows with this word in one of the first cells, in any case or after a #."""
        pattern = rf"(?i)^[# ]*{re.escape(word)}$"
        rows, matches = self._worded_rows, []
        for column in self.grid.columns[:3]:
            matches += rows[matching(column.take(rows), pattern)].tolist()
        return sorted(set(matches))

    @cached_property
    def _worded_rows(self) -> Indices:
        """The rows that do not start with a digit, of which a long file has few."""
        if not self.grid.columns:
            return np.zeros(0, dtype=np.intp)
        first = self.grid.columns[0]
        is_worded = pc.or_(pc.less(first, "0"), pc.greater_equal(first, ":"))
        return np.flatnonzero(is_worded.to_numpy(zero_copy_only=False))

    def row(self, index: int) -> list[str]:
        return self.grid.rows(np.array([index]))[0]


def _legend(preamble: str, name: str) -> str:
    """Return what a line such as "RH = Daily rain (in 0.1 mm)" says about a column."""
    if name not in preamble:
        return ""
    line = re.search(rf"(?m)^[# ]*{re.escape(name)}(?: *[=:]|  ) *(\w.*)", preamble)
    return line[1] if line else ""


def with_units(table: Table, units: dict[str, str]) -> Table:
    """Return the table with the units that its preamble gives, by column name in any case."""
    units = {name.casefold(): unit for name, unit in units.items()}
    columns = (replace(c, unit=units.get(c.name.casefold(), c.unit)) for c in table.columns)
    return replace(table, columns=tuple(columns))
