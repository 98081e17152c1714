"""Which files a source names."""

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
    found = glob.glob(pattern.replace("\\", "/"), recursive=True)  # noqa: PTH207
    # Excel leaves a ~$ lock file beside a workbook that is open.
    return sorted(name for name in found if Path(name).is_file() and Path(name).name[:2] != "~$")


def required_files(patterns: list[str]) -> list[str]:
    """The files of all patterns, each of which must match one at least."""
    files: list[str] = []
    for pattern in patterns:
        found = matching_files(pattern)
        if not found:
            raise DrainfitError(f"there is no file {pattern}. {_remedy(Path(pattern))}")
        files += found
    return list(dict.fromkeys(files))


def _remedy(path: Path) -> str:
    try:
        if path.is_dir():
            return f'It is a folder: name its files with a glob, such as "{path}/*.csv".'
        names = sorted(entry.name for entry in path.parent.iterdir() if entry.is_file())
    except (OSError, ValueError):
        return "Correct `file`; paths start from the folder in which drainfit runs."
    if not names:
        return "Its folder holds no files. Correct `file`."
    return f"Its folder holds: {listing(names, 12)}." + suggestion(path.name, names)
