"""Draw the study's page, with the figures of its sites, and write its workbook."""

import shutil
from pathlib import Path
from typing import Any

from drainfit.area.changes import silent_loggers
from drainfit.area.groups import GroupMean
from drainfit.area.treatments import Effect
from drainfit.config.study import Study
from drainfit.design.result import CrossSection
from drainfit.report.overview_figures import site_figures
from drainfit.report.overview_page import OverviewData, ShownSite, overview_page
from drainfit.report.pages import LIBRARY, SCRIPTS, as_files, library
from drainfit.report.references import BIBTEX_FILE
from drainfit.report.shown_units import Units
from drainfit.results import history
from drainfit.results.archives import load_value
from drainfit.results.layout import COMPARISONS, RESULTS, safe_names, site_folder, site_folders
from drainfit.results.tables import study_tables
from drainfit.results.workbook import write_workbook
from drainfit.results.writing import write_csv, write_folder, write_text
from drainfit.steps.gather import summaries, with_error
from drainfit.steps.job import outcome_of


def run(_: str, study: dict[str, Any]) -> list[Path]:
    config = Study.model_validate(study)
    folders, of_sites = safe_names(config.plots), site_folders(config.sites)
    plots, sites = summaries(config)
    means, effects = load_value(COMPARISONS, tuple[list[GroupMean], list[Effect]])
    plots = [
        with_error(plot, outcome_of("plot_report", folders[plot.plot]).error) for plot in plots
    ]
    files, shown = [], []
    for site in sites:
        folder = site_folder(of_sites[site.site])
        sections = load_value(folder / ".work/sections.npz", dict[str, CrossSection | None])
        pictures = site_figures(site, sections, config.confidence, Units(config.units))
        shown.append(ShownSite(site, pictures, folder.name))
        drawn = [picture for scenario in pictures.values() for picture in scenario]
        files += write_folder(folder / "figures", as_files(drawn))
    snapshot, runs = history.latest()
    silent = silent_loggers(snapshot.plots, config)
    data = OverviewData(config, folders, plots, means, shown, snapshot, runs, silent, effects)
    page, figures = overview_page(data)
    tables = study_tables(plots, sites, means, effects)
    write_workbook(RESULTS / "tables.xlsx", tables)
    # The tables wait for no page, so a plot whose page failed is known only now.
    write_csv(RESULTS / "status.csv", *tables["status"])
    explored = any(series.first for plot in plots for series in plot.coverage)
    files += write_folder(RESULTS / SCRIPTS, {LIBRARY: library()} if explored else {})
    files += write_folder(RESULTS / "figures", figures)
    write_text(RESULTS / BIBTEX_FILE, data.cite.bibtex())
    write_text(RESULTS / "report.html", page)
    # Earlier releases kept a second copy of the tables there.
    shutil.rmtree(RESULTS / ".work", ignore_errors=True)
    return [*files, RESULTS / BIBTEX_FILE]
