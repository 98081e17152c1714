"""Long series as CSV, for users."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from drainfit.records.series import Flag, Series
from drainfit.results.writing import replacing
from drainfit.zones import offset_text

CHUNK = 500_000


def iso_times(
    times: np.ndarray, dates_only: bool = False, utc_offset: int | None = None
) -> pa.Array:
    """ISO 8601 text, which pandas and R both read."""
    whole = not (times.astype("datetime64[us]").view(np.int64)[~np.isnat(times)] % 1_000_000).any()
    unit = "D" if dates_only else "s" if whole else "ms"
    text = pc.replace_substring(
        pc.cast(pa.array(times.astype(f"datetime64[{unit}]")), pa.string()), " ", "T"
    )
    if utc_offset is None or dates_only:
        return text
    return pc.binary_join_element_wise(text, offset_text(utc_offset), "")


def numbers(values: np.ndarray, decimals: int) -> pa.Array:
    return pa.array(np.round(values, decimals) + 0.0, from_pandas=True)


def write_long_csv(path: Path, tables: Iterable[pa.Table]) -> None:
    """Tables of numbers and of drainfit's own words, one after another."""
    with replacing(path) as partial, partial.open("wb") as stream:
        for number, table in enumerate(tables):
            if not number:
                stream.write((",".join(table.column_names) + "\n").encode())
            pyarrow.csv.write_csv(
                table, stream, pyarrow.csv.WriteOptions(include_header=False, quoting_style="none")
            )


def write_series_csv(path: Path, series: dict[str, Series]) -> None:
    """Every reading with its flag."""
    flags = pa.array([flag.name.lower() if flag else "ok" for flag in Flag])

    def pieces() -> Iterable[pa.Table]:
        for name, whole in series.items():
            for first in range(0, max(len(whole), 1), CHUNK):
                own = whole.take(np.arange(first, min(first + CHUNK, len(whole))))
                yield pa.table(
                    {
                        "series": pa.repeat(name, len(own)),
                        "time": iso_times(own.time, own.dates_only, own.utc_offset),
                        "value": numbers(own.values, 10),
                        "unit": pa.repeat("m/d" if name == "discharge" else "m", len(own)),
                        "flag": flags.take(own.flags),
                        "start": iso_times(own.start, own.dates_only, own.utc_offset),
                        "end": iso_times(own.end, own.dates_only, own.utc_offset),
                    }
                )

    write_long_csv(path, pieces())
