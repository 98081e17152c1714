"""Open-Meteo CSV: a row for each place, with the one offset of all its times, above the weather."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from drainfit.arrays import Floats
from drainfit.config.zones import offset_text
from drainfit.records.cells.numbers import matching, parse_numbers
from drainfit.records.formats import plain
from drainfit.records.formats.document import Document
from drainfit.records.tables.table import Column, Table

NAME = "Open-Meteo"
FROM_LOGGER = False


def recognises(document: Document) -> bool:
    return all(word in document.opening[:500] for word in ("latitude", "utc_offset_seconds"))


def _place_numbers(table: Table) -> Floats:
    """Return each row's `location_id`, or 0 in a download for one place, which has none."""
    columns = table.matches("location_id")
    return parse_numbers(table, columns[0])[0] if columns else np.zeros(table.rows.size)


def _as_local_times(table: Table, time: Column, offsets: Floats) -> Column:
    """Convert Unix times, which are in UTC, to local times, so that daily totals have dates."""
    if not (counts := matching(time.cells, r"^-?\d{6,13}$")).any():
        return time
    numbers = parse_numbers(table, time, ".")[0]
    seconds = np.where(counts, numbers / np.where(numbers > 1e11, 1000, 1) + offsets, np.nan)
    times = np.datetime_as_string(seconds.astype("datetime64[s]"))
    return replace(time, cells=pa.array(np.where(np.isnan(seconds), time.cells.to_pylist(), times)))


def _at_places(table: Table, places: Table) -> Table:
    seconds = parse_numbers(places, places.matches("utc_offset_seconds")[0])[0]
    known = np.abs(seconds) <= 14 * 3600
    by_place = dict(zip(_place_numbers(places)[known], seconds[known], strict=True))
    offsets = np.array([by_place.get(place, np.nan) for place in _place_numbers(table)])
    time = table.matches("time")[0]
    columns = (_as_local_times(table, c, offsets) if c is time else c for c in table.columns)
    table = replace(table, columns=tuple(columns), preamble="")
    if len(by_place) != 1:
        return replace(table, offsets=offsets)
    facts = "\n".join(f"{column.name}: {column.cells[0]}" for column in places.columns)
    return replace(table, timezone=offset_text(int(seconds[known][0])), preamble=facts)


def tables(document: Document) -> list[Table]:
    weather, places = [], None
    for table in plain.tables(document):
        if table.matches("utc_offset_seconds") and not table.matches("time"):
            places = table if table.rows.size else None
        else:
            weather.append(_at_places(table, places) if places and table.matches("time") else table)
    return weather
