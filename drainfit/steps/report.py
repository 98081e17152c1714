"""Write one plot's report, and keep it as the last good one."""

import shutil
from pathlib import Path
from typing import Any

from drainfit.area.summary import Summary, failed, summarise
from drainfit.calibration.readings import Readings
from drainfit.records.result import Records
from drainfit.report.plot_page import PlotData, error_page, plot_page
from drainfit.results.arrays import load_arrays, load_series
from drainfit.results.fitted import Calibrated, Designed
from drainfit.results.layout import plot_folder, safe_names, work_folder
from drainfit.results.stored import Read
from drainfit.results.writing import (
    read_json,
    remove_partials,
    write_bytes,
    write_csv,
    write_json,
    write_text,
)
from drainfit.settings.plot import Plot
from drainfit.steps.isolation import attempt


def _load(job: dict[str, Any], work: Path, designed: Designed) -> PlotData:
    read = read_json(work / "read.json", Read)
    calibration = read_json(work / "calibration.json", Calibrated).calibration
    arrays, timed = load_arrays(work / "readings.npz")
    return PlotData(
        title=job["title"],
        confidence=job["confidence"],
        plot=Plot.model_validate(job["plot"]),
        summary=summarise(
            job["name"], read.checks, read.coverage, read.drained, calibration, designed.scenarios
        ),
        records=Records(load_series(work / "series.npz"), corrections=read.corrections),
        readings=Readings(**arrays, timed=timed) if arrays else None,
        simulated=load_arrays(work / "simulated.npz")[0],
        calibration=calibration,
        scenarios=designed.scenarios,
        stems=safe_names(scenario.name for scenario in designed.scenarios),
    )


def _keep_only(folder: Path, names: set[str]) -> None:
    if not names:
        shutil.rmtree(folder, ignore_errors=True)
    for path in folder.glob("*"):
        if path.name not in names:
            path.unlink()


def _publish(data: PlotData, folder: Path) -> tuple[Summary, str]:
    page, figures = plot_page(data)
    for name, image in figures.items():
        write_bytes(folder / "figures" / name, image)
    tables = {
        f"{data.stems[s.name]}-{table.name}.csv": table
        for s in data.scenarios
        for table in s.tables
    }
    for name, table in tables.items():
        write_csv(folder / "design" / name, table.columns, table.rows)
    _keep_only(folder / "figures", set(figures))
    _keep_only(folder / "design", set(tables))
    return data.summary, page


def run(job: dict[str, Any]) -> None:
    folder, work = plot_folder(job["folder"]), work_folder(job["folder"])
    for place in (folder, work):
        remove_partials(place)
    designed = read_json(work / "design.json", Designed)
    done, error = (
        (None, designed.error)
        if designed.error
        else attempt(job["name"], "report", lambda: _publish(_load(job, work, designed), folder))
    )
    kept_summary, kept_page = folder / "last_good.json", work / "last_good.html"
    if done:
        summary, page = done
        write_text(kept_page, page)
        write_json(kept_summary, summary)
    else:
        summary = failed(
            job["name"], error, read_json(kept_summary, Summary) if kept_summary.is_file() else None
        )
        earlier = kept_page.read_text(encoding="utf-8") if kept_page.is_file() else None
        page = error_page(job["title"], job["name"], error, earlier)
    write_text(folder / "report.html", page)
    write_json(work / "summary.json", summary)
    print(f"{summary.status}: {summary.message}")
