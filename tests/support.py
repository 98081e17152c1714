"""Paths and helpers that several test modules use."""

from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
EXAMPLES = ROOT / "config" / "examples"


def handbook_table(name):
    return pd.read_csv(ROOT / "tests" / "handbook" / f"{name}.csv")


def printed(text):
    """Equal to a printed number, within half a unit of its last digit."""
    return pytest.approx(float(text), abs=0.5001 * 10 ** -len(text.partition(".")[2]))


def with_limits(estimate):
    return estimate.value, estimate.lower, estimate.upper
