import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st

from drainfit.stats.mixed_model import MONTH, Linearised, Term, fit_mixed
from tests.strategies import log_uniform

BLOCK = np.repeat(np.arange(20), 12)


def line(x, y, usual_noise=1.0, slopes=(-np.inf, np.inf)):
    """A line whose height differs from block to block."""
    ones = np.ones_like(x)

    def model(values):
        fitted = values["intercept"] + values["slope"] * x + values[MONTH]
        return Linearised(fitted, {"intercept": ones, "slope": x, MONTH: ones}, ones, ones)

    shared = {"intercept": Term(1e3 * usual_noise), "slope": Term(1e3 * usual_noise, bounds=slopes)}
    return fit_mixed(model, y, BLOCK, shared, 1.0, usual_noise, 4, np.random.default_rng(0))


def sample(seed):
    generator = np.random.default_rng(seed)
    x = generator.uniform(0, 1, BLOCK.size)
    return x, 2 + 3 * x + generator.normal(0, 1.5, 20)[BLOCK] + generator.normal(0, 1, BLOCK.size)


def test_it_agrees_with_restricted_maximum_likelihood():
    x, y = sample(0)
    expected, fit = sm.MixedLM(y, sm.add_constant(x), BLOCK).fit(), line(x, y)
    for index, name in enumerate(("intercept", "slope")):
        draws, error = fit.draws[name][:, 0], expected.bse[index]
        assert draws[0] == pytest.approx(expected.params[index], abs=0.5 * error)
        assert draws.std() == pytest.approx(error, rel=0.25)


def test_the_interval_has_its_nominal_coverage():
    limits = np.array(
        [np.quantile(line(*sample(seed)).draws["intercept"], [0.05, 0.95]) for seed in range(100)]
    )
    # Within two and a half standard errors of 90%.
    assert 0.82 <= np.mean((limits[:, 0] < 2) & (limits[:, 1] > 2)) <= 0.98


@given(st.floats(-10, 10), st.floats(-10, 10))
def test_an_exact_line_comes_back(intercept, slope):
    x = sample(0)[0]
    draws = line(x, intercept + slope * x).draws
    assert [draws["intercept"][0, 0], draws["slope"][0, 0]] == pytest.approx(
        [intercept, slope], abs=1e-3
    )


@settings(max_examples=20)
@given(st.integers(0, 1000), log_uniform(1e-4, 1e4))
def test_the_unit_does_not_matter(seed, factor):
    x, y = sample(seed)
    assert line(x, factor * y, factor).draws["slope"] == pytest.approx(
        factor * line(x, y).draws["slope"], rel=1e-4
    )


@settings(max_examples=20)
@given(st.integers(0, 19), log_uniform(20, 500))
def test_a_wild_block_hardly_moves_the_estimate(block, size):
    x, y = sample(1)
    clean, spoiled = (
        line(x, observed).draws["intercept"] for observed in (y, y + size * (block == BLOCK))
    )
    assert abs(spoiled[0, 0] - clean[0, 0]) < clean.std()


def test_an_estimate_on_its_bound_is_reported():
    x, y = sample(0)
    assert line(x, y).problems == []
    assert line(x, y, slopes=(0, 1)).problems == ["ended with its slope on a bound"]
