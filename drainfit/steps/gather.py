"""Gather all plots and sites into the study's tables and history."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Any

from drainfit.area.groups import Members, compare_groups
from drainfit.area.summary import Summary
from drainfit.area.treatments import compare_treatments
from drainfit.config.study import Study
from drainfit.results import history
from drainfit.results.archives import save_value
from drainfit.results.layout import (
    COMPARISONS,
    RESULTS,
    safe_names,
    site_folder,
    site_folders,
    work_folder,
)
from drainfit.results.provenance import write_provenance
from drainfit.results.tables import study_tables
from drainfit.results.writing import read_json, require_replaceable, write_csv
from drainfit.site.result import SiteSummary
from drainfit.steps.job import outcome_of


def with_error(summary: Summary, error: str) -> Summary:
    """Give a plot the status `error` for a later job that failed, and keep its results."""
    is_new = error and summary.status != "error"
    return replace(summary, status="error", message=error) if is_new else summary


def summaries(study: Study) -> tuple[list[Summary], list[SiteSummary]]:
    """Load the summaries of the plots and of the sites. A site's error goes to its plots."""
    sites, errors = [], dict[str, str]()
    for site, folder in site_folders(study.sites).items():
        if error := outcome_of("pool_site", folder).error:
            errors |= dict.fromkeys(study.sites[site], error)
        else:
            sites.append(read_json(site_folder(folder) / ".work/summary.json", SiteSummary))
    plots = [
        with_error(read_json(work_folder(folder) / "summary.json", Summary), errors.get(name, ""))
        for name, folder in safe_names(study.plots).items()
    ]
    return plots, sites


def run(_: str, study: dict[str, Any], files: dict[str, str]) -> list[Path]:
    config = Study.model_validate(study)
    plots, sites = summaries(config)
    answered: dict[str, Members] = defaultdict(list)
    for plot, summary in zip(config.plots.values(), plots, strict=True):
        if summary.status in ("ok", "warning") and plot.series:
            answered[plot.site].append((plot, summary))
    means, effects = [], []
    for site, members in answered.items():
        means += compare_groups(site, members, config.confidence)
        effects += compare_treatments(site, members, config.confidence)
    save_value(COMPARISONS, (means, effects))
    results = plots, sites, means, effects
    tables = {RESULTS / f"{name}.csv": table for name, table in study_tables(*results).items()}
    # A table that is open in Excel must not leave the others new and itself old.
    for path in tables:
        require_replaceable(path)
    for path, table in tables.items():
        write_csv(path, *table)
    write_provenance(config, files)
    return [history.record(plots, config)]
