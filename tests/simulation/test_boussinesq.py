import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from drainfit.simulation.boussinesq import Field, simulate
from drainfit.simulation.plots import recharge, simulate_weather


@pytest.mark.parametrize(("k", "kd", "w"), [(0, 1, 0), (1, 0, 0), (0.5, 0.4, 0), (0.5, 0.4, 1.5)])
def test_steady_state_is_hooghoudt(k, kd, w):
    result = simulate(Field(20, 5, k, kd, 0.05, w), np.full(600, 0.005), 0.5)
    h, he = result.head[-1], w * 0.005 * 20
    assert (8 * kd * (h - he) + 4 * k * (h**2 - he**2)) / 400 == pytest.approx(0.005, rel=2e-3)


def test_linear_recession_is_glovers_series():
    result = simulate(Field(20, 5, 0, 1, 0.05), np.zeros(96), 1 / 24, 0.8, substeps=20)
    alpha, t = np.pi**2 / (0.05 * 400), np.arange(1, 97) / 24
    series = sum((-1) ** i / n * np.exp(-(n**2) * alpha * t) for i, n in enumerate(range(1, 60, 2)))
    assert result.head == pytest.approx(4 / np.pi * 0.8 * series, abs=0.002)


def test_nonlinear_recession_is_boussinesqs_solution():
    result = simulate(Field(20, 5, 1, 0, 0.05), np.zeros(960), 1 / 24, 1.0)
    assert result.discharge[-1] * 400 / result.head[-1] ** 2 == pytest.approx(3.449, rel=0.005)
    slope = (1 / result.head[-1] - 1 / result.head[-241]) / 10
    assert slope == pytest.approx(4.46 / (0.05 * 400), rel=0.005)


@settings(max_examples=15)
@given(st.integers(0, 999), st.floats(0.05, 3), st.floats(0, 3), st.sampled_from([0.008, np.inf]))
def test_mass_balance(seed, k, kd, capacity):
    weather = simulate_weather(np.random.default_rng(seed), 60, 1.5)
    field = Field(15, 1, k, kd, 0.04, capacity=capacity)
    result = simulate(field, recharge(weather, 0.01, 1), 1 / 24, 0.2)
    gained = np.sum(result.recharge - result.discharge - result.runoff) / 24
    assert result.storage[-1] - 0.04 * 0.2 == pytest.approx(gained, abs=1e-6)
    assert result.discharge.max() <= capacity * 1.001
