from dataclasses import replace

import numpy as np
import pytest

from benchmarks import accuracy
from benchmarks.disturbed import weir_records
from benchmarks.simulated import as_plot, as_records, daily
from drainfit.calibration.calibrate import calibrate
from drainfit.calibration.transient.fit import fit_transient
from drainfit.calibration.transient.prediction import nash_sutcliffe
from drainfit.calibration.transient.search import search_faults
from drainfit.simulation.plots import SimulatedPlot, simulate_weather
from tests.calibration.simulated import FIELD, fit, simulate
from tests.support import messages


def test_a_withheld_year_is_predicted():
    """Some fall short: this simulator's roots reach the water table only once they are dry."""
    efficiencies = [accuracy.withheld_year(seed) for seed in range(7)]
    assert np.median(efficiencies) >= 0.95
    assert min(efficiencies) >= 0.85


def test_transient_model_balances_and_says_what_it_assumed(table):
    result = calibrate(as_records(table), as_plot(FIELD, transient=True), 0.9, 0)
    supply, *losses = result.transient.balance.values()
    assert supply == pytest.approx(table.rain.sum() * 365.25 / 730)
    assert sum(losses) == pytest.approx(supply, abs=1e-6)
    assert result.transient.simulation.depth.value.size == len(table)
    assert result.transient.validation.passed
    assert {skill.model for skill in result.transient.validation.skills} == {
        "nonlinear",
        "zeeuw_hellinga",
    }
    assert "No evaporation was measured" in messages(result.findings.checks, "note")


@pytest.mark.parametrize("drought", [False, True])
def test_a_drought_beyond_the_readings_is_called_extrapolated(drought):
    generator = np.random.default_rng(2)
    weather = simulate_weather(generator, 1095, 1.1)
    table = SimulatedPlot(FIELD).records(weather, generator)
    if drought:
        table.loc["2023":, ["discharge", "water_table_depth"]] = np.nan
        table.loc["2023-02":"2023-10", "rain"] = 0
    records = as_records(table, names=("rain", "evaporation"))
    result = calibrate(records, as_plot(FIELD, transient=True), 0.9, 0)
    assert ("are extrapolated" in messages(result.findings.checks, "note")) == drought


def test_transient_model_fails_on_unrelated_rain(table):
    known, records = fit(table), as_records(table)
    rain = records.series["rain"]
    records.series["rain"] = replace(rain, values=np.roll(rain.values, 2000))
    plot = as_plot(FIELD, transient=True)
    model, findings = fit_transient(records, plot, known.soil, known.findings, 0.9, 0)
    assert not model.validation.passed
    assert {row.adopted for row in findings.parameters if row.method == "transient"} == {False}


def modelled(records, level="design", **settings):
    plot = as_plot(FIELD, level, calibration={"transient": settings})
    return calibrate(records, plot, 0.9, 0).transient


def test_nothing_of_the_withheld_period_enters_the_fit(table):
    changed = table.copy()
    changed.loc["2022-05-02":, "discharge"] *= 0.5
    changed.loc["2022-05-02":, "water_table_depth"] -= 0.1
    one, other = (
        modelled(as_records(readings), fit_until="2022-04-30") for readings in (table, changed)
    )
    assert one.members == other.members
    assert one.validation.skills != other.validation.skills


def test_the_model_in_use_is_fitted_to_the_whole_record(table):
    model = modelled(as_records(table))
    assert model.validation.start < "2022-06" < "2022-12" < str(model.depths.dates[-1])
    assert len({tuple(member.values()) for member in model.members}) > 5


def test_the_band_holds_most_days_of_a_year_without_readings():
    table = simulate(days=1095)
    known = table.copy()
    known.loc["2023":, ["discharge", "water_table_depth"]] = np.nan
    run, seen = modelled(as_records(known)).simulation, daily(table).iloc[-365:]
    for band, name in ((run.depth, "water_table_depth"), (run.discharge, "discharge")):
        assert np.all((band.lower <= band.value) & (band.value <= band.upper))
        lower, upper = (run.daily(limit)[-365:].round(7) for limit in band[1:])
        assert seen[name].between(lower, upper).mean() > 0.75
        assert np.mean(upper - lower) < 2 * seen[name].std()


def test_a_rehung_sensor_is_not_taken_for_hydrology():
    table = simulate(days=1095)
    moved = table.copy()
    moved.loc["2022", "water_table_depth"] += 0.25
    steady, rehung = (modelled(as_records(readings), "fit_by_year") for readings in (table, moved))
    depths = rehung.depths
    assert nash_sutcliffe(depths.simulated, depths.observed) > 0.9
    flows = (model.simulation.discharge.value for model in (rehung, steady))
    assert nash_sutcliffe(*flows) > 0.98


def test_a_sensor_that_is_rehung_each_autumn_keeps_its_level_over_new_year():
    table = simulate(days=1095)
    table.loc["2021-10":"2022-09", "water_table_depth"] += 0.25
    plot = as_plot(FIELD, "fit_by_year", transient=True, calibration={"year_start": 10})
    depths = calibrate(as_records(table, "daily means"), plot, 0.9, 0).transient.depths
    assert nash_sutcliffe(depths.simulated, depths.observed) > 0.9


def test_the_model_runs_with_the_weir_where_the_well_sees_it():
    generator = np.random.default_rng(4)
    weather = simulate_weather(generator, 730, 1.1)
    records = weir_records(SimulatedPlot(FIELD), weather, generator, 0.5, 0.2, [11, 12, 1, 2, 3])
    depths = modelled(records).depths
    assert nash_sutcliffe(depths.simulated, depths.observed) > 0.9


def test_validation_is_blind_to_a_datum_that_moves_in_the_withheld_year():
    table = simulate(days=1095)
    table.loc["2023", "water_table_depth"] += 0.25
    validation = modelled(
        as_records(table, "daily means"), "fit_by_year", fit_until="2022-12-31"
    ).validation
    blind, corrected = (
        skill.nash_sutcliffe
        for skill in validation.skills
        if (skill.model, skill.series) == ("nonlinear", "water_table_depth")
        and skill.period.startswith("left out")
    )
    # The offset alone costs so much, even if all else is right.
    cost = 0.25**2 / daily(table.loc["2023"].water_table_depth).var()
    assert corrected > 0.8
    assert blind == pytest.approx(corrected - cost, abs=0.25 * cost)
    assert (
        f"datum corrected by a fit to those same days, that of the water table is {corrected:.2f}"
        in validation.verdict
    )


def test_a_search_that_stops_early_or_on_a_bound_says_so():
    assert search_faults(True, ["root_store", "porosity"], np.array([0.3, 0.6])) == []
    assert search_faults(False, ["root_store", "porosity"], np.array([1.0, 0.6])) == [
        "stopped before it converged",
        "ended on a bound of root store",
    ]
