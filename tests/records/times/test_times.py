import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from drainfit import DrainfitError
from drainfit.arrays import to_days
from drainfit.calibration.events.readings import paired_readings
from drainfit.records.read import read_records
from drainfit.records.reader import Reader
from tests.support import plot_of, read_level, read_series, stamps, table_text, times_of, write


def dated(tmp_path, texts):
    return write(tmp_path, "a.csv", table_text("date,h_m", texts, range(len(texts))))


@pytest.mark.parametrize("pattern", ["%y.%m.%d", "%d.%m.%y", "%m/%d/%y"])
def test_two_digit_years_take_the_order_that_gives_a_regular_series(tmp_path, pattern):
    days = stamps(45, "D", "2021-04-08")
    assert list(read_level(dated(tmp_path, days.strftime(pattern))).time) == list(days)


def test_hourly_readings_settle_the_order_within_twelve_days(tmp_path):
    hours = stamps(100, start="2021-04-02")
    assert list(read_level(dated(tmp_path, hours.strftime("%m/%d/%Y %H:%M"))).time) == list(hours)


@pytest.mark.parametrize(
    "texts",
    [["21.04.08", "21.04.09", "21.04.10", "21.04.11"], ["03/04/2021", "05/04/2021", "01/06/2021"]],
)
def test_ambiguous_dates_ask_for_the_format(tmp_path, texts):
    with pytest.raises(DrainfitError, match=r"row 2.*ambiguous.*`date_format`"):
        read_level(dated(tmp_path, texts))


@pytest.mark.parametrize(
    ("text", "pattern"),
    [
        ("03/04/2021", "%d/%m/%Y"),
        ("04/03/2021", "MM/DD/YYYY"),
        ("030421", "%d%m%y"),
        ("2021-093", "%Y-%j"),
    ],
)
def test_date_format_settles_it(tmp_path, text, pattern):
    assert times_of(read_level(dated(tmp_path, [text]), date_format=pattern)) == [
        "2021-04-03T00:00"
    ]


def test_one_file_settles_the_order_for_the_others(tmp_path):
    write(tmp_path, "a.csv", "date,h_m\n04/03/2021,1\n")
    write(tmp_path, "b.csv", "date,h_m\n04/20/2021,1\n")
    assert times_of(read_level(str(tmp_path / "*.csv")))[0] == "2021-04-03T00:00"


@pytest.mark.parametrize("start", ["2021-03-27 20:00", "2021-10-30 20:00"])
@pytest.mark.parametrize("freq", ["h", "15min"])
def test_summer_time_loses_and_doubles_no_hour(tmp_path, start, freq):
    moments = pd.date_range(start, periods=40, freq=freq, tz="UTC")
    path = dated(tmp_path, moments.tz_convert("Europe/Amsterdam").tz_localize(None))
    series = read_level(path, timezone="Europe/Amsterdam")
    assert list(series.on_clock(0).time) == list(moments.tz_localize(None))
    assert list(series.values) == list(range(40))


def test_a_fixed_clock_named_as_a_zone_is_refused(tmp_path):
    with pytest.raises(DrainfitError, match=r'does not exist.*"\+01:00"'):
        read_level(
            dated(tmp_path, stamps(9, start="2021-03-27 22:00")), timezone="Europe/Amsterdam"
        )


def pairs(tmp_path, flow, level, flow_unit="mm/d", zones=(None, None)):
    columns = {}
    for name, (times, values), unit, zone in zip(
        ("discharge", "head"), (flow, level), (flow_unit, "m"), zones, strict=True
    ):
        file = write(tmp_path, f"{name}.csv", table_text("time,v", times, values))
        columns[name] = {"file": file, "column": "v", "unit": unit, "timezone": zone}
    plot = plot_of("", columns)
    readings = paired_readings(read_records(plot, Reader()), plot)
    return readings.take(np.isfinite(readings.head + readings.discharge))


def test_series_in_different_zones_line_up(tmp_path):
    hours = np.arange(1, 9)
    readings = pairs(
        tmp_path,
        (stamps(8), hours),
        (stamps(8) - pd.Timedelta(hours=7), hours / 10),
        zones=("+01:00", "UTC-6"),
    )
    assert readings.discharge * 100 == pytest.approx(readings.head)
    assert len(readings) == 8


def test_daily_series_stamped_at_different_hours_pair_up(tmp_path):
    days, values = stamps(8, "D"), np.arange(1, 9)
    readings = pairs(
        tmp_path,
        (days + pd.Timedelta(hours=8), values),
        (days + pd.Timedelta(hours=17), values / 10),
    )
    assert readings.head == pytest.approx(values / 10)


def test_a_daily_total_pairs_with_that_days_mean_head(tmp_path):
    readings = pairs(
        tmp_path, (stamps(3, "D").date, [1, 2, 3]), (stamps(73), np.arange(73) / 100), "mm"
    )
    assert readings.head == pytest.approx([0.12, 0.36, 0.60])


def test_nothing_is_invented_across_a_gap(tmp_path):
    hours = stamps(48)
    readings = pairs(
        tmp_path, (hours, range(1, 49)), (hours.delete(slice(10, 30)), np.arange(28) / 100)
    )
    assert len(readings) == 28


def test_no_overlap_names_both_series_and_their_periods(tmp_path):
    with pytest.raises(
        DrainfitError, match=r"discharge \(2021-03-15 to 2021-03-17\) and head \(2022-01-01 to"
    ):
        pairs(tmp_path, (stamps(3, "D"), [1, 2, 3]), (stamps(3, "D", "2022-01-01"), [1, 2, 3]))


@pytest.mark.parametrize("hour", [8, 9])
def test_a_gauge_read_in_the_morning_keeps_its_days(tmp_path, hour):
    days = stamps(4, "D")
    path = write(
        tmp_path,
        "a.csv",
        table_text("time,rain (mm)", days + pd.Timedelta(hours=hour), [0, 12, 0, 3]),
    )
    dates, totals = read_series("rain", {"file": path, "column": "rain"}).daily_totals()
    assert (dates.tolist(), list(totals)) == (list(days.date), [0, 0.012, 0, 0.003])


@given(
    st.lists(st.integers(0, 50), min_size=5, max_size=80),
    st.sampled_from(["10min", "h", "7h", "D"]),
    st.sampled_from([1, 4, 24]),
)
def test_resampling_conserves_totals(tmp_path, amounts, freq, per_day):
    path = write(
        tmp_path,
        "a.csv",
        table_text("time,rain_mm", stamps(len(amounts), freq, "2021-03-15 03:00"), amounts),
    )
    rain = read_series("rain", {"file": path, "column": "rain"})
    edges = np.arange(np.floor(to_days(rain.start[0])), to_days(rain.end[-1]) + 1, 1 / per_day)
    assert rain.totals_between(edges)[0].sum() == pytest.approx(sum(amounts) / 1000)
    assert np.nansum(rain.daily_totals()[1]) == pytest.approx(sum(amounts) / 1000)


def test_totals_and_rates_are_kept_apart(tmp_path):
    path = write(tmp_path, "a.csv", table_text("time,q", stamps(12).delete([5, 6]), [1] * 10))
    total, rate = (
        read_series("discharge", {"file": path, "column": "q", "unit": unit})
        for unit in ("mm", "mm/d")
    )
    # The reading after the gap still covers one hour.
    assert total.values == pytest.approx([0.024] * 10)
    assert rate.values == pytest.approx([0.001] * 10)
