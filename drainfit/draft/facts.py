"""What a table says of each plot as a whole: its spacing, its drains' depth, its treatment."""

import re
from collections.abc import Iterator

import numpy as np

from drainfit.config.units import parse_unit
from drainfit.draft import matching
from drainfit.draft.drains import DraftDrain
from drainfit.draft.labels import name_words
from drainfit.draft.survey import groups, names_plots, names_sites
from drainfit.draft.vocabulary import concepts, unknown_words
from drainfit.records.cells.names import split_header
from drainfit.records.cells.numbers import lone_number
from drainfit.records.tables.table import Table

# Two statements agree within this share, as 4 ft and 1.2 m do.
ROUNDING = 0.02
# A smaller spacing [m] is that of a crop's rows, and a smaller depth that of its seed.
_LEAST = {"spacing": 1.5, "depth": 0.25}


def fact_in(header: str, beside_spacing: bool = False) -> str | None:
    name = split_header(header)[0]
    said = concepts(name) - {"generic", "plot"}
    if "treatment" in said:
        return "group"
    if said & {"foreign", "sample", "well", "groundwater", "outlet", "weir", "substance"}:
        return None
    of_drains = "drain" in said or name.lower().startswith(("drain", "drän"))
    if unknown_words(name) and not of_drains:
        return None
    if "depth" in said and "sensor" in said:
        return "sensor_depth"
    if "depth" in said:
        amount = "discharge" in said and not beside_spacing
        return (
            "depth" if (of_drains and not amount) or (beside_spacing and len(said) == 1) else None
        )
    if "length" in said:
        return "length" if of_drains else None
    return next((fact for fact in ("spacing", "area") if fact in said), None)


def _measure(fact: str, cell: str, unit: str) -> tuple[float, str] | None:
    """In metres or square metres, and as it will be written. Without a unit the size is NaN."""
    stated = re.fullmatch(r"([\d.,]+) ?(\D.*)?", cell.strip())
    if not stated:
        return None
    digits, unit = stated[1], stated[2] or unit
    number = lone_number(digits) or ("," not in digits and lone_number(digits + "0"))
    parsed = parse_unit(unit)
    if not (number and parsed and parsed.kind == ("area" if fact == "area" else "length")):
        return (np.nan, cell) if number else None
    size = number * parsed.factor
    return (size, f"{number:.10g} {unit}") if size >= _LEAST.get(fact, 0) else None


def _statements(table: Table, drains: dict[str, DraftDrain]) -> Iterator[tuple[str, str, str, str]]:
    """Plot, fact, cell and unit: by the plot's column, or else for the drains in the table."""
    names = {name: drain.keys for name, drain in drains.items()}
    inside = [name for name, drain in drains.items() if drain.series.first.table is table]
    for line in table.preamble.split("\n")[:-1][:60] if inside else ():
        header, _, cell = re.sub(r"[=,]\s", ":", line.replace("=", ":"), count=1).partition(":")
        if fact := fact_in(header):
            yield from ((plot, fact, cell.strip(" :,"), split_header(header)[1]) for plot in inside)
    spaced = any(fact_in(column.name) == "spacing" for column in table.columns)
    facts = {column: fact for column in table.columns if (fact := fact_in(column.name, spaced))}
    keys = list(filter(names_plots, table.columns))[:1] if facts else []
    keys += [column for column in table.columns if keys and names_sites(column)][:1]
    for where, rows in groups(keys, np.arange(table.rows.size)) if facts else ():
        plot = inside[0] if len(inside) == 1 and not keys else None
        if where:
            named = frozenset(word.key for cell in where.values() for word in name_words(cell))
            plot = matching.by_name(names, named)
            plot = plot or (next(iter(drains)) if len(drains) == table.rows.size == 1 else None)
        for column, fact in facts.items():
            cells = list(filter(None, column.cells.take(rows).unique().to_pylist())) if plot else []
            if plot and len(cells) == 1:
                yield plot, fact, cells[0], column.unit


def stated_facts(
    tables: list[Table], drains: dict[str, DraftDrain], given: dict[str, str]
) -> dict[str, dict[str, str]]:
    """By plot. What is stated without a unit, or in ways that differ, is empty and left to ask."""
    found: dict[tuple[str, str], list[tuple[float, str]]] = {}
    for table in tables:
        for plot, fact, cell, unit in _statements(table, drains):
            # A bare number that the flag repeats has the flag's unit.
            if not unit and re.fullmatch(rf"{re.escape(cell)} ?\D*", given.get(fact, "")):
                continue
            if value := (1.0, cell) if fact == "group" else _measure(fact, cell, unit):
                found.setdefault((plot, fact), []).append(value)
    stated: dict[str, dict[str, str]] = {plot: {} for plot in drains}
    for (plot, fact), values in found.items():
        sizes, texts = zip(*([v for v in values if v[0] > 0] or values), strict=True)
        agree = len(set(texts)) == 1 if fact == "group" else np.ptp(sizes) <= ROUNDING * sizes[0]
        stated[plot][fact] = texts[0] if agree else ""
    return stated
