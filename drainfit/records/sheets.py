"""Reads tables without dates: auger-hole tests, pumping tests and crop yields."""

import re

import numpy as np

from drainfit.arrays import Floats
from drainfit.config.calibration import AugerHoles
from drainfit.config.criteria import FromYields
from drainfit.config.plot import PumpingTest
from drainfit.config.units import parse_unit
from drainfit.errors import DrainfitError, listing
from drainfit.records.assembly import assemble, unit_of_part
from drainfit.records.cells.numbers import parse_numbers
from drainfit.records.cells.text import folded
from drainfit.records.files import required_files
from drainfit.records.part import Part, chosen_rows, is_reading
from drainfit.records.reader import Reader
from drainfit.records.result import AugerTest, Drawdowns
from drainfit.records.tables.table import Column, Table

REQUIRED = ("seconds", "water_depth", "radius", "hole_depth")
OPTIONAL = ("water_table_depth", "impermeable_depth")
_DRAWDOWN = re.compile(r"(residual.?)?(s|drawdown|dd)(?![a-z])|verlaging|absenk|rabatt|abatim")
_DISTANCE = re.compile(r"(r|distance|radius|afstand|abstand|distancia)(?![a-z])")
FEWEST_READINGS = 3


def _column(reader: Reader, settings: AugerHoles, part: Part, name: str) -> Floats:
    """Return another column at the part's rows, with lengths in m and times in s."""
    if name in OPTIONAL and not part.table.matches(name):
        return np.full(part.index.size, np.nan)
    column = part.table.column(name)
    sibling = next(p for p in reader.parts(settings.source(name)) if p.table is part.table)
    if name == "seconds":
        days = _factor(column, "duration")
        return sibling.values * (round(86400 * days, 6) if days else 1)
    if np.isnan(sibling.values).all():
        return sibling.values
    source = settings.source(name, None if column.unit else settings.unit)
    return sibling.values * unit_of_part(sibling, source, ("length",)).factor


def read_auger_tests(reader: Reader, settings: AugerHoles) -> list[AugerTest]:
    """Return one test for each hole, in the order of the sheet."""
    tests = []
    for part in reader.parts(settings.source("water_depth")):
        table = part.table
        values = {name: _column(reader, settings, part, name) for name in (*REQUIRED, *OPTIONAL)}
        labels = table.column("hole").cells.take(part.index).to_pylist()
        for row in range(1, len(labels)):
            # A hole's name and geometry need only stand on its first row.
            labels[row] = labels[row] or labels[row - 1]
        for hole in dict.fromkeys(labels):
            rows = np.flatnonzero(np.array(labels) == hole)
            first = {
                name: next((float(v) for v in numbers[rows] if np.isfinite(v)), None)
                for name, numbers in values.items()
            }
            readings = rows[np.isfinite(values["seconds"][rows] + values["water_depth"][rows])]
            readings = readings[np.argsort(values["seconds"][readings], kind="stable")]
            if readings.size < 2 or not first["radius"] or not first["hole_depth"]:
                raise DrainfitError(
                    f'{table.at(part.index[rows[0]])}: hole "{hole}" needs a radius, a hole_depth '
                    "and two readings at least. Complete or remove it."
                )
            tests.append(
                AugerTest(
                    hole,
                    values["seconds"][readings].tolist(),
                    values["water_depth"][readings].tolist(),
                    first["radius"],
                    first["hole_depth"],
                    first["water_table_depth"],
                    first["impermeable_depth"],
                )
            )
    return tests


def _factor(column: Column, kind: str, otherwise: str | None = None) -> float | None:
    """Return the factor of the column's unit, which may be the end of a name such as t_min."""
    last_word = "".join(re.split(r"[_ ,]", column.name)[1:][-1:])
    unit = parse_unit(column.unit or last_word) or parse_unit(otherwise or "")
    return unit.factor if unit and unit.kind == kind else None


def _columns(table: Table, test: PumpingTest) -> tuple[Column, Column] | None:
    """Return the columns of time or distance and of drawdown, or None if the table lacks one."""
    drawdowns = [c for c in table.columns if _DRAWDOWN.match(folded(c.name))]
    drawdowns = table.matches(test.drawdown_column) if test.drawdown_column else drawdowns
    if test.by_distance:
        along = [c for c in table.columns if _DISTANCE.match(folded(c.name))]
    else:
        along = [c for c in table.columns if c not in drawdowns and _factor(c, "duration")]
    if len(drawdowns) > 1:
        raise DrainfitError(
            f"{table.place} has several drawdowns: {listing(c.name for c in drawdowns)}. "
            "Name one in `drawdown_column`."
        )
    return (along[0], drawdowns[0]) if drawdowns and along else None


def read_drawdowns(reader: Reader, test: PumpingTest) -> Drawdowns:
    tables = [table for file in required_files(test.file) for table in reader.tables(file)]
    tables = [table for table in tables if not test.sheet or table.sheet in test.sheet]
    by_distance = test.by_distance
    candidates = [(table, pair) for table in tables if (pair := _columns(table, test))]
    if not candidates:
        raise DrainfitError(
            f"{listing(test.file, 3)} needs columns such as "
            f'"{"distance (m)" if by_distance else "time (min)"}" and "drawdown (m)" for the '
            f"method {test.method}. It has: {listing(c.name for t in tables for c in t.columns)}."
        )
    if len(candidates) > 1:
        raise DrainfitError(
            f"There are several pumping tests: {listing(table.place for table, _ in candidates)}. "
            "Name one file, and its `sheet`."
        )
    ((table, columns),) = candidates
    values, keep = [], chosen_rows(table, test.where) & is_reading(table, columns[1])
    for column, kind in zip(
        columns, ("length" if by_distance else "duration", "length"), strict=True
    ):
        numbers, unreadable = parse_numbers(table, column)
        if (factor := _factor(column, kind, test.unit)) is None:
            raise DrainfitError(
                f'{table.place}: column "{column.name}" states no unit. Set `unit`.'
            )
        if (keep & unreadable).any():
            row = int(np.argmax(keep & unreadable))
            cell = column.cells[row]
            raise DrainfitError(f'{table.at(row)}: "{cell}" is not a number. Correct it.')
        if (blank := keep & np.isnan(numbers)).any() and column is columns[0]:
            raise DrainfitError(f"{table.at(int(np.argmax(blank)))}: fill in {column.name}.")
        values.append(factor * numbers)
    along, drawdown = values
    keep &= np.isfinite(drawdown) & (along > 0) & (along >= test.start * (1 - 1e-9))
    if np.unique(along[keep]).size < FEWEST_READINGS:
        raise DrainfitError(
            f"{table.place}: a pumping test takes {FEWEST_READINGS} readings at least."
            + " Check `start`, and give it a unit." * bool(test.start)
        )
    order = np.flatnonzero(keep)[np.argsort(along[keep], kind="stable")]
    return Drawdowns(along[order].tolist(), drawdown[order].tolist())


def read_yields(reader: Reader, settings: FromYields) -> tuple[Floats, Floats]:
    """Return the depths [m] and the yields of the rows that have both."""
    depths = assemble(reader, settings.source(settings.depth_column, settings.unit), ("length",))
    yields = assemble(reader, settings.source(settings.yield_column), ())
    if len(depths.series) != len(yields.series):
        raise DrainfitError("Yields and depths must stand in the same rows of one table.")
    both = depths.series.good & yields.series.good
    return depths.series.values[both], yields.series.values[both]
