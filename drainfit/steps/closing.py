"""The last lines of a run: each plot's status and spacing, or what kept the run from finishing."""

import filecmp
from collections import Counter
from pathlib import Path
from typing import Any

from drainfit.report.digits import with_range
from drainfit.results.layout import RESULTS, safe_names, staged, work_folder
from drainfit.results.receipts import is_done
from drainfit.results.writing import read_stored
from drainfit.steps.jobs import planned

MOST_LISTED = 20


def _one_line(text: str) -> str:
    """Users' text must not steer the terminal."""
    return "".join(char if char.isprintable() else " " for char in text)


def _spacings(summary: dict[str, Any]) -> str:
    found = []
    for scenario, rows in summary["spacings"].items():
        row = next((row for row in rows if row["adopted"]), None)
        value, span = with_range(row["spacing"], row["lower"], row["upper"]) if row else ("", "")
        answer = f"{value} m{span and f' ({span})'}" if row else "no spacing"
        refused = ", not recommended" if scenario in summary.get("refused", ()) else ""
        found.append(f"{scenario}: {answer}{refused}")
    return "; ".join(found) or "no design scenario"


def _plot_lines(summaries: list[dict[str, Any]]) -> list[str]:
    listed = summaries
    if len(summaries) > MOST_LISTED:
        listed = [own for own in summaries if own["status"] == "error"][:MOST_LISTED]
    width, lines = max((len(own["plot"]) for own in listed), default=0), []
    for own in listed:
        answer = _spacings(own) if own["status"] in ("ok", "warning") else own["message"]
        lines.append(_one_line(f"{own['plot']:<{min(width, 30)}}  {own['status']:<12}  {answer}"))
    counts = Counter(own["status"] for own in summaries)
    if listed is not summaries:
        lines.append(", ".join(f"{count:,} {status}" for status, count in counts.items()) + ".")
    if "warning" in counts:
        lines.append("Read the warnings in the report before you use a spacing.")
    return lines


def failure_lines(logs: list[Path]) -> list[str]:
    """Each failed job's log, with its last line."""
    lines = []
    for log in logs[:MOST_LISTED]:
        text = log.read_text(encoding="utf-8", errors="replace").strip() if log.is_file() else ""
        last = text.rpartition("\n")[2][:300] or "it ended without a message."
        lines.append(_one_line(f"A job failed, see {log}: {last}"))
    return lines


def _is_published(path: Path) -> bool:
    return staged(path).is_file() and filecmp.cmp(path, staged(path), shallow=False)


def closing_lines(failed_logs: list[Path]) -> list[str]:
    gather, page = planned("gather"), RESULTS / "report.html"
    published = gather and is_done(gather) and _is_published(page)
    if failed_logs or not (gather and published):
        return [
            *failure_lines(failed_logs),
            "The study's tables are not up to date, and the next run resumes. "
            "The full log is in .snakemake/log.",
        ]
    folders = safe_names(gather["study"]["plots"]).values()
    summaries = [read_stored(work_folder(folder) / "summary.json") for folder in folders]
    return [*_plot_lines(summaries), f"Report: {page.absolute()}"]
