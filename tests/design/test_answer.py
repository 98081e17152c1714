"""Scenarios on calibrated plots and on given soils."""

import numpy as np
import pytest
from scipy.optimize import brentq

from drainfit.design import calculate
from tests.design.scenarios import ARABLE, by_method, design, given_soil
from tests.support import handbook_plot


def test_deep_soil_with_the_equivalent_depth_at_the_new_spacing():
    def spacing(k, resistance):
        def excess(length):
            d = np.pi * length / (8 * np.log(length / (0.1 * np.pi)))
            return 8 * k * d * (0.6 - resistance * 0.007 * length) - 0.007 * length**2

        return brentq(excess, 2, 60)

    rows = by_method(design(handbook_plot("deep-soil", impermeable_depth="deep"), **ARABLE))
    ideal = rows["hooghoudt_ideal_drains"]
    assert (ideal.spacing, ideal.lower, ideal.upper) == pytest.approx(
        [spacing(k, 0) for k in (0.2951, 0.2705, 0.3197)], rel=2e-3
    )
    assert rows["hooghoudt"].adopted
    assert rows["hooghoudt"].spacing == pytest.approx(spacing(0.2951, 1.2267), rel=1e-3)


def test_flow_above_drain_level_only():
    assert design(handbook_plot("medium-soil"), **ARABLE).answer.adopted.spacing == pytest.approx(
        np.sqrt(4 * 4.306 * 0.36 / 0.007), rel=1e-3
    )
    result = design(handbook_plot("tagus-clay"), **ARABLE, entrance_resistance=0)
    assert result.answer.adopted.spacing == pytest.approx(
        np.sqrt(4 * 0.217 * 0.6**3 / 0.007), rel=1e-3
    )


@pytest.mark.parametrize("method", ["ernst", "darcy", "section", "wells", "welldrain"])
def test_each_method_in_a_scenario_agrees_with_one_calculation(method):
    keys = {"method": method, "discharge": 0.002, "head": 1.5, "drain_depth": 3, "radius": 0.1}
    row = design(given_soil((4, 1), (12, 3), k_factor=1.3), **keys).answer.adopted
    expected = [calculate([(4, f), (12, 3 * f)], **keys).spacing for f in (1, 1 / 1.3, 1.3)]
    assert (row.spacing, row.lower, row.upper) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(
    ("keys", "notes"),
    [
        ({"discharge": 0.007}, 0),
        ({"days": 3, "initial_water_table_depth": 0.2, "drainable_porosity": 0.05}, 1),
    ],
)
def test_pipes_that_a_method_does_not_size_are_noted(keys, notes):
    keys = keys | {"water_table_depth": 0.5, "drain_depth": 1.2, "lateral": {"length": 150}}
    checks = design(given_soil((4, 1)), **keys).findings.checks
    assert sum("`lateral` is not used" in check.message for check in checks) == notes
    assert sum("`lateral` is not used" in n for n in calculate([(4, 1)], **keys).notes) == notes


def test_a_porosity_that_a_design_from_weather_ignores_is_noted():
    keys = {
        "criterion": {"index": "mean_depth", "depth": 0.8},
        "drain_depth": 1.2,
        "drainable_porosity": 0.05,
    }
    checks = design(given_soil((4, 1)), **keys).findings.checks
    assert any("does not change the spacing" in check.message for check in checks)
