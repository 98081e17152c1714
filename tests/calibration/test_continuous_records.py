"""Simulated plots, whose soils are known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from benchmarks import accuracy
from benchmarks.simulated import as_plot, as_records, as_series
from drainfit.calibration.fit_checks import check_consistency
from drainfit.calibration.plot import calibrate
from drainfit.calibration.readings import Use
from drainfit.calibration.result import Calibration, Parameter, SoilDraws
from drainfit.calibration.transient.plot import fit_transient
from drainfit.simulation.boussinesq import Field
from drainfit.simulation.plots import SimulatedPlot
from drainfit.simulation.weather import simulate_weather
from tests.support import calibrated, messages, plot_of, row_of, stamps, table_text, write

FIELD = Field(20, 1.2, 0.0, 0.8, 0.05)
ALPHA = np.pi**2 * 0.8 / (0.05 * 400)


def simulate(field=FIELD, days=730, seed=1, outlets=None, **keys):
    generator = np.random.default_rng(seed)
    return SimulatedPlot(field, **keys).records(
        simulate_weather(generator, days, 1.1), generator, outlets
    )


def fit(table, field=FIELD, level="design", sampling="hourly", names=("rain",), **keys):
    return calibrate(as_plot(field, level, **keys), as_records(table, sampling, names), 0.9, 0)


@pytest.fixture(scope="module")
def table():
    return simulate()


def test_spacing_and_porosity_over_many_plots():
    found = accuracy.summarise(map(accuracy.judge, range(30)))
    assert found["median error"] <= 2
    assert found["worst"] <= 8
    # Three standard errors under 90% for thirty plots.
    assert found["covered"] >= 74
    assert found["half-width"] < 8
    assert found["porosity error"] < 10


@pytest.mark.parametrize("sampling", ["hourly", "daily means", "daily"])
@pytest.mark.parametrize("names", [("rain",), ()])
def test_parameters_at_any_interval_with_or_without_rain(table, sampling, names):
    result = fit(table, sampling=sampling, names=names)[0]
    assert result.adopted("conductance").estimate == pytest.approx(8 * 0.8 / 400, rel=0.1)
    alpha = result.adopted("reaction_factor")
    assert 0.75 * ALPHA < alpha.lower < ALPHA < alpha.upper < 1.25 * ALPHA
    assert result.adopted("drainable_porosity").estimate == pytest.approx(0.05, rel=0.2)
    assert not row_of(result, "transmissivity", "procedure_1").adopted
    assert not messages(result.checks)


def test_weekly_readings_give_no_porosity_and_say_what_they_cannot_see(table):
    result = fit(table, sampling="weekly", names=())[0]
    row = result.adopted("conductance")
    assert row.lower < 0.016 < row.upper
    assert result.adopted("drainable_porosity") is None
    assert "too far apart to show storms" in messages(result.checks)


def test_few_storms_widen_the_interval(table):
    long, short = (fit(part)[0] for part in (table, table.iloc[: 25 * 24]))
    width = [
        np.log(r.adopted("conductance").upper / r.adopted("conductance").lower)
        for r in (long, short)
    ]
    assert width[1] > 3 * width[0]
    assert "very few storms" in messages(short.checks)


def test_outliers_do_not_move_the_estimate(table):
    spoiled = table.copy()
    spoiled.loc["2021-02-01":"2021-02-20", "discharge"] *= 4
    assert fit(spoiled)[0].adopted("conductance").estimate == pytest.approx(0.016, rel=0.04)


def test_drain_level_by_year(table):
    shifted = table.assign(
        water_table_depth=table.water_table_depth + np.where(table.index.year == 2021, 0.1, 0.3)
    )
    for level in ("fit_by_year", None):
        result = fit(shifted, level=level)[0]
        assert [entry.level for entry in result.levels] == pytest.approx([-0.1, -0.3], abs=0.025)
        assert result.adopted("conductance").estimate == pytest.approx(0.016, rel=0.05)
    assert "Set drains.level to fit" in messages(fit(shifted)[0].checks)


def test_flow_at_capacity_is_found_and_left_out():
    result, readings = fit(simulate(FIELD._replace(capacity=0.009)))
    assert result.adopted("capacity").estimate == pytest.approx(0.009, rel=0.03)
    assert result.adopted("conductance").estimate == pytest.approx(0.016, rel=0.04)
    assert readings.discharge[readings.valid].max() < 0.009


def test_a_permeable_topsoil_is_found():
    result = fit(
        simulate(FIELD._replace(transmissivity=0.3, topsoil_depth=0.7, topsoil_extra_k=25))
    )[0]
    assert result.adopted("break_head").estimate == pytest.approx(0.55, abs=0.1)
    assert "permeable topsoil" in messages(result.checks)


def test_a_uniform_soil_shows_no_topsoil(table):
    assert fit(table)[0].topsoil is None


def test_ponding_is_found_where_the_well_reads_too_deep():
    field = Field(30, 1.2, 0.3, 0.3, 0.03)
    table = simulate(field, well_offset=0.25)
    result, readings = fit(table, field, "fit")
    true_depth = table.true_depth.reindex(readings.times).to_numpy()
    assert np.sum(true_depth < 0.01) > 50
    assert not readings.valid[true_depth < 0.01].any()
    assert result.topsoil is None


def test_controlled_drainage_with_an_unknown_first_period():
    time = stamps(730 * 24, start="2021-01-01 01:00")
    outlets = np.where((time >= "2021-10-01") & (time < "2022-03-01"), 0.8, 1.2)
    records = as_records(simulate(outlets=outlets))
    settings = pd.Series(
        [1.2, 0.8, 1.2], pd.to_datetime(["2021-03-01", "2021-10-01", "2022-03-01"])
    )
    records.series["outlet_depth"] = as_series(settings)
    result, readings = calibrate(as_plot(FIELD), records, 0.9, 0)
    assert set(readings.use[readings.times < np.datetime64("2021-03-01")]) - {Use.PONDING} == {
        Use.OUTLET_UNKNOWN
    }
    assert result.adopted("conductance").estimate == pytest.approx(0.016, rel=0.04)


def test_a_wrong_area_shows_in_the_porosity(table):
    assert "which no soil has" in messages(
        fit(table.assign(discharge=12 * table.discharge))[0].checks
    )


@pytest.mark.parametrize(("factor", "verdict"), [(1, "pass"), (3, "warning")])
def test_parameters_that_contradict_equation_8_29(factor, verdict):
    rows = [
        Parameter("reaction_factor", "", factor * ALPHA, None, None, 1, True),
        Parameter("drainable_porosity", "", 0.05, None, None, 1, True),
    ]
    result = Calibration(rows, draws=SoilDraws([0], [0.8], [0], [0]))
    assert [check.verdict for check in check_consistency(result, 20, 0.3)] == [verdict]


def test_ageing_drains_show_as_a_trend():
    years = [
        simulate(FIELD._replace(transmissivity=0.8 * 0.85**n), 365, n).shift(365 * n, freq="D")
        for n in range(5)
    ]
    result = fit(pd.concat(years))[0]
    yearly = [
        row.estimate
        for row in result.periods
        if row.parameter == "conductance" and row.period.isdigit()
    ]
    assert yearly == pytest.approx(0.016 * 0.85 ** np.arange(5), rel=0.08)
    assert "as with ageing or clogging" in messages(result.checks)


def recession(tmp_path, keep=slice(None)):
    days = np.arange(240) / 24
    head = 0.8 * np.exp(-0.25 * days)
    text = table_text(
        "time,h_m,q_m_d", stamps(240)[keep], head[keep], (2 * np.pi * 0.5 * head / 400)[keep]
    )
    return calibrated(plot_of(write(tmp_path, "a.csv", text), {"discharge": "q", "head": "h"}))


def test_one_exact_recession(tmp_path):
    result = recession(tmp_path)
    for method in ("head_recession", "discharge_recession"):
        assert row_of(result, "reaction_factor", method).estimate == pytest.approx(0.25)
    assert result.adopted("transmissivity").estimate == pytest.approx(0.5, rel=1e-3)
    assert result.adopted("drainable_porosity").estimate == pytest.approx(
        np.pi**2 * 0.5 / (0.25 * 400), rel=1e-2
    )


def test_a_gap_splits_a_recession(tmp_path):
    events = recession(tmp_path, np.r_[0:100, 115:240]).events
    assert [event.reaction_factor_head for event in events] == pytest.approx([0.25, 0.25])


def test_a_withheld_year_is_predicted():
    assert min(map(accuracy.withheld_year, range(3))) >= 0.95


def test_transient_model_balances_and_says_what_it_assumed(table):
    plot, records = as_plot(FIELD), as_records(table)
    result = calibrate(plot, records, 0.9, 0)[0]
    run = fit_transient(plot, records, 0.9, result)
    supply, *losses = result.transient.balance.values()
    assert supply == pytest.approx(table.rain.sum() * 365.25 / 730)
    assert sum(losses) == pytest.approx(supply, abs=1e-6)
    assert run.depth.size == len(table)
    assert result.transient.passed
    assert {skill.model for skill in result.transient.skills} == {"nonlinear", "zeeuw_hellinga"}
    assert "No evaporation was measured" in messages(result.checks, "note")


@pytest.mark.parametrize("drought", [False, True])
def test_a_drought_beyond_the_readings_is_called_extrapolated(drought):
    generator = np.random.default_rng(2)
    weather = simulate_weather(generator, 1095, 1.1)
    table = SimulatedPlot(FIELD).records(weather, generator)
    if drought:
        table.loc["2023":, ["discharge", "water_table_depth"]] = np.nan
        table.loc["2023-02":"2023-10", "rain"] = 0
    plot, records = as_plot(FIELD), as_records(table, names=("rain", "evaporation"))
    result = calibrate(plot, records, 0.9, 0)[0]
    fit_transient(plot, records, 0.9, result)
    assert ("are extrapolated" in messages(result.checks, "note")) == drought


def test_transient_model_fails_on_unrelated_rain(table):
    plot, records = as_plot(FIELD), as_records(table)
    result = calibrate(plot, records, 0.9, 0)[0]
    rain = records.series["rain"]
    records.series["rain"] = replace(rain, values=np.roll(rain.values, 2000))
    fit_transient(plot, records, 0.9, result)
    assert not result.transient.passed
    assert not any(row.adopted for row in result.parameters if row.method == "transient")
