"""Dates in several columns, two-digit years, and zones wherever they are stated."""

import re
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import drainfit
from tests.support import read_level, stamps, table_text, times_of, write

NAMES = {
    "year": ["year", "YYYY", "Jahr", "yr", "Year_RTM", "rok", "c1"],
    "month": ["month", "MM", "Mnth", "mois", "MO", "kuu", "c2"],
    "day": ["day", "DD", "mday", "Tag", "DY", "paiva", "c3"],
    "hour": ["hour", "hh", "HR", "heure", "tunti", "c4"],
    "minute": ["minute", "min", "mi", "MN", "minuutti", "c5"],
}
PATTERNS = {"year": "YYYY", "month": "MM", "day": "DD", "hour": "hh", "minute": "mm"}


@st.composite
def split_dates(draw):
    step, count = draw(
        st.sampled_from([("D", 3), ("7D", 3), ("h", 4), ("6h", 4), ("15min", 5), ("5min", 5)])
    )
    start = draw(st.dates(pd.Timestamp("1950").date(), pd.Timestamp("2020").date()))
    times = pd.date_range(start, periods=draw(st.integers(14, 300)), freq=step)
    names = {part: draw(st.sampled_from(NAMES[part])) for part in list(NAMES)[:count]}
    return times, names, draw(st.permutations(list(names)))


def file_of(folder, times, names, order):
    header = ",".join([*(names[part] for part in order), "h (m)"])
    columns = [getattr(times, part) for part in order]
    return write(folder, "a.csv", table_text(header, *columns, np.linspace(0.1, 0.9, len(times))))


@settings(max_examples=400)
@given(split_dates())
def test_dates_in_columns_come_back_or_the_remedy_is_named(tmp_path, case):
    times, names, _ = case
    file = file_of(tmp_path, *case)
    try:
        with warnings.catch_warnings(action="error"):
            series = drainfit.read(file, "h")
    except (drainfit.DrainfitError, drainfit.DrainfitWarning) as error:
        assert "`time`" in str(error)
    else:
        assert list(series.index) == list(times)
    keys = {"time": list(names.values()), "date_format": " ".join(map(PATTERNS.get, names))}
    assert list(drainfit.read(file, "h", **keys).index) == list(times)


@pytest.mark.parametrize("step", ["D", "h", "10min"])
def test_values_alone_settle_a_series_that_crosses_a_month(tmp_path, step):
    times = pd.date_range("2021-03-30", "2021-04-15", freq=step)
    names = {part: NAMES[part][-1] for part in NAMES}
    file = file_of(tmp_path, times, names, ["day", "minute", "year", "hour", "month"])
    assert list(drainfit.read(file, "h").index) == list(times)


def test_the_advice_for_doubtful_columns_works(tmp_path):
    times = pd.date_range("2021-04-02", periods=9)
    file = file_of(
        tmp_path, times, {"day": "a", "month": "b", "year": "c"}, ["day", "month", "year"]
    )
    with pytest.raises(drainfit.DrainfitError, match="look like a date") as error:
        drainfit.read(file, "h")
    columns = re.search(r"`time` to \[(.*?)\]", str(error.value))[1].split(", ")
    assert "DD MM YYYY" in str(error.value)
    assert list(drainfit.read(file, "h", time=columns, date_format="DD MM YYYY").index) == list(
        times
    )
    assert list(drainfit.read(file, "h", date_format="MM DD YYYY").index.month) == list(times.day)
    assert drainfit.read(file, "h", time="none").index.dtype == int


@pytest.mark.parametrize(
    ("header", "columns"),
    [("year,no", ([2021] * 9, range(1, 10))), ("when", ([f"{n}-Mar" for n in range(1, 10)],))],
)
def test_a_part_of_a_date_does_not_pass_in_silence(tmp_path, header, columns):
    file = write(tmp_path, "a.csv", table_text(f"{header},h (m)", *columns, range(9)))
    with pytest.warns(drainfit.DrainfitWarning, match="count as hand readings"):
        assert drainfit.read(file, "h").size == 9


def test_whole_millimetres_of_rain_are_no_minutes(tmp_path):
    times = pd.date_range("2021-04-02", periods=72, freq="h")
    parts = times.year, times.month, times.day, times.hour
    text = table_text("year,month,day,hh,mm,h (m)", *parts, np.arange(72) % 7, range(72))
    assert list(drainfit.read(write(tmp_path, "a.csv", text), "h").index) == list(times)


@given(st.integers(1930, 2015), st.integers(2, 95), st.booleans(), st.sampled_from(["/", ","]))
def test_two_digit_years_follow_their_series(tmp_path, last, years, newest_first, mark):
    times = pd.date_range(end=f"{last + 10}-06-15", periods=years, freq="365D")
    rows = times[:: -1 if newest_first else 1].strftime(f"%d{mark}%m{mark}%y")
    text = table_text("date,h" if mark == "/" else "day,month,year,h", rows, range(years))
    series = drainfit.read(write(tmp_path, "a.csv", text), "h", date_format="dmy")
    century = pd.DateOffset(years=100 * (times[-1] + pd.DateOffset(years=100) < pd.Timestamp.now()))
    assert list(series.index) == list(times + century)


def test_dates_that_await_their_readings_do_not_age_the_series(tmp_path):
    times = pd.date_range(pd.Timestamp.now().floor("D") - pd.Timedelta(days=30), periods=60)
    text = table_text("date,h", times.strftime("%d-%b-%y"), [1] * 20 + [""] * 40)
    assert drainfit.read(write(tmp_path, "a.csv", text), "h").index[0] == times[0]


@pytest.mark.parametrize(
    ("above", "header", "beside", "hours"),
    [
        ("", "Time_UTC,h", "", 0),
        ("", "Datum/Zeit (MEZ),h", "", 1),
        ("", "time [UTC-03:00],h", "", -3),
        ("", "Date-Time (EST/EDT),h", "", -4),
        ("", "time (Europe/Amsterdam),h", "", 2),
        ("", "time,h\nGMT+1,m", "", 1),
        ("Time zone: UTC+10\n", "time,h", "", 10),
        ("Timezone,-05:00\n\n", "time,h", "", -5),
        ("# All times are in CET\n", "time,h", "", 1),
        ("", "time,h,zone", ",AEST", 10),
        ("", "time,h,utc_offset", ",5.5", 5.5),
        ("", "time,h,tz", ",America/Chicago", -5),
    ],
)
def test_a_stated_zone_is_used(tmp_path, above, header, beside, hours):
    rows = "".join(f"2021-07-15 {hour}:00,{hour}{beside}\n" for hour in (12, 13, 14))
    series = drainfit.read(write(tmp_path, "a.csv", f"{above}{header}\n{rows}"), "h")
    assert series.index[0] == pd.Timestamp("2021-07-15 12:00Z") - pd.Timedelta(hours=hours)


def test_words_that_look_like_zones_are_none(tmp_path):
    rows = "".join(f"2021-07-15 {hour}:00,{hour},WEST\n" for hour in (12, 13, 14))
    file = write(tmp_path, "a.csv", f"Plot EST, at the MST farm\ntime,h,side\n{rows}")
    assert drainfit.read(file, "h").index.tz is None


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("sunrise", [f"06:{minute:02}" for minute in range(20)]),
        ("time of max", [f"{hour}:15" for hour in range(20)]),
        ("pump time", [7 * count % 50 for count in range(20)]),
        ("time (s)", [30 + count for count in range(20)]),
        ("gusts", [25 + 7 * count % 20 for count in range(20)]),
    ],
)
def test_another_time_beside_the_date_is_not_its_clock(tmp_path, name, cells):
    text = table_text(f"date,{name},h_m", stamps(20, "D").date, cells, range(20))
    assert read_level(write(tmp_path, "a.csv", text)).dates_only


@pytest.mark.parametrize(
    "written",
    [
        "2023/3/14 下午 1:30:00",
        "2023年3月14日 午後1時30分",
        "2023. 3. 14. 오후 1:30",
        "14/3/2023 1:30 μ.μ.",
    ],
)
def test_the_afternoon_in_other_scripts(tmp_path, written):
    series = read_level(write(tmp_path, "a.csv", f"time,h_m\n{written},0.5\n"))
    assert times_of(series) == ["2023-03-14T13:30"]


def test_each_site_has_the_zone_of_its_own_rows(tmp_path):
    rows = [(site, zone, time) for site, zone in ("aA", "bB") for time in stamps(50)]
    names = {"A": "Europe/Paris", "B": "America/Denver"}
    text = "".join(f"{site},{names[zone]},{time},0.5\n" for site, zone, time in rows)
    file = write(tmp_path, "a.csv", f"site,zone,time,h_m\n{text}")
    assert [read_level(file, where={"site": site}).utc_offset for site in "ab"] == [3600, -25200]


def test_joined_exports_and_a_footnote_each_state_their_zone(tmp_path):
    first, second = (
        table_text("time,h_m", stamps(2, start=day), "12") for day in ("2021-03-15", "2021-03-16")
    )
    joined = read_level(
        write(tmp_path, "a.csv", f"Time zone: UTC\n{first}Time zone: UTC+2\n{second}")
    )
    assert times_of(joined)[1:3] == ["2021-03-15T01:00", "2021-03-15T22:00"]
    assert (
        read_level(write(tmp_path, "b.csv", f"{first}\nAll times are in CST\n")).utc_offset
        == -21600
    )


def test_a_zone_on_a_sheet_of_notes_or_beside_a_table(tmp_path):
    table, book = pd.DataFrame({"time": stamps(9), "h_m": 0.5}), tmp_path / "a.xlsx"
    with pd.ExcelWriter(book) as writer:
        table.to_excel(writer, sheet_name="well", index=False)
        pd.DataFrame([["Site", "North"], ["Time zone", "EST"]]).to_excel(writer, sheet_name="about")
    page = write(tmp_path, "a.html", f"<p>All times are in EST.</p>{table.to_html(index=False)}")
    assert [read_level(str(file)).utc_offset for file in (book, page)] == [-18000, -18000]
