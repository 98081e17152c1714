"""Designs on the transient model, against the simulator that made the records."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.simulated import as_plot, as_records
from drainfit.calibration.calibrate import calibrate
from drainfit.design.weather import indices
from drainfit.flow.hooghoudt import equivalent_depth
from drainfit.simulation.boussinesq import Field, simulate
from drainfit.simulation.plots import SimulatedPlot, simulate_weather
from tests.design.scenarios import by_method, design
from tests.support import messages


def test_indices():
    by_name = indices(np.array([0.5, 0.2, 0.1, 0.4, 0.25, 0.95]), 0.3)
    assert by_name == pytest.approx(
        {"mean_depth": 0.4, "days_above": 3, "sum_of_exceedances": 0.35, "drawdown_days": 2}
    )


@pytest.fixture(scope="module")
def pilot():
    field = Field(20, 1.2, 0.5, 0.4 * float(equivalent_depth(20, 1.8, 0.05)), 0.05)
    generator = np.random.default_rng(3)
    weather = simulate_weather(generator, 3652, 1.0)
    table = SimulatedPlot(field).records(weather, generator)
    table.iloc[730 * 24 :, :2] = np.nan
    plot, records = (
        as_plot(field, transient=True, impermeable_depth=3),
        as_records(table, names=("rain", "evaporation")),
    )
    calibration = calibrate(records, plot, 0.9, 0)
    return field, weather, plot, calibration, records.series


def field_at(field, spacing):
    return field._replace(
        spacing=spacing, transmissivity=0.4 * float(equivalent_depth(spacing, 1.8, 0.05))
    )


def test_design_from_weather_holds_in_the_boussinesq_simulator(pilot):
    field, weather, *evidence = pilot
    row = design(
        *evidence, criterion={"index": "days_above", "depth": 0.3, "limit": 2}
    ).answer.adopted

    def years_met(spacing):
        depth = (
            SimulatedPlot(field_at(field, spacing))
            .records(weather, np.random.default_rng(0))
            .true_depth
        )
        days = depth.shift(-1, freq="min").resample("D").mean() < 0.3
        return (days.groupby(days.index.year).sum() <= 2).mean()

    assert row.lower <= row.spacing <= row.upper
    assert years_met(0.9 * row.spacing) >= 0.8 > years_met(1.12 * row.spacing)


def test_no_design_from_a_model_that_failed(pilot):
    plot, calibration, series = pilot[2:]
    validation = replace(calibration.transient.validation, passed=False)
    failed = replace(calibration, transient=replace(calibration.transient, validation=validation))
    result = design(plot, failed, series, criterion={"index": "mean_depth", "depth": 0.9})
    assert result.answer.adopted is None
    assert "not used for design" in messages(result.findings.checks)


def test_a_weaker_model_gets_a_wider_interval_and_a_warning(pilot):
    plot, calibration, series = pilot[2:]
    model = calibration.transient
    depths = replace(model.validation.depths, observed=model.validation.depths.observed - 0.2)
    weak = replace(model, validation=replace(model.validation, depths=depths, close=False))
    criterion = {"index": "days_above", "depth": 0.3, "limit": 2}
    results = [
        design(plot, replace(calibration, transient=transient), series, criterion=criterion)
        for transient in (model, weak)
    ]
    good, poor = (result.answer.adopted for result in results)
    assert poor.lower < good.lower < good.upper < poor.upper
    assert ["too deep" in messages(result.findings.checks) for result in results] == [False, True]


def test_drawdown_design_holds_in_the_boussinesq_simulator(pilot):
    result = design(*pilot[2:], initial_water_table_depth=0.3, water_table_depth=0.8, days=4)
    head = simulate(
        field_at(pilot[0], result.answer.adopted.spacing), np.zeros(96), 1 / 24, 0.9
    ).head[-1]
    assert head == pytest.approx(0.4, abs=0.05)
    assert by_method(result)["glover_dumm"].spacing < result.answer.adopted.spacing
