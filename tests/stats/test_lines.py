import dataclasses

import numpy as np
import pytest
import scipy.stats
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st

from drainfit import DrainfitError, stats

seeds = st.integers(0, 2**32 - 1)


def noisy_line(seed, n=25):
    generator = np.random.default_rng(seed)
    x = generator.uniform(1, 5, n)
    return x, generator.normal() * x + generator.normal(size=n)


@given(seeds, st.floats(0.5, 0.99))
def test_belts_match_statsmodels_predictions(seed, confidence):
    x, y = noisy_line(seed)
    at = np.linspace(-2, 9, 5)
    table = sm.OLS(y, sm.add_constant(x)).fit().get_prediction(sm.add_constant(at))
    table = table.summary_frame(1 - confidence)
    fit = stats.linear(x, y, confidence=confidence)
    assert np.allclose(fit.confidence_belt(at), [table.mean_ci_lower, table.mean_ci_upper])
    assert np.allclose(fit.prediction_belt(at), [table.obs_ci_lower, table.obs_ci_upper])


@given(seeds)
def test_two_way_is_the_same_line_either_way_round(seed):
    x, y = noisy_line(seed)
    fit, back = stats.two_way(x, y), stats.two_way(y, x)
    assert fit.slope.value * back.slope.value == pytest.approx(1)
    assert np.sign(fit.slope.value) == np.sign(np.corrcoef(x, y)[0, 1])
    assert sorted(1 / np.array(back.slope_limits)) == pytest.approx(fit.slope_limits)


@given(seeds)
def test_ratio_is_a_one_sample_t_interval(seed):
    x, y = noisy_line(seed)
    expected = scipy.stats.ttest_1samp(y / x, 0).confidence_interval(0.9)
    mean = stats.ratio(x, y).mean
    assert (mean.lower, mean.upper) == pytest.approx(tuple(expected))


def test_ratio_trend():
    x = np.linspace(0.1, 1, 20)
    assert stats.ratio(x, x**2).has_trend is True
    assert stats.ratio(x, 0.3 * x).has_trend is False
    assert stats.ratio([1, 2], [2, 5]).has_trend is None


def test_x_far_from_the_origin():
    x, y = noisy_line(1)
    expected = scipy.stats.linregress(x, y)
    assert stats.linear(x + 1e9, y).slope.value == pytest.approx(expected.slope, rel=1e-6)


def test_two_way_without_correlation_says_so():
    fit = stats.two_way([1, 2, 3, 4, 5], [2, 1, 3, 1, 2])
    assert not fit.significant
    assert "means nothing" in fit.warning


@pytest.mark.parametrize("fit", [stats.ratio, stats.linear, stats.two_way, stats.segmented])
def test_results_are_immutable(fit):
    with pytest.raises(dataclasses.FrozenInstanceError):
        fit(*noisy_line(0)).n = 1


@pytest.mark.parametrize(
    ("fit", "x", "y", "message"),
    [
        (stats.linear, [1, 2, 3], [1, 2], "equal length"),
        (stats.linear, [1, 2, np.nan], [1, 2, 3], "index 2"),
        (stats.linear, [1, 1, 1], [1, 2, 3], "All x are equal"),
        (stats.linear, [1, 2], [1, 2], "at least 3"),
        (stats.linear, ["a", "b", "c"], [1, 2, 3], "must be numbers"),
        (stats.ratio, [1, 0, 2], [1, 2, 3], "zero at index 1"),
        (stats.two_way, [1, 2, 3], [2, 2, 2], "no slope"),
        (stats.segmented, [1, 1, 2, 2], [1, 2, 3, 4], "too few"),
    ],
)
def test_unusable_input(fit, x, y, message):
    with pytest.raises(DrainfitError, match=message):
        fit(x, y)
