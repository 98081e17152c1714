import subprocess
import sys

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import drainfit
from tests.support import EXAMPLES, printed, stamps, table_text, write

DRAINS = {"spacing": 20, "radius": 0.1}
UNITS = {"discharge": "mm/d", "head": "m"}
# An exact recession, in which Kb·d is 0.5 m²/d.
HEAD = pd.Series(0.8 * np.exp(-0.25 * np.arange(240) / 24), stamps(240))
RECORDS = {"discharge": 1000 * 2 * np.pi * 0.5 * HEAD / 400, "head": HEAD}


def adopted(plot):
    return plot.parameters.query("adopted").set_index("parameter").estimate


@pytest.fixture(scope="module")
def deep_soil():
    names = {"q_m_d": "discharge", "h_m": "head", "he_m": "entrance_head"}
    return drainfit.calibrate(
        pd.read_csv(EXAMPLES / "deep-soil.csv").rename(columns=names),
        units={"discharge": "m/d", "head": "m", "entrance_head": "m"},
        drains=DRAINS,
        impermeable_depth="deep",
        name="<north>",
    )


def test_example_12_3_from_a_data_frame(deep_soil):
    assert adopted(deep_soil)["k_below"] == printed("0.295")
    assert deep_soil.status.iloc[0, :2].tolist() == ["<north>", "ok"]
    assert list(deep_soil.checks) == [
        "plot",
        "check",
        "verdict",
        "statistic",
        "threshold",
        "message",
    ]


def test_a_plot_shows_itself_as_a_table(deep_soil):
    html = deep_soil._repr_html_()
    assert ("<table" in html, "<north>" in html, "&lt;north&gt;" in html) == (True, False, True)
    for shown in (html, repr(deep_soil)):
        assert "0.270 to 0.320" in shown


def test_a_figure_is_the_users_own_and_leaves_their_settings_alone(deep_soil):
    size = mpl.rcParams["font.size"]
    first, second = (deep_soil.figure(name) for name in ("discharge-head", "discharge-head.png"))
    assert (isinstance(first, Figure), first is second) == (True, False)
    assert first.axes[0].get_ylabel() == "Discharge, q (mm/d)"
    assert mpl.rcParams["font.size"] == size == mpl.rcParamsOrig["font.size"]
    with pytest.raises(drainfit.DrainfitError, match='Did you mean "intensity"'):
        deep_soil.figure("intensty")


def test_a_report_with_a_scenario(deep_soil, tmp_path):
    page = deep_soil.report(tmp_path / "a.html", {"wheat": {"discharge": 0.007, "head": 0.6}})
    assert "Design: wheat" in page.read_text(encoding="utf-8")
    with pytest.raises(drainfit.DrainfitError, match=r"must end in \.html"):
        deep_soil.report(tmp_path / "flow.csv")


def test_a_bad_scenario_is_refused_and_an_impossible_one_says_why(deep_soil):
    with pytest.raises(drainfit.DrainfitError, match=r"7 mm/d is 0\.007"):
        deep_soil.design(discharge=7, head=0.5)
    with pytest.warns(drainfit.DrainfitWarning, match="needs a drain_depth"):
        table = deep_soil.design(discharge=0.007, water_table_depth=0.5)
    assert (table.spacing.isna().all(), table.adopted.any()) == (True, False)


def test_a_given_soil_needs_no_records():
    plot = drainfit.calibrate(soil={"layers": [{"bottom": 6.8, "k": 0.14}]}, drains={"radius": 0.1})
    assert plot.design(discharge=0.001, head=1, drain_depth=2).spacing[0] == printed("63.99")


@pytest.mark.parametrize(
    "change",
    [
        lambda series: series,
        lambda series: series.sample(frac=1, random_state=0),
        lambda series: series.tz_localize("America/Chicago"),
        lambda series: series.set_axis(series.index.as_unit("s")).astype("Float64"),
        lambda series: series.astype(str).set_axis(series.index.astype(object)),
    ],
    ids=["plain", "shuffled", "zoned", "nullable", "objects"],
)
def test_series_as_pandas_may_hold_them(change):
    records = {name: change(series) for name, series in RECORDS.items()}
    before = {name: series.copy() for name, series in records.items()}
    estimates = adopted(drainfit.calibrate(records, units=UNITS, drains=DRAINS))
    assert (estimates["transmissivity"], estimates["reaction_factor"]) == pytest.approx(
        (0.5, 0.25), rel=1e-3
    )
    assert all(series.equals(before[name]) for name, series in records.items())


def test_series_in_two_zones_are_put_on_one_clock():
    records = {name: series.tz_localize("UTC") for name, series in RECORDS.items()}
    records["head"] = records["head"].tz_convert("Asia/Tokyo")
    estimates = adopted(drainfit.calibrate(records, units=UNITS, drains=DRAINS))
    assert estimates["transmissivity"] == pytest.approx(0.5, rel=1e-3)


def test_a_unit_is_remembered_only_while_the_values_are_the_files(tmp_path):
    file = write(tmp_path, "a.csv", table_text("time,h (cm)", HEAD.index, 100 * HEAD))
    head = drainfit.read(file, "h")

    def fit(series, **units):
        records, units = RECORDS | {"head": series}, {"discharge": "mm/d", **units}
        return adopted(drainfit.calibrate(records, units=units, drains=DRAINS))["transmissivity"]

    assert [fit(head[:200].dropna()), fit(head / 100, head="m")] == pytest.approx(
        [0.5] * 2, rel=1e-3
    )
    with pytest.raises(drainfit.DrainfitError, match="changed since it was read"):
        fit(head / 100)
    with pytest.raises(drainfit.DrainfitError, match="is in cm"):
        fit(head, head="m")


TABLE = pd.DataFrame(RECORDS)


@pytest.mark.parametrize(
    ("records", "keys", "message"),
    [
        (RECORDS, {"units": {"head": "m"}}, 'discharge: its unit is not known.*"mm/d"'),
        (RECORDS, {"units": UNITS | {"haed": "m"}}, 'Did you mean "head"'),
        (RECORDS, {"units": UNITS | {"head": "buckets"}}, "not a unit"),
        (RECORDS, {"drains": {"spacng": 20}}, r'^drains\.spacng: .*Did you mean "spacing"'),
        (RECORDS, {"drains": {}}, r"drains\.spacing"),
        (RECORDS, {"impermeable_dept": 3}, 'Did you mean "impermeable_depth"'),
        (RECORDS, {"confidence": 90}, r"write 0\.90"),
        (RECORDS, {"series": {"head": {"sheet": "a"}}}, r"belong to drainfit\.read"),
        (RECORDS, {"design": {"a": {"discharge": 0.007}}}, r"design\.a: give two of"),
        (RECORDS | {"rian": HEAD}, {}, 'Did you mean "rain"'),
        (TABLE.assign(Rain=0), {}, 'Did you mean "rain" by column "Rain"'),
        (TABLE.assign(rain_mm=0), {}, 'Did you mean "rain" by column "rain_mm"'),
        (TABLE.rename_axis("date").reset_index(), {}, "belong in the index"),
        (TABLE.set_axis(TABLE.index.astype(str)), {}, r"pandas\.to_datetime"),
        (RECORDS | {"head": HEAD.reset_index(drop=True)}, {}, "times as the index"),
        (RECORDS | {"head": HEAD.astype(object).mask(HEAD < 0.7, "dry")}, {}, '"dry" at 2021'),
        (RECORDS | {"head": list(HEAD)}, {}, "give a pandas Series"),
        (HEAD, {}, "must be a DataFrame"),
    ],
)
def test_bad_arguments_get_a_sentence(records, keys, message):
    with pytest.raises(drainfit.DrainfitError, match=message):
        drainfit.calibrate(records, **({"units": UNITS, "drains": DRAINS} | keys))


def test_too_little_data_is_a_status():
    plot = drainfit.calibrate(RECORDS | {"discharge": 0 * HEAD}, units=UNITS, drains=DRAINS)
    assert (plot.status.status[0], len(plot.parameters)) == ("insufficient", 0)
    assert "never ran" in plot._repr_html_()


def test_importing_the_package_loads_no_library():
    code = "import sys, drainfit; print(*{'numpy', 'pandas', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code]).split() == []
