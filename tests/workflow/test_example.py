"""Bare `snakemake` on the example."""

import json
import re
from urllib.parse import unquote

import openpyxl
import pandas as pd
import pytest

import drainfit
from tests.support import EXAMPLES, ROOT
from tests.workflow.analysis import Analysis

pytestmark = pytest.mark.xdist_group("example")


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    analysis = Analysis(tmp_path_factory.mktemp("example"))
    status, output = analysis.run("snakemake")
    assert status == 0, output
    analysis.printed = output.splitlines()
    return analysis


def test_a_run_says_little_and_ends_with_the_answers(example):
    assert len(example.printed) <= 60
    assert example.printed[-1] == f"Report: {example.results.resolve() / 'report.html'}"
    spacings = example.adopted("design").spacing
    for plot, status in example.table("status").set_index("plot").status.items():
        (words,) = (line.split() for line in example.printed[-16:] if line.startswith(plot))
        decimals = len(words[3].partition(".")[2])
        assert (words[1], float(words[3])) == (status, round(spacings[plot, "arable"], decimals))
    fields = example.table("site_design").query("scope == 'new_field'")
    for row, line in zip(fields.itertuples(), example.printed[-7:-1], strict=True):
        assert line.startswith(f"{row.site}, {row.scenario}: lay drains {row.recommended:g} m")
    log = min((example.folder / ".snakemake/log").iterdir()).read_text(encoding="utf-8")
    assert log.count("rule calibrate:") == 6


def test_a_notebook_gets_the_workflows_numbers(example):
    """From pandas, and from the finished run."""
    name, folder = "simulated-C", EXAMPLES / "simulated"
    records = {
        "discharge": drainfit.read(folder / "discharge.csv", column=name),
        "water_table_depth": drainfit.read(folder / "wells.csv", column=name),
        **{key: drainfit.read(folder / "weather.csv", key) for key in ("rain", "evaporation")},
    }
    drains = {"spacing": 15, "depth": 1.2, "radius": 0.05, "level": "fit"}
    fitted = drainfit.calibrate(records, drains=drains, impermeable_depth=3, name=name)
    for plot in (fitted, drainfit.open_results(example.results)[name]):
        with pytest.warns(drainfit.DrainfitWarning, match="extrapolated"):
            plot.design(discharge=0.007, water_table_depth=0.1)
        design = plot.design(
            discharge=0.007, water_table_depth=0.5, drain_depth=1.1, probability=0.9
        )
        for table, from_api in (
            ("parameters", plot.parameters),
            ("design", design.assign(scenario="arable")),
        ):
            stored = example.table(table).query("plot == @name").reset_index(drop=True)
            stored = stored[: len(from_api)] if table == "design" else stored
            pd.testing.assert_frame_equal(
                from_api, stored.fillna({"note": ""}), check_dtype=False, rtol=1e-4, atol=1e-9
            )


def test_a_finished_run_draws_its_figures_and_page_again(example, tmp_path):
    plot, folder = (
        drainfit.open_results(example.folder)["simulated-A"],
        example.results / "plots/simulated-A",
    )
    assert (
        plot.figure("arable-section")._repr_png_()
        == (folder / "figures/arable-section.png").read_bytes()
    )
    assert list(plot.design().scenario.unique()) == ["arable", "drawdown", "irrigated"]
    page = plot.report(tmp_path / "a.html").read_text(encoding="utf-8")
    assert page.count('<img alt="') == len(list(folder.glob("figures/*.png")))
    assert not re.search(r'<(a|script) (href|src)="(?!#|data:)', page)


def test_columns_of_the_public_tables(example):
    assert list(example.table("status")) == ["plot", "status", "message"]
    assert (
        " ".join(example.table("parameters"))
        == "plot parameter method estimate lower upper unit n adopted note"
    )
    assert " ".join(example.table("design")).startswith(
        "plot scenario method spacing lower upper adopted note"
    )
    assert list(example.table("plots/simulated-A/simulated")) == [
        "time",
        "water_table_depth",
        "discharge",
        "water_table_depth_lower",
        "water_table_depth_upper",
        "discharge_lower",
        "discharge_upper",
    ]


def test_handbook_plots_adopt_their_procedures(example):
    methods = example.adopted().method
    assert methods["deep-soil", "k_below"] == "procedure_1"
    assert methods["tagus-clay", "k_gradient"] == "procedure_4"
    assert methods["medium-soil", "k_above"] == "procedure_2"


def test_simulated_plots_give_their_true_values(example):
    truth, estimates = (
        pd.read_csv(EXAMPLES / "simulated/truth.csv", index_col=0),
        example.adopted().estimate,
    )
    for plot, row in truth.iterrows():
        total = estimates[plot, "transmissivity"] + estimates[plot, "k_above"] / 4
        assert total == pytest.approx(row.transmissivity + row.k_above / 4, rel=0.06)
        assert estimates[plot, "drainable_porosity"] == pytest.approx(
            row.drainable_porosity, rel=0.15
        )
    assert estimates["simulated-C", "drain_level"] == pytest.approx(1.32, abs=0.03)
    assert estimates["simulated-C", "capacity"] == pytest.approx(0.012, rel=0.02)


def test_the_generator_gives_the_shipped_records(example, tmp_path):
    assert example.run("python", "config/examples/simulated/generate.py", str(tmp_path))[0] == 0
    for name in ("weather", "wells", "discharge", "truth"):
        made, shipped = (
            pd.read_csv(folder / f"{name}.csv") for folder in (tmp_path, EXAMPLES / "simulated")
        )
        pd.testing.assert_frame_equal(made, shipped, atol=0.11)


def test_pages_are_self_contained_and_figures_are_also_files(example):
    for page in example.results.rglob("report.html"):
        whole = re.sub(r"base64,[^\"]*", "", page.read_text(encoding="utf-8"))
        text = re.sub(r"(<script[^>]*>).*?</script>", r"\1", whole, flags=re.DOTALL)
        assert not re.search(r"https?://|\bnan\b|\bNone\b", text)
        for kind in ("png", "svg"):
            files = [
                *page.parent.glob(f"figures/*.{kind}"),
                *page.parent.glob(f"sites/*/*/*.{kind}"),
            ]
            assert text.count("<img") == len(files) > 0
        for link in re.findall(r'(?:href|src)="(?!data:)([^"#]+)', text):
            assert (page.parent / unquote(link)).exists()


def test_the_irrigated_design_leaches_enough(example):
    checks = example.table("checks").query("check == 'Leaching'")
    assert list(checks.verdict) == ["pass", "pass"]
    assert example.adopted("design").spacing["simulated-A", "irrigated"] > 0


def test_provenance_and_workbook(example):
    provenance = json.loads((example.results / "provenance.json").read_text(encoding="utf-8"))
    assert len(provenance["sha256"]) == 6
    assert provenance["config"]["plots"]["deep-soil"]["drains"]["spacing"] == 20
    assert provenance["config"]["plots"]["deep-soil"]["calibration"]["priors"]["level_sd"] == 0.15
    assert "scipy" in provenance["packages"]
    book = openpyxl.load_workbook(example.results / "tables.xlsx")
    assert book["parameters"].max_row == len(example.table("parameters")) + 1


def test_groups_without_replication_say_so(example):
    groups = example.table("groups")
    assert set(groups.factor) == {"spacing"}
    assert groups.note.str.contains("one plot only").all()


def test_snakemakes_tools(example):
    assert "Nothing to be done" in example.run("snakemake")[1]
    assert (
        example.run("snakemake", "--lint", "--snakefile", str(ROOT / "workflow/Snakefile"))[0] == 0
    )
    status, output = example.run("drainfit", "check")
    assert (status, "6 plots checked, 0 with an error" in output) == (0, True)


def test_init_overwrites_nothing(example):
    status, output = example.run("drainfit", "init", ".")
    assert (status, "already holds" in output) == (2, True)
