"""The Southeast Research Farm in Iowa, from a config alone."""

import pandas as pd
import pytest

import drainfit
from benchmarks import iowa, sites, withheld
from tests.workflow.analysis import Analysis

pytestmark = pytest.mark.xdist_group("iowa")


@pytest.fixture(scope="module")
def farm(shared, tmp_path_factory):
    analysis = Analysis(tmp_path_factory.mktemp("iowa"), iowa.config(shared / "field/serf"))
    status, output = analysis.run("snakemake")
    assert status == 0, output
    return analysis


def test_all_six_plots_run_on_the_untouched_files(farm):
    status = farm.table("status")
    assert len(status) == 6
    assert set(status.status) <= {"ok", "warning"}


@pytest.mark.parametrize(
    ("plot", "conductances", "levels"),
    [("S2", (17, 28), (1.25, 1.77)), ("S5", (14, 35), (1.25, 1.60))],
)
def test_sizes_agree_with_the_rough_figures_of_the_site(farm, plot, conductances, levels):
    estimates = farm.adopted().estimate[plot]
    assert conductances[0] < 1000 * estimates["conductance"] < conductances[1]
    assert levels[0] < estimates["drain_level"] < levels[1]
    assert 0.1 < estimates["reaction_factor"] < 0.9
    assert estimates["capacity"] == pytest.approx(0.019, rel=0.03)
    # The plots' own 18.3 m carry about 12 mm/d at this head, and the scenario asks for 9.5.
    assert 18 < farm.adopted("design").spacing[plot, "arable"] < 27


def test_s5_is_predicted_better_than_by_pastas(shared):
    assert withheld.real_plot(shared / "field/serf", "S5")["depth"] > 0.41


def test_s5_from_pandas_alone(shared, farm):
    daily = pd.read_csv(shared / "field/serf/daily.csv", index_col="date", parse_dates=True)
    names = {"drain_mm_d": "discharge", "wt_depth_m": "water_table_depth", "rain_mm_d": "rain"}
    plot = drainfit.calibrate(
        daily[daily["plot"] == "S5"].rename(columns=names),
        units={"discharge": "mm/d", "water_table_depth": "m", "rain": "mm"},
        drains=iowa.DRAINS,
    )
    spacing = plot.design(discharge=0.0095, head=0.55).query("adopted").spacing.item()
    # The workflow screens the workbook's hourly readings, and this their daily means.
    assert spacing == pytest.approx(farm.adopted("design").spacing["S5", "arable"], rel=0.1)


@pytest.fixture(scope="module")
def flow_file(shared):
    return pd.read_csv(shared / "field/serf/tile_flow_with_rain.csv", parse_dates=["date"])


@pytest.mark.parametrize(
    ("index", "series", "column"),
    [("rain", "rain", "precip_on_site"), ("drained", "discharge", "flow")],
)
def test_yearly_sums_are_those_of_plain_pandas(flow_file, farm, index, series, column):
    regime = farm.table("regime").set_index(["index", "plot", "period"]).sort_index()
    for plot, days in flow_file.groupby("plotid"):
        read = farm.table(f"plots/{plot}/series")
        flagged = pd.to_datetime(read.start[(read.series == series) & (read.flag != "ok")])
        days = days[~days.date.isin(flagged)].dropna(subset=column)
        expected = days.groupby(days.date.dt.year.astype(str))[column].agg(["sum", "count"])
        years = regime.loc[index, plot].filter(regex=r"^\d+$", axis=0)
        assert len(years) >= 8
        assert list(1000 * years.value) == pytest.approx(list(expected["sum"]), rel=1e-5)
        assert list(years.days) == list(expected["count"])


def test_the_overview_compares_the_three_treatments(flow_file, farm):
    flow = flow_file.pivot_table("flow", "date", "plotid")
    differences = farm.table("treatments").set_index(["index", "reference", "level"]).difference
    page = (farm.results / "report.html").read_text(encoding="utf-8")
    for level, plots in (("controlled", ["S3", "S4"]), ("shallow", ["S1", "S6"])):
        sums = flow[[*plots, "S2", "S5"]].dropna().sum()
        change = 100 * ((sums[plots].prod() / sums[["S2", "S5"]].prod()) ** 0.5 - 1)
        assert differences["drained", "free", level] == pytest.approx(change, abs=0.5)
        assert f"<strong>{level}</strong>" in page


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_site_hardly_moves_with_the_weir_of_s3_left_out(shared, farm):
    stored = farm.table("site_design").set_index("scope").loc["new_field"]
    plots = dict(drainfit.open_results(farm.results))
    plots["S3"] = sites.iowa_plot(shared / "field/serf", "S3", None, weir=False)
    new_field = sites.answer(plots, discharge=0.0095, head=0.55).loc["new_field"]
    assert "S3 fails its hindcast" in new_field.note
    for column in ("spacing", "recommended"):
        assert new_field[column] == pytest.approx(stored[column], rel=0.1)
