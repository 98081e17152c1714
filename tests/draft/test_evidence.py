"""A drain or a well needs evidence, and a question is asked once."""

from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from drainfit.draft import account
from drainfit.draft.config_text import config_text
from drainfit.draft.questions import interview
from drainfit.draft.study import draft_study
from drainfit.errors import DrainfitError
from drainfit.records.read import read_records
from drainfit.records.reader import Reader
from drainfit.study.loading import load_study
from drainfit.study.yaml_file import read_yaml
from tests.draft.layouts import save
from tests.support import messages

CASES = Path(__file__).parent / "cases"
CONFIG = Path("config/config.yaml")
DRAINS = ("--spacing", "15", "--depth", "1.1")
DAYS = pd.date_range("2023-03-01", periods=60, name="date")
FLOW = pd.Series(np.round(8 * 0.7 ** (np.arange(60) % 12) + np.arange(60) / 500, 3), DAYS)
DEPTH = (105 - 6 * FLOW + np.arange(60) % 5).round(1)
DRAIN, WELL = {"discharge (mm/d)": FLOW}, {"water table depth (cm)": DEPTH}


def write(folder, files):
    for name, columns in files.items():
        save(folder, name, pd.DataFrame(columns))


def questions():
    try:
        load_study([CONFIG])
    except DrainfitError as error:
        lead, *asked = str(error).splitlines()
        assert "open question" in lead
        return asked
    return []


def answered(*answers):
    """The plots, with the answers written over the open questions in their order."""
    text = CONFIG.read_text(encoding="utf-8")
    for answer in answers:
        text = text.replace("???  #", f"{answer}  #", 1)
    CONFIG.write_text(text, encoding="utf-8")
    return load_study([CONFIG]).plots


def read(plot, name):
    return read_records(plot, Reader()).series[name].values


@pytest.fixture
def refusal(tmp_path, drainfit_cli):
    def run(source):
        status, output, errors = drainfit_cli("init", tmp_path / "run", "--from", source, *DRAINS)
        assert (status, (tmp_path / "run").exists()) == (2, False), output
        assert len((output + errors).splitlines()) < 16
        return errors

    return run


@pytest.mark.parametrize(
    ("case", "level", "first"),
    [
        ("notes-crash", "water_table_depth", 0.776),
        ("one-bad-sheet", "water_table_depth", 0.776),
        ("et-al", "water_level", -0.776),
        ("units-in-cells", "water_table_depth", 0.6),
    ],
)
def test_one_plot_without_a_question(init, case, level, first):
    init(*DRAINS, source=CASES / case)
    (plot,) = answered().values()
    assert read(plot, level)[0] == pytest.approx(first)


@pytest.mark.parametrize(
    ("case", "lacking", "nearest"),
    [("nitrate", "discharge", "mg N L-1"), ("weight", "well", "sample_wt_g")],
)
def test_the_nearest_columns_are_listed(refusal, case, lacking, nearest):
    errors = refusal(CASES / case)
    assert f"has no {lacking}," in errors
    assert nearest in errors.partition("came nearest")[2]


def test_both_piezometers_are_offered_and_vapour_is_not(init):
    init(*DRAINS, source=CASES / "vapour")
    (asked,) = questions()
    assert all(word in asked for word in ("midway", "K1", "K2", "none of these"))
    assert "VapPres" not in CONFIG.read_text(encoding="utf-8")
    (plot,) = answered("K2").values()
    assert read(plot, "water_level")[0] == pytest.approx(-0.864)


def test_a_weir_that_the_header_states(init):
    init(*DRAINS, source=CASES / "weir-in-header")
    (plot,) = answered("1 ha").values()
    assert (plot.series.discharge.column, plot.series.discharge.v_notch.angle) == ("Level", 90)


def test_plot_01_is_plot_1(init):
    output = init(*DRAINS, source=CASES / "plot-twice")
    assert list(answered("1000 m2")) == ["1", "2"]
    assert "further record of the same drain" in output


@pytest.mark.parametrize(
    ("case", "flags", "drains"),
    [
        ("stated-spacing", DRAINS, [12, 0.8, 18, 1.2]),
        ("two-units", (), [9.144, 0.9144, 15.24, 1.2192]),
    ],
)
def test_the_files_win_over_the_flags(init, case, flags, drains):
    output = init(*flags, source=CASES / case)
    sizes = [size for p in answered().values() for size in (p.drains.spacing, p.drains.depth)]
    assert sizes == pytest.approx(drains)
    assert ("in place of --spacing" in output) == ("in place of --depth" in output) == bool(flags)


@pytest.mark.parametrize(
    ("sheet", "spacing"),
    [
        ("plot,spacing\nA,12", None),
        ("plot,spacing\nA,15", 15),
        ("plot,spacing (m),spacing (ft)\nA,12,60", None),
        ("plot,drain spacing,slope\nA,12 m,0.1", 12),
        ("perceel,drainafstand (m)\nA,8", 8),
        ("plot,row spacing (cm),depth (cm)\nA,76,5", 15),
        ("plot,spacing (cm),depth (cm)\nA,76,5", 15),
    ],
)
def test_only_a_clear_spacing_of_drains_counts(data, init, sheet, spacing):
    write(data, {"A.csv": DRAIN | WELL})
    (data / "plots.csv").write_text(sheet + "\n")
    init(*DRAINS)
    assert len(questions()) == (spacing is None)
    drains = answered("99")["A"].drains
    assert (drains.spacing, drains.depth) == (spacing or 99, 1.1)


def test_a_spacing_above_the_readings(data, init):
    table = pd.DataFrame(DRAIN | WELL).to_csv()
    (data / "A.csv").write_text(f"Drain spacing: 12 m\nDrain depth (cm) = 90\n\n{table}")
    init(*DRAINS)
    drains = answered()["A"].drains
    assert (drains.spacing, drains.depth) == pytest.approx((12, 0.9))


def test_one_answer_serves_every_plot_of_a_file(init):
    init(*DRAINS, source=CASES / "one-unit-asked-twice")
    assert len(questions()) == 1
    first = [read(plot, "discharge")[0] for plot in answered("cm/d").values()]
    assert first == pytest.approx([0.00193, 0.00323, 0.00193])


def test_weather_in_other_spellings(init):
    init(*DRAINS, source=CASES / "weather-units")
    (plot,) = answered().values()
    assert (read(plot, "temperature")[0], read(plot, "humidity")[0], plot.latitude) == (5, 89, 54)


@pytest.mark.parametrize(
    ("line", "latitude"),
    [("Lat = -33.25", -33.25), ("Latitude: 33°15' S", -33.25), ("Latitude: 52.1 Site: B", 52.1)],
)
def test_a_stated_latitude(data, init, line, latitude):
    write(data, {"A.csv": DRAIN | WELL})
    (data / "weather.csv").write_text(f"{line}\n\n{FLOW.rename('rain (mm)').to_csv()}")
    init(*DRAINS)
    assert answered()["A"].latitude == latitude


NO_DRAINS = [
    ("tile_flow.csv", ["Bromide"]),
    ("tile_flow.csv", ["Bromacil"]),
    ("tile_flow.csv", ["Cl", "K"]),
    ("tile_flow.csv", ["A (mg/L)"]),
    ("tile_flow.csv", ["A (%)"]),
    ("drainage.csv", ["Drainage loss (kg/ha)"]),
    ("drainage.csv", ["drainage_kg_ha"]),
    ("drainage.csv", ["flow weighted mean"]),
    ("drainage.csv", ["Tile flow temperature"]),
    ("drainage.csv", ["Surplus (mm)"]),
    ("drainage.csv", ["Flow (m/s)"]),
    ("drainage/misc.csv", ["A1", "A2"]),
    ("tile_nitrate.csv", ["Tile 1", "Tile 2"]),
    ("drain flow nitrate.csv", ["A1", "A2"]),
    ("afvoer.csv", ["stikstofvracht"]),
    ("abfluss.csv", ["Nitratfracht Dränabfluss"]),
    ("débit.csv", ["concentration en azote"]),
    ("排水 flow.csv", ["硝酸"]),
    ("water samples.csv", ["flow (L/s)"]),
    ("a.csv", ["bottle", "discharge (L)"]),
    ("a.csv", ["volume (mL)"]),
    ("a.csv", ["A1 (mm/d)"]),
    ("a.csv", ["sap flow (L/h)"]),
    ("a.csv", ["air flow (L/min)"]),
    ("a.csv", ["flow rate (L/min)", "CO2 (ppm)"]),
    ("chamber.csv", ["flow rate (L/min)"]),
    ("N2O flux.csv", ["flow rate (L/min)"]),
    ("a.csv", ["River discharge (m3/s)"]),
    ("stream gauge.csv", ["discharge (cfs)"]),
    ("surface runoff.csv", ["flow (L/s)"]),
    ("crop.csv", ["growth stage"]),
    ("a.csv", ["stage"]),
    ("a.csv", ["Tile 1", "NO3"]),
    ("a.csv", ["cm1", "cm2", "cm3"]),
    ("a.csv", ["m1", "m2", "m3"]),
]
NO_WELLS = [
    ("a.csv", ["plant height (cm)"]),
    ("a.csv", ["Secchi depth (m)"]),
    ("a.csv", ["Wurzeltiefe (cm)"]),
    ("a.csv", ["profondeur du gel (cm)"]),
    ("a.csv", ["snow depth (cm)"]),
    ("a.csv", ["ditch level (m)"]),
    ("a.csv", ["dry_wt"]),
    ("a.csv", ["wt"]),
    ("a.csv", ["e (kPa)"]),
    ("tdr.csv", ["S1 25 cm"]),
    ("a.csv", ["Pb (ppm)"]),
    ("a.csv", ["Pb"]),
    ("a.csv", ["depth (cm)", "bulk density (g/cm3)"]),
    ("a.csv", ["Dampfdruck (hPa)"]),
    ("a.csv", ["Pressure (hPa)", "wind (m/s)"]),
    ("a.csv", ["tension (kPa)"]),
    ("a.csv", ["Well 1 chloride"]),
    ("a.csv", ["groundwater recharge (mm)"]),
    ("weather.csv", ["ea (kPa)"]),
    ("weather.csv", ["pressure (kPa)"]),
    ("wells.csv", ["Atrazine"]),
    ("wells.csv", ["W1 (mg/L)"]),
    ("wells.csv", ["W1 (°C)"]),
    ("well temperature.csv", ["Well 1"]),
    ("groundwater nitrate.csv", ["Well 1", "Well 2"]),
    ("soil.csv", ["depth (cm)"]),
    ("maize.csv", ["A (cm)"]),
    ("frost depth.csv", ["A (cm)"]),
    ("Bodenproben.csv", ["Tiefe (cm)"]),
]


@pytest.mark.parametrize(
    ("lacking", "file", "headers"),
    [("discharge", *case) for case in NO_DRAINS] + [("well", *case) for case in NO_WELLS],
    ids=ascii,
)
def test_other_quantities_are_no_drain_or_well(data, refusal, lacking, file, headers):
    """Their values are those of the real one, so they correlate perfectly."""
    real, values = (WELL, FLOW) if lacking == "discharge" else (DRAIN, DEPTH)
    write(data, {"real.csv": real, file: dict.fromkeys(headers, values)})
    assert f"has no {lacking}," in refusal(data)


def test_a_table_of_layers_is_no_well(data, refusal):
    layers = pd.Series(np.tile([10, 20, 30, 45, 60, 90], 10), DAYS[::6].repeat(6))
    write(data, {"real.csv": DRAIN, "a.csv": {"depth (cm)": layers}})
    assert "several values for one time" in refusal(data)


def test_concentrations_do_not_spoil_the_readings_beside_them(data, init):
    write(data, {"A.csv": DRAIN | WELL | {"NO3-N (mg/L)": DEPTH, "N load (kg/ha)": FLOW}})
    init(*DRAINS)
    assert read(answered()["A"], "discharge") == pytest.approx(FLOW.to_numpy() / 1000)


def test_a_dissolved_gas_does_not_spoil_a_drain(data, init):
    write(data, {"A.csv": WELL | {"tile flow (L/min)": FLOW, "N2O (ppm)": DEPTH}})
    init(*DRAINS)
    assert answered("1 ha")["A"].series.discharge.column == "tile flow (L/min)"


HOURS = np.arange(600)
RECESSIONS = 0.97 ** (HOURS % 100)


@pytest.mark.parametrize(
    ("step", "values", "is_total"),
    [
        ("h", np.round(0.3 * RECESSIONS, 1), False),
        ("h", 1 + 0.2 * np.minimum(HOURS % 100 / 10, RECESSIONS / 0.97**10), False),
        ("h", np.repeat(np.resize([1, 2, 3, 0, 4, 6, 0], 25), 24), False),
        ("h", RECESSIONS.cumsum(), True),
        ("h", (HOURS // 50) + 0.05 * (HOURS % 2), True),
        ("15min", RECESSIONS.reshape(-1, 4).cumsum(1).ravel(), True),
    ],
    ids=["coarse", "base flow", "days spread over hours", "total", "jitter", "hourly reset"],
)
def test_the_draft_and_the_run_agree_on_a_running_total(data, init, step, values, is_total):
    times = pd.date_range("2023-03-01", periods=600, freq=step, name="time")
    write(
        data, {"A.csv": {"discharge (mm)": pd.Series(values, times).round(4)}, "A well.csv": WELL}
    )
    init(*DRAINS)
    (plot,) = answered().values()
    assert (plot.series.discharge.meter is not None) == is_total
    assert "running total" not in messages(read_records(plot, Reader()).checks)


def test_a_word_that_a_drain_and_a_well_share_names_their_plot(data, init):
    columns = {"Corn flow (mm/d)": FLOW, "Miller flow (mm/d)": 2 * FLOW}
    write(data, {"a.csv": columns | {"Corn depth (cm)": DEPTH, "Miller depth (cm)": DEPTH + 9}})
    init(*DRAINS)
    columns = {name: plot.series.water_table_depth.column for name, plot in answered().items()}
    assert columns == {"Corn": "Corn depth (cm)", "Miller": "Miller depth (cm)"}


def test_the_digit_of_cm3_counts_wells(data):
    write(data, {"flow.csv": DRAIN, "wells.csv": {f"cm{n}": DEPTH + n**2 for n in (1, 2, 3)}})
    plots = draft_study(data, data.parent, {"spacing": "15", "depth": "1.1"}).plots
    answers = iter(["3", "cm", "none", "none"])
    keys = interview({name: plot.keys for name, plot in plots.items()}, lambda _: next(answers))
    (data.parent / "c.yaml").write_text(config_text("Trial", keys).replace("data/", f"{data}/"))
    (plot,) = load_study([data.parent / "c.yaml"]).plots.values()
    assert read(plot, "water_table_depth") == pytest.approx((DEPTH.to_numpy() + 9) / 100)


@pytest.mark.parametrize(
    "files",
    [
        {"flow.csv": DRAIN, "b.csv": {"K1 (cm)": DEPTH}},
        {"flow.csv": DRAIN, "b.csv": {"Level (cm)": DEPTH}},
        {"a.csv": {"Flow (L/s)": FLOW, "Level (cm)": FLOW**0.4}},
        {"a.csv": {"Ditch flow (mm/d)": FLOW, "Ditch level (cm)": DEPTH}},
    ],
    ids=["a length", "any level", "a stage", "a ditch"],
)
def test_a_level_that_may_be_no_well_is_asked(data, init, files):
    write(data, files)
    init(*DRAINS)
    assert "none of these" in questions()[-1]


def test_a_stage_beside_the_flow_does_not_hide_the_well(data, init):
    write(data, {"meter.csv": {"Flow (L/s)": FLOW, "Level (cm)": FLOW**0.4}, "b.csv": WELL})
    for name, header in (("farm", "rain (mm)"), ("town", "precipitation (mm)")):
        write(data, {f"{name}.csv": {header: FLOW * ord(name[0])}})
    init(*DRAINS)
    assert [line.split(": ")[1][:10] for line in questions()] == [
        "What area ",
        "Which well",
        "Which rain",
    ]
    assert "water table depth (cm)" in CONFIG.read_text(encoding="utf-8")


def test_wells_of_every_kind_are_offered(data, tmp_path):
    wells = {"east.csv": WELL, "west.csv": {"groundwater level (m)": 9 - DEPTH / 90}}
    write(data, {"flow.csv": DRAIN} | wells)
    (plot,) = draft_study(data, tmp_path, {"spacing": "15", "depth": "1.1"}).plots.values()
    text = config_text("Trial", {"A": plot.keys})
    assert text.count("Which well") == 1
    assert all(f"# {kind}: {{file" in text for kind in ("water_table_depth", "water_level"))
    assert "water_level" in interview({"A": plot.keys}, lambda _: "2")["A"]["series"]
    assert interview({"A": plot.keys}, lambda _: "none of these") == {}


def test_further_wells_are_drafted_with_their_distances(data, init):
    names = ["well 0.4 m from drain (cm)", "mid well (cm)", "east well (cm)"]
    write(data, {"A.csv": DRAIN | {name: DEPTH + n for n, name in enumerate(names)}})
    init(*DRAINS)
    series = answered("3 m")["A"].series
    assert series.water_table_depth.column == names[1]
    assert {w.column: w.distance for w in series.wells.values()} == {names[0]: 0.4, names[2]: 3}


def test_two_sites_each_have_their_plot_1(data, init):
    for site, more in (("hill", 0), ("vale", 20)):
        rows = [pd.DataFrame({"q (mm/d)": FLOW + more + n, "plot": n}) for n in (1, 2)]
        save(data, f"{site}_flow.csv", pd.concat(rows))
        rows = [pd.DataFrame({"wtd (cm)": DEPTH + more + n, "plot": n}) for n in (1, 2)]
        save(data, f"{site}_wells.csv", pd.concat(rows))
    init(*DRAINS)
    first = [read(plot, "water_table_depth")[0] for plot in answered().values()]
    assert first == pytest.approx([(DEPTH.iloc[0] + n) / 100 for n in (1, 2, 21, 22)])


def test_sites_in_one_table_keep_their_plots_and_their_rain(data, init):
    places = [(site, plot) for site in ("Boone", "Clay") for plot in "NS"]
    for file, header, values in (("N loads", "q (mm/d)", FLOW), ("wells", "wtd (cm)", DEPTH)):
        rows = [
            pd.DataFrame({"siteid": site, "plotid": plot, header: values + number})
            for number, (site, plot) in enumerate(places)
        ]
        save(data, f"{file}.csv", pd.concat(rows))
    rain = [pd.DataFrame({"siteid": s, "rain (mm)": FLOW * len(s)}) for s in ("Boone", "Clay")]
    save(data, "weather.csv", pd.concat(rain))
    init(*DRAINS)
    for plot, (site, name) in zip(
        sorted(answered().values(), key=lambda p: p.series.discharge.where["siteid"]),
        places,
        strict=True,
    ):
        series = plot.series
        assert series.discharge.where == {"plotid": [name], "siteid": [site]}
        assert series.water_table_depth.where == series.discharge.where
        assert series.rain.where == {"siteid": [site]}


def test_plots_with_the_same_wells_share_one_question(data, init):
    wells = {
        f"{plot} {side} (cm)": DEPTH + number
        for number, (plot, side) in enumerate(product("AB", ("east", "west")))
    }
    write(data, {"flow.csv": {"A (mm/d)": FLOW, "B (mm/d)": 2 * FLOW}, "wells.csv": wells})
    init(*DRAINS)
    assert len(questions()) == 1
    plots = answered('"{plot} west (cm)"')
    assert plots["B"].series.water_table_depth.column == "B west (cm)"


def test_names_do_not_act_on_the_terminal(data, init):
    write(data, {"A.csv": DRAIN | WELL | {"x\x1b[2J": DEPTH}})
    assert "\x1b" not in init(*DRAINS)


WORDS = st.sampled_from(
    [
        "we",
        "may",
        "march",
        "Marsh",
        "2",
        "1.5",
        "2023",
        "12:00",
        "et",
        "al",
        "the",
        "flow",
        "tile",
        "drain",
        "well",
        "depth",
        "level",
        "of",
        "plot",
        "sample",
        "nitrate",
        "weir",
        "90°",
        "spacing:",
        "latitude",
        "(cm)",
        "mm/d",
        "#",
        "{",
        "???",
        "硝酸",
        "l'eau",
    ]
)
PHRASES = st.lists(WORDS, max_size=6).map(" ".join)
CELLS = st.one_of(PHRASES, st.integers(-9, 3000).map(str), st.floats(width=16).map(str))
PROSE = st.lists(PHRASES, max_size=12).map("\n".join)


@st.composite
def tables(draw, cells, dated):
    headers = draw(st.lists(PHRASES, min_size=1, max_size=4))
    rows = [["date"] * dated + headers]
    for day in range(draw(st.integers(0, 8))):
        rows.append([f"2023-03-{day + 10}"] * dated + [draw(cells) for _ in headers])
    return "\n".join(map(draw(st.sampled_from(",;\t")).join, rows))


@settings(max_examples=80)
@given(PROSE, tables(WORDS, False), tables(CELLS, True), PHRASES)
def test_prose_and_mixed_tables_spoil_only_themselves(tmp_path_factory, prose, words, mixed, name):
    folder = tmp_path_factory.mktemp("mixed")
    write(folder, {"Z9.csv": DRAIN | WELL})
    texts = {
        "notes.txt": prose,
        "codes.csv": words,
        f"x {''.join(filter(str.isalpha, name))}.csv": mixed,
    }
    for file, text in texts.items():
        (folder / file).write_text(text + "\n", encoding="utf-8")
    draft = draft_study(folder, folder, {"spacing": "15", "depth": "1.1"})
    assert any("Z9.csv" in line for line in account.summary(draft, {}))
    (folder / "c.yaml").write_text(
        config_text(name, {n: plot.keys for n, plot in draft.plots.items()}), encoding="utf-8"
    )
    assert set(read_yaml(folder / "c.yaml")[0]["plots"]) == set(draft.plots)
    roles = {role: str(series[0]) for role, series, _ in draft.plots["Z9"].reasons}
    assert roles["discharge"] == '"discharge (mm/d)" in Z9.csv'
    assert roles["water_table_depth"] == '"water table depth (cm)" in Z9.csv'
