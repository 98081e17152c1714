"""Ordinary tables, however they were saved."""

import csv
import io
from datetime import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

from drainfit import DrainfitError
from drainfit.config.units import parse_unit
from drainfit.records.cells.names import split_header
from drainfit.records.formats import read_tables
from drainfit.records.reader import Reader
from drainfit.records.series import Flag
from tests.support import messages, read_level, stamps, table_text, times_of, write

EXCEL_EPOCH = pd.Timestamp("1899-12-30")
TIME_FORMS = {
    "iso": (["time"], lambda t: [t.isoformat()]),
    "day first": (["Date"], lambda t: [f"{t:%d/%m/%Y %H:%M}"]),
    "us": (["Date", "Time"], lambda t: [f"{t.month}/{t.day}/{t.year}", f"{t:%I:%M:%S %p}"]),
    "german": (["Datum", "Uhrzeit"], lambda t: [f"{t:%d.%m.%Y}", f"{t:%H:%M}"]),
    "named month": (["timestamp"], lambda t: [f"{t:%d-%b-%y %H:%M}"]),
    "day of year": (["Year", "DOY", "hhmm"], lambda t: [t.year, t.day_of_year, f"{t:%H%M}"]),
    "parts": (["year", "month", "day", "hour", "minute"], lambda t: list(t.timetuple()[:5])),
    "serial": (["date"], lambda t: [f"{(t - EXCEL_EPOCH) / pd.Timedelta(days=1):.6f}"]),
    "compact": (["datetime"], lambda t: [f"{t:%Y%m%d%H%M}"]),
}


@settings(max_examples=200)
@given(
    values=st.lists(
        st.one_of(st.none(), st.integers(-5_000, 600_000).filter(lambda v: v != 99_990)),
        min_size=8,
        max_size=25,
    ).filter(lambda v: sum(x is not None for x in v) > 2),
    form=st.sampled_from(list(TIME_FORMS)),
    separator=st.sampled_from(",;\t|"),
    comma=st.booleans(),
    thousands=st.booleans(),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    missing=st.sampled_from(["", "NAN", "n/a", "-9999", "#N/A"]),
    extras=st.sets(
        st.sampled_from(
            ["title", "units", "trailer", "blank rows", "margin", "summary", "reversed", "spaces"]
        )
    ),
)
def test_one_series_in_random_dialects(
    tmp_path, values, form, separator, comma, thousands, encoding, newline, missing, extras
):
    times, (names, spell) = stamps(len(values), "390min"), TIME_FORMS[form]

    def number(value):
        text = f"{value / 100:{',' * thousands}.2f}"
        return text.translate(str.maketrans(",.", ".,")) if comma else text

    body = [
        [*spell(t), missing if v is None else number(v + 0.0)]
        for t, v in zip(times, values, strict=True)
    ]
    body = body[::-1] if "reversed" in extras else body
    rows = [[*names, " Höhe " if "spaces" in extras else "höhe"], *body]
    if "units" in extras:
        rows.insert(1, [""] * len(names) + ["cm"])
    else:
        rows[0][-1] += " (cm)"
    if "summary" in extras:
        rows = [row + (["", "Mean", "12"] if i < 2 else [""] * 3) for i, row in enumerate(rows)]
    if "blank rows" in extras:
        rows.insert(5, [])
    rows = [["Field 3, north", "by J."], ["Spacing", "20"], []] * ("title" in extras) + rows
    rows += [[], ["Total", *[""] * (len(names) - 1), "99"], ["end of file"]] * ("trailer" in extras)
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=newline).writerows(
        [""] * ("margin" in extras) + row for row in rows
    )
    series = read_level(write(tmp_path, "a.csv", text.getvalue(), encoding), "Höhe")
    present = [v is not None for v in values]
    assert list(series.time) == list(times[present])
    assert series.values == pytest.approx(np.array(values)[present].astype(float) / 1e4)


def _xlsx(path, sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)


def _xls(path, sheets):
    book, date = xlwt.Workbook(), xlwt.easyxf(num_format_str="YYYY-MM-DD hh:mm")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, row in enumerate(rows):
            for c, value in enumerate(row):
                sheet.write(r, c, value, *[date] * isinstance(value, datetime))
    book.save(path)


def _ods(path, sheets):
    with pd.ExcelWriter(path, engine="odf") as book:
        for name, rows in sheets.items():
            pd.DataFrame(rows).to_excel(book, sheet_name=name, header=False, index=False)


@pytest.mark.parametrize(("suffix", "save"), [("xlsx", _xlsx), ("xls", _xls), ("ods", _ods)])
def test_one_sheet_a_year_with_a_unit_that_changes(tmp_path, suffix, save):
    sheets = {
        "notes": [["Read by", "J."]],
        "2020": [
            ["Date", 101],
            ["", "(cm)"],
            [datetime(2020, 5, 1, 6), 1.125],
            [datetime(2020, 5, 1, 7), "NAN"],
        ],
        "2021": [
            ["Date", 101],
            ["", "(mm)"],
            [datetime(2021, 5, 1), "20,5"],
            [datetime(2021, 5, 1, 1), 30],
        ],
        "2022": [["Date", 101], ["", "(cm)"]],
    }
    save(path := str(tmp_path / f"wells.{suffix}"), sheets)
    assert read_level(path, "101").values == pytest.approx([0.01125, 0.0205, 0.03])
    assert read_level(path, "101", sheet="2020").values == pytest.approx([0.01125])
    with pytest.raises(DrainfitError, match=r'sheet "2021".* is in mm by its header'):
        read_level(path, "101", unit="cm")
    with pytest.raises(DrainfitError, match='no table on a sheet "2012"'):
        read_level(path, "101", sheet="2012")


LAYOUTS = {
    "24:00": "time,h (m)\n2021-03-15 23:00,1\n2021-03-15 24:00,2\n",
    "spaces": "date time h (m)\n2021-03-15   23:00  1\n2021-03-16   00:00  2\n",
    "spaces, one time column": "time  h_m\n2021-03-15 23:00  1\n2021-03-16 00:00  2\n",
    "unnamed index": ",h_m\n2021-03-15 23:00,1\n2021-03-16 00:00,2\n",
    "joined downloads": (
        "time,h (m),q\n2021-03-15 23:00,1,5\ntime,q,h (cm)\n2021-03-16 00:00,5,200\n"
    ),
    "a note between rows": (
        "time,h_m\n2021-03-15 23:00,1\nsensor cleaned,by J\n2021-03-16 00:00,2\n"
    ),
    "labels first": (
        "site,well,,time,h_m\nA,north,,2021-03-15 23:00,1\nA,north,,2021-03-16 00:00,2\n"
    ),
    "pairs side by side": (
        "date,q,date,h_m\n2021-01-01,5,2021-03-15 23:00,1\n2021-01-02,5,2021-03-16 00:00,2\n"
    ),
    "summary below": (
        "time,h_m\n2021-03-15 23:00,1\n2021-03-16 00:00,2\n\nstatistic,h_m\nmean,1.5\n"
    ),
    "separator hint": "sep=;\ntime;h_m\n2021-03-15 23:00;1\n2021-03-16 00:00;2\n",
    "comments": "# site: A\n# time,h_m\n2021-03-15 23:00,1\n2021-03-16 00:00,2",
    "units in cells": "time,h (m)\n2021-03-15 23:00,１ m\n2021-03-16 00:00,2 m\n",
    "column of units": "time,h,unit\n2021-03-15 23:00,100,cm\n2021-03-16 00:00,200,cm\n",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(tmp_path, layout):
    series = read_level(write(tmp_path, "a.txt", LAYOUTS[layout]))
    assert (times_of(series), list(series.values)) == (
        ["2021-03-15T23:00", "2021-03-16T00:00"],
        [1, 2],
    )


@pytest.mark.parametrize(
    ("name", "code_page"), [("Hloubka čidla", "cp1250"), ("Уровень", "cp1251")]
)
def test_other_code_pages(tmp_path, name, code_page):
    path = write(tmp_path, "a.csv", f"date;{name}\n2021-03-15;1,5\n", code_page)
    assert list(read_level(path, name, unit="m").values) == [1.5]


def test_a_table_without_times_keeps_its_rows_but_not_its_mean(tmp_path):
    series = read_level(write(tmp_path, "a.csv", "no,q,h_m\n1,5,0.4\n2,6,\n3,7,0.2\nMean,6,0.3\n"))
    assert not series.timed
    assert np.array_equal(series.values, [0.4, np.nan, 0.2], equal_nan=True)


def test_where_chooses_rows_of_a_long_table(tmp_path):
    path = write(
        tmp_path, "a.csv", "date,plot,h_m\n2021-03-15,01,1\n2021-03-15, S2 ,2\n2021-03-16,S2,3\n"
    )
    assert list(read_level(path, where={"Plot": "s2"}).values) == [2, 3]
    assert list(read_level(path, where={"plot": "1"}).values) == [1]
    with pytest.raises(DrainfitError, match=r'matches no row.*holds: 01, S2. Did you mean "S2"'):
        read_level(path, where={"plot": "S22"})


def test_overlapping_downloads_merge_and_differences_are_flagged(tmp_path):
    write(tmp_path, "a.csv", table_text("time,h (m)", stamps(4), [1, 2, 3, 4]))
    write(tmp_path, "b.csv", table_text("time,h (cm)", stamps(6)[2:], [300, 410, 500, 600]))
    series = read_level(str(tmp_path / "*.csv"), reader=(reader := Reader()))
    assert list(series.values[series.good]) == [1, 2, 3, 5, 6]
    assert series.values[series.flags == Flag.CONFLICTING_DUPLICATE] == pytest.approx([4, 4.1])
    assert "1 repeated reading merged" in messages(reader.findings, "note")


@pytest.mark.parametrize(
    "cut",
    [
        "2021-03-15 0",
        "2021-03-15 08:00:00,",
        "2021-03-15 08:00:00,1.",
        "2021-03-15 08:00:00,1.2",
        '"2021-03',
    ],
)
def test_a_last_line_that_is_cut_off_is_left_out(tmp_path, cut):
    path = write(tmp_path, "a.csv", table_text("time,h_m", stamps(8), ["1.25"] * 8) + cut)
    assert list(read_level(path).values) == [1.25] * 8


def test_text_in_a_cell_is_flagged_with_its_place(tmp_path):
    path = write(tmp_path, "a.csv", table_text("time,h_m", stamps(4), [1, "dry", 3, 4]))
    series = read_level(path, reader=(reader := Reader()))
    assert list(series.flags) == [0, Flag.UNREADABLE, 0, 0]
    assert 'row 3: "dry"' in messages(reader.findings)
    assert read_level(path, missing="dry").good.all()


def test_a_code_among_like_values_is_a_reading(tmp_path):
    path = write(tmp_path, "a.csv", table_text("time,h_mm", stamps(3), [7990, 7999, 8004]))
    assert len(read_level(path)) == 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("date,flow,dwm\n2021-03-15,1,2\n", 'has no column "h". It has: date, flow, dwm'),
        ("date,h (m),h (cm)\n2021-03-15,1,2\n", r'several columns that match "h": "h \(m\)"'),
        ("date,h\n2021-03-15,1\n", "states no unit. Set `unit`"),
        ("date,h (kPa)\n2021-03-15,1\n", "needs the key `pressure`"),
        ("date;h_m\n2021-03-15;1,234\n2021-03-16;1,301\n", 'row 2: "1,234".*`decimal`'),
        ("date,h_m\n2021-03-15,1\n2021-03-16,1,5\n", "row 3 has 3 cells under a header of 2"),
        ("date,h_m\n2021-03-15,1\n2021-02-30,1\n2021-03-17,1\n", 'row 3: "2021-02-30"'),
        ("date,h_m\n13/03/2021,1\n03/14/2021,1\n", "no single order"),
        ('date,h_m,note\n2021-03-15,1,"a\n2021-03-16,2,\n2021-03-17,2,\n', "quotation mark"),
        ("start,end,h_m\n2021-03-15,2021-03-16,1\n", "several columns of dates"),
        ("date,h_m\nweek 1,1\nweek 2,2\n", "not a full date"),
        ("date,h_m\n", "no readings"),
        ("", "holds no table"),
        ("2021-03-15,1\n2021-03-16,2\n", "row of column names"),
        (table_text("date,h_m", list(stamps(8)) * 2, range(16)), "choose one with `where`"),
    ],
)
def test_errors_name_the_file_the_place_and_the_remedy(tmp_path, text, message):
    with pytest.raises(DrainfitError, match=message) as raised:
        read_level(write(tmp_path, "field.csv", text))
    assert "field.csv" in str(raised.value)


@pytest.mark.parametrize(
    ("text", "kind", "factor"),
    [
        ("mm d⁻¹", "rate", 1e-3),
        ("in/h", "rate", 0.6096),
        ("L/s/ha", "rate", 0.00864),
        ("m³ h-1", "flow", 24),
        ("gpm", "flow", 5.450993),
        ("ft3/s", "flow", 2446.5755),
        ("mm per 15 min", "rate", 0.096),
        ("0.1 mm", "length", 1e-4),
        ("m3/ha", "length", 1e-4),
        ("cm below surface", "length", 0.01),
        ("m b.g.s.", "length", 1),
        ("masl", "length", 1),
    ],
)
def test_units(text, kind, factor):
    unit = parse_unit(text)
    assert (unit.kind, unit.factor) == (kind, pytest.approx(factor))


@pytest.mark.parametrize(
    "header", ["flow_in", "well_L", "m", "day", "well C", "plot_m_1", "soil_10_cm_wet", "Well, K"]
)
def test_names_that_only_look_like_units(header):
    assert split_header(header) == (header, "")


@pytest.mark.parametrize(
    ("header", "name", "unit"),
    [
        ("Rain, mm, North mast", "Rain", "mm"),
        ("Rain, in", "Rain", "in"),
        ("depth / cm", "depth", "cm"),
        ("depth/cm", "depth", "cm"),
        ("flow - mm/d", "flow", "mm/d"),
        ("flow: L/s", "flow", "L/s"),
        ("depth | cm | east", "depth", "cm"),
        ("depth {cm}", "depth", "cm"),
        ("depth <cm>", "depth", "cm"),
        ("depth (in cm)", "depth", "cm"),
        ("depth in cm", "depth", "cm"),
        ("Depth..cm.", "Depth", "cm"),
        ("Flow..mm.d.", "Flow", "mm/d"),
        ("Rain_mm_Tot", "Rain_Tot", "mm"),
        ("Q_L_s_avg", "Q_avg", "L/s"),
        ("depth_cm (east)", "depth", "cm"),
        ("Wind (10 m) (km/h)", "Wind (10 m)", "km/h"),
        ("Air °C", "Air", "°C"),
        ("Temp_F", "Temp", "F"),
    ],
)
def test_a_unit_however_it_is_set_off(header, name, unit):
    assert split_header(header) == (name, unit)


@pytest.mark.parametrize(("names", "unit"), [("h_cm1,h_cm2,h_cm3", "cm"), ("a,b,h_cm3", "cm3")])
def test_a_digit_that_numbers_columns_is_no_exponent(tmp_path, names, unit):
    (table,) = read_tables(write(tmp_path, "a.csv", f"date,{names}\n2021-03-15,1,2,3\n"))
    assert table.column("h_cm3").unit == unit


def test_a_row_of_units_above_the_names(tmp_path):
    text = "(d/m/y),(cm),(mm/d)\ndate,h,q\n15/03/2021,50,2\n16/03/2021,40,1\n"
    assert list(read_level(write(tmp_path, "a.csv", text)).values) == [0.5, 0.4]
