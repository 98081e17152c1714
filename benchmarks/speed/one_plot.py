"""One more plot of ten hourly years, from its file to its report."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.speed import hourly, studies
from benchmarks.speed.rows import Row, at_most, by_rule
from benchmarks.speed.timing import Cost, importing, one_core, typical

HOURS, REPEATS = 87_660, 5
TARGETS = {"all": 4, "tables": 2.5}


def _study(scratch: Path, file: Path, count: int, target: str) -> tuple[Path, Cost]:
    folder = hourly.create(Path(tempfile.mkdtemp(dir=scratch)), file, count)
    cost = studies.snakemake(folder, target)
    hourly.require_full_work(folder)
    return folder, cost


def measure(scratch: Path) -> Iterator[Row]:
    file = hourly.write_records(scratch / "simulated.csv", HOURS)
    # This first run also fills numba's cache.
    folder = _study(scratch, file, 1, "all")[0]
    for target, limit in TARGETS.items():
        rounds = []
        with one_core():
            for _ in range(REPEATS):
                # A site of one plot skips some work, so the third plot is the one to count.
                two, three = (_study(scratch, file, count, target)[1] for count in (2, 3))
                rounds.append((Cost(three.cpu - two.cpu, three.wall - two.wall), importing()))
        more, imports = (typical(costs) for costs in zip(*rounds, strict=True))
        work = f"One more simulated plot of ten hourly years, `snakemake --cores 1 {target}`"
        yield at_most(
            work, limit, "the imports", more.cpu / imports.cpu, f"{more} against {imports}"
        )
    with one_core():
        yield from by_rule(studies.rule_costs(folder), imports)
