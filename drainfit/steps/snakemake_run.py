"""One run of Snakemake, as the rules see it: its config, and the settings of each plot and site.

Snakemake's own reading of a file is not used, since it loses the line numbers and turns a plot
`010` into 8. It only shows which part of the files is meant, and what the Snakefile changed.

This is the one place that touches Snakemake's `workflow` object, whose attributes are not
published. Each use says why there is no other way, and has a test in tests/workflow/.
"""

import json
import os
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any, ClassVar

from snakemake.common.configfile import load_configfile
from snakemake.utils import update_config

from drainfit.config.base import Settings
from drainfit.config.study import Study
from drainfit.errors import DrainfitError, suggestion
from drainfit.installation import code_digest
from drainfit.records.files import matching_files
from drainfit.results.layout import PLAN, safe_names, site_folders
from drainfit.results.provenance import file_digest
from drainfit.results.writing import write_text
from drainfit.steps.console import closing_lines, shorten_output
from drainfit.steps.job import is_outdated, is_unfinished, settings_of
from drainfit.steps.locks import RUN, RUN_WAIT, locked
from drainfit.study.loading import DEFAULT_CONFIG, load_study

_NOT_MEASURED = ("site", "group", "factors", "notes", "drainable_porosity", "calibration")
# Set by drainfit's own commands, to the JSON list of their --configfile. Snakemake is not given
# those files, since it reads only UTF-8.
COMMAND_CONFIG = "DRAINFIT_COMMAND_CONFIG"
LAUNCHER = Path(__file__).with_name("__main__.py")


def _section(whole: Any, part: Mapping[str, Any]) -> tuple[str, ...] | None:
    """Return the keys that lead to `part`, as where a module is given `config["drainage"]`."""
    if whole == part:
        return ()
    for key, inner in whole.items() if isinstance(whole, dict) else ():
        if (rest := _section(inner, part)) is not None:
            return (str(key), *rest)
    return None


def _changes(before: Any, after: Any) -> Any:
    """Return the overrides that turn `before` into `after`. None removes a key."""
    if not (isinstance(before, dict) and isinstance(after, Mapping)):
        return after
    changed = (key for key in after if key not in before or before[key] != after[key])
    removed = {str(key): None for key in before if key not in after}
    return removed | {str(key): _changes(before.get(key), after[key]) for key in changed}


def snakefile_study(
    config: Mapping[str, Any],
    named: Sequence[Path],
    replacing: Sequence[Path],
    flags: Mapping[str, Any],
) -> Study:
    """Load the study from `configfile:` (`named`), --configfile (`replacing`) and --config."""
    loaded: dict[str, Any] = {}
    contents = {file: load_configfile(str(file)) for file in (*named, *replacing)}
    for layer in (*contents.values(), flags):
        update_config(loaded, layer)
    section = _section(loaded, config) if config else ()
    if section:
        files = [file for file in replacing or named if section[0] in contents[file]]
        return load_study(files or named, section=section)
    changes = _changes(loaded, config) if config else {}
    if "plots" not in changes:
        # Beside a config that is written elsewhere, other keys are for the Snakefile's other rules.
        changes = {key: value for key, value in changes.items() if key in Study.model_fields}
    if replacing:
        return load_study(replacing, flags, changes)
    # A file with none of drainfit's keys is for the Snakefile's other rules.
    files = [file for file in named if contents[file].keys() & Study.model_fields.keys()]
    if not any("plots" in layer for layer in (*map(contents.get, files), changes) if layer):
        files.insert(0, DEFAULT_CONFIG)
    return load_study(files, flags, changes)


def _keys(settings: Settings, *without: str) -> dict[str, Any]:
    return settings.model_dump(mode="json", exclude_defaults=True, exclude=set(without))


def make_plan(study: Study) -> dict[str, Any]:
    """Resolve the values of the rules' `params`: for the study, and each plot and site."""
    matching, digest = cache(matching_files), cache(file_digest)
    folders, sites = safe_names(study.plots), site_folders(study.sites)

    def digests(patterns: list[str]) -> dict[str, str]:
        return {file: digest(file) for pattern in patterns for file in matching(pattern)}

    plots: dict[str, dict[str, Any]] = {}
    for name, plot in study.plots.items():
        scenarios = study.scenarios_of(name)
        plots[folders[name]] = {
            "name": name,
            "label": f"plot {name}",
            "plot": _keys(plot),
            "measurement": _keys(plot, *_NOT_MEASURED),
            "calibration": _keys(plot.calibration),
            "scenarios": {
                key: _keys(scenario, *["plots"] * (not plot.is_field))
                for key, scenario in scenarios.items()
            },
            "record_files": digests(plot.files),
            "scenario_files": digests([file for s in scenarios.values() for file in s.files]),
        }
    members = {
        site: {
            folders[name]: {key: plots[folders[name]][key] for key in ("name", "plot", "scenarios")}
            for name in names
        }
        for site, names in study.sites.items()
    }
    for name, plot in study.plots.items():
        # A field with auger holes alone is designed from its site.
        pooled = plot.is_field and plot.site in sites
        plots[folders[name]]["sites"] = [sites[plot.site]] if pooled else []
        plots[folders[name]]["site_plots"] = members[plot.site] if pooled else {}
    patterns = [file for plot in study.plots.values() for file in plot.files]
    patterns += [file for scenario in study.design.values() for file in scenario.files]
    return {
        "started": time.time_ns(),
        "study": study.model_dump(include={"title", "units", "confidence", "seed", "between_plots"})
        | {"study": _keys(study), "files": digests(patterns), "code": code_digest()},
        "plots": plots,
        "sites": {
            folder: {
                "name": site,
                "label": f"site {site}" if site else "the site",
                "site_plots": members[site],
                "scenarios": {key: _keys(s) for key, s in study.scenarios_of_site(site).items()},
            }
            for site, folder in sites.items()
        },
    }


class Run:
    """One run of Snakemake. It reads the config late, so `configfile:` may stand anywhere."""

    latest: ClassVar["Run | None"] = None
    has_plan: ClassVar[bool] = False

    def __init__(self, workflow: Any, config: Callable[[], dict[str, Any]]) -> None:
        self._workflow, self._config = workflow, config
        Run.latest, output = self, workflow.output_settings
        # A logger plugin would have to be asked for on each command line.
        if workflow.is_main_process and COMMAND_CONFIG not in os.environ and not output.dryrun:
            shorten_output(
                output.verbose or output.printshellcmds,
                lambda failed: closing_lines(failed) if Run.has_plan else [],
            )

    @cached_property
    def study(self) -> Study:
        if files := json.loads(os.environ.get(COMMAND_CONFIG, "[]")):
            return load_study(files)
        # `config` alone has lost which files it came from, and with them the lines for errors.
        replacing = list(map(Path, self._workflow.overwrite_configfiles))
        named = [Path(file) for file in self._workflow.configfiles if Path(file) not in replacing]
        settings = self._workflow.config_settings
        if replacing and settings.replace_workflow_config:
            named = []
        return snakefile_study(self._config(), named, replacing, dict(settings.config))

    @cached_property
    def plan(self) -> dict[str, Any]:
        """The resolved config. Jobs read it from a file, since a command line is too short."""
        workflow = self._workflow
        # On a cluster every job reads the Snakefile again, and must keep to what was planned.
        if workflow.is_main_process:
            try:
                locked(RUN, RUN_WAIT)
                write_text(PLAN, json.dumps(make_plan(self.study)))
            # Snakemake would wrap any other exception in a traceback of the rule.
            except DrainfitError as error:
                raise SystemExit(f"The config cannot be used.\n{error}") from None
            except OSError as error:
                raise SystemExit(f"The run cannot start: {error}") from None
            lift_rate_limit(workflow)
            Run.has_plan = True
        return dict(json.loads(PLAN.read_bytes()))

    def setting(self, rule: str, folder: str, name: str) -> Any:
        try:
            return settings_of(self.plan, rule, folder)[name]
        except KeyError:
            hint = suggestion(folder, [*self.plan["plots"], *self.plan["sites"]])
            raise SystemExit(f'The config has no plot or site "{folder}".{hint}') from None

    def must_redo(self, rule: str, folder: str) -> bool:
        """Whether a job is due for a reason that Snakemake's triggers cannot see."""
        settings = self._workflow.dag_settings
        # Version 0.3.0 did all of a plot's work in the rule `analyse`.
        forced = rule == "read" and "analyse" in settings.forcerun
        # With `--rerun-triggers mtime`, old results would pass for new.
        blind = not any("params" in str(trigger).lower() for trigger in settings.rerun_triggers)
        return (
            forced
            or is_unfinished(rule, folder)
            or (blind and is_outdated(self.plan, rule, folder))
        )

    @property
    def launcher(self) -> list[str]:
        """The start of a job's command: with this Python, or that of its conda environment."""
        methods = self._workflow.deployment_settings.deployment_method
        uses_conda = any("conda" in str(method).lower() for method in methods)
        return ["python" if uses_conda else sys.executable, "-P", str(LAUNCHER)]


def lift_rate_limit(workflow: Any) -> None:
    """Lift the limit on job submissions in a local run, which no option of Snakemake does.

    With it, each finished job leaves a timer that wakes the scheduler every second, so large
    studies slow down quadratically. Should Snakemake rename these, runs are only slower.
    """
    with suppress(AttributeError, TypeError, AssertionError):
        if workflow.local_exec and workflow.scheduling_settings.max_jobs_per_timespan:
            workflow.scheduling_settings.max_jobs_per_timespan = None
