import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm
from statsmodels.stats.meta_analysis import combine_effects

from drainfit.stats import random_effects
from drainfit.stats.random_effects import fit_random_effects

estimates = st.lists(st.tuples(st.floats(-3, 3), st.floats(0, 0.5)), min_size=1, max_size=12)


def test_many_estimates_agree_with_the_meta_analysis_of_statsmodels(monkeypatch):
    """Which knows no outliers."""
    monkeypatch.setattr(random_effects, "OUTLIER_DENSITY", 1e-9)
    generator = np.random.default_rng(0)
    variances = generator.uniform(0.05, 0.4, 150) ** 2
    values = generator.normal(1, np.sqrt(0.3**2 + variances))
    fit, reference = fit_random_effects(values, variances, 0.3), combine_effects(values, variances)
    assert fit.mean[0] == pytest.approx(reference.mean_effect_re, abs=0.002)
    assert fit.mean.std() == pytest.approx(reference.sd_eff_w_re, rel=0.03)
    assert fit.tau[0] == pytest.approx(np.sqrt(reference.tau2), rel=0.04)
    assert fit.weights == pytest.approx(reference.weights_rel_re, rel=0.04)


def test_one_estimate_with_a_known_spread_has_the_closed_form(monkeypatch):
    monkeypatch.setattr(random_effects, "PRIOR_SD_OF_LOG_TAU", 1e-6)
    fit = fit_random_effects(np.array([2.0]), np.array([0.1**2]), 0.3)
    for draws, variance in ((fit.mean, 0.3**2), (fit.mean + fit.new_effect, 2 * 0.3**2)):
        expected = norm.ppf([0.05, 0.95], 2, np.sqrt(0.1**2 + variance))
        assert np.quantile(draws, [0.05, 0.95]) == pytest.approx(expected, abs=0.02)


def test_an_outlier_is_named_and_drags_nothing():
    values, variances = np.array([-0.2, -0.1, 0.1, 0.2, 2.5]), np.full(5, 0.01)
    fit = fit_random_effects(values, variances, 0.3)
    assert fit.mean[0] == pytest.approx(0, abs=0.01)
    assert list(fit.outlier > 0.5) == [False] * 4 + [True]


@given(estimates, st.floats(-20, 20), st.floats(0, 1))
def test_the_mean_lies_among_the_estimates_and_moves_with_them(pairs, shift, prior):
    values, errors = np.array(pairs).T
    fit = fit_random_effects(values, errors**2, prior)
    assert np.isfinite([fit.mean, fit.tau, fit.new_effect]).all()
    assert values.min() - 0.05 <= fit.mean[0] <= values.max() + 0.05
    assert fit.weights.sum() == pytest.approx(1)
    moved = fit_random_effects(values[::-1] + shift, errors[::-1] ** 2, prior)
    assert moved.mean.mean() == pytest.approx(fit.mean.mean() + shift, abs=0.05)
