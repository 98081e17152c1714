"""Analysis folders, for tests and benchmarks."""

from pathlib import Path
from typing import Any

import yaml

from drainfit.cli.init import create_analysis


def configure(folder: Path, config: dict[str, Any], name: str = "config/config.yaml") -> None:
    (folder / name).write_text(yaml.safe_dump(config, sort_keys=False), encoding="utf-8")


def create(folder: Path, config: dict[str, Any] | None = None) -> Path:
    """With the example's config if none is given."""
    create_analysis(folder)
    if config:
        configure(folder, config)
    return folder


def tables(folder: Path, *patterns: str) -> dict[str, bytes]:
    """The bytes of every result table, or of those that match."""
    results = folder / "results"
    files = (path for kind in patterns or ("*.csv", "*.xlsx") for path in results.rglob(kind))
    return {path.relative_to(results).as_posix(): path.read_bytes() for path in files}
