"""Calibrate one plot."""

from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

from drainfit.calibration.plot import calibrate
from drainfit.calibration.readings import Readings, Use
from drainfit.calibration.result import Calibration
from drainfit.records.result import Records
from drainfit.results.arrays import load_series, save_arrays
from drainfit.results.fitted import Calibrated
from drainfit.results.layout import plot_folder, work_folder
from drainfit.results.series_files import iso_times, numbers, write_long_csv
from drainfit.results.stored import Read
from drainfit.results.writing import read_json, write_json, write_rows
from drainfit.settings.plot import Plot
from drainfit.steps.isolation import attempt

if TYPE_CHECKING:
    from drainfit.calibration.transient.validation import Simulation


def _fit(
    job: dict[str, Any], records: Records
) -> tuple[Calibration, Readings | None, "Simulation | None"]:
    plot = Plot.model_validate(job["plot"])
    result, readings = calibrate(plot, records, job["confidence"], job["seed"])
    if "rain" not in records.series:
        return result, readings, None
    # Imported here because it brings in the compiler, which plots without rain do not need.
    from drainfit.calibration.transient.validation import fit_transient

    return result, readings, fit_transient(plot, records, job["confidence"], result)


def run(job: dict[str, Any]) -> None:
    folder, work = plot_folder(job["folder"]), work_folder(job["folder"])
    read = read_json(work / "read.json", Read)
    records = Records(load_series(work / "series.npz"), auger_tests=read.auger_tests)
    fitted, error = (
        (None, read.error)
        if read.error
        else attempt(job["name"], "calibrate", lambda: _fit(job, records))
    )
    result, readings, simulation = fitted or (Calibration(), None, None)
    arrays = (
        {f.name: getattr(readings, f.name) for f in fields(Readings) if f.name != "timed"}
        if readings
        else {}
    )
    save_arrays(work / "readings.npz", arrays, bool(readings and readings.timed))
    daily = {}
    if simulation:
        weather = simulation.weather
        daily = {
            "days": weather.daily(weather.middles),
            "depth": weather.daily(simulation.depth),
            "discharge": weather.daily(simulation.discharge),
        }
    save_arrays(work / "simulated.npz", daily)
    if not error:
        write_rows(folder / "events.csv", result.events)
        write_rows(folder / "drain_levels.csv", result.levels)
        write_rows(folder / "auger_holes.csv", result.auger)
        _publish_readings(folder / "readings.csv", readings, records)
        _publish_simulation(folder / "simulated.csv", simulation, records)
        print(
            result.insufficient or result.reason,
            *(check.message for check in result.checks),
            sep="\n",
        )
    write_json(work / "calibration.json", Calibrated(error, result))


def _publish_readings(path: Path, readings: Readings | None, records: Records) -> None:
    if readings is None:
        return path.unlink(missing_ok=True)
    offset = records.series["discharge"].utc_offset
    table = {
        "time": iso_times(readings.times, False, offset)
        if readings.timed
        else pa.repeat("", len(readings)),
        "discharge": numbers(readings.discharge, 10),
        "head": numbers(readings.head, 6),
        "entrance_head": numbers(readings.entrance_head, 6),
        "use": pa.array([use.name.lower() for use in Use]).take(readings.use),
        "event": pa.array(readings.event + 1, mask=readings.event < 0),
    }
    return write_long_csv(path, [pa.table(table)])


def _publish_simulation(path: Path, simulation: "Simulation | None", records: Records) -> None:
    if "rain" not in records.series:
        return path.unlink(missing_ok=True)
    times, depth, flow = np.zeros(0, dtype="datetime64[s]"), np.zeros(0), np.zeros(0)
    daily = simulation is None or simulation.weather.per_day == 1
    if simulation:
        # A day is named by its date, and a shorter step by its end, as the rain is.
        edges = simulation.weather.edges[:-1] if daily else simulation.weather.edges[1:]
        times, depth, flow = (
            np.round(edges * 86400).astype("datetime64[s]"),
            simulation.depth,
            simulation.discharge,
        )
    stamps = iso_times(times, daily, records.series["rain"].utc_offset)
    table = pa.table(
        {"time": stamps, "water_table_depth": numbers(depth, 4), "discharge": numbers(flow, 7)}
    )
    return write_long_csv(path, [table])
