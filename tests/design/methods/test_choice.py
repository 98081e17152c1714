"""The method that a design adopts is valid for its soil."""

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from benchmarks import layered
from drainfit.design.calculation import calculate


def test_drains_in_tight_soil_under_a_permeable_layer():
    """Section 8.2.3 has no formula for it, and Hooghoudt's gives 26 m."""
    keys = {"drain_depth": 1.2, "radius": 0.05, "discharge": 0.007, "water_table_depth": 0.3}
    solution = calculate([(0.9, 3), (3, 0.05)], **keys)
    assert (solution.method, solution.spacing) == ("section", pytest.approx(14.4, rel=0.02))


@settings(max_examples=12)
@given(st.integers(0, 999))
def test_the_adopted_spacing_stays_near_two_dimensional_flow(seed):
    scores = layered.judge(seed)
    assume(scores.get("ratio", 0) > 0)
    assert 0.85 <= scores["ratio"] <= 1.10


@pytest.mark.parametrize("seed", [14, 71])
def test_a_water_table_that_flickers_across_a_boundary_still_gives_a_spacing(seed):
    layers, keys = layered.random_design(seed)
    spacing = calculate(layers, **keys).spacing
    depth = keys.pop("water_table_depth")
    back = calculate(layers, method="section", spacing=spacing, **keys).water_table_depth
    assert back == pytest.approx(depth, abs=0.02)
