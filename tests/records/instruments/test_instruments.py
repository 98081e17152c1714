import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from drainfit import DrainfitError
from drainfit.records.read import read_records
from drainfit.records.reader import Reader
from drainfit.records.series import Flag
from tests.support import plot_of, read_series, stamps, table_text, write

METRE_OF_WATER = 9.80665  # kPa


def column(tmp_path, header, values, name="a.csv", times=None):
    times = stamps(len(values)) if times is None else times
    return {
        "file": write(tmp_path, name, table_text(f"time,{header}", times, values)),
        "column": header,
    }


def discharge(source, **keys):
    return read_series("discharge", source | keys, drains={"area": 1000})


def test_volume_rate_over_length_times_spacing(tmp_path):
    source = column(tmp_path, "q (L/s)", [0.5])
    assert read_series("discharge", source, drains={"length": 100}).values == pytest.approx(
        [43.2 / 2000]
    )
    with pytest.raises(DrainfitError, match=r"drains\.area"):
        read_series("discharge", source)


def test_pressure_with_a_barometer_and_a_sensor_that_moves(tmp_path):
    air = 100 + 0.1 * np.arange(49)
    depth = np.linspace(0.4, 0.9, 49)
    sensor = np.where(np.arange(49) < 24, 2.0, 1.5)
    pressure = {
        "barometer": column(tmp_path, "air (hPa)", 10 * air[:37:3], "air.csv", stamps(13, "3h")),
        "sensor_depth": {"2021-03-01": 2.0, "2021-03-16": 1.5},
    }
    source = column(tmp_path, "p (kPa)", air + METRE_OF_WATER * (sensor - depth))
    series = read_series("water_table_depth", source | {"pressure": pressure})
    assert series.values[:37] == pytest.approx(depth[:37])
    assert set(series.flags[38:]) == {Flag.NO_BAROMETER}


def test_absolute_pressure_taken_as_vented_is_refused(tmp_path):
    source = column(tmp_path, "p (cmH2O)", [1100, 1110]) | {
        "pressure": {"vented": True, "sensor_depth": 2}
    }
    with pytest.raises(DrainfitError, match="air pressure is still in"):
        read_series("water_table_depth", source)


def test_dips_set_the_offset_and_take_out_drift(tmp_path):
    hours, true = stamps(241), 0.8 + 0.001 * np.arange(241)
    logger = column(tmp_path, "d (m)", true + 0.2 + np.linspace(0, 0.048, 241))
    dips = column(
        tmp_path, "dip (cm)", 100 * true[[20, 120, 220]], "dips.csv", hours[[20, 120, 220]]
    )
    flow = column(tmp_path, "q (mm/d)", [1] * 241, "q.csv")
    plot = plot_of(
        "", {"discharge": flow, "water_table_depth": logger | {"dips": dips}}, drains={"depth": 1.2}
    )
    records = read_records(plot, Reader())
    assert records.series["water_table_depth"].values[20:221] == pytest.approx(true[20:221])
    assert [dip.correction for dip in records.corrections["water_table_depth"]] == pytest.approx(
        [-0.204, -0.224, -0.244]
    )


def test_v_notch_matches_thomsons_formula(tmp_path):
    series = discharge(
        column(tmp_path, "stage (cm)", [4, 15]),
        v_notch={"angle": 90, "crest": 0.05, "coefficient": 0.58},
    )
    # Q = 1.37 h^2.5 m³/s for a right angle with Cd = 0.58.
    assert series.values == pytest.approx([0, 1.37 * 0.1**2.5 * 86.4], rel=1e-3)


@pytest.mark.parametrize("feet", [0.2, 0.328, 0.6, 1.0])
def test_shens_right_angle_agrees_with_cones_measurements(tmp_path, feet):
    """Q = 2.49 H^2.48 in feet and seconds (USBR Water Measurement Manual, Eq. 7-6)."""
    series = discharge(column(tmp_path, "stage (ft)", [0, feet]), v_notch={"angle": 90})
    assert series.values == pytest.approx([0, 2.49 * feet**2.48 * 0.3048**3 * 86.4], rel=0.012)


def test_a_narrow_notch_and_the_flow_under_its_least_head(tmp_path):
    source = column(tmp_path, "stage (m)", [0.05, 0.0394, 0.0394]) | {"v_notch": {"angle": 30}}
    series = read_series("discharge", source, reader := Reader(), drains={"area": 86400})
    # By hand: 2.362 · 0.585 · tan 15° · 0.05225^2.5, and (0.04165/0.05225)^2.5 = 0.567 of that.
    assert series.values[0] == pytest.approx(0.231e-3, rel=2e-3)
    assert "53% of the flow" in reader.findings[0].message


def total_rain(source, **keys):
    rain = read_series("rain", source | keys)
    return 1000 * rain.values[rain.good].sum()


def showers(seed, hours=24 * 30):
    generator = np.random.default_rng(seed)
    rain = generator.exponential(1.5, hours).round(1) * (generator.random(hours) < 0.15)
    return np.r_[0, rain[1:]], generator


@given(st.integers(0, 999), st.integers(0, 23))
def test_a_total_that_starts_again_each_day(tmp_path, seed, hour):
    rain, _ = showers(seed)
    dial = pd.Series(rain).groupby((np.arange(rain.size) - hour) // 24).cumsum().round(1)
    total = total_rain(column(tmp_path, "rain (mm)", dial), meter={})
    assert total == pytest.approx(rain.sum())


@given(st.integers(0, 999), st.sampled_from([0, 0.05]), st.booleans())
def test_a_total_with_jitter_and_a_dropout(tmp_path, seed, jitter, dropout):
    rain, generator = showers(seed)
    rain[200:210] = 0
    dial = (120 + rain.cumsum() + generator.normal(0, jitter, rain.size)).round(2)
    dial[203:207] *= not dropout
    total = total_rain(column(tmp_path, "rain (mm)", dial), meter={})
    assert total == pytest.approx(rain.sum(), abs=0.5)


def test_a_gauge_that_was_partly_emptied_goes_on_counting(tmp_path):
    dial = [80, 81, 82, 60, *[60] * 30, 62, 65]
    assert total_rain(column(tmp_path, "rain (mm)", dial), meter={}) == pytest.approx(7)


@given(st.lists(st.integers(0, 40), min_size=8, max_size=60), st.integers(1, 7), st.booleans())
def test_tips_in_overlapping_downloads_count_once(tmp_path, gaps, cut, counted):
    times = pd.Timestamp("2021-03-15 01:00") + pd.to_timedelta(np.cumsum([1, 97, *gaps]), "min")
    header, tip, keys = ("n", 1, {"tips": {"size": "0.2 mm"}}) if counted else ("n (mm)", 0.2, {})
    for name, download in (("a.csv", times[: cut + 2]), ("b.csv", times)):
        column(tmp_path, header, [tip] * len(download), name, download)
    total = total_rain({"file": str(tmp_path / "*.csv"), "column": "n"}, **keys)
    assert total == pytest.approx(0.2 * len(times))


def test_power_law_in_us_units(tmp_path):
    rating = {"coefficient": 2.5, "exponent": 2.5, "unit": "cfs", "stage_unit": "ft"}
    series = discharge(column(tmp_path, "stage (inch)", [3]), rating=rating)
    assert series.values == pytest.approx([2.5 / 32 * 0.3048**3 * 86.4])


def test_a_rating_table_is_not_extrapolated(tmp_path):
    rating = {"table": [[0, 0], [0.1, 10], [0.2, 20]], "unit": "m3/d"}
    series = discharge(column(tmp_path, "stage (m)", [-0.01, 0.15, 0.3]), rating=rating)
    assert series.values[:2] == pytest.approx([0, 0.015])
    assert series.flags[2] == Flag.BEYOND_RATING


def test_tipping_bucket(tmp_path):
    series = discharge(column(tmp_path, "tips", [0, 10, 5]), tips={"size": 2, "unit": "L"})
    assert series.values == pytest.approx([0, 0.00048, 0.00024])


@pytest.mark.parametrize("meter", [{}, {"rollover": 1000}])
def test_meter_with_roll_over_misreading_and_reset(tmp_path, meter):
    series = discharge(
        column(tmp_path, "total (L)", [900, 960, 20, 80, 8, 200, 400, 30, 90]), meter=meter
    )
    litres = series.values * series.lengths * 1e6
    assert litres[series.good] == pytest.approx([60, 60, 60, 120, 200, 60])
    assert list(series.flags[[4, 7]]) == [Flag.SPIKE, Flag.METER_RESET]


def test_timed_bucket_three_ways(tmp_path):
    file = write(
        tmp_path, "a.csv", table_text("time,fill (s),caught (L)", stamps(2), [100, 200], [10, 10])
    )
    expected = pytest.approx([0.00864, 0.00432])
    assert discharge({"file": file, "column": "fill"}, bucket={"volume": 10}).values == expected
    assert (
        discharge({"file": file, "column": "caught"}, bucket={"seconds_column": "fill"}).values
        == expected
    )
    assert discharge({"file": file, "column": "caught"}, bucket={"seconds": 100}).values[
        0
    ] == pytest.approx(0.00864)


@pytest.mark.parametrize(
    "datum", [{"surface_elevation": 12.0}, {"drains": {"depth": 1.2, "elevation": 10.8}}]
)
def test_head_from_a_water_level(tmp_path, datum):
    file = write(tmp_path, "a.csv", "q_mm_d,z_m\n1,11.0\n2,11.3\n")
    plot = plot_of(
        file, {"discharge": "q", "water_level": "z"}, **({"drains": {"depth": 1.2}} | datum)
    )
    assert read_records(plot, Reader()).head(plot).values == pytest.approx([0.2, 0.5])
