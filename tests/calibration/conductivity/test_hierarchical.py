"""Continuous records of simulated plots."""

import numpy as np
import pandas as pd
import pytest

from benchmarks import accuracy, disturbed
from benchmarks.simulated import as_plot, as_records, as_series
from drainfit.calibration.calibrate import calibrate
from drainfit.records.series import Flag
from drainfit.stats import mixed_model
from tests.calibration.simulated import FIELD, fit, simulate
from tests.support import messages


def test_few_storms_widen_the_interval(table):
    long, short = (fit(part) for part in (table, table.iloc[: 25 * 24]))
    width = [
        np.log(r.adopted("conductance").upper / r.adopted("conductance").lower)
        for r in (long, short)
    ]
    assert width[1] > 3 * width[0]
    assert "very few storms" in messages(short.findings.checks)


def test_outliers_do_not_move_the_estimate(table):
    spoiled = table.copy()
    spoiled.loc["2021-02-01":"2021-02-20", "discharge"] *= 4
    assert fit(spoiled).adopted("conductance").estimate == pytest.approx(0.016, rel=0.04)


def test_a_permeable_topsoil_is_found():
    result = fit(
        simulate(FIELD._replace(transmissivity=0.3, topsoil_depth=0.7, topsoil_extra_k=25))
    )
    assert result.adopted("break_head").estimate == pytest.approx(0.55, abs=0.1)
    assert "permeable topsoil" in messages(result.findings.checks, "note")
    # Under the layer, which starts at a head of 0.5 m, the flow is still Hooghoudt's.
    heads = np.array([0.2, 0.4])
    assert result.soil.curve.discharge(heads)[0] == pytest.approx(8 * 0.3 * heads / 400, rel=0.05)


def test_a_uniform_soil_shows_no_topsoil(table):
    result = fit(table)
    assert result.adopted("break_head") is None
    assert np.abs(result.soil.curve.deviations[0, 6:]).max() < 0.05


def test_flow_on_both_sides_is_told_apart():
    result = fit(simulate(field := FIELD._replace(k_above=1.5, transmissivity=0.3)), field)
    assert result.adopted("k_above").estimate == pytest.approx(1.5, rel=0.15)
    assert result.adopted("transmissivity").estimate == pytest.approx(0.3, rel=0.15)


def test_a_noisy_straight_curve_leaves_ka_near_kb(table):
    """Months that differ by a third, as real ones do, hide the quadratic share."""
    months = table.index.year * 12 + table.index.month
    factors = np.exp(np.random.default_rng(0).normal(0, 0.3, (2, len(table))))
    noisy = (
        table.discharge
        * factors[0][months - months.min()]
        * factors[1][::-1].repeat(24)[: len(table)]
    )
    result = fit(table.assign(discharge=noisy), sampling="daily means", impermeable_depth=4.2)
    assert 0.2 < result.adopted("k_above").estimate / result.adopted("k_below").estimate < 2


def test_years_that_differ_widen_the_interval():
    years = [simulate(days=365, seed=n).shift(365 * n, freq="D") for n in range(4)]

    def width(factors):
        scaled = [
            year.assign(discharge=f * year.discharge)
            for year, f in zip(years, factors, strict=True)
        ]
        row = fit(pd.concat(scaled), sampling="daily means").adopted("conductance")
        return np.log(row.upper / row.lower)

    # The standard error of the mean of these logarithms is 0.14, and they have no trend.
    assert width([1.3, 0.8, 0.75, 1.25]) > 2 * 0.14 > 1.5 * width([1, 1, 1, 1])


def test_a_measured_entrance_resistance_is_not_counted_as_soil():
    outcome = accuracy.judge(37, names=("rain", "entrance_head"), fault="entrance")
    assert abs(outcome["error"]) < 0.03


@pytest.mark.parametrize(("step", "verdict"), [(0.0, "note"), (0.15, "warning")])
def test_a_step_in_the_well_is_warned_of_if_the_flow_confirms_it(table, step, verdict):
    later = table.index >= "2022-01-15"
    records = as_records(table.assign(water_table_depth=table.water_table_depth - step * later))
    well = records.series["water_table_depth"]
    well.flags[np.argmax(well.time >= np.datetime64("2022-01-15"))] = Flag.STEP
    checks = calibrate(records, as_plot(FIELD), 0.9, 0).findings.checks
    assert "shifts suddenly" in messages(checks, verdict)


@pytest.mark.parametrize("level", [None, "fit", "fit_by_year"])
def test_a_crest_that_lies_lower_at_the_well_does_not_move_the_drains(level):
    outcome = disturbed.weir(0, "hourly", level, months=[1, 2, 3, 4, 5, 6])
    assert abs(outcome["level"]) < 0.05
    assert abs(outcome["crest"]) < 0.05
    assert abs(outcome["flow"]) < 0.1


def test_a_weir_that_is_never_opened_hides_a_fitted_level():
    plot, _, weather, generator = accuracy.random_plot(0)
    records = disturbed.weir_records(plot, weather, generator, 0.6, 0.2, list(range(1, 13)))
    result = calibrate(records, as_plot(plot.field, "fit"), 0.9, 0)
    assert result.adopted("drain_level").estimate == pytest.approx(1.2, abs=0.2)
    assert "hides the drain level" in messages(result.findings.checks)


def test_flow_that_is_left_out_is_named(table):
    records = as_records(table)
    setting = pd.Series([1.2], pd.to_datetime(["2022-01-01"]))
    records.series["outlet_depth"] = as_series(setting)
    checks = calibrate(records, as_plot(FIELD), 0.9, 0).findings.checks
    assert "left out in 2021, since the weir's setting is unknown" in messages(checks, "note")


def test_a_weir_that_is_never_quite_opened_does_not_lower_the_drains():
    """The well sees both of its settings 0.3 m lower, so the lower one holds nothing back."""
    plot, _, weather, generator = accuracy.random_plot(1)
    sheet = np.where(np.isin(weather.time.month, [1, 2, 6, 7, 8, 9, 12]), 0.45, 1.05)
    table = plot.records(weather, generator, np.minimum(sheet + 0.3, 1.2))
    records = as_records(table, "daily means")
    records.series["outlet_depth"] = as_series(pd.Series(sheet, table.index)[::24])
    result = calibrate(records, as_plot(plot.field, "fit_by_year"), 0.9, 0)
    assert result.adopted("drain_level").estimate == pytest.approx(1.2, abs=0.05)


def test_rain_that_bypasses_the_water_table_is_not_soil(table):
    """A quarter of each hour's rain reaches the drains within the next twelve."""
    bypass = 0.25 * 24 * table.rain.rolling(12, min_periods=1).mean()
    result = fit(table.assign(discharge=table.discharge + bypass))
    row = result.adopted("conductance")
    assert row.lower < 0.016 < row.upper
    assert row.estimate == pytest.approx(0.016, rel=0.1)
    assert result.adopted("bypass_share").estimate == pytest.approx(0.25, abs=0.05)
    assert "surface inlets or cracks" in messages(result.findings.checks)


def test_a_winter_is_one_year(table):
    winter = table.loc["2021-09":"2022-05"]
    by_water, by_calendar = (
        fit(winter, sampling="daily means", calibration={"year_start": month})
        for month in (None, 1)
    )
    years = [
        np.unique(calibration.readings.years[calibration.soil.model.windows.middle]).size
        for calibration in (by_water, by_calendar)
    ]
    assert years == [1, 2]


def test_a_fit_that_does_not_converge_says_so(table, monkeypatch):
    monkeypatch.setattr(mixed_model, "MOST_STEPS", 2)
    checks = fit(table, sampling="daily means").findings.checks
    assert "The hierarchical model did not converge in 2 steps" in messages(checks)
    assert "The model of α did not converge" in messages(checks, "note")


@pytest.mark.parametrize("seed", [1, 4])
def test_the_curve_under_a_weirs_crest_follows_from_its_shape_above(seed):
    """All flow is above the drains, where a straight line would double it at low heads."""
    assert abs(disturbed.weir(seed, "daily means", None, list(range(1, 13)))["flow"]) < 0.15


def test_rain_that_reaches_the_water_table_at_once_is_no_bypass():
    outcome = accuracy.judge(56, "daily means")
    assert (outcome["warned"], outcome["covered"]) == (0, 1)
