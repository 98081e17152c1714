"""Each make of logger: small files written here, and real ones where they are at hand."""

import io

import numpy as np
import pandas as pd
import pytest

from drainfit.records.formats import FORMATS
from drainfit.records.reader import Reader
from tests.support import SHARED, read_level, read_series, stamps, times_of, write

INDEX = SHARED / "loggers" / "index.csv"
REAL = pd.read_csv(INDEX).to_dict("records") if INDEX.exists() else [{"file": "none"}]


@pytest.mark.parametrize("indexed", REAL, ids=lambda indexed: indexed["file"])
def test_real_files_give_their_indexed_values(shared, drainfit_cli, indexed):
    status, out, _ = drainfit_cli(
        "read", shared / "loggers" / indexed["file"], "--column", indexed["value_column"]
    )
    table = pd.read_csv(io.StringIO(out))
    assert (status, len(table)) == (0, indexed["n_values"])
    assert list(table.time.iloc[[0, -1]]) == [
        indexed["first_value_timestamp"],
        indexed["last_value_timestamp"],
    ]
    assert list(table.value.iloc[[0, -1]]) == [indexed["first_value"], indexed["last_value"]]
    assert table.value.sum() == pytest.approx(indexed["value_sum"], abs=1e-3)


TOA5 = """"TOA5","Field","CR300","1","OS","CPU:a.cr3","2","Daily"
"TIMESTAMP","RECORD","Level","Rain_Tot"
"TS","RN","cm","mm"
"","","Smp","Tot"
"2021-05-01 00:00:00",0,41.5,2.5
"2021-05-02 00:00:00",1,"NAN",0
"2021-05-03 00:00:00",2,7999,4
"2021-05-04 00:00:00",3,43,1
"""
DIVER = """Data file for DataLogger.
[Logger settings]
  Instrument number       =   UTC-5
[Channel 1]
  Identification          =WATER HEAD (WC)
  Reference level         =13,1   ft
  Range                   =57,4   ft
[Channel 2]
  Identification          =TEMPERATURE
  Reference level         =-20,000   °C
[Data]
2
2021/05/01 00:00:00.0     1,50      9,1
2021/05/01 01:00:00.0     2,25      9,2
END OF DATA FILE OF DATALOGGER FOR WINDOWS
"""
XLE = """<?xml version="1.0" ?>
<Body_xle><Ch1_data_header><Identification>LEVEL</Identification><Unit>cm</Unit></Ch1_data_header>
<Ch2_data_header><Identification>TEMPERATURE</Identification><Unit>°C</Unit></Ch2_data_header>
<Data>
<Log id="1"><Date>2021/05/01</Date><Time>00:00:00</Time><ms>0</ms><ch1>41,5</ch1><ch2>9</ch2></Log>
<Log id="2"><Date>2021/05/01</Date><Time>01:00:00</Time><ms>0</ms><ch1>43</ch1><ch2>9</ch2></Log>
</Data></Body_xle>
"""
SAMPLES = {
    "toa5": (TOA5, "level", [0.415, 0.43], None),
    "toa5 saved again": (
        TOA5.replace('"', "").replace(",", ";").replace(".5", ",5"),
        "Level",
        [0.415, 0.43],
        None,
    ),
    "hobo": (
        '"Plot Title: 1"\n"#";"Datum Zeit, GMT+02:00";"Wasserstand, m (LGR S/N: 1, SEN S/N: 1)"\n'
        "1;05.13.21 11:00:00 PM;0,415\n2;05.14.21 12:00:00 AM;0,43\n",
        "Wasserstand",
        [0.415, 0.43],
        7200,
    ),
    "hobo connect": (
        "#,Date-Time (CDT),Water Level (ft),Button Down\n1,05/13/2021 23:00:00,1,\n"
        "2,05/14/2021 00:00:00,2,Logged\n",
        "Water Level",
        [0.3048, 0.6096],
        -5 * 3600,
    ),
    "solinst": (
        "Serial_number:\n1\nProject ID:\nA\nLocation:\nField 1, north\nLEVEL\nUNIT: ft\n"
        "Offset: 0.0 ft\nTEMPERATURE\nUNIT: °C\nDate,Time,ms,LEVEL,TEMPERATURE\n"
        "5/13/2021,11:00:00 pm,0,1,9\n5/14/2021,12:00:00 am,0,2,9\n",
        "LEVEL",
        [0.3048, 0.6096],
        None,
    ),
    "xle": (XLE, "LEVEL", [0.415, 0.43], None),
    "xle cut off": (
        XLE[: XLE.index("</Data>")] + '<Log id="3"><Date>2021/0',
        "ch1",
        [0.415, 0.43],
        None,
    ),
    "diver mon": (DIVER, "Water head (WC)", [0.4572, 0.6858], -5 * 3600),
    "diver csv": (
        DIVER[: DIVER.index("[Data]")]
        + (
            "Datum/tijd;Druk[cm];Temperatuur[°C]\n13-5-2021 23:00:00;41,5;9\n"
            "14-5-2021 0:00:00;43;9\n"
        ),
        "Druk",
        [0.415, 0.43],
        -5 * 3600,
    ),
    "vusitu": (
        "<html><table><tr><td>Device Model = Level TROLL 500</td></tr>"
        "<tr><td>Time Offset = -06:00:00</td></tr><tr><td>Date Time</td><td>Depth (ft) "
        "(51234)</td></tr><tr><td>2021-05-13 23:00:00</td><td>1</td></tr>"
        "<tr><td>2021-05-14 00:00:00</td><td>2</td></tr></table></html>",
        "Depth",
        [0.3048, 0.6096],
        -6 * 3600,
    ),
}


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16"])
@pytest.mark.parametrize("make", SAMPLES)
def test_unit_and_zone_come_from_the_file(tmp_path, make, encoding):
    text, column, values, offset = SAMPLES[make]
    series = read_level(write(tmp_path, "export.bin", text, encoding), column)
    assert series.values == pytest.approx(values)
    assert series.utc_offset == offset


@pytest.mark.parametrize("form", FORMATS, ids=lambda form: form.__name__)
def test_each_format_offers_what_the_reader_needs(form):
    assert {"NAME", "FROM_LOGGER", "recognises", "tables"} <= vars(form).keys()


def test_a_loggers_total_at_midnight_belongs_to_the_day_that_ended(tmp_path):
    rain = read_series("rain", {"file": write(tmp_path, "a.dat", TOA5), "column": "Rain_Tot"})
    dates, totals = rain.daily_totals()
    assert (str(dates[0]), list(totals)) == ("2021-04-30", [0.0025, 0, 0.004, 0.001])


def test_in_situ_clock_change_is_undone_by_its_elapsed_seconds(tmp_path):
    text = (
        "Application:,WinSitu.exe\n\nLog Notes:\nDate and Time,Note\n"
        "3/14/2021 12:59:00 AM,Manual Start\n\nTime Zone: Central Standard Time\n\n"
        ",Elapsed Time,SN#: 1\nDate and Time,Seconds,Depth (ft)\n3/14/2021 1:00:00 AM,0.000,1.0\n"
        "3/14/2021 3:00:00 AM,3600.000,2.0\n3/14/2021 4:00:00 AM,7200.000,3.0\n"
    )
    series = read_level(write(tmp_path, "a.csv", text), "Depth")
    assert times_of(series) == ["2021-03-14T01:00", "2021-03-14T02:00", "2021-03-14T03:00"]
    assert series.utc_offset == -6 * 3600


def test_knmi_trace_is_zero_and_blank_is_missing(tmp_path):
    text = (
        "RH        = Daily precipitation amount (in 0.1 mm) (-1 for <0.05 mm)\n"
        "# STN,YYYYMMDD,   RH\n\n"
    )
    text += (
        "  260,20210101,   25\n  260,20210102,   -1\n  260,20210103,     \n  260,20210104,    4\n"
    )
    rain = read_series("rain", {"file": write(tmp_path, "a.txt", text), "column": "RH"})
    assert np.array_equal(
        rain.daily_totals()[1].round(6), [0.0025, 0, np.nan, 0.0004], equal_nan=True
    )


def test_knmi_gauge_day_ends_at_eight_and_keeps_its_date(tmp_path):
    text = "STN,YYYYMMDD,   RD,   SX,\n550,20210101,   25,    0,\n550,20210102,    3,    0,\n"
    rain = read_series("rain", {"file": write(tmp_path, "a.txt", text), "column": "RD"})
    assert str(rain.start[0])[:16] == "2020-12-31T08:00"
    dates, totals = rain.daily_totals()
    assert pd.Series(totals, dates).to_dict() == pytest.approx(
        {pd.Timestamp("2021-01-01"): 0.0025, pd.Timestamp("2021-01-02"): 0.0003}
    )


def test_read_without_a_column_lists_the_file(tmp_path, drainfit_cli):
    status, out, _ = drainfit_cli("read", write(tmp_path, "a.dat", TOA5))
    assert status == 0
    assert "Campbell TOA5, 4 rows" in out
    assert "Level: 3 numbers in cm" in out


def test_serf_workbook_gives_the_daily_means_and_is_parsed_once(shared, tmp_path, monkeypatch):
    from drainfit.records.formats import workbook

    parses, parse = [], workbook._parse
    monkeypatch.setattr(workbook, "_parse", lambda *arguments: parses.append(parse(*arguments)))
    daily = pd.read_csv(
        shared / "field/serf/daily.csv", parse_dates=["date"], index_col=["plot", "date"]
    )
    for plot in ("S1", "S2", "S3", "S4", "S5", "S6"):
        source = {
            "file": str(shared / "field/serf/*.xlsx"),
            "column": f"{plot} WAT4 Water Table Depth",
        }
        series = read_series("water_table_depth", source, Reader(tmp_path))
        means = pd.Series(series.values, series.time).resample("D").mean().dropna()
        expected = daily.loc[plot, "wt_depth_m"].dropna()
        assert list(means.index) == list(expected.index)
        assert means.to_numpy() == pytest.approx(expected.to_numpy(), abs=0.001)
    assert len(parses) == 1


def test_joined_exports_each_have_their_own_units(tmp_path):
    def export(unit, start):
        rows = "".join(f"{time:%Y/%m/%d,%H:%M:%S},0,2.0\n" for time in stamps(1200, start=start))
        return f"Serial_number:\n1\nProject ID:\nA\nLEVEL\nUNIT: {unit}\nDate,Time,ms,LEVEL\n{rows}"

    text = export("m", "2021-01-01") + export("ft", "2021-06-01")
    level = read_level(write(tmp_path, "a.csv", text), "LEVEL")
    assert list(level.values) == [2.0] * 1200 + [0.6096] * 1200
