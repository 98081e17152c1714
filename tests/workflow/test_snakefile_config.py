"""From what Snakemake holds as `config` to the study."""

from pathlib import Path

import pytest
import yaml

from drainfit import DrainfitError
from drainfit.steps.snakemake_run import snakefile_study
from tests.support import write

PLOT = "{group: no, soil: {layers: [{bottom: 5, k: 1}]}}"
ONE_PLOT = f"seed: 1\nplots:\n  010: {PLOT}\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path, "config/config.yaml", f"plots: {{usual: {PLOT}}}")


def study(text, edit=lambda config: config, flags=None):
    """`edit` gives what the Snakefile hands to the rules."""
    config = yaml.safe_load(text) | (flags or {})
    return snakefile_study(edit(config), [Path(write(Path(), "a.yaml", text))], [], flags or {})


def test_names_stay_text_although_snakemake_made_numbers_of_them():
    assert {name: plot.group for name, plot in study(ONE_PLOT).plots.items()} == {"010": "no"}


def test_a_section_of_a_larger_config_keeps_its_lines():
    text = "samples: 3\ndrainage:\n  " + ONE_PLOT.replace("\n", "\n  ")
    assert list(study(text, lambda config: config["drainage"]).plots) == ["010"]
    with pytest.raises(DrainfitError, match=r'a\.yaml, line 3, sed: .*Did you mean "seed"'):
        study(text.replace("seed", "sed"), lambda config: config["drainage"])


def test_what_python_and_the_command_line_change_counts():
    loaded = study(ONE_PLOT, lambda config: config | {"seed": 2, "scratch": "x"}, {"title": "T"})
    assert (loaded.seed, loaded.title, list(loaded.plots)) == (2, "T", ["010"])


def test_a_config_written_in_the_snakefile():
    config = {"plots": {"inline": {"soil": {"layers": [{"bottom": 5, "k": 1}]}}}}
    assert list(snakefile_study(config, [], [], {}).plots) == ["inline"]
    with pytest.raises(DrainfitError, match="The config in the Snakefile, sed: unknown key"):
        snakefile_study(config | {"sed": 1}, [], [], {})


@pytest.mark.parametrize(("text", "seed"), [("samples: 3", 0), ("seed: 4", 4)])
def test_a_file_without_plots_leaves_those_of_the_usual_config(text, seed):
    loaded = study(text)
    assert (list(loaded.plots), loaded.seed) == (["usual"], seed)
