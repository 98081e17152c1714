"""Fit the soil of one plot to its records."""

from pathlib import Path
from typing import Any

from drainfit.calibration.calibrate import calibrate
from drainfit.config.plot import Plot
from drainfit.results.archives import load_records, save_value
from drainfit.results.layout import plot_folder, work_folder
from drainfit.results.plot_tables import write_calibration_files
from drainfit.results.provenance import record_versions


def run(
    folder: str, measurement: dict[str, Any], calibration: Any, confidence: float, seed: int
) -> list[Path]:
    plot = Plot.model_validate(measurement | {"calibration": calibration})
    records = load_records(work_folder(folder))
    result = calibrate(records, plot, confidence, seed)
    write_calibration_files(plot_folder(folder), records, result)
    save_value(work_folder(folder) / "calibration.npz", result)
    checks = (check.message for check in result.findings.checks)
    print(result.soil.insufficient or result.soil.reason, *checks, sep="\n")
    return [record_versions(folder)]
