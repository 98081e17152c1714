import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from drainfit import DrainfitError, stats

BREAKS = ["broken", "plateau_then_slope", "slope_then_plateau", "two_levels", "two_lines"]


def sse_at(x, y, shape, place):
    left, right, step = np.minimum(x - place, 0), np.maximum(x - place, 0), 1.0 * (x > place)
    columns = {
        "broken": [left, right],
        "plateau_then_slope": [right],
        "slope_then_plateau": [left],
        "two_levels": [step],
        "two_lines": [left, right, step],
    }[shape]
    design = np.column_stack([np.ones_like(x), *columns])
    return np.sum((y - design @ np.linalg.lstsq(design, y)[0]) ** 2)


def brute_force(x, y, shape):
    distinct = np.unique(x)
    places = np.concatenate([distinct, np.linspace(x.min(), x.max(), 150)])
    if shape == "two_lines":
        places = places[(places >= distinct[1]) & (places < distinct[-2])]
    return min(sse_at(x, y, shape, place) for place in places)


values = st.one_of(st.just(0.0), st.floats(-100, 100).map(lambda v: round(v, 3)))
samples = st.lists(st.tuples(st.integers(0, 40), values), min_size=4, max_size=30)


@pytest.mark.parametrize("shape", BREAKS)
@given(samples, st.sampled_from([0, -1e4, 1e9]))
def test_never_worse_than_brute_force(shape, sample, offset):
    x, y = np.array(sample, dtype=float).T
    assume(np.unique(x).size >= (4 if shape == "two_lines" else 3))
    fit = stats.segmented(x + offset, y, shape)
    slack = 1e-9 * np.sum(y**2) + 1e-12
    assert fit.sse <= brute_force(x, y, shape) + slack
    assert fit.sse == pytest.approx(
        sse_at(x, y, shape, fit.breakpoint - offset), rel=1e-5, abs=1e3 * slack
    )


def test_breakpoint_between_data_points_is_exact():
    x = np.arange(10.0)
    fit = stats.segmented(x, 1 + 2 * x - 5 * np.maximum(x - 4.37, 0))
    assert fit.breakpoint == pytest.approx(4.37, abs=1e-12)
    assert (fit.left_slope.value, fit.right_slope.value) == pytest.approx((2, -3))
    assert (fit.left_intercept, fit.right_intercept) == pytest.approx((1, 1 + 5 * 4.37))


@pytest.mark.parametrize("shape", ["broken", "plateau_then_slope", "auto"])
def test_mostly_zeros(shape):
    x = np.linspace(0, 1, 2000)
    fit = stats.segmented(x, 20 * np.maximum(x - 0.9871, 0), shape)
    assert fit.breakpoint == pytest.approx(0.9871, abs=1e-9)


def test_tight_cluster_beside_distant_points():
    x = np.array([0, 1e-7, 2e-7, 3e-7, 1000, 2000, 3000])
    y = np.array([0, 1, 2, 3, 5, 5, 5.0])
    assert stats.segmented(x, y).breakpoint == pytest.approx(5e-7, rel=1e-4)


def test_limits_lie_where_the_profile_reaches_the_f_bound():
    from scipy.stats import f

    generator = np.random.default_rng(3)
    x = generator.uniform(0, 10, 40)
    y = np.maximum(x - 5, 0) + generator.normal(0, 0.4, 40)
    fit = stats.segmented(x, y)
    bound = fit.sse * (1 + f.ppf(0.9, 1, 36) / 36)
    assert [sse_at(x, y, "broken", end) for end in fit.breakpoint_limits] == pytest.approx(
        [bound, bound]
    )


@pytest.mark.parametrize(
    ("shape", "truth"),
    [("broken", lambda x: 2 * np.maximum(x - 5, 0)), ("two_levels", lambda x: 1.0 * (x > 5))],
)
def test_limits_cover_the_true_breakpoint(shape, truth):
    generator = np.random.default_rng(0)
    covered = 0
    for _ in range(200):
        x = generator.uniform(0, 10, 50)
        fit = stats.segmented(x, truth(x) + generator.normal(0, 0.5, 50), shape)
        covered += fit.breakpoint_limits[0] <= 5 <= fit.breakpoint_limits[1]
    assert covered >= 170


TRUTHS = {
    "flat": lambda x: 0 * x,
    "line": lambda x: x,
    "broken": lambda x: x - 3 * np.maximum(x - 4, 0),
    "plateau_then_slope": lambda x: np.maximum(x, 4),
    "slope_then_plateau": lambda x: np.minimum(x, 4),
    "two_levels": lambda x: 3.0 * (x > 4),
    "two_lines": lambda x: np.where(x > 4, 14 - x, x),
}


@pytest.mark.parametrize("shape", TRUTHS)
def test_auto_finds_the_true_shape(shape):
    x = np.linspace(0, 10, 80)
    generator = np.random.default_rng(1)
    chosen = [
        stats.segmented(x, TRUTHS[shape](x) + generator.normal(0, 0.3, 80), "auto").shape
        for _ in range(7)
    ]
    assert chosen.count(shape) >= 5


def test_searching_does_not_inflate_false_breaks():
    generator = np.random.default_rng(2)
    x = generator.uniform(0, 1, 25)
    false_breaks = sum(
        stats.segmented(x, x + generator.normal(0, 0.2, 25), "auto", seed=seed).shape in BREAKS
        for seed in range(50)
    )
    # The 99th percentile of a binomial count with n = 50 and p = 0.1.
    assert false_breaks <= 10


@pytest.mark.parametrize(("x", "y"), [([1, 2, 3, 4], [1, 3, 2, 5]), (range(9), range(9))])
def test_an_undefined_test_says_so(x, y):
    for test in (stats.segmented(x, y, "auto").test, stats.davies_test(x, y)):
        assert test.p_value is None
        assert "undefined" in test.note


def test_unknown_shape():
    with pytest.raises(DrainfitError, match='Did you mean "broken"'):
        stats.segmented(range(9), range(9), "borken")
