"""The text that `drainfit read` prints of a file, and `drainfit check` of a plot."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from drainfit.arrays import to_days
from drainfit.config.names import WEATHER, unit_of_series
from drainfit.config.source import Source
from drainfit.config.zones import fixed_offset, offset_text
from drainfit.errors import DrainfitError
from drainfit.records.cells.numbers import WITH_COMMA, WITH_POINT, matching
from drainfit.records.files import required_files
from drainfit.records.part import Part
from drainfit.records.reader import Reader
from drainfit.records.result import Records
from drainfit.records.times.clocks import SECOND, steady_times
from drainfit.records.times.pairing import period


def describe(reader: Reader, pattern: str) -> Iterator[str]:
    """Yield lines that list each table of the files with its columns."""
    for file in required_files([pattern]):
        for table in reader.tables(file):
            zone = f", time zone {table.timezone}" if table.timezone else ""
            yield f"{table.place}: {table.format}, {table.rows.size:,} rows{zone}"
            for column in table.columns:
                numbers = matching(column.cells, f"{WITH_POINT}|{WITH_COMMA}").sum()
                first = next((cell for cell in column.cells[:1000].to_pylist() if cell), "")
                content = f"{numbers:,} numbers" if numbers else f'text such as "{first[:40]}"'
                unit = f" in {column.unit}" if column.unit and numbers else ""
                yield f"  {column.name}: {content if first or numbers else 'empty'}{unit}"


def overview(records: Records) -> Iterator[str]:
    """Yield a line for each series, with the period and the total or mean of its good readings."""
    for name, series in records.series.items():
        good = series.take(series.good)
        if not len(good):
            yield f"{name}: no usable reading"
            continue
        dates = period(good) if good.timed else "no times"
        if name in WEATHER:
            summary = f"total {1000 * good.values.sum():,.1f} mm"
        else:
            scale, unit = (1000, "mm/d") if name == "discharge" else (1, unit_of_series(name))
            mean = np.average(
                good.values, weights=good.lengths if np.all(good.lengths > 0) else None
            )
            low, high = scale * good.values.min(), scale * good.values.max()
            summary = f"mean {scale * mean:.3f} {unit}, from {low:.5g} to {high:.5g}"
        yield f"{name}: {dates}, {summary}"


def _time_texts(part: Part, timezone: str | None, dates_only: bool) -> pa.Array:
    if part.times is None:
        return pa.repeat("", part.index.size)
    fractions = (part.times != part.times.astype("datetime64[s]")).any()
    texts = pa.array(
        np.datetime_as_string(part.times, "D" if dates_only else "ms" if fractions else "s")
    )
    if fractions:
        texts = pc.replace_substring_regex(texts, r"\.000$", "")
    offsets = part.offsets
    if offsets is None and not dates_only:
        if (fixed := fixed_offset(timezone or part.zone or "")) is not None:
            offsets = np.full(part.index.size, float(fixed))
        elif part.zone and not timezone and part.table.elapsed is None:
            steady, winter = steady_times(part, None)
            offsets = (winter or 0) + (part.times - steady) / SECOND
    if offsets is None or dates_only:
        return texts
    distinct, index = np.unique(offsets, return_inverse=True)
    suffixes = ["" if np.isnan(offset) else offset_text(int(offset)) for offset in distinct]
    return pc.binary_join_element_wise(texts, pa.array(suffixes).take(index), "")


def readings_as_csv(reader: Reader, source: Source) -> Iterator[str]:
    """Yield pieces of CSV text: the readings that are not missing, by time and as written."""
    parts = reader.parts(source)
    units = {part.column.unit for part in parts if np.isfinite(part.values).any()}
    if len(units) > 1:
        raise DrainfitError(
            f'column "{source.column}" changes its unit ({", ".join(sorted(units))}) between '
            "tables, so it has no one unit to print in. Choose one with --sheet; the workflow "
            "converts them."
        )
    for part in parts:
        if (part.values == part.column.trace).any():
            reader.add_finding(
                "note", f"{part.column.trace:g} marks a trace; the workflow counts it as 0."
            )
    dates_only = all(part.dates_only for part in parts)
    values = np.concatenate([part.values for part in parts])
    stamps = pa.concat_arrays([_time_texts(part, source.timezone, dates_only) for part in parts])
    order = np.flatnonzero(np.isfinite(values))
    if parts[0].times is not None:
        days = np.concatenate([_utc_days(part) for part in parts])
        order = order[np.argsort(days[order], kind="stable")]
        if (clash := (np.diff(days[order]) == 0) & (np.diff(values[order]) != 0)).any():
            reader.add_finding(
                "warning",
                f"{stamps[order[np.argmax(clash)]]} has several values. Choose rows with --where, "
                "or name the columns of the time of day with --time.",
            )
    yield "time,value\n"
    for start in range(0, order.size, 100_000):
        rows = order[start : start + 100_000]
        numbers = pc.cast(pa.array(values[rows]), pa.string())
        yield (
            "\n".join(pc.binary_join_element_wise(stamps.take(rows), numbers, ",").to_pylist())
            + "\n"
        )


def _utc_days(part: Part) -> np.ndarray:
    return to_days(part.times) - (
        0 if part.offsets is None else np.nan_to_num(part.offsets) / 86400
    )
