"""Store dataclasses in NumPy archives: their arrays as they are, and the rest as JSON."""

import json
from collections.abc import Hashable
from dataclasses import fields, is_dataclass
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from pydantic import ConfigDict, TypeAdapter

from drainfit.records.result import Records
from drainfit.records.series import Series
from drainfit.results.writing import read_stored, replacing, write_json

Stored = TypeVar("Stored")
_ARRAY = "__array__"
_ARRAYS = ("values", "flags", "time", "start", "end")


def save_arrays(path: Path, arrays: dict[str, Any], about: str) -> None:
    with replacing(path) as partial, partial.open("wb") as stream:
        np.savez(stream, about=about, **arrays)


def load_arrays(path: Path) -> tuple[dict[str, Any], str]:
    with np.load(path) as archive:
        arrays = dict(archive)
    return arrays, str(arrays.pop("about"))


def save_value(path: Path, value: object) -> None:
    arrays: dict[str, np.ndarray] = {}

    def plain(part: Any) -> Any:
        if is_dataclass(part):
            return {field.name: getattr(part, field.name) for field in fields(part)}
        if isinstance(part, np.ndarray):
            arrays[key := str(len(arrays))] = part
            return {_ARRAY: key}
        return part.item()

    save_arrays(path, arrays, json.dumps(value, default=plain))


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    # A dataclass takes these settings only from a container around it.
    return TypeAdapter(list[kind], config=ConfigDict(arbitrary_types_allowed=True))


def rebuilt(kind: type[Stored], plain: Any) -> Stored:
    return cast(Stored, _adapter(cast(Hashable, kind)).validate_python([plain])[0])


def load_value(path: Path, kind: type[Stored]) -> Stored:
    arrays, about = load_arrays(path)

    def with_arrays(keys: dict[str, Any]) -> Any:
        return arrays[keys[_ARRAY]] if isinstance(keys.get(_ARRAY), str) else keys

    return rebuilt(kind, json.loads(about, object_hook=with_arrays))


def save_records(work: Path, records: Records) -> None:
    series = records.series
    scalars = [field.name for field in fields(Series) if field.name not in _ARRAYS]
    arrays = {f"{name}.{key}": getattr(series[name], key) for name in series for key in _ARRAYS}
    about = {name: {key: getattr(series[name], key) for key in scalars} for name in series}
    save_arrays(work / "series.npz", arrays, json.dumps(about))
    write_json(work / "read.json", vars(records) | {"series": {}})


def load_records(work: Path) -> Records:
    arrays, about = load_arrays(work / "series.npz")
    series = {
        name: Series(**{key: arrays[f"{name}.{key}"] for key in _ARRAYS}, **scalars)
        for name, scalars in json.loads(about).items()
    }
    return rebuilt(Records, read_stored(work / "read.json") | {"series": series})
