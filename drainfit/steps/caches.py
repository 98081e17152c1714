"""A place for the libraries' caches, for an account that cannot write to its home folder."""

import os
import tempfile
from pathlib import Path

from drainfit.results.layout import SCRATCH


def _can_write(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def use_writable_caches() -> None:
    """Set a cache folder if there is none: Snakemake needs one, and numba is slow without."""
    # Path.home raises where the account has no home folder at all.
    home = os.path.expanduser("~")  # noqa: PTH111
    usual = Path(os.environ.get("XDG_CACHE_HOME") or Path(home, ".cache"))
    if os.name == "nt" or (usual.is_absolute() and _can_write(usual)):
        return
    cache = SCRATCH.absolute() / "cache"
    os.environ["XDG_CACHE_HOME"] = str(cache)
    os.environ.setdefault("MPLCONFIGDIR", str(cache / "matplotlib"))
