"""Read and screen one plot."""

from pathlib import Path
from typing import Any

import pandas as pd

from drainfit.records.coverage import coverage, flagged_periods
from drainfit.records.extraction import Reader
from drainfit.records.plot_records import read_plot
from drainfit.records.result import Records
from drainfit.results.arrays import save_series
from drainfit.results.layout import WORKBOOKS, plot_folder, work_folder
from drainfit.results.series_files import iso_times, write_series_csv
from drainfit.results.stored import Read
from drainfit.results.writing import remove_partials, write_csv, write_json
from drainfit.settings.plot import Plot
from drainfit.steps.isolation import attempt


def run(job: dict[str, Any]) -> None:
    folder, work = plot_folder(job["folder"]), work_folder(job["folder"])
    for place in (folder, work):
        remove_partials(place)
    plot = Plot.model_validate(job["plot"])
    records, error = attempt(job["name"], "read", lambda: read_plot(plot, Reader(WORKBOOKS)))
    save_series(work / "series.npz", records.series if records else {})
    if records is None:
        # The tables of the last good run stay as they are.
        write_json(work / "read.json", Read(error))
        return
    _publish(records, folder)
    flow = records.series.get("discharge")
    drained = None
    if flow is not None and flow.timed and flow.good.any():
        drained = 365.25 * float(
            pd.Series(flow.values[flow.good]).groupby(flow.days[flow.good] // 1).mean().mean()
        )
    covered = [coverage(name, series) for name, series in records.series.items()]
    write_json(
        work / "read.json",
        Read("", records.checks, covered, records.corrections, records.auger_tests, drained),
    )
    print(*(check.message for check in records.checks), sep="\n")


def _publish(records: Records, folder: Path) -> None:
    for name in ("series.csv", "flags.csv") * (not records.series) + ("corrections.csv",) * (
        not records.corrections
    ):
        (folder / name).unlink(missing_ok=True)
    if not records.series:
        return
    write_series_csv(folder / "series.csv", records.series)
    rows: list[tuple[Any, ...]] = []
    for name, series in records.series.items():
        table = flagged_periods(name, series)
        ends = (
            iso_times(table[end].to_numpy(), series.dates_only, series.utc_offset).to_pylist()
            for end in ("from", "to")
        )
        rows += zip(table["series"], *ends, table["flag"], table["readings"], strict=True)
    write_csv(folder / "flags.csv", ("series", "from", "to", "flag", "readings"), rows)
    if records.corrections:
        rows = [
            (name, *vars(entry).values())
            for name, own in records.corrections.items()
            for entry in own
        ]
        write_csv(
            folder / "corrections.csv", ("series", "time", "dip", "logger", "correction"), rows
        )
