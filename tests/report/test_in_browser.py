"""The pages in headless Chromium."""

import re

import numpy as np
import pandas as pd
import pytest
import yaml

from tests.report.conftest import NAME, calibrated
from tests.support import EXAMPLES
from tests.workflow.analysis import ARABLE, UPDATE, Analysis

pytestmark = pytest.mark.xdist_group("pages")
CUT_OFF = """() => {
  document.querySelectorAll("details").forEach((fold) => (fold.open = true));
  return [...document.querySelectorAll("td, tbody th, table")]
    .filter((cell) => cell.getBoundingClientRect().right > innerWidth
      || cell.scrollWidth > cell.clientWidth + 1)
    .map((cell) => cell.textContent.slice(0, 40));
}"""


def drag(page, tool, start, end):
    """Across the panel of discharge, between these shares of its width."""
    page.check(f"input[value={tool}]")
    panels = page.locator(".panels")
    panels.scroll_into_view_if_needed()
    box = panels.bounding_box()
    page.mouse.move(box["x"] + start * box["width"], box["y"] + 200)
    page.mouse.down()
    page.mouse.move(box["x"] + end * box["width"], box["y"] + 210, steps=4)
    page.mouse.up()
    page.wait_for_timeout(150)


def days_shown(page):
    return page.evaluate("(explorer.span.end - explorer.span.start) / 864e5")


def test_zooming_reaches_single_readings(pages, visit, records):
    page = visit(pages["metric"])
    assert days_shown(page) == pytest.approx(200, abs=1)
    drag(page, "zoom", 0.4, 0.5)
    assert days_shown(page) == pytest.approx(21, abs=2)
    drag(page, "zoom", 0.4, 0.5)
    time, value = re.match(
        r"(.*)\. Discharge \(mm/d\): (.*)\.", page.inner_text("[name=reading]")
    ).groups()
    assert float(value) == pytest.approx(1000 * records.discharge[time], abs=2e-3, rel=1e-3)
    page.click("button[name=all]")
    assert days_shown(page) == pytest.approx(200, abs=1)


def test_a_selection_shows_its_points_and_the_lines_that_exclude_them(pages, visit, records):
    page = visit(pages["metric"])
    drag(page, "select", 0.3, 0.35)
    series = yaml.safe_load(page.inner_text("#explorer pre"))
    (period,) = series["discharge"]["exclude"]
    chosen = records[period["from"] : period["to"]].dropna()
    assert 9 < len(chosen) / 24 < 12
    assert page.evaluate("explorer.chosen.data.y") == pytest.approx(
        1000 * chosen.discharge.to_numpy(), abs=0.01
    )
    settings = {
        "series": {"discharge": series["discharge"]},
        "calibration": {"transient": {"fit": False}},
    }
    flow = calibrated(records, **settings)._analysis.records.series["discharge"]
    assert not flow.good[np.isin(flow.time, chosen.index)].any()
    assert flow.good.sum() > 0.9 * len(flow)


@pytest.mark.parametrize("units", ["metric", "us"])
@pytest.mark.filterwarnings("ignore::drainfit.DrainfitWarning")
def test_the_sliders_show_what_a_run_gives(pages, visit, fitted, units):
    page, metres = visit(pages[units]), 0.3048 if units == "us" else 1
    sketch = page.inner_html(".sliders svg")
    for presses in ((2, 1, 1), (-4, -3, -2), (1, 0, 3)):
        keys = {}
        for key, count in zip(
            ("discharge", "water_table_depth", "drain_depth"), presses, strict=True
        ):
            for _ in range(abs(count)):
                page.press(f"input[name={key}]", "ArrowRight" if count > 0 else "ArrowLeft")
            keys[key] = page.inner_text(f"[name={key}_shown]")
        row = fitted.design(**keys).query("adopted").iloc[0]
        text = page.inner_text(".sliders p").replace("90%", "")
        shown = [metres * float(number) for number in re.findall(r"\d+\.?\d*", text)]
        assert shown[:3] == pytest.approx([row.spacing, row.lower, row.upper], rel=0.01)
    assert page.inner_html(".sliders svg") != sketch


def test_the_sliders_say_when_they_leave_the_heads_observed(pages, visit):
    page = visit(pages["metric"])
    for key, outside in (("Home", True), ("End", False)):
        page.press("input[name=water_table_depth]", key)
        assert ("extrapolated" in page.inner_text("[name=beyond]")) == outside


def test_names_stay_text(pages, visit):
    page = visit(pages["metric"])
    drag(page, "select", 0.3, 0.35)
    assert page.query_selector("img[src=x]") is None
    assert all(
        NAME in page.inner_text(selector) for selector in ("h1", ".card h3", "[name=selected]")
    )


def test_without_scripts_and_on_paper_the_page_is_whole(pages, visit):
    plain, printed = visit(pages["metric"], scripts=False), visit(pages["metric"])
    assert not printed.is_visible(".still img")
    printed.emulate_media(media="print")
    for page in (plain, printed):
        assert page.is_visible(".still img")
        assert not (page.is_visible("#explorer") or page.is_visible(".sliders"))
    assert 4 <= len(re.findall(rb"/Type /Page\b", printed.pdf())) <= 10


def test_the_first_screen_has_the_answer(pages, visit):
    page = visit(pages["metric"])
    assert page.locator("nav").bounding_box()["y"] < 800
    top = page.inner_text(".cards")
    assert all(
        phrase in top for phrase in ("is safe, with 90% confidence", "conductivity, K", "factor, α")
    )


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """With the scripts beside its pages, long names, and many scenarios."""
    folder = EXAMPLES / "simulated"
    files = {"discharge": "discharge.csv", "water_table_depth": "wells.csv"}
    series = {
        name: {"file": str(folder / file), "column": "simulated-A"} for name, file in files.items()
    }
    plots = {NAME: {"drains": {"spacing": 15, "depth": 1.2}, "series": series}}
    design = {"a_scenario_with_a_name_that_is_long_and_has_no_spaces": ARABLE}
    design |= {f"at {n}": {"head": 0.4, "spacing": n, "method": "hooghoudt"} for n in range(12, 19)}
    analysis = Analysis(
        tmp_path_factory.mktemp("study"), {"units": "us", "plots": plots, "design": design}
    )
    status, output = analysis.run(*UPDATE)
    assert status == 0, output
    return analysis.results


@pytest.mark.parametrize("width", [400, 1100])
def test_no_table_is_cut_off(pages, study, visit, width):
    for path in (pages["metric"], study / "report.html", *study.glob("plots/*/report.html")):
        assert visit(path, width).evaluate(CUT_OFF) == []


def test_us_units_are_everywhere_but_in_the_tables(pages, study, visit):
    for path in (pages["us"], study / "report.html", *study.glob("plots/*/report.html")):
        page = visit(path)
        page.evaluate("document.querySelectorAll('details').forEach((fold) => (fold.open = true))")
        text = page.inner_text("main").partition("What to enter in DRAINMOD")[0]
        assert re.findall(r".{20}(?:\d |\(|/)(?:m|mm|ha)\b.{5}", text) == []
    for figure in study.glob("**/figures/*.svg"):
        assert not re.search(r">[^<]*[( ]mm?[)/]", figure.read_text(encoding="utf-8")), figure
    spacing = pd.read_csv(study / "design.csv").query("adopted").spacing.iloc[0]
    assert float(page.inner_text(".card .big").split()[0]) == pytest.approx(
        spacing / 0.3048, abs=0.6
    )
