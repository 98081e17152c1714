"""Ten times the plots, and an update of them all with nothing new."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.speed import studies
from benchmarks.speed.rows import Row, at_most
from benchmarks.speed.timing import in_turn, python, typical


def _ages(folder: Path) -> dict[Path, int]:
    return {log: log.stat().st_mtime_ns for log in (folder / "results").rglob("*.log")}


def measure(scratch: Path, count: int) -> Iterator[Row]:
    """Both in one go, since the update needs the finished study, which takes minutes."""
    tenth, costs = count // 10, []
    # The small study runs before and after the large, since a machine's speed drifts.
    for name, size in (("before", tenth), ("large", count), ("after", tenth)):
        folder = studies.create(scratch / name, studies.handbook_plots(size))
        costs.append(studies.snakemake(folder))
        studies.require_answers(folder)
    few, many, folder = typical(costs[::2]), costs[1], scratch / "large"
    yield at_most(
        f"{tenth} to {count} handbook plots, `snakemake --cores 1`",
        1.1 * count / tenth,
        "the time",
        many.cpu / few.cpu,
        f"{few} to {many}; peak {many.peak:.0f} MB",
    )
    before = _ages(folder)
    update, dry = in_turn(
        3,
        lambda: python("-m", "drainfit", "update", folder=folder),
        lambda: studies.snakemake(folder, "-n"),
    )
    if _ages(folder) != before:
        raise RuntimeError("The update redid jobs. Did drainfit's code change meanwhile?")
    yield at_most(
        f"`drainfit update`, nothing new, {count} plots",
        2,
        "`snakemake -n`",
        update.cpu / dry.cpu,
        f"{update} against {dry}",
    )
