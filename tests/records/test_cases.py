"""Files that are easily misread, with their right readings."""

from pathlib import Path

import pandas as pd
import pytest

import drainfit
from drainfit.config.units import parse_unit
from drainfit.records.formats import read_tables
from tests.support import read_series, write

CASES = Path(__file__).with_name("cases")


@pytest.mark.parametrize(
    ("file", "column", "count", "first", "last"),
    [
        ("day-month-year-columns.csv", "h", 28, "2023-04-01,0.7", "2023-04-28,"),
        ("unknown-month-name.csv", "rain", 40, "2023-03-14,", "2023-04-22,"),
        ("unknown-day-name.tsv", "h", 28, "2021-02-01,", "2021-02-28,"),
        ("minutes-named-mm.csv", "level", 30, "2023-03-14T00:00:00,", "2023-03-14T07:15:00,"),
        ("year-mo-dy.csv", "PRECTOTCORR", 40, "2023-03-14,", "2023-04-22,"),
        ("year-day-hhmm.dat", "Stage", 30, "2023-03-14T09:00:00,", "2023-03-15T14:00:00,"),
        ("two-digit-year.csv", "rain", 40, "1968-12-12,", "1969-01-20,"),
        ("zone-in-header.csv", "level", 8, "2023-03-14T09:00:00+00:00,", "2023-03-14T16"),
        ("zone-in-a-column.rdb", "71_00060", 8, "2022-11-05T23:00:00-05", "2022-11-06T05:00:00-06"),
        ("stray-nul.csv", "discharge", 60, "2023-03-08T06:00:00,8", "2023-03-23"),
        ("empty-block-above.csv", "Depth (cm)", 12, "2022-01-14,87", "2022-12-14"),
        ("labelled-header-rows.csv", "Stage", 24, "2022-06-13T00:00:00,0.05", "2022-06-13T23"),
        ("trace-rain.csv", "rain", 21, "2023-03-14,0", "2023-04-03,0"),
        ("site-like-a-month.csv", "discharge", 20, "2023-03-01,", "2023-03-20,"),
        ("second-header.dat", "Depth", 30, "2023-03-01T00:00:00,77.6", "2023-03-30T00:00:00,102.2"),
        ("wind-as-clock.csv", "rain", 22, "2023-03-01,11.4", "2023-03-22,0"),
        ("merged-header.html", "Flow", 14, "2024-04-01,1.5", "2024-04-14,14.5"),
        ("zone-over-the-time-column.csv", "level", 12, "2023-03-14T00:00:00+01:00,", "2023"),
        ("two-sites.rdb", "201_00065", 40, "2024-04-01T00:00:00-05:00,7", "2024-04-01T09:45"),
        ("unix-times.csv", "precipitation", 96, "2024-03-29T00:00:00+02:00,", "2024-04-01T23"),
        ("labels-down-the-first-column.csv", "Level", 24, "2023-03-14T06:00:00,0.3", "2023"),
        ("unit-between-commas.csv", "Rain", 24, "2023-03-14T00:00:00+01:00,0.2", "2023-03-14T23"),
        ("garbled-last-stamps.csv", "level", 40, "2023-03-14T00:00:00,", "2023-03-14T09:45:00,"),
        ("chinese-half-days.csv", "depth", 30, "2023-03-14T00:00:00,80", "2023-03-15T05:00:00,"),
    ],
)
def test_readings(drainfit_cli, file, column, count, first, last):
    status, output, _ = drainfit_cli("read", CASES / file, "--column", column)
    rows = output.splitlines()[1:]
    assert (status, len(rows)) == (0, count)
    assert (rows[0][: len(first)], rows[-1][: len(last)]) == (first, last)


@pytest.mark.parametrize(
    ("file", "column", "time", "date_format"),
    [
        ("minutes-named-mm.csv", "level", ["year", "month", "day", "hh", "mm"], None),
        ("minutes-named-mm.csv", "level", ["hh", "mm", "day", "month", "year"], "hh mm DD MM YYYY"),
        ("year-mo-dy.csv", "PRECTOTCORR", ["YEAR", "MO", "DY"], None),
        ("year-mo-dy.csv", "PRECTOTCORR", ["YEAR", "MO", "DY"], "%Y %m %d"),
        ("year-mo-dy.csv", "PRECTOTCORR", None, "YYYY-MM-DD"),
        ("year-day-hhmm.dat", "Stage", ["Year_RTM", "Day_RTM", "Hour_Minute_RTM"], None),
        ("year-day-hhmm.dat", "Stage", ["Year_RTM", "Day_RTM", "Hour_Minute_RTM"], "%Y %j %H%M"),
    ],
)
def test_naming_the_columns_gives_the_same_times(file, column, time, date_format):
    named = drainfit.read(CASES / file, column, time=time, date_format=date_format)
    pd.testing.assert_series_equal(named, drainfit.read(CASES / file, column))


def test_sheets_with_other_values_for_the_same_times():
    with pytest.raises(drainfit.DrainfitError, match="`sheet`"):
        drainfit.read(CASES / "processed-and-raw.xlsx", "#3")
    series = drainfit.read(CASES / "processed-and-raw.xlsx", "Port 2 mm Water Level", sheet="Raw")
    assert (series.size, series.iloc[0]) == (24, 20150)


@pytest.mark.parametrize(
    ("file", "keys", "total"),
    [
        ("tips-in-one-minute.csv", {"tips": {"size": 0.2, "unit": "mm"}}, pytest.approx(3)),
        ("meter-setback.csv", {"meter": {}}, pytest.approx(30)),
        ("meter-jitter.csv", {"meter": {}}, pytest.approx(20, rel=0.02)),
        ("meter-daily-reset.csv", {"meter": {}}, pytest.approx(15)),
    ],
)
def test_totals_of_rain(file, keys, total):
    rain = read_series("rain", {"file": str(CASES / file), "column": "rain", **keys})
    assert 1000 * rain.values[rain.good].sum() == total


@pytest.mark.parametrize(
    ("file", "column", "unit"),
    [
        ("labelled-header-rows.csv", "Stage", "m"),
        ("year-mo-dy.csv", "PRECTOTCORR", "mm/day"),
        ("zone-in-a-column.rdb", "71_00060", "ft3/s"),
        ("labels-down-the-first-column.csv", "Level", "Metres"),
        ("unit-between-commas.csv", "Rain", "mm"),
        ("unit-between-commas.csv", "Temp", "*C"),
        ("unit-row-above-descriptions.csv", "Ta", "degC"),
        ("unit-row-above-descriptions.csv", "P", "mm"),
        ("unit-row-above-descriptions.csv", "rain in the gauge", "mm"),
    ],
)
def test_units_from_headers_and_legends(file, column, unit):
    assert drainfit.read(CASES / file, column).attrs["unit"] == unit


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("Date,h,P\n[-],[cm],[mm]\n\nDate,head in the well,rain in the gauge", "mm"),
        ("Date,h,P\n\n[-],[cm],[mm]\nDate,head in the well,rain in the gauge", "mm"),
        ("Date,h,P\n\n[-],[cm],[mm]\n\nDate,head in the well,rain in the gauge", "mm"),
        ("Date,q,z\n[-],[mm/d],[cm]\n\nDate,h,P", ""),
    ],
    ids=["above descriptions", "above units", "above both", "under an empty table"],
)
def test_an_empty_row_within_a_header(tmp_path, header, unit):
    (table,) = read_tables(write(tmp_path, "a.csv", f"{header}\n2023-03-01,5,11\n2023-03-02,6,8\n"))
    assert [column.name for column in table.columns] == ["Date", "h", "P"]
    assert table.column("P").unit == unit


def test_a_merged_cell_moves_no_other():
    flow, depth = (drainfit.read(CASES / "merged-cell.html", name) for name in ("Flow", "Depth"))
    assert list(flow["2024-04-07":"2024-04-09"]) == [7.5, 7.5, 9.5]
    assert list(depth) == list(range(101, 115))


@pytest.mark.parametrize(("place", "offset"), [("0", "+01:00"), ("1", "-06:00")])
def test_each_place_has_its_own_offset(place, offset):
    rain = drainfit.read(CASES / "two-places.csv", "precipitation", where={"location_id": place})
    assert rain.index[0].isoformat() == f"2024-03-29T00:00:00{offset}"


def test_garbled_rows_are_named():
    with pytest.warns(drainfit.DrainfitWarning, match='row 42: "5/17/5102 06:11".*2 rows'):
        drainfit.read(CASES / "garbled-last-stamps.csv", "level")


@pytest.mark.parametrize(("keys", "share"), [({}, 0.748), ({"height": 2}, 1)])
def test_wind_in_miles_an_hour_at_the_height_in_its_name(keys, share):
    # FAO-56, Example 14: at 2 m the wind is 0.748 of that at 10 m.
    source = {"file": str(CASES / "us-weather-units.csv"), "column": "wind_speed_10m"}
    wind = read_series("wind", source | keys)
    assert wind.values[0] == pytest.approx(10.2 * 1609.344 / 3600 * share, rel=1e-3)


@pytest.mark.parametrize(("text", "factor"), [("ML/d", 1000), ("mL/d", 1e-6), ("ML/MIN", 1.44e-3)])
def test_a_capital_m_is_mega(text, factor):
    assert parse_unit(text).factor == pytest.approx(factor)


LEV = """Data file for DataLogger.
[Instrument info]
  Instrumenttype = LT
[Channel 1]
  Identification =LEVEL
  Unit =m
[Data]
2
2010/07/14 12:00:00.0     10.123
2010/07/14 13:00:00.0     10.125
END OF DATA FILE OF DATALOGGER FOR WINDOWS
"""
OPEN_METEO = """latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation
52.5,13.4,38.0,7200,Europe/Berlin,GMT+2

time,precipitation (mm)
2023-03-14T09:00,0.4
2023-03-14T10:00,0.2
"""
KNMI = "# STN,YYYYMMDD,   HH,   RH\n  260,20230314,   23,    4\n  260,20230314,   24,    2\n"


@pytest.mark.parametrize(
    ("text", "name", "column", "unit", "last"),
    [
        (LEV, "Solinst LEV", "LEVEL", "m", "2010-07-14T13:00:00"),
        (OPEN_METEO, "Open-Meteo", "precipitation", "mm", "2023-03-14T10:00:00+02:00"),
        (KNMI, "KNMI hourly weather", "RH", "0.1 mm", "2023-03-15T00:00:00+00:00"),
    ],
)
def test_formats_go_by_their_own_names(tmp_path, text, name, column, unit, last):
    file = write(tmp_path, "a.txt", text)
    series = drainfit.read(file, column)
    assert {table.format for table in read_tables(file)} == {name}
    assert (series.attrs["unit"], series.index[-1].isoformat()) == (unit, last)


@pytest.mark.parametrize(
    ("damaged", "values"),
    [
        ("2021-03-15 01:00,0.5\0\0\n", [0.4, 0.5, 0.6]),
        ("\0" * 512 + "2021-03-15 01:00,0.5\n", [0.4, 0.5, 0.6]),
        ("2021-03-15 01:00,1\0" + "5\n", [0.4, 0.6]),
        ("2021-03-15 01:00,1" + "\0" * 512, [0.4, 0.6]),
    ],
)
@pytest.mark.filterwarnings("ignore::drainfit.DrainfitWarning")
def test_a_nul_never_makes_another_number(tmp_path, damaged, values):
    text = f"time,h (m)\n2021-03-15 00:00,0.4\n{damaged}2021-03-15 02:00,0.6\n"
    assert list(drainfit.read(write(tmp_path, "a.csv", text), "h").dropna()) == values


@pytest.mark.filterwarnings("ignore::drainfit.DrainfitWarning")
def test_a_row_of_totals_or_thousands_marks_leave_the_clock_alone(tmp_path):
    text = (CASES / "minutes-named-mm.csv").read_text() + "Total,90,420,98,645,23.9\n"
    assert (
        str(drainfit.read(write(tmp_path, "a.csv", text), "level").index[-1])
        == "2023-03-14 07:15:00"
    )
    rows = "".join(f"2,023;73;{clock};0.5\n" for clock in ("900", "1,000", "1,100", "1,200"))
    series = drainfit.read(write(tmp_path, "b.csv", f"Year_RTM;Day_RTM;Hour_Minute;h\n{rows}"), "h")
    assert str(series.index[-1]) == "2023-03-14 12:00:00"
