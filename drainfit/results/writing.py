"""Write files atomically, and so that a spreadsheet takes no text of a user for a formula."""

import csv
import dataclasses
import io
import json
import math
import os
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from drainfit.errors import DrainfitError
from drainfit.results.layout import COLUMNS

FORMAT_VERSION = 1
Stored = TypeVar("Stored")


def _with_retries(change: Callable[[], object], path: Path) -> None:
    """Retry a change, since Windows refuses it while even a virus scanner has the file open."""
    for pause in (0.1, 0.4, 1.5, 0):
        try:
            change()
            return
        except PermissionError:
            time.sleep(pause)
    raise PermissionError(
        f"{path} cannot be replaced. Close it in Excel or any other program that has it open, "
        "check that you may write there, and run again."
    )


def require_replaceable(path: Path) -> None:
    """Fail now if the file cannot be replaced. Renaming it to itself is a harmless test."""
    if path.is_file():
        _with_retries(lambda: path.rename(path), path)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary path beside `path`, which replaces `path` once it is written."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.parent / f".{path.name}.{os.getpid()}.partial"
    try:
        yield partial
        _with_retries(lambda: partial.replace(path), path)
    finally:
        partial.unlink(missing_ok=True)


def remove_partials(*folders: Path) -> None:
    """Delete the temporary files that a killed job left."""
    for partial in (path for folder in folders for path in folder.glob(".*.partial")):
        partial.unlink(missing_ok=True)


def write_bytes(path: Path, content: bytes) -> None:
    with replacing(path) as partial:
        partial.write_bytes(content)


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode(errors="replace"))


def _plain(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        return vars(value)
    return value.item()


def write_json(path: Path, content: Any, indent: int | None = None) -> None:
    keys = content if isinstance(content, dict) else vars(content)
    stored = {"format_version": FORMAT_VERSION, **keys}
    write_text(path, json.dumps(stored, default=_plain, indent=indent) + "\n")


def read_stored(path: Path) -> dict[str, Any]:
    stored = json.loads(path.read_text(encoding="utf-8"))
    if stored.pop("format_version") > FORMAT_VERSION:
        raise DrainfitError(f"{path} was written by a later drainfit. Upgrade drainfit to read it.")
    return dict(stored)


def read_json(path: Path, kind: type[Stored]) -> Stored:
    # Imported here so that the commands start without it.
    from pydantic import TypeAdapter

    return TypeAdapter(kind).validate_python(read_stored(path))


def cell(value: Any) -> Any:
    """Format a number to six digits, and escape text that a spreadsheet would run as a formula."""
    if isinstance(value, float):
        return f"{value + 0.0:.6g}" if math.isfinite(value) else ""
    if isinstance(value, str) and value.lstrip()[:1] in tuple("=+-@") and value != "-":
        return f"'{value}"
    return value


def csv_text(columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows(map(cell, row) for row in (columns, *rows))
    return text.getvalue()


def write_csv(path: Path, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    write_text(path, csv_text(columns, rows))


def write_plot_table(path: Path, rows: Iterable[Sequence[Any]]) -> None:
    write_csv(path, COLUMNS[path.name].split(), rows)


def write_folder(folder: Path, files: dict[str, bytes]) -> list[Path]:
    """Make the folder hold these files and no others; no folder if there are none."""
    for name, content in files.items():
        write_bytes(folder / name, content)
    for path in folder.glob("*"):
        if path.name not in files:
            _with_retries(path.unlink, path)
    if not files and folder.is_dir():
        folder.rmdir()
    return [folder / name for name in files]
