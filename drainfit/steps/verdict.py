"""Fail if any plot has status `error`: python -m drainfit.steps.verdict STATUS_CSV MARKER LOG"""

import csv
import sys
from pathlib import Path


def plot_errors(status: Path) -> list[str]:
    csv.field_size_limit(2**30)
    with status.open(encoding="utf-8", newline="") as stream:
        return [row["message"] for row in csv.DictReader(stream) if row["status"] == "error"]


def main(status: str, marker: str, log: str) -> int:
    errors = plot_errors(Path(status))
    text = "\n".join(
        [*errors, "The other plots are done: see results/report.html."]
        if errors
        else ["No plot has an error."]
    )
    Path(log).write_text(text + "\n", encoding="utf-8")
    if errors:
        print(text, file=sys.stderr)
        return 1
    Path(marker).touch()
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
