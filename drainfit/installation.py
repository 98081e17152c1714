"""The installed drainfit: its version, a digest of its code, and the files that ship with it."""

import hashlib
from functools import cache
from pathlib import Path

VERSION = "0.4.0"


def shipped_files() -> Path:
    package = Path(__file__).resolve().parent
    return package / "bundled" if (package / "bundled").is_dir() else package.parent


@cache
def code_digest() -> str:
    """Changes with any change to drainfit, also between releases."""
    package = Path(__file__).parent
    files = sorted(
        p
        for p in package.rglob("*")
        if p.suffix in (".py", ".html", ".css", ".js")
        and "bundled" not in p.parts[len(package.parts) :]
    )
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:16]


def workflow_file() -> Path:
    """The Snakefile with drainfit's rules, for another Snakefile to include.

    Returns
    -------
    pathlib.Path
        Its path in the installed package.

    Examples
    --------
    A Snakefile takes the rules with ``include: drainfit.workflow_file()``.

    >>> import drainfit
    >>> drainfit.workflow_file().name
    'Snakefile'
    """
    return shipped_files() / "workflow" / "Snakefile"
