"""File locks that end with their process, and are waited for only for a limited time.

Snakemake's lock outlives a killed run, and is taken only after the config has been resolved.
"""

import sys
from functools import cache

from filelock import AcquireReturnProxy, BaseFileLock, FileLock, Timeout

from drainfit.results.layout import SCRATCH

# One run at a time in a folder, whether by `snakemake` or by `drainfit update`.
RUN, RUN_WAIT = "update", 3600


class LockBusyError(OSError):
    """The lock was still held at the end of the wait."""


@cache
def _lock(name: str) -> BaseFileLock:
    """Return one object for each name, so that an update and its Snakemake share the lock."""
    (file := SCRATCH.absolute() / f"{name}.lock").parent.mkdir(parents=True, exist_ok=True)
    return FileLock(file, thread_local=False)


def locked(name: str, seconds: float, quiet: bool = False) -> AcquireReturnProxy:
    """Take the lock, waiting `seconds` at most. Outside a `with`, it lasts until the exit."""
    try:
        return _lock(name).acquire(timeout=0)
    except Timeout:
        if not quiet:
            print(f"Waiting for another run here to end, {seconds:g} s at most.", file=sys.stderr)
    try:
        return _lock(name).acquire(timeout=seconds)
    except Timeout as busy:
        # Without flock, the lock is a marker that only the host that made it can reclaim.
        raise LockBusyError(
            f"another run is still busy here after {seconds:g} s. If there is none, one was killed "
            f"on another machine of a network file system: delete {busy.lock_file}."
        ) from None
