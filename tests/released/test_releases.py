"""What was written against a release, or stored by one, still works."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

import drainfit
from drainfit.area.changes import Snapshot
from drainfit.area.summary import Summary
from drainfit.results.writing import read_json
from drainfit.study.loading import load_study
from tests.released.surface import surface
from tests.support import printed
from tests.workflow.analysis import UPDATE, Analysis

HERE = Path(__file__).parent
RELEASES = sorted(path.parent.name for path in HERE.glob("*/surface.txt"))
WITH_FOLDER = sorted(path.parent.name for path in HERE.glob("*/folder"))


@pytest.mark.parametrize("release", RELEASES)
def test_every_public_name_flag_key_and_rule_is_kept(release):
    files = (HERE / release).glob("*.txt")
    released = [line for file in files for line in file.read_text(encoding="utf-8").splitlines()]
    assert "rule plot_report" in released
    assert set(released) - set(surface()) == set()


def columns(results):
    return {
        path.relative_to(results): path.read_text(encoding="utf-8").partition("\n")[0].split(",")
        for path in results.rglob("*.csv")
    }


def history(results):
    return [path.read_bytes() for path in sorted((results / "history").iterdir())]


@pytest.mark.parametrize("release", WITH_FOLDER)
def test_a_folder_updates_whole_with_its_history_and_columns(release, tmp_path):
    analysis, stored = Analysis(tmp_path), HERE / release / "folder"
    shutil.copytree(stored, tmp_path, dirs_exist_ok=True)
    with (tmp_path / "data/deep-soil.csv").open("a", encoding="utf-8") as file:
        file.write("0.005,0.6,0.1\n")
    status, output = analysis.run("snakemake")
    assert status == 0, output
    assert history(analysis.results)[:-1] == history(stored / "results")
    assert "deep-soil: 3 new readings." in (analysis.results / "report.html").read_text("utf-8")
    now = columns(analysis.results)
    for name, released in columns(stored / "results").items():
        assert now[name][: len(released)] == released
    rows = pd.read_csv(stored / "results/parameters.csv").merge(
        analysis.table("parameters"), "left", ["plot", "parameter", "unit"], indicator=True
    )
    assert set(rows["_merge"]) == {"both"}
    assert analysis.run(*UPDATE) == (0, "")


@pytest.mark.parametrize("release", WITH_FOLDER)
def test_a_folder_opens_in_python_as_it_is(release):
    results = HERE / release / "folder/results"
    plots, stored = drainfit.open_results(results), pd.read_csv(results / "parameters.csv")
    opened = pd.concat(plot.parameters for plot in plots.values())
    assert list(opened.estimate) == pytest.approx(list(stored.estimate), rel=1e-5)
    design = plots["deep-soil"].design(discharge=0.007, water_table_depth=0.5, drain_depth=1.1)
    spacing = pd.read_csv(results / "design.csv").spacing[0]
    assert design.spacing[0] == pytest.approx(spacing, rel=1e-5)
    alone = drainfit.pool([plots["deep-soil"]], between_plots=1.1)
    keys = {"discharge": 0.007, "water_table_depth": 0.5, "drain_depth": 1.1}
    assert alone.design(**keys).spacing[0] == pytest.approx(spacing, rel=1e-3)
    assert all(len(site.parameters) for site in plots.sites.values())


def test_a_fit_that_no_longer_gives_the_stored_tables_says_so(tmp_path):
    results = shutil.copytree(HERE / "0.2.0/folder/results", tmp_path / "results")
    file = results / "plots/deep-soil/.work/summary.json"
    file.write_bytes(file.read_bytes().replace(b'"estimate": 0.295', b'"estimate": 0.395'))
    with pytest.warns(drainfit.DrainfitWarning, match="differ from the stored tables in: k_below"):
        drainfit.open_results(results)["deep-soil"].figure("intensity")


def test_files_of_format_version_1_still_open():
    stored = HERE / "version_1"
    last_good = read_json(stored / "last_good.json", Summary)
    assert last_good.adopted("k_below").estimate == printed("0.295")
    assert read_json(stored / "history.json", Snapshot).plots["deep-soil"].status == "ok"
    assert len(load_study([stored / "config.yaml"]).plots) == 6
