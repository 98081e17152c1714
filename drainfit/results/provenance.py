"""The record of a run's inputs, settings and versions, from which it can be repeated."""

import hashlib
import platform
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from drainfit.config.study import Study
from drainfit.installation import VERSION, code_digest
from drainfit.results.layout import RESULTS, safe_names, work_folder
from drainfit.results.writing import read_json, write_json

PACKAGES = (
    *("numpy", "scipy", "pandas", "statsmodels", "matplotlib", "snakemake", "numba"),
    *("scikit-fem", "pyarrow", "python-calamine", "pydantic"),
)


def file_digest(file: str | Path) -> str:
    try:
        with Path(file).open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return "unreadable"


def stored_digest(work: Path) -> str:
    """Digest a plot's stored records, fit and designs, to tell whether the tables match them."""
    names = ("series.npz", "read.json", "calibration.npz", "design.npz", "summary.json")
    return "".join(file_digest(work / name)[:8] for name in names)


def _versions() -> dict[str, str]:
    versions = {"python": platform.python_version()}
    for name in PACKAGES:
        # A job's conda environment has no Snakemake.
        with suppress(PackageNotFoundError):
            versions[name] = version(name)
    return versions


def record_versions(folder: str) -> Path:
    """Store the package versions of a plot's fit, since upgrading a library redoes no plot."""
    write_json(path := work_folder(folder) / "packages.json", _versions())
    return path


def _other_versions(folder: str, now: dict[str, str]) -> dict[str, str]:
    path = work_folder(folder) / "packages.json"
    then = read_json(path, dict[str, str]) if path.is_file() else {}
    return {name: number for name, number in then.items() if number != now.get(name)}


def write_provenance(study: Study, files: dict[str, str]) -> None:
    """Write provenance.json. `files` has the digest of each data file."""
    now, folders = _versions(), safe_names(study.plots)
    earlier = {name: _other_versions(folder, now) for name, folder in folders.items()}
    provenance = {
        "drainfit": {"version": VERSION, "code": code_digest()},
        "packages": now,
        "fitted_with_other_packages": {name: old for name, old in earlier.items() if old},
        "seed": study.seed,
        "sha256": dict(sorted(files.items())),
        "stored": {name: stored_digest(work_folder(folder)) for name, folder in folders.items()},
        "config": study.model_dump(mode="json", by_alias=True, exclude_none=True),
    }
    write_json(RESULTS / "provenance.json", provenance, indent=1)
