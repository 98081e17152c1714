"""Plots from a sheet with one row a plot. Headers are config keys, with dots for nesting."""

import re
from typing import Any

import numpy as np

from drainfit.config.drains import Drains
from drainfit.config.messages import keys_of
from drainfit.config.plot import Plot
from drainfit.config.units import parse_unit
from drainfit.errors import DrainfitError, suggestion
from drainfit.records.cells.numbers import is_number, lone_number, plain_number
from drainfit.records.cells.text import folded
from drainfit.records.files import required_files
from drainfit.records.formats import read_documents

NAME_HEADERS = ("plot", "name", "plot name", "plot id", "plotid")
# These hold labels, in which 1,5 is not a number.
_LABELS = {"site", "group", "notes", "factors", "where", "file", "column", "sheet"}
# These take a bare number, so a unit in their header is refused unless it changes nothing.
_IN_ANOTHER_KEYS_UNIT = ("rollover", "coefficient")


def _key(header: str, place: str) -> tuple[list[str], str]:
    """Return the path of keys that a header names, and any unit in it."""
    unit = ""
    if match := re.fullmatch(r"(.*?)\s*[(\[](.*)[)\]]", header):
        if parse_unit(match[2]) is None:
            raise DrainfitError(
                f'{place}: column "{header}" has an unknown unit. Write it like m, cm, ft or ha.'
            )
        header, unit = match[1], match[2].strip()
    parts = [part.strip() for part in header.split(".")]
    path = [
        part
        if index and parts[index - 1] in ("where", "factors")
        else folded(part).replace(" ", "_")
        for index, part in enumerate(parts)
    ]
    path = ["notes"] if path[0] in ("note", "remark", "remarks", "comment", "comments") else path
    short = path[0].removeprefix("drain_").removeprefix("drains_")
    if path[0] not in keys_of(Plot) and short in keys_of(Drains):
        path = ["drains", short, *path[1:]]
    if path[0] not in keys_of(Plot):
        raise DrainfitError(
            f'{place}: unknown column "{header}". Columns are config keys, such as group, spacing '
            "or series.discharge.file; put remarks under notes."
            + suggestion(path[0], [*keys_of(Plot), *keys_of(Drains)])
        )
    return path, unit


def _value(cell: str, path: list[str], unit: str, place: str) -> Any:
    """Return a cell as the config would have it. A number takes its unit along, as in `60 ft`."""
    if _LABELS & set(path) or not is_number(cell):
        return cell
    number, factor = lone_number(cell), known.factor if (known := parse_unit(unit)) else 1.0
    # Only an area or a length runs into thousands.
    if number is None and path[-1] in ("area", "length") and factor <= 1:
        raise DrainfitError(
            f'{place}: "{cell}" may have a decimal or a thousands mark. '
            "Write it without, or with more decimals."
        )
    number = plain_number(cell) or 0.0 if number is None else number
    if not unit or (factor == 1 and path[-1] in _IN_ANOTHER_KEYS_UNIT):
        return number
    if multiple := re.match(r"\d*[.,]?\d+", unit):
        number, unit = number * float(multiple[0].replace(",", ".")), unit[multiple.end() :]
    return f"{number:.15g} {unit.strip()}"


def read_plot_sheet(name: str) -> tuple[dict[str, dict[str, Any]], dict[str, str]]:
    """Return each plot's keys, and the file and row that it stands in."""
    for document in read_documents(required_files([name])[0]):
        rows = document.grid.rows(np.arange(len(document.grid)))
        first = next(
            (i for i, row in enumerate(rows) if set(map(folded, row)) & set(NAME_HEADERS)), None
        )
        if first is not None:
            return _plots(rows, first, document.place)
    raise DrainfitError(f'{name} has no column "plot". Give it one, with a row for each plot.')


def _plots(
    rows: list[list[str]], first: int, place: str
) -> tuple[dict[str, dict[str, Any]], dict[str, str]]:
    headers = rows[first]
    name_at = next(i for i, header in enumerate(headers) if folded(header) in NAME_HEADERS)
    below = rows[first + 1] if first + 1 < len(rows) else headers
    if not below[name_at] and any(map(parse_unit, below)):
        headers = [
            f"{h} ({unit.strip('()[]')})" if parse_unit(unit) else h
            for h, unit in zip(headers, below, strict=True)
        ]
        first += 1
    keys = {i: _key(header, place) for i, header in enumerate(headers) if header and i != name_at}
    paths = [path for path, _ in keys.values()]
    for path in paths:
        if sum(other[: len(path)] == path for other in paths) > 1:
            raise DrainfitError(
                f"{place} has more than one column for {'.'.join(path)}. Remove one."
            )
    plots: dict[str, dict[str, Any]] = {}
    places = {}
    for number, row in enumerate(rows[first + 1 :], first + 2):
        name, here = row[name_at], f"{place}, row {number}"
        if not any(row[i] for i in (name_at, *keys)) or row == headers:
            continue
        if name.casefold() in ("total", "sum", "mean", "average"):
            continue
        if not name or name in plots:
            problem = f'plot "{name}" is listed twice' if name else "the plot has no name"
            raise DrainfitError(f"{here}: {problem}. Give each row a name of its own.")
        plots[name], places[name] = {}, here
        for index, (path, unit) in keys.items():
            if row[index]:
                holder = plots[name]
                for part in path[:-1]:
                    holder = holder.setdefault(part, {})
                holder[path[-1]] = _value(row[index], path, unit, here)
    return plots, places
