"""All that is public has a full docstring, whose examples run."""

import dataclasses
import doctest
import inspect
import pydoc
import re
import subprocess
import sys
import tempfile
import warnings
from functools import cached_property

import pytest

import drainfit
from drainfit import design, equations, stats
from drainfit.api.finished_run import FinishedRun
from drainfit.api.fitted_plot import FittedPlot
from drainfit.api.fitted_site import FittedSite

pytestmark = pytest.mark.xdist_group("docstrings")
# These examples say that they go on from that of a function.
GOES_ON_FROM = {
    "FittedPlot": "calibrate",
    "pool": "calibrate",
    "FittedSite": "pool",
    "FinishedRun": "open_results",
}


def public_objects():
    modules = (drainfit, design, equations, stats)
    objects = {name: getattr(module, name) for module in modules for name in module.__all__}
    objects |= {cls.__name__: cls for cls in (FittedPlot, FittedSite, FinishedRun)}
    for name, public in objects.items():
        yield name, public
        for key, member in vars(public).items() if inspect.isclass(public) else ():
            is_property = isinstance(member, property | cached_property)
            if not key.startswith("_") and (is_property or inspect.isfunction(member)):
                yield f"{name}.{key}", member


PUBLIC = dict(public_objects())


def section(public, title):
    match = re.search(
        rf"^{title}\n-+\n(.*?)(?=^[\w ]+\n---|\Z)", inspect.getdoc(public), re.M | re.S
    )
    return match[1] if match else ""


def described(public, title):
    """The names in a section that have a description under them."""
    lines = re.findall(r"^(\S.*?)(?: : .*)?\n    \S", section(public, title), re.M)
    return [name.lstrip("*") for line in lines for name in line.split(", ")]


@pytest.mark.parametrize("name", PUBLIC)
def test_every_argument_attribute_and_result_is_described(name):
    public = PUBLIC[name]
    assert ">>> " in section(public, "Examples")
    if inspect.isfunction(public):
        arguments = [key for key in inspect.signature(public).parameters if key != "self"]
        assert described(public, "Parameters") == arguments
    if dataclasses.is_dataclass(public):
        fields = [field.name for field in dataclasses.fields(public) if field.name[0] != "_"]
        assert described(public, "Attributes") == fields
    if not inspect.isclass(public):
        assert section(public, "Returns")


@pytest.fixture(scope="module")
def run_example(tmp_path_factory):
    """Runs an example once, after the one that it goes on from, and gives its variables."""
    variables = {}

    def run(name):
        if name not in variables:
            earlier = GOES_ON_FROM.get(name.partition(".")[0])
            text, said = inspect.getdoc(PUBLIC[name]), []
            test = doctest.DocTestParser().get_doctest(
                text, run(earlier) if earlier else {}, name, None, 0
            )
            with warnings.catch_warnings():
                warnings.simplefilter("error", drainfit.DrainfitWarning)
                doctest.DocTestRunner(verbose=False).run(test, out=said.append, clear_globs=False)
            assert not said, "".join(said)
            variables[name] = test.globs
        return variables[name]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tempfile, "tempdir", str(tmp_path_factory.mktemp("examples")))
        yield run


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_runs(name, run_example):
    run_example(name)


@pytest.mark.parametrize(
    ("name", "listed", "unlisted"),
    [
        ("read", "timezone v_notch.angle exclude[].from screening.skip distance", "file"),
        ("calibrate", "drains.spacing series.rain calibration.events.delay", "discharge"),
        ("FittedPlot.design", "discharge.return_period seasons.NAME.loss probability", "plots"),
        ("FittedSite.design", "discharge criterion.limit plots", "drains"),
        ("calculate", "discharge ditch.side_slope wells.pattern", "months discharge.days price"),
    ],
)
def test_help_lists_the_keys_that_a_function_takes(name, listed, unlisted):
    keys = set(described(PUBLIC[name], "Other Parameters"))
    assert (set(listed.split()) - keys, set(unlisted.split()) & keys) == (set(), set())


def test_help_gives_a_keys_unit_and_meaning():
    shown = pydoc.render_doc(drainfit.calibrate)
    assert re.search(r"drains\.spacing : 0\.5 to 2000\s+Distance between the drains \[m\]", shown)


def test_listing_the_keys_does_no_harm_where_python_drops_docstrings():
    code = "from drainfit.design import calculate; print(calculate.__doc__)"
    assert subprocess.check_output([sys.executable, "-OO", "-c", code]).split() == [b"None"]
