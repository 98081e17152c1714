import numpy as np
import pytest

from drainfit.stats.trends import trend_and_change


def test_a_change_is_placed_in_its_year():
    tests = trend_and_change(np.arange(2010.0, 2018), np.array([1, 1.1, 0.9, 1, 1.05, 2, 2.1, 1.9]))
    assert (tests.change_at, tests.shift) == (2015, pytest.approx(0.99))
    assert tests.change_p < tests.trend_p
