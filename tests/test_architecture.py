"""Imports point only backwards along the flow of data."""

import ast
import subprocess
import sys
from collections import Counter
from graphlib import TopologicalSorter

import pytest

from tests.support import ROOT

# The few modules that every stage shares.
BASICS = {"arrays", "errors", "findings", "installation"}
STAGES = ["config", "records", "calibration", "design", "site", "area", "results", "report"]
MAY_IMPORT = {
    "stats": set(),
    "flow": set(),
    "simulation": {"flow"},
    "config": set(),
    "records": {"config"},
    "study": {"config", "records"},
    "draft": {"config", "records", "study"},
    **{stage: {"stats", "flow", *STAGES[:place]} for place, stage in list(enumerate(STAGES))[2:]},
    "steps": {"study", *STAGES},
    "api": set(STAGES),
    "cli": {"flow", "study", "draft", "steps", *STAGES},
}


def imports_in(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def imports_of(package):
    for path in (ROOT / "drainfit" / package).rglob("*.py"):
        yield from imports_in(path)


def test_no_modules_import_each_other_in_a_circle():
    modules = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
        for path in (ROOT / "drainfit").rglob("*.py")
    }
    graph = {
        module: {name if name in modules else name.rpartition(".")[0] for name in imports_in(path)}
        for module, path in modules.items()
    }
    order = list(TopologicalSorter(graph).static_order())
    assert order.index("drainfit.flow.hooghoudt") < order.index("drainfit.design.answer")


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_imports_point_one_way(package):
    used = {name.split(".")[1] for name in imports_of(package) if name.startswith("drainfit.")}
    assert used - BASICS - {package} <= MAY_IMPORT[package]


def test_every_package_has_its_place():
    packages = {path.parent.name for path in (ROOT / "drainfit").glob("*/__init__.py")}
    assert packages == set(MAY_IMPORT)


def test_only_the_equations_and_what_all_stages_share_lie_at_the_top():
    assert {path.stem for path in (ROOT / "drainfit").glob("[a-z]*.py")} == {*BASICS, "equations"}


def test_the_public_equations_only_wrap_those_of_flow():
    imported = imports_in(ROOT / "drainfit/equations.py")
    assert {name.split(".")[1] for name in imported if "drainfit." in name} - BASICS == {"flow"}


def test_no_two_classes_share_a_name():
    names = Counter(
        node.name
        for path in (ROOT / "drainfit").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.ClassDef)
    )
    assert [name for name, count in names.items() if count > 1] == []


def test_the_simulator_shares_no_equation_with_the_estimators():
    used = {name for name in imports_of("simulation") if name.startswith("drainfit.flow")}
    assert used == {"drainfit.flow.compiled.compiled"}


def test_the_equations_know_nothing_of_tables():
    assert not {name.split(".")[0] for name in imports_of("flow")} & {
        "pandas",
        "pyarrow",
        "pathlib",
    }


@pytest.mark.parametrize(
    ("stage", "unused"),
    [
        ("read", "matplotlib numba scipy.optimize"),
        ("calibrate", "matplotlib scipy.stats statsmodels"),
        ("design", "matplotlib numba pandas pyarrow"),
        ("plot_report", "numba pandas pyarrow skfem"),
    ],
)
def test_a_stage_imports_no_library_that_it_has_no_use_for(stage, unused):
    program = f"import sys, drainfit.steps.job, drainfit.steps.{stage}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert not set(unused.split()) & set(loaded)
