"""Pool the plots of one site, and answer its scenarios."""

from pathlib import Path
from typing import Any

from drainfit.config.scenario import Scenario
from drainfit.results.archives import save_value
from drainfit.results.handover import load_site
from drainfit.results.layout import site_folder
from drainfit.results.tables import site_tables
from drainfit.results.writing import write_csv, write_json
from drainfit.site.design import summarise_site


def run(folder: str, scenarios: dict[str, Any], **settings: Any) -> list[Path]:
    asked = {name: Scenario.model_validate(keys) for name, keys in scenarios.items()}
    summary, sections = summarise_site(load_site(**settings), asked, drawn=True)
    for name, table in site_tables(summary).items():
        write_csv(site_folder(folder) / name, *table)
    write_json(site_folder(folder) / ".work/summary.json", summary)
    save_value(site_folder(folder) / ".work/sections.npz", sections)
    return []
