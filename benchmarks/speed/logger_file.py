"""Reading a large simulated Campbell TOA5 file."""

import csv
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.speed.rows import Row, at_most
from benchmarks.speed.timing import call, in_turn, python
from drainfit.config.plot import Plot
from drainfit.records.quantities import Quantities
from drainfit.records.reader import Reader
from drainfit.records.series import Series

ROWS = 1_000_000
STAMP = "%Y-%m-%d %H:%M:%S"
COLUMNS = {"water_table_depth": "Level", "discharge": "Flow", "rain": "Rain_Tot"}
HEADER = """\
"TOA5","Simulated","CR300","1","OS","CPU:simulated.cr3","2","Minutes"
"TIMESTAMP","RECORD","Level","Flow","Rain_Tot"
"TS","RN","cm","mm/d","mm"
"","","Smp","Smp","Tot"
"""


def _write(file: Path, rows: int) -> Path:
    generator = np.random.default_rng(0)
    table = {
        "time": pd.date_range("2005-01-01 00:01", periods=rows, freq="min").astype(str),
        "record": np.arange(rows),
        "level": generator.normal(80, 10, rows).round(1),
        "flow": generator.gamma(2, 1, rows).round(3),
        "rain": 0.2 * (generator.random(rows) < 0.01),
    }
    table["level"][generator.random(rows) < 0.001] = np.nan
    with file.open("w", encoding="ascii", newline="\r\n") as stream:
        stream.write(HEADER)
        pd.DataFrame(table).to_csv(
            stream,
            header=False,
            index=False,
            na_rep="NAN",
            quoting=csv.QUOTE_NONNUMERIC,
            lineterminator="\n",
        )
    return file


def read(file: Path | str) -> list[Series]:
    """Every measured column, in SI units and with its times. Nothing is said of the format."""
    series = {name: {"file": str(file), "column": column} for name, column in COLUMNS.items()}
    plot = Plot(drains={"spacing": 20, "depth": 1.2}, series=series)
    quantities = Quantities(plot, Reader())
    return [quantities.read(name, settings) for name, settings in plot.series.named().items()]


def _pandas(file: Path) -> pd.DataFrame:
    return pd.read_csv(
        file,
        skiprows=[0, 2, 3],
        dtype={"RECORD": "int64"} | dict.fromkeys(COLUMNS.values(), "float64"),
        na_values=["NAN"],
        parse_dates=["TIMESTAMP"],
        date_format=STAMP,
    )


def _peak(file: Path) -> float:
    code = f"import sys; from {__name__} import read; read(sys.argv[1])"
    return python("-c", code, str(file)).peak


def measure(scratch: Path) -> Iterator[Row]:
    tiny, small, large = (_write(scratch / f"{n}.dat", n) for n in (100, ROWS // 10, ROWS))
    if sorted(map(len, read(large))) != sorted(_pandas(large)[list(COLUMNS.values())].count()):
        raise RuntimeError("drainfit and pandas found different numbers of readings.")
    few, many, theirs = in_turn(
        5,
        lambda: call(lambda: read(small)),
        lambda: call(lambda: read(large)),
        lambda: call(lambda: _pandas(large)),
    )
    work = f"Reading {ROWS:,} simulated TOA5 rows, three series"
    yield at_most(work, 2.5, "`read_csv`", many.cpu / theirs.cpu, f"{many} against {theirs}")
    work = f"Reading {ROWS // 10:,} to {ROWS:,} rows"
    yield at_most(work, 11, "the time", many.cpu / few.cpu, f"{few} to {many}")
    # What the libraries take would hide how the rest grows.
    base, lower, upper = map(_peak, (tiny, small, large))
    raw = f"peaks of {lower:.0f} and {upper:.0f} MB, less {base:.0f} MB for 100 rows"
    yield at_most(work, 11, "the memory", (upper - base) / (lower - base), raw)
