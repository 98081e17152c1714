"""What a run prints: brief progress, and each plot's and site's answer at the end."""

import atexit
import json
import logging
import re
import sys
from collections import Counter
from collections.abc import Callable
from contextlib import chdir
from pathlib import Path
from typing import Any

from drainfit.errors import counted
from drainfit.report.shown_units import plain, with_interval
from drainfit.results.layout import PLAN, RESULTS, site_folder, work_folder
from drainfit.results.writing import read_stored
from drainfit.steps.job import PLOT_RULES, forget_outdated, outcome_of
from drainfit.steps.verdict import statuses

_OURS = re.compile(r"\.snakemake/drainfit/\w+/|results/logs/no_errors|steps[/\\]+__main__\.py")
# What is not listed is shown, so a change in Snakemake can only make the output longer.
_ROUTINE_EVENTS = ("workflow_started", "resources_info", "run_info", "job_started", "job_finished")
_ROUTINE_LINES = re.compile(
    "host:|Building DAG|Using shell|Conda environments: ignored|Group jobs: inactive|Select jobs"
    "|Complete log|Elapsed time|Job failed, going on|Shutting down|Exiting because a job"
    "|Restored previous|Cannot restore|Some jobs were triggered by provenance"
)
PROGRESS_LINES = 10
MOST_LISTED = 20


class _Brief(logging.Filter):
    """Hides the routine log lines of drainfit's jobs, and records which jobs failed."""

    def __init__(self, show_all: bool) -> None:
        super().__init__()
        self.show_all, self._shown = show_all, 0
        # Snakemake leaves the folder of --directory again before the process ends.
        self.ran_in: Path | None = None
        self.failed_logs: list[Path] = []

    def filter(self, record: logging.LogRecord) -> bool:
        about, text = vars(record), str(record.msg)
        event, command = str(about.get("event")), about.get("shellcmd")
        if event in ("progress", "job_error") or text.startswith("Nothing to be done"):
            self.ran_in = Path.cwd()
        ours = _OURS.search(f"{command} {about.get('output')}")
        if event == "job_error" and ours and " study verdict" not in str(command):
            self.failed_logs += map(Path, about.get("log", ()))
        if self.show_all:
            return True
        if event == "progress":
            before, self._shown = self._shown, PROGRESS_LINES * about["done"] // about["total"]
            return self._shown > before
        if event in ("job_info", "job_error"):
            return not ours and bool(event == "job_error" or about.get("output") or command)
        # A failed job's command says nothing that its log does not.
        routine = re.search("CalledProcessError|Touching output", text) and _OURS.search(text)
        return not (routine or event in _ROUTINE_EVENTS or _ROUTINE_LINES.match(text))


def shorten_output(show_all: bool, closing: Callable[[list[Path]], list[str]]) -> None:
    """Filter what Snakemake prints, and end with the lines that `closing` gives for failed logs."""
    brief = _Brief(show_all)

    def close() -> None:
        with chdir(brief.ran_in or "."):
            if lines := brief.ran_in and closing(brief.failed_logs):
                print("", *lines, sep="\n", file=sys.stderr)

    for handler in logging.getLogger("snakemake.logging").handlers:
        # A Snakefile that uses several rules of a module reads the workflow once for each.
        is_new = not any(isinstance(other, _Brief) for other in handler.filters)
        if handler.name == "DefaultStreamHandler" and is_new:
            handler.addFilter(brief)
            # Snakemake's own hooks belong to the user, and are not called if nothing is to be done.
            atexit.register(close)


def _one_line(text: str) -> str:
    """Replace control characters, so that a user's text cannot steer the terminal."""
    return "".join(char if char.isprintable() else " " for char in text)


def _spacings(summary: dict[str, Any]) -> str:
    answers = []
    for scenario, rows in summary["spacings"].items():
        row = next((row for row in rows if row["adopted"]), None)
        value, span = with_interval(row["spacing"], row["lower"], row["upper"]) if row else ("", "")
        answer = f"{value} m{span and f' ({span})'}" if row else "no spacing"
        refused = ", not recommended" if scenario in summary.get("refused", ()) else ""
        answers.append(f"{scenario}: {answer}{refused}")
    return "; ".join(answers) or "no design scenario"


def _plot_lines(summaries: list[dict[str, Any]]) -> list[str]:
    listed = summaries
    if len(summaries) > MOST_LISTED:
        listed = [plot for plot in summaries if plot["status"] == "error"][:MOST_LISTED]
    width, lines = max((len(plot["plot"]) for plot in listed), default=0), []
    for plot in listed:
        answer = _spacings(plot) if plot["status"] in ("ok", "warning") else plot["message"]
        lines.append(_one_line(f"{plot['plot']:<{min(width, 30)}}  {plot['status']:<12}  {answer}"))
    counts = Counter(plot["status"] for plot in summaries)
    if listed is not summaries:
        lines.append(", ".join(f"{count:,} {status}" for status, count in counts.items()) + ".")
    if "warning" in counts:
        lines.append("Read the warnings in the report before you use a spacing.")
    return lines


def _site_answer(design: dict[str, Any]) -> str:
    field, mean = design["new_field"], design["site_mean"]
    if not (field["lower"] and field["recommended"]):
        return str(design["sentence"] or "no standard spacing is close enough.")
    value, span = with_interval(mean["spacing"], mean["lower"], mean["upper"])
    return (
        f"lay drains {plain(field['recommended'])} m apart in a new field "
        f"({design['probability']:.0%} safe). The site's mean is "
        f"{value} m ({span}), from {counted(design['pooled'], 'plot')}."
    )


def _site_lines(sites: list[dict[str, Any]]) -> list[str]:
    """List each site's designs. The largest site comes last, where it is seen first."""

    def size(site: dict[str, Any]) -> int:
        return max((design["pooled"] for design in site["designs"].values()), default=0)

    lines = [
        _one_line(f"{site['site'] or 'The site'}, {scenario}: {_site_answer(design)}")
        for site in sorted(sites, key=size)
        for scenario, design in site["designs"].items()
    ]
    return ["", *lines[-MOST_LISTED:]] if lines else []


def failure_lines(logs: list[Path]) -> list[str]:
    """Name each failed job's log, with its last line."""
    lines = []
    for log in logs[:MOST_LISTED]:
        text = log.read_text(encoding="utf-8", errors="replace").strip() if log.is_file() else ""
        last = text.rpartition("\n")[2][:300] or "it ended without a message."
        lines.append(_one_line(f"A job failed, see {log}: {last}"))
    return lines


def closing_lines(failed_logs: list[Path]) -> list[str]:
    plan, outdated = json.loads(PLAN.read_bytes()), forget_outdated()
    if failed_logs or outdated - {"plot_report", "overview"}:
        outcomes = (outcome_of(rule, plot) for plot in plan["plots"] for rule in PLOT_RULES)
        errors = list(dict.fromkeys(_one_line(job.error) for job in outcomes if job.error))
        ending = (
            "The run did not finish, and the next one resumes. The full log is in .snakemake/log."
            if failed_logs
            else "The study's tables are not up to date. A further `snakemake` makes them."
        )
        return [*errors[:MOST_LISTED], *failure_lines(failed_logs), ending]
    stored = (read_stored(work_folder(folder) / "summary.json") for folder in plan["plots"])
    plots = [
        summary | (row | {"plot": summary["plot"]} if row["status"] == "error" else {})
        for summary, row in zip(stored, statuses(), strict=True)
    ]
    pooled = (folder for folder in plan["sites"] if not outcome_of("pool_site", folder).error)
    sites = [read_stored(site_folder(folder) / ".work/summary.json") for folder in pooled]
    place = RESULTS.absolute()
    last = f"Tables: {place}" if outdated else f"Report: {place / 'report.html'}"
    return [*_plot_lines(plots), *_site_lines(sites), last]
