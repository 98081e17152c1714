"""From weather files to what drives the model."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from drainfit.calibration.transient.forcing import forcing
from drainfit.config.plot import Plot
from drainfit.errors import DrainfitError
from tests.support import printed, read_series, stamps, table_text, write

DAYS = stamps(5, "D", "2021-07-04").date
# The weather of FAO-56's Example 18, on the third of these days.
UCCLE = {
    "temperature_min": ("Tmin (°C)", 12.3),
    "temperature_max": ("Tmax (°C)", 21.5),
    "radiation": ("Rs (MJ m-2 d-1)", 22.07),
    "wind": ("u (m/s)", 2.078),
    "humidity": ("RH (%)", 70.6),
}


def column(folder, name, header, values, times=DAYS, **keys):
    text = table_text(f"date,{header}", times, np.broadcast_to(values, len(times)))
    settings = {"file": write(folder, f"{name}.csv", text), "column": header, **keys}
    return read_series(name, settings)


def weather(folder, columns, times=DAYS, **plot):
    series = {name: column(folder, name, *spec, times) for name, spec in columns.items()}
    series["rain"] = column(folder, "rain", "rain (mm)", 1)
    return forcing(series, Plot.model_construct(**plot), 1)


def test_penman_monteith_from_files(tmp_path):
    inputs = weather(tmp_path, UCCLE, latitude=50.8, elevation=100)
    assert 1000 * inputs.demand[2] == printed("3.9")
    assert inputs.temperature == pytest.approx(16.9)


@pytest.mark.parametrize(
    ("without", "latitude", "source"),
    [
        ([], 50.8, "from Penman-Monteith,"),
        ([], None, "from Makkink, times a fitted factor. Give the plot its `latitude`"),
        (["wind"], 50.8, "from Makkink,"),
        (["radiation"], 50.8, "from Hargreaves,"),
        (list(UCCLE), -35, "a yearly wave for latitude -35°"),
        (list(UCCLE), None, "a yearly wave for the northern hemisphere"),
    ],
)
def test_the_best_formula_is_taken_and_named(tmp_path, without, latitude, source):
    columns = {name: spec for name, spec in UCCLE.items() if name not in without}
    inputs = weather(tmp_path, columns, latitude=latitude)
    assert source in " ".join(inputs.assumptions)
    assert inputs.on_wave == ("wave" in source)


def test_a_formula_fills_the_gaps_of_measured_evaporation(tmp_path):
    columns = UCCLE | {"evaporation": ("E (mm)", [2, 2, np.nan, 2, 2])}
    inputs = weather(tmp_path, columns, latitude=50.8, elevation=100)
    assert 1000 * inputs.demand == pytest.approx([2, 2, 3.9, 2, 2], abs=0.05)
    assert "Penman-Monteith (20% of the time)" in inputs.assumptions[0]


def test_hourly_readings_give_the_extremes_and_the_total_of_their_day(tmp_path):
    hours = np.arange(120)
    sun = np.sin(2 * np.pi * (hours - 6) / 24).clip(0)
    columns = UCCLE | {
        "temperature": ("T (degF)", 32 + 1.8 * (16.9 - 4.6 * np.cos(2 * np.pi * hours / 24))),
        "radiation": ("Rs (W/m2)", sun / sun.mean() * 22.07e6 / 86400),
    }
    del columns["temperature_min"], columns["temperature_max"]
    inputs = weather(tmp_path, columns, stamps(120, start=DAYS[0]), latitude=50.8, elevation=100)
    assert 1000 * inputs.demand[2] == printed("3.9")


@given(
    st.floats(1, 30),
    st.sampled_from(
        [
            ("temperature", "°F", 1.8, 32),
            ("temperature", "K", 1, 273.15),
            ("temperature", "0.1 deg C", 10, 0),
            ("radiation", "J/cm²", 100, 0),
            ("radiation", "W m-2", 1e6 / 86400, 0),
            ("radiation", "kWh/m2/day", 1 / 3.6, 0),
            ("wind", "km/h", 3.6, 0),
            ("wind", "mph", 3600 / 1609.344, 0),
            ("humidity", "fraction", 0.01, 0),
        ]
    ),
)
def test_any_unit_gives_the_same_value(tmp_path, value, written):
    name, unit, factor, offset = written
    series = column(tmp_path, name, f"x ({unit})", value * factor + offset)
    assert series.values == pytest.approx(value)


def test_wind_is_brought_to_two_metres(tmp_path):
    """FAO-56, Example 14."""
    assert column(tmp_path, "wind", "u (m/s)", 3.2, height=10).values[0] == printed("2.4")


@pytest.mark.parametrize(
    ("header", "remedy"), [("T", "Set `unit`.*°C, °F"), ("T (mm)", "does not fit.*°C, °F")]
)
def test_a_temperature_needs_a_unit_of_temperature(tmp_path, header, remedy):
    with pytest.raises(DrainfitError, match=remedy):
        column(tmp_path, "temperature", header, 5)


@pytest.mark.parametrize("water_rises", [False, True])
def test_a_gauge_is_idle_only_where_the_water_rose_without_it(tmp_path, water_rises):
    days = pd.date_range("2021-01-01", periods=200).date
    rain, flow = np.tile([5.0, 0], 100), np.ones(200)
    rain[51:150], flow[100] = 0, 1 + 9 * water_rises
    series = {
        "rain": column(tmp_path, "rain", "P (mm)", rain, days),
        "discharge": column(tmp_path, "discharge", "q (mm/d)", flow, days),
    }
    assert np.sum(~forcing(series, Plot.model_construct(), 1).known) == 99 * water_rises
