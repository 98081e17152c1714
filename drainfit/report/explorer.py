"""The data of the records that zoom, packed as whole numbers for templates/explorer.js."""

import base64
import json
import zlib
from typing import Any

import numpy as np

from drainfit.area.analysis import Analysis
from drainfit.arrays import Floats, runs, to_days
from drainfit.calibration.events.readings import Readings, Use
from drainfit.calibration.transient.result import Band, Simulation
from drainfit.records.series import Flag, Series
from drainfit.report.record_figures import LABELS, extremes
from drainfit.report.shown_units import Units

# Beyond so many readings, a series is shown by the lowest and highest of each short stretch.
MOST_READINGS = 120_000
# The resolution of the values shown, in mm/d, mm and m.
_STEPS = {"discharge": 1e-3, "rain": 1e-2, "level": 1e-4}
_LARGEST = 2**29


def packed(values: Floats, step: float, factor: float = 1) -> dict[str, Any]:
    """Pack values as differences of multiples of `step`. Grouping their bytes helps zlib."""
    origin = float(np.round(values[0] / step) * step) if values.size else 0.0
    whole = np.round((values - origin) / step).clip(-_LARGEST, _LARGEST)
    planes = np.diff(whole, prepend=0).astype("<i4").view(np.uint8).reshape(-1, 4).T
    data = base64.b64encode(zlib.compress(planes.tobytes(), 1)).decode()
    return {"origin": origin * factor, "step": step * factor, "packed": data}


def _times(days: Floats) -> dict[str, Any]:
    """Pack times for a script that counts milliseconds. Over 17 years they have steps of 10 s."""
    step = 1 if not days.size or np.ptp(days) * 86400 < _LARGEST else 10
    return packed(days * 86400, step, 1000)


def _series(name: str, series: Series, units: Units) -> dict[str, Any]:
    kind = name if name in _STEPS else "level"
    label = "Rain (mm)" if name == "rain" else LABELS[name]
    series = series.dated
    shown = series.take(np.isfinite(series.values) & ((series.values > 0) | (name != "rain")))
    thinned = len(shown) > MOST_READINGS
    if thinned:
        shown = shown.take(extremes(shown.days, shown.values, MOST_READINGS // 3))
    scale = 1 if kind == "level" else 1000
    return {
        "name": name,
        "label": units.text(label),
        "time": _times(to_days(shown.time)),
        "value": packed(scale * shown.values, _STEPS[kind], units.factor_of(label)),
        "flag": packed(shown.flags.astype(float), 1),
        "step": 86_400_000 * series.step * (len(series) / len(shown) if thinned else 1),
        "datesOnly": series.dates_only,
        "movedBy": 1000 * series.moved_by,
        "thinned": thinned,
    }


def _pairs(readings: Readings, units: Units) -> dict[str, Any]:
    known = np.flatnonzero(np.isfinite(readings.head + readings.discharge))
    known = known[:: known.size // MOST_READINGS + 1]
    first, stop = runs(readings.use == Use.STORM)
    half = readings.step / 2
    return {
        "time": _times(readings.days[known]),
        "head": packed(readings.head[known], 1e-3, units.factor("m")),
        "discharge": packed(1000 * readings.discharge[known], 1e-2, units.factor("mm/d")),
        "stormStart": _times(readings.days[first] - half),
        "stormEnd": _times(readings.days[stop - 1] + half),
        "labels": [
            units.text(label) for label in ("Head above drain level (m)", LABELS["discharge"])
        ],
    }


def _band(
    run: Simulation, band: Band, scale: float, origin: float, step: float, factor: float
) -> Any:
    limits = (origin + scale * run.daily(edge) for edge in (band.lower, band.upper))
    return [packed(edge, step, factor) for edge in limits]


def _model(analysis: Analysis, units: Units) -> dict[str, Any] | None:
    """Pack the transient model's daily prediction intervals, on the scales of the two series."""
    if analysis.calibration.transient is None:
        return None
    run, records = analysis.calibration.transient.simulation, analysis.midway
    level, head = records.series[records.level_name], records.head(analysis.plot)
    sign = -1 if records.level_name == "water_table_depth" else 1
    origin = float(np.nanmedian(level.values - sign * head.values)) + sign * run.surface
    return {
        "time": _times(run.edges[: -1 : run.per_day] + 0.5),
        "discharge": _band(run, run.discharge, 1000, 0, 1e-2, units.factor("mm/d")),
        records.level_name: _band(run, run.depth, -sign, origin, 1e-3, units.factor("m")),
    }


def explorer_data(analysis: Analysis, units: Units) -> dict[str, Any] | None:
    records, readings = analysis.midway, analysis.calibration.readings
    if readings is None or not readings.timed or not len(readings):
        return None
    names = [name for name in ("rain", "discharge", records.level_name) if name in records.series]
    return {
        # Quoted, as the config must spell it.
        "plot": json.dumps(analysis.name, ensure_ascii=False),
        "series": [_series(name, records.series[name], units) for name in names],
        "pairs": _pairs(readings, units),
        "model": _model(analysis, units),
        "flags": [flag.name.lower().replace("_", " ") for flag in Flag],
    }
