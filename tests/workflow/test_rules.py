"""The rules, as a user of Snakemake takes them."""

import os
import re
import shutil
import time

import pytest

import drainfit
from tests.support import ROOT, write
from tests.workflow.analysis import CONFIG, FALL, STAGES, UPDATE, Analysis, new_analysis, paired

pytestmark = pytest.mark.xdist_group("two plots")
USERS_RULE = """
rule count:
    input: "results/plots/{plot}/readings.csv"
    output: "count-{plot}.txt"
    run: Path(output[0]).write_text(str(len(Path(input[0]).read_text().splitlines()) - 1))
"""


def planned(analysis, *options):
    """How many jobs of each of a plot's stages a dry run counts."""
    status, output = analysis.run("snakemake", "--dry-run", *options)
    assert status == 0, output
    counts = dict(re.findall(r"^(\w+) +(\d+)$", output, re.MULTILINE))
    return [int(counts.get(stage, 0)) for stage in ("read", "calibrate", "design", "plot_report")]


def test_each_target_does_no_more_than_it_needs(tmp_path, clean):
    analysis = new_analysis(tmp_path)
    with (tmp_path / "Snakefile").open("a", encoding="utf-8") as snakefile:
        snakefile.write(USERS_RULE)
    assert analysis.run("snakemake", "results/plots/B/series.csv", "count-A.txt")[0] == 0
    assert set(analysis.ages()) == {("A", "read"), ("A", "calibrate"), ("B", "read")}
    rows = len((tmp_path / "data/a1.csv").read_text(encoding="utf-8").splitlines()) - 1
    assert (tmp_path / "count-A.txt").read_text(encoding="utf-8") == str(rows)
    assert planned(analysis, "--until", "calibrate") == [0, 1, 0, 0]

    status, output = analysis.run("snakemake", "tables")
    assert (status, output.splitlines()[-1]) == (0, f"Tables: {analysis.results.resolve()}")
    assert not [p for p in analysis.results.rglob("*") if p.suffix in (".html", ".png", ".svg")]
    assert analysis.tables("*.csv") == clean.tables("*.csv")
    assert drainfit.open_results(tmp_path)["A"].design(**FALL).spacing[0] > 0
    assert planned(analysis, "--until", "analyse") == [0, 0, 0, 2]


def test_forcing_a_stage_redoes_it_and_what_follows(done):
    assert planned(done, "--forcerun", "design") == [0, 0, 2, 2]
    assert planned(done, "--forcerun", "analyse") == [2, 2, 2, 2]


def test_snakemakes_trigger_finds_a_change_and_a_dry_run_leaves_no_trace(done):
    plots = CONFIG["plots"] | {"B": CONFIG["plots"]["B"] | {"calibration": {"estimator": "ratio"}}}
    done.configure(CONFIG | {"plots": plots})
    output = done.run("snakemake", "--dry-run")[1]
    assert re.search(r"params have changed since last execution:\s+calibrate\n", output)
    assert planned(done, "--rerun-triggers", "mtime") == [0, 1, 1, 1]
    done.configure(CONFIG)
    assert planned(done) == [0, 0, 0, 0]


def test_a_change_is_found_although_snakemake_has_lost_its_metadata(done):
    ages = done.ages()
    shutil.rmtree(done.folder / ".snakemake/metadata")
    with (done.folder / "data/b.csv").open("a", encoding="utf-8") as file:
        file.write("0.005,0.6,0.1\n")
    assert done.run(*UPDATE) == (0, "B: 2 new readings.\n")
    assert done.redone(ages) == {("B", stage) for stage in STAGES}
    shutil.rmtree(done.folder / ".snakemake")
    assert planned(done) == [2, 2, 2, 2]


def test_a_plot_that_is_not_in_the_config_is_named(done):
    status, output = done.run("snakemake", "results/plots/C/series.csv")
    assert (status, output.splitlines()[-1]) == (1, 'The config has no plot or site "C".')


def test_the_manuals_picture_is_the_graph_of_the_rules(done):
    def edges(text):
        names = dict(re.findall(r'(id\d+)\["?(\w+)', text))
        return {(names[a], names[b]) for a, b in re.findall(r"(id\d+) --> (id\d+)", text)}

    graph = edges(done.run("snakemake", "--rulegraph", "mermaid-js")[1])
    assert {("read", "calibrate"), ("calibrate", "design"), ("design", "pool_site")} <= graph
    assert edges((ROOT / "docs/workflow.md").read_text(encoding="utf-8")) == graph


def test_data_with_any_name_and_date_are_read(tmp_path):
    analysis = Analysis(tmp_path, {"plots": {"A": paired("a*.csv")}})
    write(tmp_path, "a1.csv", "time,q_m_d,h_m\n2021-03-01,0.004,0.5\n")
    write(tmp_path, "a{2}.csv", "time,q_m_d,h_m\n2021-03-02,0.005,0.6\n")
    # As from a logger whose clock is wrong.
    os.utime(tmp_path / "a1.csv", (time.time() + 86400,) * 2)
    assert analysis.run("snakemake", "--until", "read")[0] == 0
    assert len(analysis.table("plots/A/series")) == 4
