"""Workbooks (xlsx, xls, ods) as one document a sheet, parsed once however many plots use them."""

import hashlib
import json
import shutil
import subprocess
import sys
import tempfile
import zipfile
import zlib
from pathlib import Path

from filelock import AcquireReturnProxy, FileLock, Timeout

from drainfit.errors import DrainfitError
from drainfit.records import limits
from drainfit.records.formats.document import Document

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SCRIPT = Path(__file__).with_name("workbook_process.py")
_SECONDS = 600
# The exit status after a failure to write, and after the signals HUP, INT, KILL, TERM and XFSZ.
_NOT_THE_FILE = (74, -1, -2, -9, -15, -25)


def is_workbook(opening: bytes) -> bool:
    return opening.startswith((_ZIP, _OLE))


def sheets(path: Path, place: str, cache: Path | None) -> list[Document]:
    """The sheets of a workbook. With a `cache` folder, jobs share one parse of each content."""
    if cache is None:
        with tempfile.TemporaryDirectory() as scratch:
            return sheets(path, place, Path(scratch))
    with path.open("rb") as stream:
        digest = hashlib.file_digest(stream, "sha256")
    digest.update(_SCRIPT.read_bytes())
    slot = cache / hashlib.sha256(str(path).encode(errors="replace")).hexdigest()[:24]
    folder = slot / digest.hexdigest()[:24]
    cache.mkdir(parents=True, exist_ok=True)
    with _locked(slot.with_suffix(".lock"), place):
        if not folder.is_dir():
            # Only the latest content of a workbook is kept, and only once it is whole.
            shutil.rmtree(slot, ignore_errors=True)
            (slot / "partial").mkdir(parents=True)
            _parse(path, place, slot / "partial")
            (slot / "partial").rename(folder)
        names = json.loads((folder / "sheets.json").read_text())
        return [
            Document((folder / f"{index}.csv").read_bytes(), f'{place}, sheet "{name}"', name)
            for index, name in enumerate(names)
        ]


def _locked(file: Path, place: str) -> AcquireReturnProxy:
    try:
        return FileLock(file).acquire(timeout=2 * _SECONDS)
    except Timeout:
        raise OSError(
            f"Another job is still reading {place} after {2 * _SECONDS} s. If there is none, one "
            f"was killed on another machine of a network file system: delete {file}."
        ) from None


def _unreadable(place: str) -> DrainfitError:
    return DrainfitError(
        f"{place} cannot be opened as a workbook: it is damaged, has a password, or spans over "
        "100 million cells. Open it in a spreadsheet and save the readings as xlsx or CSV."
    )


def _check_archive(path: Path, place: str) -> None:
    try:
        with zipfile.ZipFile(path) as archive:
            size = sum(part.file_size for part in archive.infolist())
            if size > limits.UNPACKED_WORKBOOK_BYTES:
                raise DrainfitError(
                    f"{place} unpacks to {size / limits.GIGABYTE:.1f} GB, beyond the limit of "
                    f"{limits.UNPACKED_WORKBOOK_BYTES // limits.GIGABYTE} GB. Save it as CSV files."
                )
            for part in archive.infolist():
                with archive.open(part) as stream:
                    if b"<!ENTITY" in stream.read(1 << 16):
                        raise DrainfitError(
                            f"{place} declares XML entities, which no spreadsheet writes and "
                            "drainfit refuses. Save it again."
                        )
                    # Reading to the end fails the checksum of a part that understates its size.
                    while stream.read(1 << 24):
                        pass
    except DrainfitError:
        raise
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, ValueError, OSError):
        raise _unreadable(place) from None


def _parse(path: Path, place: str, folder: Path) -> None:
    with path.open("rb") as stream:
        if stream.read(4) == _ZIP:
            _check_archive(path, place)
    command = [sys.executable, "-P", str(_SCRIPT), str(path.absolute()), str(folder)]
    try:
        run = subprocess.run(command, capture_output=True, timeout=_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        raise _unreadable(place) from None
    reason = run.stderr.decode(errors="replace").strip().rpartition("\n")[2]
    # If the parser never started, was killed or could not write, the file is not at fault.
    if run.returncode and (b"started" not in run.stdout or run.returncode in _NOT_THE_FILE):
        raise OSError(f"The reader of workbooks failed on {place}: {reason or 'it was killed'}")
    if run.returncode:
        raise _unreadable(place)
