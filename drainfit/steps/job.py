"""Run one job, and record its outcome.

Snakemake runs nothing that comes after a failed job. So a plot's fault does not fail its job: it
is written to the job's outcome, and passed on to the tables.
"""

import errno
import hashlib
import json
import traceback
from collections.abc import Iterable
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from drainfit.errors import DrainfitError
from drainfit.results.layout import COLUMNS, PLAN, SCRATCH
from drainfit.results.writing import remove_partials, write_text
from drainfit.steps.caches import use_writable_caches
from drainfit.steps.locks import locked

PLOT_RULES = ("read", "calibrate", "design", "plot_report")
# These params are digests. A change in one makes Snakemake redo the job, but no stage reads them.
_ONLY_WATCHED = ("code", "record_files", "scenario_files")
# Seconds for a job that outlived a killed run to end, before its successor gives up.
ORPHAN_WAIT = 300
_DISK_FAULTS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS)


class Outcome(NamedTuple):
    """The `files` that a job wrote, and its error. `retry` marks an error not due to the input."""

    files: list[str]
    error: str = ""
    retry: bool = False
    params: tuple[str, ...] = ()
    digest: str = ""


def outcome_file(rule: str, folder: str = "study") -> Path:
    """Outcomes lie beside Snakemake's metadata, so all jobs are redone if that is deleted."""
    return SCRATCH / rule / f"{folder}.json"


def outcome_of(rule: str, folder: str = "study") -> Outcome:
    try:
        return Outcome(**json.loads(outcome_file(rule, folder).read_bytes()))
    except (OSError, ValueError, TypeError):
        return Outcome([], retry=True)


def is_unfinished(rule: str, folder: str) -> bool:
    """Whether a job must be retried or has lost a file. Snakemake can see neither."""
    outcome = outcome_of(rule, folder)
    return outcome.retry or not all(Path(name).is_file() for name in outcome.files)


def settings_of(plan: dict[str, Any], rule: str, folder: str) -> dict[str, Any]:
    """Return all the settings that the job's rule can name in its `params`."""
    kind = "plots" if rule in PLOT_RULES else "sites" if rule == "pool_site" else ""
    return dict(plan["study"] | (plan[kind][folder] if kind else {}))


def _digest(known: dict[str, Any], params: Iterable[str]) -> str:
    return hashlib.sha256(json.dumps([known.get(name) for name in params]).encode()).hexdigest()


def is_outdated(plan: dict[str, Any], rule: str, folder: str) -> bool:
    """Whether a job's `params` changed. Snakemake misses this if it has lost its metadata."""
    outcome = outcome_of(rule, folder)
    return outcome.digest != _digest(settings_of(plan, rule, folder), outcome.params)


def forget_outdated() -> set[str]:
    """Delete the outcomes of outdated jobs, so the next run redoes them. Return their rules."""
    plan = json.loads(PLAN.read_bytes())
    jobs = [(rule, folder) for folder in plan["plots"] for rule in PLOT_RULES]
    jobs += [("pool_site", folder) for folder in plan["sites"]]
    jobs += [("gather", "study"), ("overview", "study")]
    outdated = [job for job in jobs if is_outdated(plan, *job)]
    for job in outdated:
        outcome_file(*job).unlink(missing_ok=True)
    return {rule for rule, _ in outdated}


def _attempt(rule: str, folder: str, settings: dict[str, Any], label: str) -> Outcome:
    stage, retry = import_module(f"drainfit.steps.{rule}"), False
    before = PLOT_RULES[PLOT_RULES.index(rule) - 1] if rule in PLOT_RULES[1:] else None
    if not (error := outcome_of(before, folder).error if before else ""):
        try:
            return Outcome([path.as_posix() for path in stage.run(folder, **settings)])
        # The panic of a library in Rust is a BaseException, and no Exception.
        except BaseException as fault:
            is_general = isinstance(fault, ImportError | KeyboardInterrupt)
            if is_general or not label or getattr(fault, "errno", None) in _DISK_FAULTS:
                raise
            error, retry = f"{label}, {fault}", not isinstance(fault, DrainfitError)
            if retry:
                traceback.print_exc()
                cause = f"{type(fault).__name__}: {str(fault)[:300].rstrip('.')}"
                error = f"{label}, {rule} failed with {cause}. The next run tries again."
    print(error)
    files = stage.fail(folder, error, **settings) if hasattr(stage, "fail") else []
    return Outcome([path.as_posix() for path in files], error, retry)


def main(folder: str, call: str, *outputs: str) -> int:
    """Run a stage with its settings, as in `calibrate+confidence+seed`. Return the exit status."""
    rule, *params = call.split("+")
    use_writable_caches()
    known = settings_of(json.loads(PLAN.read_bytes()), rule, folder)
    settings = {name: known[name] for name in params if name not in _ONLY_WATCHED}
    paths = [path for path in map(Path, outputs) if path != outcome_file(rule, folder)]
    try:
        with locked(f"{'plot' if rule in PLOT_RULES else rule}/{folder}", ORPHAN_WAIT):
            remove_partials(*{path.parent for path in paths})
            outcome = _attempt(rule, folder, settings, known.get("label", ""))
            # After an error the last good tables stay, and Snakemake asks for all outputs.
            for path in (path for path in paths if outcome.error and not path.exists()):
                write_text(path, ",".join(COLUMNS.get(path.name, "").split()) + "\n")
            outcome.files.extend(path.as_posix() for path in paths)
            made_with = {"params": params, "digest": _digest(known, params)}
            write_text(outcome_file(rule, folder), json.dumps(outcome._asdict() | made_with))
    except (OSError, DrainfitError) as error:
        print(error)
        return 1
    return 0
