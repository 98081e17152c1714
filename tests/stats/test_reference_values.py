"""NIST's certified values, and results of the R packages lmodel2 and segmented."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import t

from drainfit import stats


@pytest.mark.parametrize("name", ["norris", "noint1", "noint2"])
def test_nist(shared, name):
    data = pd.read_csv(shared / f"reference/nist_{name}.csv")
    certified = pd.read_csv(shared / "reference/nist_certified.csv", index_col=0).loc[name]
    fit = stats.linear(data.x, data.y, through_origin=name != "norris")
    computed = {
        "intercept": fit.intercept.value,
        "intercept_se": fit.intercept.se,
        "slope": fit.slope.value,
        "slope_se": fit.slope.se,
        "residual_sd": fit.residual_sd,
        "r_squared": fit.r_squared,
    }
    for key, value in certified.dropna().items():
        assert computed[key] == pytest.approx(value, rel=1e-10), key


def _lmodel2(method, x, y):
    if method == "MA":
        fit = stats.major_axis(x, y, confidence=0.95)
        unbounded = (np.nan, np.nan)
        limits = (*(fit.intercept_limits or unbounded), *(fit.slope_limits or unbounded))
        return fit.intercept, fit.slope, *limits
    if method == "SMA":
        fit = stats.two_way(x, y, confidence=0.95)
        return fit.intercept.value, fit.slope.value, *fit.intercept_limits, *fit.slope_limits
    fit = stats.linear(x, y, confidence=0.95)
    b, a = fit.intercept, fit.slope
    return b.value, a.value, b.lower, b.upper, a.lower, a.upper


@pytest.mark.parametrize("method", ["OLS", "MA", "SMA"])
@pytest.mark.parametrize("example", range(1, 6))
def test_lmodel2(shared, example, method):
    x, y = pd.read_csv(shared / f"reference/lmodel2_mod2ex{example}.csv").to_numpy().T
    published = pd.read_csv(shared / "reference/lmodel2_published.csv", index_col=[0, 1])
    n, r, *line = published.loc[f"mod2ex{example}", method]
    fit = stats.two_way(x, y)
    assert (fit.n, fit.r) == (n, pytest.approx(r, abs=1e-6))
    assert _lmodel2(method, x, y) == pytest.approx(line, rel=2e-6, abs=1e-6, nan_ok=True)
    assert ("means nothing" in fit.warning) == (example == 5)


@pytest.mark.parametrize("name", ["stagnant", "RKV", "RKW", "RWC"])
def test_r_segmented(shared, name):
    if name == "stagnant":
        x, y = pd.read_csv(shared / "reference/segmented_stagnant.csv").to_numpy().T
    else:
        plant = pd.read_csv(shared / "reference/segmented_plant.csv")
        x, y = plant.time[plant.group == name], plant.y[plant.group == name]
    expected = pd.read_csv(shared / "reference/segmented_computed.csv", index_col=0).loc[name]
    fit = stats.segmented(x, y)
    half_width = t.ppf(0.975, fit.n - 4) * fit.breakpoint_se
    computed = {
        "n": fit.n,
        "breakpoint": fit.breakpoint,
        "breakpoint_se": fit.breakpoint_se,
        "breakpoint_lo95": fit.breakpoint - half_width,
        "breakpoint_hi95": fit.breakpoint + half_width,
        "intercept": fit.left_intercept,
        "slope_left": fit.left_slope.value,
        "slope_left_se": fit.left_slope.se,
        "slope_right": fit.right_slope.value,
        "slope_right_se": fit.right_slope.se,
        "rss": fit.sse,
        "davies_p": stats.davies_test(x, y).p_value,
    }
    # R iterates to within about 1e-6 of the optimum.
    assert computed == pytest.approx(expected.to_dict(), rel=2e-6, abs=0)
    assert fit.sse <= expected.rss * (1 + 1e-12)
