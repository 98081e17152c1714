"""Long series as NumPy archives, which the next step opens without loading a table library."""

import json
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from drainfit.records.series import Series
from drainfit.results.writing import replacing

_ARRAYS = ("values", "flags", "time", "start", "end")


def save_arrays(path: Path, arrays: dict[str, Any], about: Any = None) -> None:
    with replacing(path) as partial, partial.open("wb") as stream:
        np.savez(stream, about=json.dumps(about), **arrays)


def load_arrays(path: Path) -> tuple[dict[str, Any], Any]:
    with np.load(path) as archive:
        arrays = dict(archive)
    return arrays, json.loads(str(arrays.pop("about")))


def save_series(path: Path, series: dict[str, Series]) -> None:
    scalars = [field.name for field in fields(Series) if field.name not in _ARRAYS]
    about = {name: {key: getattr(own, key) for key in scalars} for name, own in series.items()}
    save_arrays(
        path,
        {f"{name}.{key}": getattr(own, key) for name, own in series.items() for key in _ARRAYS},
        about,
    )


def load_series(path: Path) -> dict[str, Series]:
    arrays, about = load_arrays(path)
    return {
        name: Series(**{key: arrays[f"{name}.{key}"] for key in _ARRAYS}, **scalars)
        for name, scalars in about.items()
    }
