"""What an update prints: the changes not yet reported, or that all loggers have gone silent."""

import time

from drainfit.results.layout import SCRATCH, history_files
from drainfit.results.writing import read_stored

_UNTOLD = "untold-after-"


def expect_news() -> None:
    """Mark the length of the history, unless an unfinished update has already marked it."""
    if not any(SCRATCH.glob(f"{_UNTOLD}*")):
        (SCRATCH / f"{_UNTOLD}{len(history_files())}").touch()


def take_news(silent_after: float) -> list[str]:
    """Return the lines to print, each only once. `silent_after` is in days."""
    mark = next(SCRATCH.glob(f"{_UNTOLD}*"))
    untold = history_files()[int(mark.name.removeprefix(_UNTOLD)) :]
    snapshots = [read_stored(path) for path in untold]
    mark.unlink()
    if not snapshots:
        return _silence(silent_after)
    changes = [change for snapshot in snapshots for change in snapshot["changes"]]
    return changes or ["The results are updated: see results/report.html."]


def _silence(days: float) -> list[str]:
    """Warn once if nothing has changed for so many days, as when all loggers stop together."""
    files = history_files()
    if len(files) < 2 or time.time() - files[-1].stat().st_mtime < 86400 * days:
        return []
    told = SCRATCH / f"silence-after-{files[-1].stem}"
    if told.exists():
        return []
    told.touch()
    return [
        f"No plot has had a new reading for {days:g} days. Check the loggers and their downloads."
    ]
