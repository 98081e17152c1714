"""Read and screen the records of one plot."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from drainfit.config.plot import Plot
from drainfit.records.read import read_records
from drainfit.records.reader import Reader
from drainfit.records.result import Records
from drainfit.records.screening.coverage import flagged_periods
from drainfit.records.series import Series
from drainfit.results.archives import save_records
from drainfit.results.layout import WORKBOOKS, plot_folder, work_folder
from drainfit.results.plot_tables import iso_times, reading_rows, write_long_csv
from drainfit.results.writing import write_plot_table

# Earlier releases wrote these files. Nothing reads them, so they are deleted.
_OBSOLETE = (
    *(".work/calibration.json", ".work/readings.npz", ".work/simulated.npz", ".work/design.json"),
    *(".work/*.receipt", ".work/*.staged", "logs/analyse.log", "logs/publish.log"),
)


def _flags(by_name: dict[str, Series]) -> Iterator[tuple[Any, ...]]:
    for name, series in by_name.items():
        table = flagged_periods(name, series)
        ends = (
            iso_times(table[end].to_numpy(), series.dates_only, series.utc_offset).to_pylist()
            for end in ("from", "to")
        )
        yield from zip(table["series"], *ends, table["flag"], table["readings"], strict=True)


def _write_tables(folder: Path, records: Records) -> None:
    write_long_csv(folder / "series.csv", reading_rows(records.series))
    write_plot_table(folder / "flags.csv", _flags(records.series))
    dips = records.corrections
    rows = [(name, *vars(dip).values()) for name in dips for dip in dips[name]]
    write_plot_table(folder / "corrections.csv", rows)


def run(folder: str, measurement: dict[str, Any]) -> list[Path]:
    for path in [path for pattern in _OBSOLETE for path in plot_folder(folder).glob(pattern)]:
        path.unlink()
    records = read_records(Plot.model_validate(measurement), Reader(WORKBOOKS))
    _write_tables(plot_folder(folder), records)
    save_records(work_folder(folder), records)
    print(*(check.message for check in records.checks), sep="\n")
    return []
