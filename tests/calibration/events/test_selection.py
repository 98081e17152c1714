"""Drain level, capacity, ponding and outlets, on simulated plots."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.simulated import as_plot, as_records, as_series
from drainfit.calibration.calibrate import calibrate
from drainfit.calibration.events.readings import Use
from drainfit.simulation.boussinesq import Field
from tests.calibration.simulated import FIELD, fit, simulate
from tests.support import messages, stamps


def test_drain_level_by_year(table):
    shifted = table.assign(
        water_table_depth=table.water_table_depth + np.where(table.index.year == 2021, 0.1, 0.3)
    )
    for level in ("fit_by_year", None):
        result = fit(shifted, level=level)
        assert [period.level for period in result.soil.levels] == pytest.approx(
            [-0.1, -0.3], abs=0.025
        )
        assert result.adopted("conductance").estimate == pytest.approx(0.016, rel=0.05)
    assert "Set drains.level to fit" in messages(fit(shifted).findings.checks)


def test_flow_at_capacity_is_found_and_left_out():
    result = fit(simulate(FIELD._replace(capacity=0.009)))
    readings = result.readings
    assert result.adopted("capacity").estimate == pytest.approx(0.009, rel=0.03)
    # With most storms at capacity, the estimate errs on the safe side and the interval says so.
    conductance = result.adopted("conductance")
    assert 0.92 * 0.016 < conductance.estimate < 0.016 < conductance.upper
    assert readings.discharge[readings.valid].max() < 0.009


def test_ponding_is_found_where_the_well_reads_too_deep():
    field = Field(30, 1.2, 0.3, 0.3, 0.03)
    table = simulate(field, well_offset=0.25)
    result = fit(table, field, "fit")
    readings = result.readings
    true_depth = table.true_depth.reindex(readings.times).to_numpy()
    assert np.sum(true_depth < 0.01) > 50
    assert not readings.valid[true_depth < 0.01].any()
    assert result.adopted("break_head") is None


def test_controlled_drainage_with_an_unknown_first_period():
    time = stamps(730 * 24, start="2021-01-01 01:00")
    outlets = np.where((time >= "2021-10-01") & (time < "2022-03-01"), 0.8, 1.2)
    records = as_records(simulate(outlets=outlets))
    settings = pd.Series(
        [1.2, 0.8, 1.2], pd.to_datetime(["2021-03-01", "2021-10-01", "2022-03-01"])
    )
    records.series["outlet_depth"] = as_series(settings)
    result = calibrate(records, as_plot(FIELD), 0.9, 0)
    readings = result.readings
    assert set(readings.use[readings.times < np.datetime64("2021-03-01")]) - {Use.PONDING} == {
        Use.OUTLET_UNKNOWN
    }
    assert result.adopted("conductance").estimate == pytest.approx(0.016, rel=0.04)


@pytest.mark.parametrize("seed", range(3))
def test_a_well_that_reads_too_shallow_is_warned_of_and_within_the_interval(seed):
    result = fit(simulate(days=365, seed=seed, well_offset=-0.15), level=None)
    assert "only start to run with the well about 0.1" in messages(result.findings.checks)
    lower, upper = np.quantile(result.soil.curve.discharge(0.5), [0.05, 0.95])
    assert lower < 0.016 * 0.5 < upper


def test_heavy_flow_with_the_well_far_under_the_drains_is_flagged(table):
    """Ice in the meter, in a week without rain."""
    iced = table.copy()
    week = slice("2021-07-10", "2021-07-16")
    iced.loc["2021-07-07":"2021-07-18", ["rain", "discharge", "water_table_depth"]] = 0, 0, 1.8
    iced.loc[week, "discharge"] = 0.01
    result = fit(iced, sampling="daily means", level=None)
    flagged = result.readings.times[result.readings.use == Use.FLOW_WITHOUT_HEAD]
    assert (
        flagged.astype("datetime64[D]").tolist()
        == pd.date_range(week.start, week.stop).date.tolist()
    )
    assert "ice in the meter" in messages(result.findings.checks, "note")
    assert not result.soil.levels
