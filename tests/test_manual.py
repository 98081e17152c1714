"""The manual's commands run, its links hold, and its reference is complete."""

import json
import re
import subprocess

import pandas as pd
import pytest

import drainfit
from drainfit.config.plot import Plot
from drainfit.config.priors import Priors
from drainfit.config.reference import config_keys
from drainfit.config.scenario import Scenario
from drainfit.config.schema import config_schema, generated_files
from drainfit.config.series import WellSeries
from drainfit.config.study import Study
from drainfit.design.methods import METHODS
from drainfit.design.problem import Problem
from drainfit.design.solver import solve
from drainfit.flow.strata import Drain, Layer
from tests.support import ROOT
from tests.workflow.analysis import ENVIRONMENT, posix_only

PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    text = (ROOT / page).read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def run(script, folder):
    done = subprocess.run(
        ["bash", "-ec", script], cwd=folder, env=ENVIRONMENT, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr


@posix_only
def test_the_tutorial_and_the_page_for_python_find_the_true_spacing(tmp_path, monkeypatch):
    run("".join(blocks("docs/tutorial.md", "sh")), tmp_path)
    row = pd.read_csv(tmp_path / "pilot/results/design.csv").query("adopted").iloc[0]
    # Hooghoudt by hand for the true soil, with d = 1.11 m at that spacing.
    true = ((8 * 0.25 * 1.11 * 0.7 + 4 * 0.45 * 0.7**2) / 0.007) ** 0.5
    assert row.spacing == pytest.approx(true, rel=0.03)

    # The page for Python goes on in the tutorial's folder.
    monkeypatch.chdir(tmp_path / "pilot")
    exec("".join(blocks("docs/python.md", "python")), names := {})
    assert names["spacings"].query("adopted").spacing.item() == pytest.approx(row.spacing, rel=1e-5)
    assert "Design: arable" in (tmp_path / "pilot/north.html").read_text(encoding="utf-8")


@posix_only
def test_the_examples_for_users_of_other_programs_run(tmp_path):
    page = "docs/other-programs.md"
    python = "".join(blocks(page, "python"))
    run("".join(blocks(page, "sh")) + f"python - <<'END'\n{python}END\n", tmp_path)


def test_the_contributors_example_is_a_design_method(monkeypatch):
    exec(blocks("docs/contributing.md", "python")[0], names := {})
    monkeypatch.setitem(METHODS, "donnan", names["METHODS"][0])
    layers = (Layer(1.2, 0.5, 0.5), Layer(3.2, 1, 1))
    problem = Problem(layers, Drain(1.2, 0.05), 30, 0.007, 0.6, Scenario(discharge=0.007, head=0.6))
    # The closed form, for two layers that meet at drain level.
    spacing = ((8 * 1 * 2 * 0.6 + 4 * 0.5 * 0.6**2) / 0.007) ** 0.5
    assert solve("donnan", problem, "spacing") == pytest.approx(spacing)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\(([^)#:]+)[)#]", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_reference_names_every_config_key():
    schema = json.loads((ROOT / "workflow/schemas/config.schema.json").read_text(encoding="utf-8"))
    keys = {key for part in (schema, *schema["$defs"].values()) for key in part["properties"]}
    code = re.findall(r"`(.*?)`", (ROOT / "docs/config.md").read_text(encoding="utf-8"))
    assert keys - set(re.findall(r"\w+", " ".join(code))) <= set(Priors.model_fields)


def test_the_reference_and_the_schema_are_those_of_the_keys():
    for path, content in generated_files(ROOT).items():
        assert path.read_text(encoding="utf-8") == content, "Run: python -m drainfit.config.schema"


@pytest.mark.parametrize("model", [Study, Plot, Scenario, WellSeries])
def test_every_key_is_described_in_the_reference(model):
    page = (ROOT / "docs/config.md").read_text(encoding="utf-8")
    for key in config_keys(model):
        assert key.meaning.endswith("."), key.name
        assert f"| `{key.name}` | {key.default} | {key.allowed} | {key.meaning} |" in page


def test_a_key_that_takes_a_unit_names_that_of_a_bare_number():
    schema = config_schema()
    for definition in (schema, *schema["$defs"].values()):
        for name, key in definition["properties"].items():
            # Only the text of a number with its unit has a pattern.
            if '"pattern":' in json.dumps(key):
                assert re.search(r"\[(m|d|m/d|m²|m³/d)\]", key["description"]), name


def test_the_api_reference_names_all_that_is_public():
    table, _, reference = (ROOT / "docs/api.md").read_text(encoding="utf-8").partition("```")
    assert [name for name in drainfit.equations.__all__ if f"`{name}`" not in table] == []
    for module in (drainfit, drainfit.design, drainfit.stats):
        assert [n for n in module.__all__ if f":: {module.__name__}.{n}" not in reference] == []


def test_the_table_of_priors_is_that_of_the_code():
    table = (ROOT / "docs/model.md").read_text(encoding="utf-8").partition("## Priors")[2]
    rows = re.findall(r"^\| `(\w+)` \| ([\d.]+) \|", table, re.MULTILINE)
    assert {name: float(value) for name, value in rows} == Priors().model_dump()
