"""Reads one column and its times from every table of a source, as the files have them."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import chain, compress
from pathlib import Path
from typing import TypeVar

import numpy as np

from drainfit.arrays import Floats, Mask
from drainfit.config.source import Source
from drainfit.errors import AmbiguousError, DrainfitError, counted, listing, suggestion
from drainfit.findings import Check, Verdict
from drainfit.records.cells.numbers import matching, parse_numbers
from drainfit.records.cells.text import TRACE, folded
from drainfit.records.files import required_files
from drainfit.records.formats import read_tables
from drainfit.records.part import (
    Part,
    check_content,
    check_sheets_differ,
    chosen_rows,
    is_reading,
    is_summary,
)
from drainfit.records.screening.suspects import code_warnings, with_checked_clock
from drainfit.records.tables.table import Column, Table, are_few, no_such_column
from drainfit.records.tables.time_columns import date_like, find_time_columns
from drainfit.records.times.clocks import zone_of_rows
from drainfit.records.times.timestamps import Stamps, in_their_century, parse_stamps, settle_orders

# The name of the check that the values mean something else, such as a code or a running total.
MISTAKEN = "Meaning of the values"
FileOrTable = TypeVar("FileOrTable", str, Table)
Content = TypeVar("Content")


@dataclass
class Reader:
    """Reads each file once, and collects the notes and warnings about the files in `findings`."""

    cache: Path | None = None
    findings: list[Check] = field(default_factory=list)
    _tables: dict[str, list[Table]] = field(default_factory=dict)
    _stamps: dict[tuple[object, ...], Stamps] = field(default_factory=dict)

    def tables(self, file: str) -> list[Table]:
        if file not in self._tables:
            self._tables[file] = read_tables(file, self.cache)
        return self._tables[file]

    def add_finding(self, verdict: Verdict, message: str, name: str = "Reading") -> None:
        if (finding := Check(name, verdict, message)) not in self.findings:
            self.findings.append(finding)

    def parts(self, source: Source) -> list[Part]:
        """Return the source's column from each table that has it, checked for codes and clocks."""
        tables = self._tables_with_column(source)
        parts = self.parts_in(tables, source)
        check_content(parts, tables, source)
        check_sheets_differ(parts)
        checked = [with_checked_clock(part, source) for part in parts if part.index.size]
        for finding in chain.from_iterable(findings for _, findings in checked):
            self.add_finding(*finding)
        for warning in code_warnings(parts, source):
            self.add_finding("warning", warning, MISTAKEN)
        return [part for part, _ in checked]

    def _read_each(
        self,
        inputs: Iterable[FileOrTable],
        read: Callable[[FileOrTable], Content],
        size: Callable[[FileOrTable], int],
    ) -> dict[FileOrTable, Content]:
        """Leave out a bad file or table with a warning, unless the bad are half of the record."""
        contents, faults = {}, {}
        for file_or_table in inputs:
            try:
                contents[file_or_table] = read(file_or_table)
            except AmbiguousError:
                raise
            except DrainfitError as fault:
                faults[file_or_table] = fault
        if faults and sum(map(size, faults)) >= sum(map(size, contents)):
            raise faults[max(faults, key=size)]
        for reason in faults.values():
            self.add_finding("warning", f"{reason} Its readings were left out.")
        return contents

    def parts_in(self, tables: list[Table], source: Source) -> list[Part]:
        """Return the source's column from each of these tables, without the checks of `parts`."""
        stamps_of = self._read_each(tables, lambda t: self._stamps_of(t, source), _row_count)
        tables = list(stamps_of)
        if dated := {table: stamps for table, stamps in stamps_of.items() if stamps is not None}:
            for table in (table for table in tables if table not in dated):
                verdict: Verdict = "warning" if table.rows.size > 12 else "note"
                self.add_finding(verdict, f"{table.at(0)}: a table without times was left out.")
            orders, note = settle_orders(dated)
            if note:
                self.add_finding("note", note)
            parts = self._read_each(
                dated, lambda t: self._part(t, source, dated[t], orders[t]), _row_count
            )
            return list(parts.values())
        for table in tables if source.time is None else ():
            if suspects := date_like(table, table.column(source.column)):
                self.add_finding(
                    "warning",
                    f"{table.place}: no full date could be made of "
                    f"{listing(c.name for c in suspects)}, so the rows count as hand readings "
                    "in recession. Name the time's columns in `time`, or set `time: none`.",
                )
        return [self._part(table, source, None, "") for table in tables]

    def _stamps_of(self, table: Table, source: Source) -> Stamps | None:
        """Parse the table's times, once for all the series that share them."""
        columns = find_time_columns(table, table.column(source.column), source)
        if not columns:
            return None
        key = (table, source.date_format, *columns.items())
        if key not in self._stamps:
            self._stamps[key] = parse_stamps(table, columns, source.date_format)
        return self._stamps[key]

    def _tables_with_column(self, source: Source) -> list[Table]:
        files = required_files(source.file)
        by_file = self._read_each(files, self.tables, lambda _: 1)
        tables = list(chain.from_iterable(by_file.values()))
        if source.sheet:
            sheets = [table.sheet for table in tables if table.sheet is not None]
            for name in source.sheet:
                if folded(name) not in map(folded, sheets):
                    raise DrainfitError(
                        f'{listing(files, 3)} has no table on a sheet "{name}". Its sheets with '
                        f"tables are: {listing(sheets) or 'none'}." + suggestion(name, sheets)
                    )
            wanted = set(map(folded, source.sheet))
            tables = [t for t in tables if t.sheet is not None and folded(t.sheet) in wanted]
        with_column = [table for table in tables if table.matches(source.column)]
        if not with_column:
            longest = sorted(tables, key=lambda table: -table.rows.size)
            raise no_such_column(listing(files, 3), source.column, longest)
        for table in tables:
            alone = not any(other.place == table.place for other in with_column)
            if table not in with_column and table.rows.size > (0 if alone else 30):
                self.add_finding(
                    "warning" if table.sheet is None else "note",
                    f'{table.at(0)} on: no column "{source.column}", so nothing was read there.',
                )
        return [table for table in with_column if table.rows.size]

    def _part(self, table: Table, source: Source, stamps: Stamps | None, order: str) -> Part:
        column = table.column(source.column)
        values, unreadable = parse_numbers(table, column, source.decimal, source.missing)
        keep = chosen_rows(table, source.where)
        coded = values == (np.nan if source.trace is None else source.trace)
        if (traces := _traces(column, values, unreadable) | coded).any():
            values[traces], unreadable[traces] = 0, False
            self.add_finding(
                "note", f"{table.place}: {counted(traces.sum(), 'trace')} counted as 0."
            )
        for note in table.notes:
            self.add_finding("note", f"{table.place}: {note}.")
        for warning in table.warnings:
            self.add_finding("warning", warning)
        times = None
        if stamps is None:
            keep &= is_reading(table, column)
        else:
            times = stamps.times(order)
            self._check_undated(table, stamps, keep & np.isnat(times) & ~np.isnan(values))
            keep &= ~np.isnat(times)
        index = np.flatnonzero(keep)
        if (text_rows := index[unreadable[index]]).size:
            self.add_finding(
                "warning",
                f'{table.at(text_rows[0])}: "{column.cells[text_rows[0]].as_py()[:40]}" in column '
                f'"{column.name}" is not a number; {counted(text_rows.size, "cell")} of that kind '
                "counted as missing. Correct them, or list the text under `missing`.",
            )
        if stamps is None or times is None:
            return Part(table, column, index, values[index], unreadable[index], None, None)
        values, times = values[index], times[index]
        if stamps.short_years:
            times = in_their_century(times, np.isfinite(values))
            if (times < np.datetime64("1969")).any():
                first = np.datetime_as_string(times.min(), "Y")
                self.add_finding(
                    "note", f"{table.place}: its two-digit years were read from {first} on."
                )
        offsets = stamps.offsets[index] if np.isfinite(stamps.offsets[index]).any() else None
        zone = zone_of_rows(table, index) or stamps.zone
        return Part(table, column, index, values, unreadable[index], times, offsets, zone)

    def _check_undated(self, table: Table, stamps: Stamps, undated: Mask) -> None:
        rows = [int(row) for row in np.flatnonzero(undated)]
        summaries = {row for row in rows[-200:] if is_summary(table, row)}
        rows = [row for row in rows if row not in summaries]
        texts = stamps.column.cells.take(np.array(rows, dtype=np.intp))
        if garbled := list(compress(rows, matching(texts, r"^(\d|[^#].*\d)"))):
            text = stamps.column.cells[garbled[0]].as_py()[:40]
            fault = (
                f'{table.at(garbled[0])}: "{text}" in column "{stamps.column.name}", with any '
                "time of day beside it, is not a valid time"
            )
            if not are_few(len(garbled), table.rows.size):
                raise DrainfitError(f"{fault}. Correct it, or set `date_format`.")
            left_out = f"{counted(len(garbled), 'row')} of that kind left out"
            self.add_finding("warning", f"{fault}; {left_out}. Correct them.")
        if blank := sorted({*rows} - {*garbled}):
            self.add_finding(
                "warning",
                f"{table.at(blank[0])}: a value has no date; {counted(len(blank), 'row')} of that "
                "kind left out. Fill in the dates.",
            )


def _row_count(table: Table) -> int:
    return table.rows.size


def _traces(column: Column, values: Floats, unreadable: Mask) -> Mask:
    """Mark cells such as T among amounts of rain. Among levels, those letters may mean dry."""
    if not unreadable.any():
        return unreadable
    numbers = values[np.isfinite(values)]
    named = re.search(r"rain|pr[eé]?c|neersl|regen|nieders|plui|lluv", column.name.casefold())
    like_rain = numbers.size and numbers.min() == 0 and np.mean(numbers == 0) > 0.2
    return unreadable & matching(column.cells, TRACE) & bool(named or like_rain)
