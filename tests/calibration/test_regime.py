import numpy as np
import pandas as pd
import pytest

from benchmarks.simulated import as_plot, as_records, as_series, daily
from drainfit.calibration.regime import daily_record, regime_rows
from tests.calibration.simulated import FIELD, simulate


@pytest.fixture(scope="module")
def table():
    table = simulate(FIELD._replace(transmissivity=0.3))
    table.loc["2021-03-01 00:30":"2021-03-21 00:30", ["discharge", "rain"]] = np.nan
    return table


def rows_of(records):
    rows = regime_rows(daily_record(records, as_plot(FIELD)), 0.3)
    return {(row.period, row.index): (row.value, row.days) for row in rows}


@pytest.mark.parametrize(
    ("period", "first", "last"), [("2021", "2021", "2021"), ("Dec–Feb 2022", "2021-12", "2022-02")]
)
def test_the_indices_are_those_of_plain_pandas(table, period, first, last):
    records = as_records(table, "daily means", ())
    rain = daily(table.rain, "sum").where(daily(table.rain, "count") > 0)
    records.series["rain"] = as_series(rain, hours=24, dates_only=True)
    days = daily(table).assign(rain=rain).loc[first:last]
    flow, depth, both = (
        days.discharge.dropna(),
        days.water_table_depth.dropna(),
        days.dropna(subset=["rain", "discharge"]),
    )
    expected = {
        "rain": (days.rain.sum(), days.rain.count()),
        "drained": (flow.sum(), len(flow)),
        "drained_share": (both.discharge.sum() / both.rain.sum(), len(both)),
        "discharge_exceeded_10": (flow.quantile(0.9), len(flow)),
        "mean_depth": (depth.mean(), len(depth)),
        "days_above": ((depth < 0.3).sum(), len(depth)),
        "sum_of_exceedances": ((0.3 - depth).clip(0).sum(), len(depth)),
    }
    rows = rows_of(records)
    assert rows[period, "days_above"][0] > 0
    for index, value_and_days in expected.items():
        assert rows[period, index] == pytest.approx(value_and_days), index


def test_hourly_readings_give_the_same_depth_and_count_their_gaps(table):
    drained, days = rows_of(as_records(table))["Mar–May 2021", "drained"]
    assert days <= 92 - 20
    assert drained == pytest.approx(table.discharge["2021-03":"2021-05"].sum() / 24, rel=0.03)


def test_irrigation_counts_in_the_share_and_is_no_sign_of_an_idle_gauge(table):
    records, summer = as_records(table), table.index.month.isin([5, 6, 7, 8, 9, 10])
    share = rows_of(records)["2022", "drained_share"]
    records.series["rain"] = as_series(table.rain * ~summer, hours=1)
    records.series["irrigation"] = as_series(table.rain * summer, hours=1)
    assert rows_of(records)["2022", "drained_share"] == pytest.approx(share)
    del records.series["irrigation"]
    idle = daily_record(records, as_plot(FIELD)).idle
    assert pd.Series(idle).sum() > 150


def test_weekly_totals_count_for_all_their_days(table):
    records, weekly = as_records(table), table.true_discharge.resample("7D", label="right").mean()
    records.series["discharge"] = as_series(weekly, "rate", hours=168)
    drained, days = rows_of(records)["2021", "drained"]
    assert (drained, days) == (
        pytest.approx(table.true_discharge["2021"].sum() / 24, rel=0.03),
        365,
    )
