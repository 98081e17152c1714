"""Chapter 6 of Ritzema (1994), against values recomputed from the published inputs."""

import numpy as np
import pytest

from drainfit import stats
from tests.support import handbook_table, printed, with_limits


def test_example_6_1_ratio_method():
    table = handbook_table("ratio")
    fit = stats.ratio(table.h_m, table.q_mm_d)
    assert with_limits(fit.mean) == (printed("8.803"), printed("8.080"), printed("9.526"))


def test_example_6_2_y_upon_x():
    table = handbook_table("yield-depth")
    fit = stats.linear(table.depth_m, table.yield_t_ha)
    assert (fit.slope.value, fit.slope.se) == (printed("1.716"), printed("0.411"))
    assert (fit.intercept.value, fit.r) == (printed("3.737"), printed("0.649"))
    assert fit.confidence_belt(table.depth_m.mean()) == (printed("4.5"), printed("4.9"))


def test_example_6_3_two_way():
    table = handbook_table("two-way")
    fit = stats.two_way(table.h_m, table.q_m_d / table.h_m)
    assert with_limits(fit.slope) == (printed("0.00834"), printed("0.00487"), printed("0.01180"))
    assert with_limits(fit.intercept) == (
        printed("0.00434"),
        printed("0.00300"),
        printed("0.00569"),
    )
    assert fit.significant
    assert not fit.warning


def test_example_6_4_separate_lines_split_at_55_cm():
    table = handbook_table("yield-depth")
    fit = stats.segmented(table.depth_m, table.yield_t_ha, "two_lines", breakpoint=0.55)
    assert (fit.left_slope.value, fit.right_slope.value) == (printed("3.615"), printed("0.412"))
    squares = (table.yield_t_ha - fit.predict(table.depth_m)) ** 2
    left = table.depth_m < 0.55
    assert (squares[left].sum(), squares[~left].sum()) == (printed("3.574"), printed("3.056"))
    assert fit.sse == pytest.approx(np.sum(squares))


def test_example_6_4_slope_then_plateau():
    table = handbook_table("yield-depth")
    fit = stats.segmented(table.depth_m, table.yield_t_ha, "slope_then_plateau")
    assert (fit.breakpoint, fit.sse) == (printed("0.652"), printed("6.598"))


def test_example_6_4_the_break_is_not_significant():
    table = handbook_table("yield-depth")
    fit = stats.segmented(table.depth_m, table.yield_t_ha, "auto")
    assert fit.shape == "line"
    assert fit.test.p_value > 0.1
