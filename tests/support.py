"""Paths and helpers that several test modules use."""

from pathlib import Path

import pandas as pd
import pytest

from drainfit.calibration.calibrate import calibrate
from drainfit.config.drains import Drains
from drainfit.config.plot import Plot
from drainfit.config.series import SeriesSettings
from drainfit.records.quantities import Quantities
from drainfit.records.read import read_records
from drainfit.records.reader import Reader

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


def write(folder, name, content, encoding="utf-8"):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
    return str(path)


def table_text(header, *columns):
    rows = (",".join(map(str, row)) for row in zip(*columns, strict=True))
    return "\n".join([header, *rows]) + "\n"


def stamps(count, freq="h", start="2021-03-15"):
    return pd.date_range(start, periods=count, freq=freq)


def read_series(name, settings, reader=None, **plot):
    """One series of a plot, through its instrument, before any screening."""
    settings = SeriesSettings.model_validate(settings)
    drains = Drains.model_validate({"spacing": 20, "depth": 1.2} | plot.pop("drains", {}))
    plot = Plot.model_construct(drains=drains, **plot)
    return Quantities(plot, reader or Reader()).read(name, settings)


def read_level(file, column="h", reader=None, **keys):
    return read_series("head", {"file": file, "column": column, **keys}, reader)


def plot_of(file, columns, **keys):
    """A plot whose series are columns of one file."""
    series = {
        name: {"file": file} | (column if isinstance(column, dict) else {"column": column})
        for name, column in columns.items()
    }
    drains = {"spacing": 20, "radius": 0.1} | keys.pop("drains", {})
    return Plot.model_validate({"drains": drains, "series": series, **keys})


def calibrated(plot, confidence=0.9):
    return calibrate(read_records(plot, Reader()), plot, confidence, 0)


def handbook_plot(name, **keys):
    columns = {"discharge": "q_m_d", "head": "h_m"}
    if name != "medium-soil":
        columns["entrance_head"] = "he_m"
    return plot_of(str(EXAMPLES / f"{name}.csv"), columns, **keys)


def row_of(result, parameter, method):
    (row,) = (
        p for p in result.findings.parameters if (p.parameter, p.method) == (parameter, method)
    )
    return row


def messages(checks, verdict="warning"):
    return " ".join(check.message for check in checks if check.verdict == verdict)


def times_of(series):
    return [str(time) for time in series.time.astype("datetime64[m]")]


def auger_sheet(folder, name, factor):
    """Four holes that give `factor` times about 0.4 m/d."""
    rows = [
        f"{hole},{seconds / factor / speed:.4f},{depth},0.04,2.0,0.8"
        for hole, speed in enumerate((0.8, 0.9, 1.1, 1.25))
        for seconds, depth in ((0, 1.2), (30, 1.18), (60, 1.16))
    ]
    header = "hole,seconds,water_depth_m,radius_m,hole_depth_m,water_table_depth_m"
    return write(folder, name, "\n".join([header, *rows]))
