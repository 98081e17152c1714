"""The history: a numbered file for each run that changed a plot's state. None is removed."""

from datetime import UTC, datetime
from pathlib import Path

from drainfit.area.changes import Snapshot, changes, state_of
from drainfit.area.summary import Summary
from drainfit.config.study import Study
from drainfit.installation import VERSION
from drainfit.results.layout import HISTORY, history_files
from drainfit.results.writing import read_json, remove_partials, write_json


def latest() -> tuple[Snapshot, int]:
    """Return the last snapshot, and the number of snapshots."""
    files = history_files()
    return read_json(files[-1], Snapshot), len(files)


def record(summaries: list[Summary], study: Study) -> Path:
    """Add a snapshot of this run unless it equals the last. Return the file that holds it."""
    remove_partials(HISTORY)
    files, states = history_files(), {summary.plot: state_of(summary) for summary in summaries}
    last = latest()[0] if files else None
    if last is None or last.plots != states:
        news = changes(last.plots, states, study) if last else []
        snapshot = Snapshot(datetime.now(UTC).isoformat(timespec="seconds"), VERSION, states, news)
        write_json(HISTORY / f"{int(files[-1].stem) + 1 if files else 1:06}.json", snapshot)
    return history_files()[-1]
