"""The one conductivity of the profile."""

import numpy as np
import pytest

from drainfit.flow.hooghoudt import equivalent_depth
from tests.calibration.simulated import FIELD, fit, simulate
from tests.support import calibrated, handbook_plot, printed, row_of

DEPTH = float(equivalent_depth(20, 2.0, 0.05))


@pytest.fixture(scope="module")
def uniform():
    """0.6 m/d down to 2 m under the drains."""
    return simulate(FIELD._replace(k_above=0.6, transmissivity=0.6 * DEPTH))


def test_a_uniform_soil_by_each_regression(uniform):
    result = fit(uniform, impermeable_depth=3.2)
    adopted = result.adopted("k_effective")
    assert result.findings.parameters[0] == adopted
    assert adopted.lower < 0.6 < adopted.upper < 1.2 * adopted.lower
    for method, error in (("ratio", 0.08), ("two_way", 0.1), ("segmented", 0.04)):
        row = row_of(result, "k_effective", method)
        assert row.lower < 0.6 < row.upper
        assert row.estimate == pytest.approx(0.6, rel=error)
    for name in ("k_above", "k_below"):
        assert result.adopted(name).estimate == pytest.approx(0.6, rel=0.2)


def test_an_unknown_impermeable_layer_widens_the_interval_and_is_named(uniform):
    effective = fit(uniform).adopted("k_effective")
    carried = 0.6 * (DEPTH + 0.25)
    shallow, deep = (carried / (equivalent_depth(20, base, 0.05) + 0.25) for base in (0.3, np.inf))
    assert effective.lower < deep < effective.estimate < shallow < effective.upper
    assert "impermeable layer is unknown" in effective.note


def test_hand_readings_with_flow_above_the_drains_keep_the_handbooks_value():
    """Example 12.5, where the drains lie on the impermeable layer."""
    plot = handbook_plot("medium-soil", drains={"depth": 1.1}, impermeable_depth=1.1)
    assert calibrated(plot).adopted("k_effective").estimate == printed("4.3")


@pytest.mark.parametrize("name", ["deep-soil", "tagus-clay", "medium-soil"])
def test_every_handbook_plot_has_one(name):
    result = calibrated(handbook_plot(name))
    for method in (result.soil.method, "ratio", "two_way", "segmented"):
        row = row_of(result, "k_effective", method)
        assert 0 <= row.lower < row.estimate < row.upper
