"""One more plot of ten hourly years, from its file to its report."""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.speed import hourly, studies
from benchmarks.speed.rows import Row, at_most
from benchmarks.speed.timing import Cost, importing, one_core, python, total, typical

HOURS, REPEATS = 87_660, 3
# Takes the number of passes, then the job files. A second pass has nothing left to load.
IN_ONE_PROCESS = """
import json, os, pathlib, sys, time
from drainfit.steps.__main__ import main
seconds = {}
for job in sys.argv[2:] * int(sys.argv[1]):
    start = time.process_time()
    if main(job):
        sys.exit(1)
    seconds[pathlib.Path(job).stem] = time.process_time() - start
pathlib.Path("seconds.json").write_text(json.dumps(seconds))
os._exit(0)
"""


def _in_one_process(folder: Path, passes: int) -> Cost:
    files = (studies.job_file("plot-0", step) for step in studies.STEPS)
    return python("-c", IN_ONE_PROCESS, str(passes), *files, folder=folder)


def _study(scratch: Path, file: Path, count: int) -> tuple[Path, Cost]:
    folder = hourly.create(Path(tempfile.mkdtemp(dir=scratch)), file, count)
    cost = studies.snakemake(folder)
    hourly.require_full_work(folder)
    return folder, cost


def measure(scratch: Path) -> Iterator[Row]:
    file = hourly.write_records(scratch / "simulated.csv", HOURS)
    # This first run also fills numba's cache.
    folder = _study(scratch, file, 1)[0]
    rounds, steps = [], []
    with one_core():
        for _ in range(REPEATS):
            one, two = (_study(scratch, file, count)[1] for count in (1, 2))
            rounds.append((one, two, importing(), _in_one_process(folder, 1)))
            steps.append(studies.jobs(folder, "plot-0"))
        _in_one_process(folder, 2)
    one, two, imports, together = (typical(own) for own in zip(*rounds, strict=True))
    more = Cost(two.cpu - one.cpu, two.wall - one.wall)
    apart = total(typical(own[step] for own in steps) for step in studies.STEPS)
    both = f"; two plots {two}, one {one}"
    for work, cost, note in (
        ("One more simulated plot of ten hourly years, `snakemake --cores 1`", more, both),
        ("Its four steps in one new process", together, ""),
    ):
        raw = f"{cost} against {imports}{note}"
        yield at_most(work, 3, "the imports", cost.cpu / imports.cpu, raw)
    loaded = json.loads((folder / "seconds.json").read_text(encoding="utf-8"))
    for step in studies.STEPS:
        cost = typical(own[step] for own in steps)
        yield Row(f"– {step} job", raw=f"{cost}; {loaded[step]:.2f} s with everything loaded")
    yield Row(
        "– all four jobs", raw=f"{apart}; {sum(loaded.values()):.2f} s with everything loaded"
    )
