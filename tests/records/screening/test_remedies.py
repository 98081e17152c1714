"""A series that is not what it seems gets a warning, and its remedy leads to the right value."""

import re
import shutil

import numpy as np
import pandas as pd
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from drainfit import DrainfitError
from drainfit.records.read import read_records
from drainfit.records.reader import Reader
from drainfit.records.series import Flag
from tests.records.test_cases import CASES
from tests.support import messages, plot_of, read_series, stamps, table_text, write


def remedy(message):
    """The first key and value that a message sets."""
    key, value = re.search(r"(?:[Ss]et|Add) `([\w.]+): ([^`]+)`", message).groups()
    return key.split("."), yaml.safe_load(value)


def follow(keys, message):
    (*parents, key), value = remedy(message)
    for parent in parents:
        keys = keys[parent]
    keys[key] = value


@pytest.fixture
def case(tmp_path, monkeypatch):
    def enter(name):
        monkeypatch.chdir(shutil.copytree(CASES / "checking" / name, tmp_path / name))
        return tmp_path / name / "config/config.yaml"

    return enter


@pytest.mark.parametrize(
    ("name", "series", "phrase", "right"),
    [
        ("rain-since-midnight", "rain", "is a running total", "total 32.0 mm"),
        ("rain-last-24-hours", "rain", "no running total", "total 52.0 mm"),
        ("rain-code-99.9", "rain", "`missing", "total 119.4 mm"),
        ("dry-days-minus-one", "rain", "the value -1", "total 125.0 mm"),
        ("sea-level-barometer", "water_table_depth", "sea level", "mean 0.98"),
    ],
)
def test_check_warns_until_its_remedy_is_followed(case, drainfit_cli, name, series, phrase, right):
    file = case(name)
    (warning,) = re.findall(r"warning: (.*)", drainfit_cli("check")[1])
    assert phrase in warning
    config = yaml.safe_load(file.read_text(encoding="utf-8"))
    follow(config["plots"]["A"]["series"][series], warning)
    file.write_text(yaml.safe_dump(config), encoding="utf-8")
    status, output, _ = drainfit_cli("check")
    assert (status, "warning" in output) == (0, False)
    assert right in re.search(rf"  {series}: 2023.*", output)[0]


def test_dry_days_as_minus_one_get_no_advice_to_widen_the_limits(case, drainfit_cli):
    file = case("dry-days-minus-one")
    file.write_text(file.read_text().replace(", screening: {min: -0.002}", ""))
    status, _, error = drainfit_cli("check")
    assert (status, remedy(error), "widen" in error) == (1, (["trace"], -1), False)


@pytest.mark.parametrize(
    ("name", "phrase"),
    [("clock-reset", "left out: 8 misdated"), ("no-am-pm", "water_table_depth 72\n")],
)
def test_clocks(case, drainfit_cli, name, phrase):
    case(name)
    status, output, _ = drainfit_cli("check")
    assert (status, phrase in output, "water_table_depth: 2023-03-01 to" in output) == (
        0,
        True,
        True,
    )


def showers(count, seed, wet=0.06):
    """In mm; in spells, as rain falls."""
    generator = np.random.default_rng(seed)
    raining = np.convolve(generator.random(count) < wet / 3, np.ones(3), "same") > 0
    return (raining * generator.gamma(0.8, 1.5, count)).round(1)


def records_with(folder, times, name="rain", values=(), header="x (mm)", **keys):
    """Beside a month of discharge and head from the start of the same times."""
    days, head = stamps(30, "D", pd.Timestamp(times[0]).date()), 0.9 ** np.arange(30)
    file = write(folder, "plot.csv", table_text("date,q_mm_d,h_m", days, 5 * head, head))
    other = write(folder, "other.csv", table_text(f"time,{header}", times, values))
    series = {"discharge": "q", "head": "h", name: {"file": other, "column": "x", **keys}}
    return read_records(plot_of(file, series), Reader())


def total(records, name="rain"):
    series = records.series[name]
    return 1000 * series.values[series.good].sum()


@pytest.mark.parametrize(
    ("step", "count", "period"),
    [("15min", 6000, "h"), ("h", 2000, "D"), ("h", 2000, "W"), ("D", 500, "M"), ("D", 800, "Y")],
)
def test_a_running_total_of_any_period(tmp_path, step, count, period):
    rain = pd.Series(showers(count, 1, 0.3 if step == "D" else 0.06), stamps(count, step))
    running = rain.groupby(rain.index.to_period(period)).cumsum().round(1)
    keys = {}
    follow(keys, messages(records_with(tmp_path, rain.index, values=running).checks))
    mended = records_with(tmp_path, rain.index, values=running, **keys)
    assert (keys, messages(mended.checks)) == ({"meter": {}}, "")
    assert total(mended) == pytest.approx(rain.iloc[1:].sum(), rel=0.01)


@pytest.mark.parametrize(("step", "steps"), [("10min", 6), ("h", 3), ("h", 24), ("D", 3)])
def test_a_rolling_sum(tmp_path, step, steps):
    rain = pd.Series(np.r_[showers(1400, 2), np.zeros(48)], stamps(1448, step))
    rolling, keys = rain.rolling(steps, min_periods=1).sum().round(1), {}
    follow(keys, messages(records_with(tmp_path, rain.index, values=rolling).checks))
    mended = records_with(tmp_path, rain.index, values=rolling, **keys)
    assert total(mended) == pytest.approx(rain.sum())


def test_amounts_that_are_given_as_a_running_total(tmp_path):
    records = records_with(tmp_path, stamps(900), values=showers(900, 3), meter={})
    assert "no running total, since it falls" in messages(records.checks)


@given(st.integers(0, 10_000), st.sampled_from(["h", "D"]), st.integers(20, 300), st.booleans())
def test_ordinary_rain_raises_nothing(tmp_path, seed, step, count, spread):
    rain = showers(count, seed, 0.3 if step == "D" else 0.06)
    # A day's total may also be spread evenly over its hours.
    times, rain = (
        (stamps(24 * count), np.repeat(rain / 24, 24)) if spread else (stamps(count, step), rain)
    )
    assert "rain: " not in messages(records_with(tmp_path, times, values=rain).checks)


@pytest.mark.parametrize("code", [99.9, 88.88, 8888, -1, -9, 255, 412.5])
def test_a_code_among_readings(tmp_path, code):
    rain = showers(200, 4, 0.4)
    coded, keys = np.where(np.isin(np.arange(200), (20, 21, 90, 150)), code, rain), {}
    follow(keys, messages(records_with(tmp_path, stamps(200, "D"), values=coded).checks))
    mended = records_with(tmp_path, stamps(200, "D"), values=coded, **keys)
    assert "rain: " not in messages(mended.checks)
    assert total(mended) == pytest.approx(rain[coded != code].sum())


@pytest.mark.parametrize(
    ("name", "header", "values"),
    [
        ("temperature", "x (°C)", np.arange(200) % 9 - 4),
        ("humidity", "x (%)", np.minimum(85 + np.arange(200) % 17, 99)),
        ("outlet_depth", "x (cm)", np.repeat([99, 40, 60, 99], 50)),
        ("temperature", "x (°C)", np.arange(200) % 19 - 1),
    ],
)
def test_a_measured_value_that_looks_like_a_code(tmp_path, name, header, values):
    file = write(tmp_path, "a.csv", table_text(f"time,{header}", stamps(200, "D"), values))
    read_series(name, {"file": file, "column": "x"}, reader := Reader())
    assert not messages(reader.findings)


@pytest.mark.parametrize(("wrong", "right", "word"), [("cm", "mm", "more"), ("mm", "in", "less")])
def test_a_year_that_no_climate_has(tmp_path, wrong, right, word):
    rain = showers(365, 5, 0.4)
    rain *= 800 / rain.sum() / {"mm": 1, "in": 25.4}[right]
    keys = {"times": stamps(365, "D", "2021-01-01"), "values": rain, "header": f"x ({wrong})"}
    warning = messages(records_with(tmp_path, **keys).checks)
    assert re.search(f"total of 2021 .* {word} than .*`unit`.*`override_unit: true`", warning)
    mended = records_with(tmp_path, **keys, unit=right, override_unit=True)
    assert (total(mended), "rain: " in messages(mended.checks)) == (pytest.approx(800), False)
    skipped = records_with(tmp_path, **keys, screening={"skip": ["yearly_total"]})
    assert "total of 2021" not in messages(skipped.checks)


@pytest.mark.parametrize(("air", "warned"), [(1013, True), (943, False)])
def test_a_barometer_at_sea_level_by_its_values(tmp_path, air, warned):
    # FAO-56, Table 2.1 of Annex 2: 94.4 kPa at 600 m.
    file = write(
        tmp_path, "a.csv", table_text("time,p (hPa),air (hPa)", stamps(9), [1042] * 9, [air] * 9)
    )
    pressure = {"barometer": {"file": file, "column": "air"}, "sensor_depth": 2}
    keys, reader = {"file": file, "column": "p", "pressure": pressure}, Reader()
    read_series("water_table_depth", keys, reader, elevation=600)
    assert ("reduced to sea level" in messages(reader.findings)) == warned
    if warned:
        follow(keys, messages(reader.findings))
    depth = read_series("water_table_depth", keys, elevation=600)
    assert depth.values == pytest.approx(1, abs=0.012)


def read_dates(folder, dates, **keys):
    file = write(folder, "a.csv", table_text("time,h_m", dates, np.linspace(0.3, 0.9, len(dates))))
    series = read_series("head", {"file": file, "column": "h", **keys}, reader := Reader())
    return series, reader.findings


DAYS = list(stamps(60, "D", "2023-02-20").strftime("%Y-%m-%d"))
HOURS = list(stamps(60, "h", "2023-02-20"))


@pytest.mark.parametrize(
    ("dates", "flagged"),
    [
        ([*DAYS[:20], "2032-03-12", *DAYS[21:]], 1),
        ([*DAYS[:20], "2022-03-12", *DAYS[21:]], 1),
        ([*HOURS[:50], *stamps(10, "h", "1970-01-01")], 10),
        ([*stamps(5, "h", "2000-01-01"), *HOURS[5:]], 5),
        ([*DAYS[:20], *stamps(9, "D", "2001-06-06").date, *DAYS[29:]][::-1], 9),
    ],
)
def test_misdated_rows_are_flagged(tmp_path, dates, flagged):
    series, findings = read_dates(tmp_path, dates)
    assert np.sum(series.flags == Flag.MISDATED) == flagged
    assert "the time jumps" in messages(findings)
    assert read_dates(tmp_path, dates, screening={"skip": ["clock"]})[0].good.all()


def test_a_clock_that_is_set_back_among_earlier_readings(tmp_path):
    dates = [*HOURS[:40], *(time - pd.Timedelta("11.5h") for time in HOURS[40:])]
    assert re.search(
        "row 42: the time jumps .* rows 42 to 52", messages(read_dates(tmp_path, dates)[1])
    )


@pytest.mark.parametrize(
    "dates",
    [
        DAYS[::-1],
        [*DAYS[30:], *DAYS[:30]],
        [*DAYS[:10], *DAYS[50:]],
        list(stamps(30, "MS", "2021-01-01").date),
        list(stamps(40, "7D", "2021-01-01").date),
        [*stamps(30, "D", "2000-01-01").date, *stamps(30, "D", "2000-11-01").date],
    ],
    ids=["newest first", "older download last", "gap", "monthly", "weekly", "from 2000"],
)
def test_orders_that_are_no_fault(tmp_path, dates):
    series, findings = read_dates(tmp_path, dates)
    assert (series.good.all(), messages(findings)) == (True, "")


@pytest.mark.parametrize(("step", "count"), [("D", 70), ("D", 365), ("7D", 30), ("6h", 30)])
def test_day_and_month_that_a_spreadsheet_has_swapped(tmp_path, step, count):
    dates = [
        time.replace(month=time.day, day=time.month) if time.day <= 12 else time
        for time in stamps(count, step, "2023-01-01")
    ]
    assert "day and month are swapped" in messages(read_dates(tmp_path, dates)[1])


def test_a_date_format_with_the_wrong_order(tmp_path):
    dates = stamps(200, "h", "2023-03-01")
    written = dates.strftime("%d/%m/%Y %H:%M")
    assert "`date_format`" in messages(read_dates(tmp_path, written, date_format="mdy")[1])
    series, findings = read_dates(tmp_path, written, date_format="dmy")
    assert (list(series.time), messages(findings)) == (list(dates.to_numpy()), "")


@pytest.mark.parametrize("first", [0, 7, 15])
def test_a_twelve_hour_clock_from_any_hour_on(tmp_path, first):
    dates = stamps(150, "30min", f"2023-03-01 {first}:00")
    series, _ = read_dates(tmp_path, dates.strftime("%Y-%m-%d %I:%M"))
    assert list(series.time) == list(dates.to_numpy())


def test_a_twelve_hour_clock_that_cannot_be_completed_is_named(tmp_path):
    with pytest.raises(DrainfitError, match="12-hour clock"):
        read_dates(tmp_path, stamps(60, "12h", "2023-03-01 06:00").strftime("%Y-%m-%d %I:%M"))
