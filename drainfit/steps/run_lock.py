"""One run at a time in an analysis folder, whether by `snakemake` or by `drainfit update`.

Snakemake's own lock comes too late: by then a second run has rewritten the job files, and a job
that began under the old settings would pass for one under the new. This lock also ends with its
process, however that ends.
"""

import sys
from functools import cache

from filelock import BaseFileLock, FileLock, Timeout

from drainfit.results.layout import SCRATCH


@cache
def run_lock() -> BaseFileLock:
    """The same lock throughout a process, so that an update and its Snakemake share it."""
    SCRATCH.mkdir(parents=True, exist_ok=True)
    return FileLock(SCRATCH.absolute() / "update.lock", thread_local=False)


def hold_until_exit() -> None:
    try:
        run_lock().acquire(timeout=0)
    except Timeout:
        print("Waiting for another run in this folder to end.", file=sys.stderr, flush=True)
        run_lock().acquire()
