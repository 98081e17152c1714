"""Gather all plots into the study's tables, history and overview."""

import platform
from collections import defaultdict
from importlib.metadata import version
from typing import Any

import drainfit
from drainfit.area import groups
from drainfit.area.changes import silent_loggers
from drainfit.area.summary import Summary
from drainfit.report.overview_page import OverviewData, overview_page
from drainfit.results import history
from drainfit.results.layout import RESULTS, safe_names, work_folder
from drainfit.results.tables import study_tables, write_workbook
from drainfit.results.writing import (
    read_json,
    remove_partials,
    write_bytes,
    write_csv,
    write_json,
    write_text,
)
from drainfit.settings.study import Study

PACKAGES = (
    *("numpy", "scipy", "pandas", "statsmodels", "matplotlib", "snakemake", "numba"),
    *("scikit-fem", "pyarrow", "python-calamine", "pydantic"),
)


def run(job: dict[str, Any]) -> None:
    study = Study.model_validate(job["study"])
    folders = safe_names(study.plots)
    summaries = [
        read_json(work_folder(folder) / "summary.json", Summary) for folder in folders.values()
    ]
    sites: dict[str, groups.Members] = defaultdict(list)
    for summary in summaries:
        plot = study.plots[summary.plot]
        if summary.status in ("ok", "warning") and plot.series:
            sites[plot.site].append((plot, summary))
    means = [
        row
        for site, own in sites.items()
        for row in groups.compare_groups(site, own, study.confidence)
    ]
    solved = [name for name, scenario in study.design.items() if scenario.spacing is None]
    spreads = [
        row
        for site, own in sites.items()
        for row in groups.spreads(site, own, solved, study.confidence)
    ]

    remove_partials(RESULTS)
    snapshot, runs = history.record(summaries, study.silent_after)
    silent: dict[tuple[str, str], str] = {}
    for site in {plot.site for plot in study.plots.values()}:
        silent |= silent_loggers(
            {n: s for n, s in snapshot.plots.items() if study.plots[n].site == site},
            study.silent_after,
        )
    page, figures = overview_page(
        OverviewData(
            study, folders, summaries, means, spreads, snapshot, runs, dict(sorted(silent.items()))
        )
    )
    for path in (RESULTS / "figures").glob("*"):
        if path.name not in figures:
            path.unlink()
    for name, image in figures.items():
        write_bytes(RESULTS / "figures" / name, image)
    tables = study_tables(summaries, means, spreads)
    for name, (columns, rows) in tables.items():
        write_csv(RESULTS / f"{name}.csv", columns, rows)
    write_workbook(RESULTS / "tables.xlsx", tables)
    provenance = {
        "drainfit": {"version": drainfit.__version__, "code": job["code"]},
        "packages": {"python": platform.python_version()}
        | {name: version(name) for name in PACKAGES},
        "seed": study.seed,
        "sha256": job["inputs"],
        "config": study.model_dump(mode="json", by_alias=True, exclude_none=True),
    }
    write_json(RESULTS / "provenance.json", provenance, indent=1)
    write_text(RESULTS / "report.html", page)
    print(*snapshot.changes, sep="\n")
