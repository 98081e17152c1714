import shutil

import pytest

import drainfit
from tests.calibration.simulated import simulate

NAME = "</script><img src=x>"
SCENARIO = {"discharge": 0.007, "water_table_depth": 0.5, "probability": 0.9}
UNITS = {"discharge": "m/d", "water_table_depth": "m", "rain": "m"}


def calibrated(table, **keys):
    drains = {"spacing": 20, "depth": 1.2, "radius": 0.05}
    return drainfit.calibrate(table[list(UNITS)], units=UNITS, drains=drains, **keys)


@pytest.fixture(scope="session")
def records():
    table = simulate(days=200)
    table.loc["2021-02-10 12:00", "water_table_depth"] = 99
    return table


@pytest.fixture(scope="session")
def fitted(records):
    return calibrated(records, name=NAME, design={NAME: SCENARIO}, impermeable_depth=3)


@pytest.fixture(scope="session")
def pages(fitted, tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    return {
        units: fitted.report(folder / f"{units}.html", units=units) for units in ("metric", "us")
    }


@pytest.fixture(scope="session")
def browser():
    if not (program := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("there is no chromium on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def visit(browser):
    """Opens a file with the network off. A script error or a request fails the test."""
    faults, contexts = [], []

    def open_page(path, width=1100, scripts=True):
        size = {"width": width, "height": 800}
        contexts.append(
            browser.new_context(offline=True, viewport=size, java_script_enabled=scripts)
        )
        page = contexts[-1].new_page()
        page.on("pageerror", faults.append)
        page.on(
            "request", lambda request: request.url.startswith("http") and faults.append(request.url)
        )
        page.goto(path.as_uri())
        if scripts and page.query_selector("#explorer"):
            page.wait_for_selector("#explorer[data-ready]")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []
