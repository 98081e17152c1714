"""Converts Python arguments to config keys, and the warnings of a report to Python warnings."""

import os
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from drainfit.config.base import Settings
from drainfit.config.messages import validated
from drainfit.config.scenario import Scenario
from drainfit.errors import DrainfitError, DrainfitWarning
from drainfit.findings import Check
from drainfit.report.shown_units import Units


def as_keys(value: Any) -> Any:
    """Convert paths to text, and arrays and ranges to lists, at any depth."""
    if isinstance(value, Mapping):
        return {key: as_keys(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple | range):
        return [as_keys(inner) for inner in value]
    if isinstance(value, np.ndarray | np.number):
        return value.tolist()
    return os.fspath(value) if isinstance(value, os.PathLike) else value


class _Scenarios(Settings):
    design: dict[str, Scenario]


def named_scenarios(design: Mapping[str, Mapping[str, Any]]) -> dict[str, Scenario]:
    return validated(_Scenarios, as_keys({"design": design})).design


def page_file(file: str | os.PathLike[str]) -> Path:
    if (path := Path(file)).suffix.lower() not in (".html", ".htm"):
        raise DrainfitError(f"The report is a web page, so {path} must end in .html.")
    return path


def shown_units(units: str | None, default: str) -> Units:
    if units not in (None, "metric", "us"):
        raise DrainfitError(f'units takes "metric" or "us", not "{units}".')
    return Units(units or default)


def warn_of(checks: Iterable[Check]) -> None:
    """Issue the warnings among the checks, at the line that called the public function."""
    for check in checks:
        if check.verdict == "warning":
            warnings.warn(check.message, DrainfitWarning, stacklevel=3)
