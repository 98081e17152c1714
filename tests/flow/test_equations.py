import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import beta

from drainfit.calibration.transient.linear_store import zeeuw_hellinga
from drainfit.flow import hooghoudt, recession
from drainfit.flow.soil_tests import auger_hole
from tests.support import printed


def test_equivalent_depth_of_the_worked_examples():
    assert hooghoudt.equivalent_depth(20, np.inf, 0.1) == printed("1.891")
    # Example 8.2 is solved by L = 72.19 m in L² = 1120 d + 560.
    assert hooghoudt.equivalent_depth(72.19, 4.8, 0.6093) == pytest.approx(4.153, abs=1e-3)
    assert hooghoudt.ditch_radius(0.5, 0.5, 1) == printed("0.61")
    assert hooghoudt.equivalent_depth(20, 0, 0.1) == 0


@given(st.floats(5, 200), st.floats(0.5, 100))
def test_equivalent_depth_matches_the_sum_over_mirror_images(spacing, depth):
    x = 2 * np.pi * depth / spacing
    images = -2 * np.log(np.tanh(np.arange(1, 4000) * x)).sum()  # Eq. 8.11
    expected = np.pi * spacing / 8 / (np.log(spacing / (np.pi * 0.1)) + images)
    assert hooghoudt.equivalent_depth(spacing, depth, 0.1) == pytest.approx(expected, rel=1e-7)


def test_boussinesq_constants_follow_from_the_beta_function():
    integral = beta(2 / 3, 1 / 2) / 3
    assert printed("3.449") == 4 * integral == pytest.approx(recession.FACTOR_ABOVE, abs=5e-4)
    assert pytest.approx(recession.FULLNESS_ABOVE, abs=1e-4) == 2 / 3 / integral


def test_example_8_6_and_8_7_reaction_factor():
    assert recession.reaction_factor(4.63, 0.05, 90) == printed("0.113")
    assert recession.required_reaction_factor(0.8, 0.3, 10) == printed("0.113")


def test_hole_on_the_impermeable_layer():
    # Eq. 12.11 by hand: C = 3600·0.1408/(41.5·1.7746) = 6.885.
    assert auger_hole(0.04, 1.26, 0.312, 0.256, 50, 0) == pytest.approx(6.885 * 5.6 / 50, rel=1e-3)


def test_table_8_3_de_zeeuw_hellinga():
    recharge = np.r_[0.018, 0.007, 0.029, 0.012, 0.003, np.zeros(15)]
    head, flow = zeeuw_hellinga(recharge, np.pi**2 * 4.63 / (0.05 * 90**2), 0.05, initial_head=0.3)
    table = [69, 78, 139, 152, 143, 128, 114, 102, 91, 81, 73, 65, 58, 52, 46, 41, 37, 33, 29, 26]
    assert head == pytest.approx(np.array(table) / 100, abs=0.01)
    assert list((1000 * flow[:6]).round()) == [3, 4, 6, 7, 6, 6]
