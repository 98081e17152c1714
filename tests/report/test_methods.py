"""The paragraphs of methods say what the run did, and cite from the one list of works."""

import base64
import calendar
import html
import re
from collections import defaultdict

import pandas as pd
import pytest

import drainfit
from drainfit.calibration.conductivity.result import CurveFit
from drainfit.calibration.estimators import ESTIMATORS, Estimator
from drainfit.calibration.recession.result import ReactionFit
from drainfit.report import plot_page
from drainfit.report.overview_page import ShownSite, site_page
from drainfit.report.pages import Pooling
from drainfit.report.references import WORKS, Citations, manual_page
from drainfit.report.shown_units import Units
from drainfit.site.design import summarise_site
from tests.report.conftest import NAME, calibrated
from tests.support import ROOT, auger_sheet

pytestmark = pytest.mark.filterwarnings("ignore::drainfit.DrainfitWarning")
STEADY = {"discharge": 0.007, "water_table_depth": 0.5}
SOIL = {"layers": [{"bottom": 30, "k": 1}]}


@pytest.fixture(autouse=True)
def _without_figures(monkeypatch):
    nothing = plot_page.Figures(defaultdict(list), defaultdict(list))
    monkeypatch.setattr(plot_page, "plot_figures", lambda *_: nothing)


def page_of(plot, title=None, units="metric"):
    return plot_page.plot_page(plot._analysis, plot._summary, title, Units(units))


def methods_in(page):
    methods = re.search(r'<div id="methods">(.*?)</div>', page, re.DOTALL)[1]
    return " ".join(html.unescape(re.sub(r"<.*?>", "", methods)).split())


def methods_of(plot, units="metric"):
    return methods_in(page_of(plot, units=units)[0])


def test_a_logger_record_has_its_model_priors_added_error_and_hindcast(fitted):
    text, soil = methods_of(fitted), fitted._analysis.calibration.soil
    for said in (
        "(1 out of range, ",
        "The hierarchical estimator was adopted, which is the default",
        "0.7 times the monthly effect for that of a year",
        f"total standard deviation of {soil.model.derived['eta']:.2g} in ln q",
        f"the curve gave {soil.hindcast.wet_ratio:.2f} times the observed discharge",
        "on the same readings that were fitted",
        "it comes from a yearly wave for the northern hemisphere, times a fitted factor.",
        f"The scenario “{NAME}” was solved with Hooghoudt's equation",
        "the terms in h and in h² of the calibrated curve, both multiplied by one fitted factor",
        "Entrance resistance was not measured",
        "was computed only for comparison",
        "a factor of 1.35 in flow",
    ):
        assert said in text
    assert "jackknife" not in text
    assert "0.394 in/d for that wave" in methods_of(fitted, "us")


def test_a_regression_has_the_priors_and_designs_that_were_asked_for(records):
    priors = {"regression_error": 0.21, "season_sd": 0.3}
    plot = calibrated(
        records,
        calibration={"estimator": "ratio", "priors": priors, "transient": {"fit": False}},
        impermeable_depth=3,
        design={"winter": STEADY | {"months": [12, 1, 2], "method": "energy"}},
        seed=7,
    )
    text = methods_of(plot)
    for said in (
        "The ratio estimator was adopted, by the analyst's choice",
        "grouped jackknife",
        "standard deviation of 0.21 in ln q",
        "(December to February)",
        "standard deviation of 0.3 in ln q",
        "regression_error = 0.21, season_sd = 0.3.",
        "was used for “winter”",
        "the random seed 7.",
    ):
        assert said in text
    assert "empirical Bayes" not in text
    assert "lumped" not in text


def test_a_new_estimator_is_described_by_its_own_sentences(records, monkeypatch):
    ratio = ESTIMATORS["ratio"]

    def flow_curve(sample, generator):
        return CurveFit(ratio.flow_curve(sample, generator).curve, "median", "It is a median.", 77)

    def reaction_factor(falls, generator):
        return ReactionFit(ratio.reaction_factor(falls, generator).draws, "median", "So is α.", 9)

    # Under a name that the config knows.
    monkeypatch.setitem(ESTIMATORS, "two_way", Estimator(flow_curve, reaction_factor))
    settings = {"estimator": "two_way", "transient": {"fit": False}}
    text = methods_of(calibrated(records, calibration=settings, design={"s": STEADY}))
    assert "It is a median. The curve rests on 77 readings" in text
    assert "α comes from the two-way estimator. So is α." in text
    assert not re.search("procedure|jackknife|regression|common slope|empirical Bayes", text)


def test_an_estimator_that_took_over_is_named_with_the_reason():
    table = pd.read_csv(ROOT / "tests/calibration/cases/one-wet-reading.csv")
    series = {name: table.filter(like=name).iloc[:, 0] for name in ("discharge", "head")}
    units = {"discharge": "mm/d", "head": "m"}
    plot = drainfit.calibrate(series, units=units, drains={"spacing": 10, "depth": 0.85})
    text = methods_of(plot)
    assert "The handbook estimator fails its hindcast" in text
    assert "default" not in text


@pytest.mark.parametrize(
    ("method", "cited"), [("welldrain", "oosterbaanwelldrain"), ("wells", "ritzema1994")]
)
def test_a_well_field_credits_its_source_and_nothing_that_was_not_used(method, cited):
    keys = {"discharge": 0.002, "water_table_depth": 2, "drain_depth": 6, "radius": 0.1}
    plot = drainfit.calibrate(soil=SOIL, design={"s": keys | {"method": method}})
    page, _, files = page_of(plot, "Study")
    assert set(re.findall(r"@\w+\{(\w+),", files["references.bib"])) == {cited, "oosterbaan1996"}
    assert 'href="references.bib"' in page
    assert "1996) was not used." in methods_in(page)
    assert "interval" not in methods_in(page)


def test_an_interceptor_is_described_only_if_it_has_an_answer():
    slope = {
        "discharge": 0.001,
        "drain_depth": 4,
        "interceptor": {"slope": 0.04, "uphill_length": 300},
    }
    design = {"deep": slope, "dry": slope | {"drain_depth": 0.2}}
    text = methods_of(drainfit.calibrate(soil={"layers": [{"bottom": 10, "k": 1}]}, design=design))
    assert "The scenario “deep” was solved with the equation for an interceptor drain" in text


def test_a_page_without_a_folder_holds_the_bibtex_of_what_it_lists(fitted):
    page, _, files = page_of(fitted)
    held = re.search(r'download="references.bib" href="data:.*?;base64,(.*?)"', page)[1]
    assert base64.b64decode(held).decode() == files["references.bib"]
    listed = re.search(r'<ul class="references">(.*?)</ul>', page, re.DOTALL)[1]
    assert listed.count("<li>") == files["references.bib"].count("@") > 4


def test_the_pooling_has_its_prior_and_plots_and_a_field_refers_to_it(fitted, tmp_path):
    holes = {"file": str(tmp_path / "holes.csv")}
    auger_sheet(tmp_path, "holes.csv", 1)
    field = drainfit.calibrate(name="east", auger_holes=holes, design={"s": STEADY})
    given = drainfit.calibrate(name="given", soil=SOIL)
    site = drainfit.pool([fitted, field, given], between_plots=1.6)
    text = methods_of(site.field("east"))
    assert "in 4 holes by the auger-hole method" in text
    assert "a factor of 1.6 in flow" in text

    scenarios = field._analysis.asked
    shown = ShownSite(summarise_site(site._site, scenarios)[0], {"s": []})
    text = methods_in(site_page(shown, [], 0.9, Units(), Pooling(1.6, 3, scenarios)))
    assert "a factor of 1.6 in flow" in text
    assert f"For “s”, 1 plot was used ({NAME}). given was left out, because it has no rec" in text
    assert "90% prediction interval" in text


def test_a_work_in_the_text_and_as_bibtex():
    cite = Citations()
    assert (cite("hudson1966"), cite("hudson1966")) == ("Hudson 1966",) * 2
    assert cite.bibtex().startswith("@article{hudson1966,\n  author = {Hudson, D. J.},\n")
    assert "  title = {{Fitting segmented" in cite.bibtex()
    assert "  pages = {1097--1129},\n" in cite.bibtex()
    assert len(cite.listed()) == 1
    assert (cite("lange1989"), cite("nash1970")) == ("Lange et al. 1989", "Nash and Sutcliffe 1970")


def test_the_manual_lists_the_same_works():
    written = (ROOT / "docs/references.md").read_text(encoding="utf-8")
    assert written == manual_page(), "Run: python -m drainfit.report.references docs/references.md"


def test_every_citation_in_the_manual_and_the_code_is_listed():
    known = {
        (name.partition(",")[0].split()[-1], work.get("year"))
        for work in WORKS.values()
        for name in (work.get("author") or work["editor"]).split(" and ")
    }
    paths = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("drainfit/**/*.py")]
    text = "\n".join(path.read_text(encoding="utf-8") for path in paths)
    cited = set(re.findall(r"([A-Z]\w*[a-z])(?:'s| et al\.)?\s+\(?((?:19|20)\d\d)[),;]", text))
    dates = {*calendar.month_name, *calendar.month_abbr}
    assert {("Shen", "1981"), ("Taylor", "1989"), ("Gupta", "2009")} <= cited
    assert {(name, year) for name, year in cited - known if name not in dates} == set()
