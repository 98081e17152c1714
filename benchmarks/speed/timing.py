"""What a call or a command costs."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from statistics import median

# A child starts with its parent's peak memory, so a small process must stand in between.
LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
status = subprocess.call(sys.argv[1:], stdout=sys.stderr)
wall, used = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
peak = used.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print([used.ru_utime + used.ru_stime, wall, peak / 1e6])
sys.exit(status)
"""
LIBRARIES = "import pandas, scipy.stats, statsmodels.api, matplotlib.pyplot"


@dataclass(frozen=True)
class Cost:
    """Seconds of CPU (all threads and children) and by the clock, and peak memory in MB."""

    cpu: float
    wall: float
    peak: float = 0.0

    def __str__(self) -> str:
        return f"{self.cpu:.3g} s ({self.wall:.3g})"


def typical(costs: Iterable[Cost]) -> Cost:
    """Median times and the highest peak."""
    runs = list(costs)
    return Cost(
        median(c.cpu for c in runs), median(c.wall for c in runs), max(c.peak for c in runs)
    )


def total(costs: Iterable[Cost]) -> Cost:
    """Of jobs that run one after another."""
    runs = list(costs)
    return Cost(sum(c.cpu for c in runs), sum(c.wall for c in runs), max(c.peak for c in runs))


def call(work: Callable[[], object]) -> Cost:
    cpu, wall = time.process_time(), time.perf_counter()
    work()
    return Cost(time.process_time() - cpu, time.perf_counter() - wall)


def python(*arguments: str, folder: Path | None = None) -> Cost:
    """Run a new Python. A run that fails is no measurement, so it raises."""
    command = [sys.executable, "-S", "-c", LAUNCHER, sys.executable, *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode:
        raise RuntimeError(f"python {' '.join(arguments)} failed:\n{done.stderr[-3000:]}")
    return Cost(*json.loads(done.stdout))


def importing() -> Cost:
    """The yardstick: a new Python that only imports the usual libraries."""
    return python("-c", LIBRARIES)


def in_turn(repeats: int, *sides: Callable[[], Cost]) -> list[Cost]:
    """Each side's typical cost. Taking turns spreads other load over all sides alike."""
    rounds = [[side() for side in sides] for _ in range(repeats)]
    return [typical(costs) for costs in zip(*rounds, strict=True)]


@contextmanager
def one_core() -> Iterator[None]:
    """Hold new processes to one core, where the system allows it."""
    if not hasattr(os, "sched_setaffinity"):
        yield
        return
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)
