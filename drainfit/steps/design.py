"""Answer the design scenarios of one plot."""

from typing import Any

from drainfit.calibration.result import Calibration
from drainfit.design.plot import Evidence, design_scenario
from drainfit.design.result import ScenarioResult
from drainfit.design.yields import read_yields
from drainfit.errors import DrainfitError
from drainfit.records.extraction import Reader
from drainfit.records.plot_records import read_weather
from drainfit.records.series import Series
from drainfit.results.fitted import Calibrated, Designed
from drainfit.results.layout import work_folder
from drainfit.results.series_files import load_series
from drainfit.results.writing import read_json, write_json
from drainfit.settings.criteria import FromYields
from drainfit.settings.plot import Plot
from drainfit.settings.scenario import Scenario
from drainfit.steps.isolation import attempt
from drainfit.steps.read import WORKBOOKS


def gather(
    name: str,
    scenario: Scenario,
    plot: Plot,
    calibration: Calibration,
    own: dict[str, Series],
    reader: Reader,
) -> Evidence:
    """Read the files that a scenario names."""
    depth = scenario.water_table_depth
    try:
        series = read_weather(scenario.weather, plot, reader) if scenario.weather else own
        return Evidence(
            plot,
            calibration,
            series,
            read_yields(reader, depth) if isinstance(depth, FromYields) else None,
        )
    except DrainfitError as error:
        raise DrainfitError(f"scenario {name}, {error}") from None


def _design(job: dict[str, Any], calibration: Calibration) -> list[ScenarioResult]:
    plot, reader = Plot.model_validate(job["plot"]), Reader(WORKBOOKS)
    series = load_series(work_folder(job["folder"]) / "series.parquet")
    results = []
    for name, keys in job["scenarios"].items():
        scenario = Scenario.model_validate(keys)
        reader.findings.clear()
        evidence = gather(name, scenario, plot, calibration, series, reader)
        results.append(design_scenario(name, scenario, evidence, job["confidence"], job["seed"]))
        results[-1].checks += reader.findings
        print(f"{name}: {results[-1].question} {results[-1].spacings[0]}")
    return results


def run(job: dict[str, Any]) -> None:
    work = work_folder(job["folder"])
    stored = read_json(work / "calibration.json", Calibrated)
    results, error = (
        (None, stored.error)
        if stored.error
        else attempt(job["name"], "design", lambda: _design(job, stored.calibration))
    )
    write_json(work / "design.json", Designed(error, results or []))
