"""Ritzema (1994), Sections 6.2 to 6.4."""

import numpy as np
import pytest

from drainfit import stats
from tests.support import printed

TABLE_6_5 = [200, 158, 111, 99, 92, 74, 67, 65, 65, 57, 56, 46, 45, 40, 38, 36, 30, 28, 10]


@pytest.mark.parametrize(
    ("name", "rain"), [("gumbel", "102.9"), ("exponential", "105.5"), ("lognormal", "100.2")]
)
def test_table_6_8_five_year_rain(name, rain):
    fit = stats.frequency(TABLE_6_5, name)
    assert fit.value(5).value == printed(rain)
    assert fit.return_period(fit.value(5).value).return_period == pytest.approx(5)


def test_table_6_7_ranking():
    first = stats.frequency(TABLE_6_5).ranks[0]
    assert (first.value, first.return_period) == (200, 20)
    assert (first.lower, first.upper) == pytest.approx(
        (1 / (1 - 0.05 ** (1 / 19)), 1 / (1 - 0.95 ** (1 / 19)))
    )


def test_limits_of_a_normal_quantile_are_the_noncentral_t():
    from scipy.stats import nct, norm

    estimate = stats.frequency(TABLE_6_5, "normal").value(10)
    factors = nct.ppf([0.05, 0.95], 18, norm.ppf(0.9) * np.sqrt(19)) / np.sqrt(19)
    assert (estimate.lower, estimate.upper) == pytest.approx(
        np.mean(TABLE_6_5) + factors * np.std(TABLE_6_5, ddof=1), rel=0.03
    )
