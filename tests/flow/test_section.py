import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from drainfit.flow import hooghoudt
from drainfit.flow.section import solve_section
from drainfit.flow.strata import Drain, Layer
from tests.strategies import log_uniform


@settings(max_examples=6)
@given(log_uniform(0.1, 10), log_uniform(0.02, 1), st.floats(1, 12), st.floats(15, 80))
def test_section_converges_under_refinement(k, vertical_share, below, spacing):
    layers = (Layer(2.5, 1, 1), Layer(2.5 + below, k, k * vertical_share))
    coarse, fine, finer = (
        solve_section(layers, Drain(2, 0.05), spacing, 0.002, 0.5, r).head for r in (1, 2, 3)
    )
    assert abs(finer - fine) < max(abs(fine - coarse), 5e-4 * fine)
    assert coarse == pytest.approx(finer, rel=0.01)


@pytest.mark.parametrize("below", [1, 4, np.inf])
def test_section_matches_the_solution_by_mirror_images(below):
    # Under a tiny discharge the free surface stays at drain level, as that solution assumes.
    head = solve_section((Layer(2 + below, 1, 1),), Drain(2, 0.1), 30, 1e-5, 0.001).head
    assert head == pytest.approx(
        1e-5 * 900 / (8 * hooghoudt.equivalent_depth(30, below, 0.1)), rel=0.01
    )


def test_section_matches_donnan_for_a_ditch_on_the_base():
    head = solve_section((Layer(3, 1, 1),), Drain(2, 0, 0, 0.2, 1), 80, 0.002, 1).head
    assert head == pytest.approx(np.sqrt(1 + 0.002 * 79.8**2 / 4) - 1, rel=0.005)
