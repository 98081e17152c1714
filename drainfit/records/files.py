"""Finds the files that a source names by a path or a glob."""

import glob
import os
from pathlib import Path

from drainfit.errors import DrainfitError, listing, suggestion


def matching_files(pattern: str) -> list[str]:
    """The file of that name, or else the files that match it as a glob, in a fixed order."""
    pattern = os.path.expanduser(pattern)  # noqa: PTH111 (Path would respell the pattern)
    for spelling in (pattern, pattern.replace("\\", "/")):
        if os.path.isfile(spelling):  # noqa: PTH113 (Path raises on a name that is too long)
            return [spelling]
    matches = glob.glob(pattern.replace("\\", "/"), recursive=True)  # noqa: PTH207
    # Excel leaves a ~$ lock file beside a workbook that is open.
    return sorted(name for name in matches if Path(name).is_file() and Path(name).name[:2] != "~$")


def required_files(patterns: list[str]) -> list[str]:
    """Return the files of all patterns, and refuse a pattern that matches none."""
    files: list[str] = []
    for pattern in patterns:
        matches = matching_files(pattern)
        if not matches:
            raise DrainfitError(f"there is no file {pattern}. {_remedy(Path(pattern))}")
        files += matches
    return list(dict.fromkeys(files))


def _remedy(path: Path) -> str:
    try:
        if path.is_dir():
            return f'It is a folder: name its files with a glob, such as "{path}/*.csv".'
        names = sorted(file.name for file in path.parent.iterdir() if file.is_file())
    except (OSError, ValueError):
        return "Correct `file`; paths start from the folder in which drainfit runs."
    if not names:
        return "Its folder holds no files. Correct `file`."
    return f"Its folder holds: {listing(names, 12)}." + suggestion(path.name, names)
