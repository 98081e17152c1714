"""A table of text cells, with what its file says about them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import pyarrow as pa
import pyarrow.compute as pc

from drainfit.arrays import Floats, Indices
from drainfit.errors import DrainfitError, listing, suggestion
from drainfit.records.cells.text import MISSING_WORDS, folded, spellings


@dataclass(frozen=True, eq=False)
class Column:
    """One named column. `position` counts from zero in the file."""

    name: str
    position: int
    cells: pa.Array
    unit: str = ""
    aliases: tuple[str, ...] = ()
    # The logger stamps this total or mean with the end of its interval.
    stamp: Literal["end"] | None = None
    # A daily total that ends at this hour, UTC, of its date.
    ends_at_hour: int | None = None
    # The format's code for a trace. The values keep it until `assembly`, to print as written.
    trace: float | None = None
    # What other header rows or a legend say about the column.
    label: str = ""
    # The height of a wind gauge [m], where the format has a standard one.
    height: float | None = None

    @cached_property
    def sample(self) -> tuple[str, ...]:
        """The first cells that hold something."""
        cells = self.cells[:20_000]
        filled = cells.filter(pc.not_equal(cells, ""))[:40].to_pylist()
        return tuple(cell for cell in filled if cell.casefold() not in MISSING_WORDS)


@dataclass(frozen=True, eq=False)
class Table:
    """Named columns. `rows` are the row numbers in the file or sheet, for messages."""

    place: str
    columns: tuple[Column, ...]
    rows: Indices
    format: str = ""
    sheet: str | None = None
    timezone: str | None = None
    # A logger's 00:00 is a moment, where a spreadsheet's is just a date.
    from_logger: bool = False
    time_columns: tuple[Column, ...] = ()
    # A column to add to the times, and its unit in seconds.
    subseconds: tuple[Column, float] | None = None
    # Seconds since the start, which run on evenly where the clock jumps.
    elapsed: Column | None = None
    # Seconds ahead of UTC for each row, where the file states them apart from the table.
    offsets: Floats | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    # The text above the readings.
    preamble: str = ""
    # Why the table cannot be used. This is an error only once one of its columns is asked for.
    fault: str = ""

    def matches(self, name: str) -> list[Column]:
        """The columns that `name` means: spelt exactly, or else loosely, or else by an alias."""
        loose, spaced = spellings(name), _spaced(name)
        return (
            [column for column in self.columns if column.name == name]
            or [column for column in self.columns if folded(column.name) in loose]
            or [column for column in self.columns if loose & set(map(folded, column.aliases))]
            or [c for c in self.columns if spaced in map(_spaced, (c.name, *c.aliases))]
            or [column for column in self.columns if name == f"#{column.position + 1}"]
        )

    def column(self, name: str) -> Column:
        """Return the one column that `name` means, or raise an error that lists the choices."""
        if self.fault:
            raise DrainfitError(self.fault)
        columns = self.matches(name)
        if not columns:
            raise no_such_column(self.place, name, [self])
        if len(columns) > 1:
            options = ", ".join(f'"{column.name}" (#{column.position + 1})' for column in columns)
            raise DrainfitError(
                f'{self.place} has several columns that match "{name}": {options}. '
                f'Give the full name, or the position as "#{columns[0].position + 1}".'
            )
        return columns[0]

    def at(self, index: int) -> str:
        """The place of a row, for a message."""
        return f"{self.place}, row {self.rows[index]}"


def distinct_cells(cells: pa.Array) -> tuple[list[str], Indices]:
    """Return the distinct texts and each cell's index among them, to parse each text only once."""
    encoded = cells.dictionary_encode()
    return encoded.dictionary.to_pylist(), encoded.indices.to_numpy()


def are_few(faulty: int, rows: int) -> bool:
    """Whether the faulty rows are few enough to be typing errors, and not a wrong setting."""
    return faulty <= min(max(2, rows / 100), rows / 5)


def _spaced(name: str) -> str:
    return folded(name.replace("_", " "))


def no_such_column(place: str, name: str, tables: list[Table]) -> DrainfitError:
    """The error for a column that none of the tables has."""
    names = [column.name for table in tables for column in table.columns]
    return DrainfitError(
        f'{place} has no column "{name}". It has: {listing(names)}.' + suggestion(name, names)
    )
