"""The Iowa record, fed to `drainfit update` year by year: python -m benchmarks.yearly FOLDER

Ends with status 0 if every table equals that of one run on the whole record.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd

from benchmarks import iowa
from benchmarks.folders import create, tables


def analysis(folder):
    keys = iowa.config(Path())
    keys["defaults"]["series"] = {
        name: source | {"where": {"plot": "{plot}"}}
        for name, source in iowa.daily_series("data/*.csv").items()
    }
    for plot in keys["plots"].values():
        plot.pop("series", None)
    (create(folder, keys) / "data").mkdir()
    return folder


def update(folder):
    command = [sys.executable, "-m", "drainfit", "update"]
    return subprocess.run(command, cwd=folder, capture_output=True, check=False).returncode


def ends_the_same(daily, scratch):
    stepwise, at_once = (analysis(scratch / name) for name in ("stepwise", "at-once"))
    for year, rows in daily.groupby(daily.date.dt.year):
        for folder in (stepwise, at_once):
            rows.to_csv(folder / f"data/{year}.csv", index=False)
        status = update(stepwise)
        print(year, "exit status", status, *pd.read_csv(stepwise / "results/status.csv").status)
    update(at_once)
    same = tables(stepwise) == tables(at_once)
    print(f"{len(tables(at_once))} tables, {'all the same' if same else 'NOT the same'}.")
    return same


if __name__ == "__main__":
    records = pd.read_csv(Path(sys.argv[1]) / "daily.csv", parse_dates=["date"])
    with tempfile.TemporaryDirectory() as place:
        sys.exit(not ends_the_same(records, Path(place)))
