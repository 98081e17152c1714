import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import drainfit
from drainfit.api.calibrating import SeriesReader, given_series, series_keys
from tests.support import read_series, stamps, table_text, write


def test_values_are_in_the_files_unit_on_its_clock(tmp_path):
    write(tmp_path, "1.csv", "time,h (cm)\n2021-03-15 01:00,57\n2021-03-15 02:00,NA\n")
    write(tmp_path, "2.csv", "time,h (mm)\n2021-03-15 03:00,580\n2021-03-15 04:00,590\n")
    period = {"from": "2021-03-15 04:00", "to": "2021-03-16"}
    series = drainfit.read(tmp_path / "*.csv", column="h", timezone="+01:00", exclude=[period])
    assert series.attrs["unit"] == "cm"
    assert list(series) == pytest.approx([57, np.nan, 58, np.nan], nan_ok=True)
    assert series.index[0] == pd.Timestamp("2021-03-15 00:00", tz="UTC")


def test_a_column_without_unit_or_times(tmp_path):
    series = drainfit.read(write(tmp_path, "a.csv", "crop,h\n4,1\n5,2\n"), "crop")
    assert (series.to_dict(), series.attrs["unit"]) == ({0: 4, 1: 5}, None)


def test_an_instrument_gives_metres_and_days(tmp_path):
    file = write(tmp_path, "a.csv", table_text("time,h (cm)", stamps(2), [10, 20]))
    rating = {"unit": "L/s", "coefficient": 100, "exponent": 2}
    series = drainfit.read(file, "h", rating=rating)
    assert (list(series), series.attrs["unit"]) == (pytest.approx([86.4, 345.6]), "m3/d")


def test_a_reader_warns_as_the_report_would(tmp_path):
    file = write(tmp_path, "a.csv", table_text("time,h_m", stamps(3), [1, "frozen", 2]))
    with pytest.warns(drainfit.DrainfitWarning, match='row 3: "frozen"'):
        drainfit.read(file, "h")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, r"Name a column[\s\S]*depth \(m\): 2 numbers"),
        ({"column": "dept"}, "Did you mean"),
        ({"column": "depth", "timezon": "UTC"}, 'Did you mean "timezone"'),
        ({"column": "depth", "unit": "cm"}, "is in m by its header"),
        ({"column": "depth", "pressure": {"vented": True}}, "needs sensor_depth"),
    ],
)
def test_bad_arguments_get_the_configs_messages(tmp_path, keys, message):
    with pytest.raises(drainfit.DrainfitError, match=message):
        drainfit.read(
            write(tmp_path, "a.csv", table_text("time,depth (m)", stamps(2), [1, 2])), **keys
        )


SOURCES = [
    ("discharge", "mm/d", {}),
    ("discharge", "L", {"stamp": "start"}),
    ("discharge", "cm", {"v_notch": {"angle": 30}}),
    ("discharge", "", {"tips": {"size": 2, "unit": "L"}}),
    ("discharge", "m3", {"meter": {}}),
    ("rain", "mm", {}),
    ("rain", "", {"tips": {"size": 0.2, "unit": "mm"}, "stamp": "start"}),
    ("water_table_depth", "ft", {}),
    ("water_table_depth", "kPa", {"pressure": {"vented": True, "sensor_depth": 2}}),
]


@given(
    st.sampled_from(SOURCES),
    st.sampled_from(["15min", "h", "D", "7D"]),
    st.sampled_from([None, "-05:00", "Europe/Amsterdam"]),
    st.lists(st.integers(1, 50), min_size=8, max_size=30),
)
def test_through_pandas_a_series_is_what_its_file_gives(tmp_path, source, step, zone, values):
    name, unit, keys = source
    values = np.cumsum(values) if "meter" in keys else values
    text = table_text(f"time,x ({unit})" if unit else "time,x", stamps(len(values), step), values)
    keys = {"file": write(tmp_path, "a.csv", text), "column": "x", "timezone": zone, **keys}
    direct = read_series(name, keys, drains={"area": 5000})
    records = given_series({name: drainfit.read(**keys)})
    settings = series_keys(records, {}, {})[name]
    through = read_series(name, settings, SeriesReader(given=records), drains={"area": 5000})
    direct, through = (series.take(series.good) for series in (direct, through))
    assert through.values == pytest.approx(direct.values)
    assert (list(through.start), list(through.end)) == (list(direct.start), list(direct.end))
    assert through.utc_offset == direct.utc_offset


@pytest.mark.parametrize(("name", "key"), [("head", "distance"), ("wind", "height")])
def test_the_place_of_a_sensor_reaches_the_calibration(tmp_path, name, key):
    file = write(tmp_path, "a.csv", table_text("time,x (m)", stamps(2), [1, 2]))
    series = drainfit.read(file, "x", **{key: 4})
    assert series_keys({name: series}, {}, {})[name][key] == 4
