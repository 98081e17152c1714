"""Load what the jobs of a plot pass on in its `.work` folder.

The records are in the stored format, so that any later drainfit can fit them again. The
calibration and the designs have no fixed format: only the version that wrote them reads them.
"""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from drainfit.area.analysis import Analysis
from drainfit.calibration.result import Calibration
from drainfit.config.plot import Plot
from drainfit.config.scenario import Scenario
from drainfit.design.result import ScenarioResult
from drainfit.results.archives import load_records, load_value
from drainfit.results.layout import work_folder
from drainfit.results.writing import read_stored
from drainfit.site.members import IN_ERROR, Member, Site


def load_analysis(
    work: Path, plot: Any, scenarios: dict[str, Any], answered: bool = True, **settings: Any
) -> Analysis:
    """Load a plot. `plot` and `scenarios` may be config keys; `settings` go to `Analysis`."""
    return Analysis(
        plot=Plot.model_validate(plot),
        records=load_records(work),
        calibration=load_value(work / "calibration.npz", Calibration),
        scenarios=load_value(work / "design.npz", dict[str, ScenarioResult]) if answered else {},
        asked={name: Scenario.model_validate(keys) for name, keys in scenarios.items()},
        **settings,
    )


def _member(work: Path, **keys: Any) -> Member | str:
    if read_stored(work / "summary.json")["status"] == "error":
        return IN_ERROR
    load = partial(load_analysis, work, **keys)
    if isinstance(member := load(answered=False).as_member(), str):
        return member
    # The whole plot is loaded again if it is needed, since hundreds would not fit in memory.
    return replace(member, answer=lambda scenario: load().result_for(scenario))


def load_site(
    name: str, site_plots: dict[str, Any], between_plots: float, confidence: float, seed: int
) -> Site:
    """Load a site. `site_plots` has the `name`, `plot` and `scenarios` of each plot, by folder."""
    members = {
        keys["name"]: _member(work_folder(folder), confidence=confidence, seed=seed, **keys)
        for folder, keys in site_plots.items()
    }
    return Site.of(name, members, between_plots, confidence, seed)
