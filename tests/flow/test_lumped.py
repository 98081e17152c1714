"""The stepped model against closed forms."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from drainfit.flow import lumped

MODEL = lumped.Lumped(
    linear=0.01,
    quadratic=0.008,
    level=0,
    porosity=0.05,
    porosity_below_drains=0.06,
    narrowing=1,
    root_store=0.03,
    crop_factor=1,
    bypass_deficit=0.008,
    rise=0.002,
    rise_depth=0.4,
    rise_deficit=0.01,
    seepage=0,
    leakance=0,
    surface=1.2,
)


def run(model, rain, temperature=10, outlets=0, demand=0, step=1):
    return lumped.run(model, np.broadcast_arrays(rain, demand, temperature, outlets), step)


@pytest.mark.parametrize(("outlet", "entrance"), [(0, 0), (0.3, 0), (0, 20), (0.3, 20)])
def test_steady_rain_gives_hooghoudts_head(outlet, entrance):
    rain, model = np.full(400, 0.005), MODEL._replace(entrance=entrance)
    flows = run(model, rain, outlets=outlet)
    head, edge = flows["head"][-1], outlet + entrance * 0.005
    assert flows["discharge"][-1] == pytest.approx(0.005)
    assert 0.01 * (head - edge) + 0.008 * (head**2 - edge**2) == pytest.approx(0.005)


@pytest.mark.parametrize("surface", [1.0, 2.0])
def test_steady_percolation_takes_its_days_for_each_metre(surface):
    rain = np.full(600, lumped.USUAL_PERCOLATION)
    model = MODEL._replace(porosity=0.2, surface=surface)
    at_once, slowly = (run(model._replace(travel=t), rain) for t in (0, 3))
    on_its_way = slowly["storage"][-1] - at_once["storage"][-1]
    assert on_its_way / rain[0] == pytest.approx(3 * (surface - slowly["head"][-1] + 0.05))


def test_a_full_soil_sheds_what_the_drains_cannot_take():
    flows = run(MODEL, np.full(60, 0.05))
    assert flows["head"][-1] == pytest.approx(1.2)
    assert flows["runoff"][-1] == pytest.approx(0.05 - flows["discharge"][-1])
    assert flows["discharge"][-1] == pytest.approx(0.01 * 1.2 + 0.008 * 1.2**2)


def test_snow_waits_for_the_thaw_and_melts_by_degree_days():
    model = MODEL._replace(linear=50, melt=0.002)
    flows = run(model, np.repeat([0.006, 0], [10, 20]), np.repeat([-2, 5], [10, 20]))
    assert flows["discharge"][:10].max() < 1e-12
    assert flows["discharge"][11:16] == pytest.approx(0.002 * 5, rel=0.01)
    assert flows["discharge"][17:].max() < 1e-5


@pytest.mark.parametrize(("snow", "shed"), [(0, 0.005), (0.2, 0)])
def test_ground_sheds_rain_after_a_frost_unless_snow_covered_it(snow, shed):
    rain = np.r_[snow, np.zeros(30), 0.01]
    flows = run(MODEL._replace(shed=0.5), rain, np.r_[np.full(31, -10), 3])
    assert flows["runoff"].sum() == pytest.approx(shed)


def weather(seed):
    generator = np.random.default_rng(seed)
    rain = generator.exponential(0.02, 200) * (generator.random(200) < 0.2)
    temperature = 12 * np.cos(np.arange(200) / 25) + generator.normal(0, 3, 200)
    return rain, generator.uniform(0, 0.005, 200), temperature, np.repeat([0, 0.4, 0, 0.2], 50)


models = st.builds(
    MODEL._replace,
    linear=st.floats(0, 0.1),
    porosity=st.floats(0.004, 0.5),
    narrowing=st.floats(0, 40),
    root_store=st.floats(0.0005, 0.5),
    rise=st.floats(2e-5, 0.1),
    travel=st.floats(0, 30),
    quick=st.floats(0, 0.3),
    rain_early=st.floats(-0.9, 0.9),
    seepage=st.floats(-0.005, 0.005),
    leakance=st.floats(0, 0.01),
    capacity=st.sampled_from([0.008, math.inf]),
)


@given(models, st.integers(0, 100))
def test_no_water_is_lost(model, seed):
    rain, *_ = inputs = weather(seed)
    flows = lumped.run(model, inputs, 1)
    out = sum(flows[key].sum() for key in ("discharge", "evaporation", "seepage", "runoff"))
    assert out + flows["storage"][-1] == pytest.approx(rain.sum(), abs=1e-9)
    assert 0 <= flows["discharge"].min() <= flows["discharge"].max() <= model.capacity * (1 + 1e-9)


@given(models)
def test_a_period_has_the_mean_of_its_steps(model):
    days, steps = (lumped.run(model, weather(0), 0.25, steps_a_period=n) for n in (4, 1))
    for key in ("head", "discharge"):
        assert days[key] == pytest.approx(steps[key].reshape(-1, 4).mean(axis=1))


@pytest.mark.parametrize(("temperature", "per_cm"), [(-4.0, 0.08), (4.0, 0.5)])
def test_snow_damps_the_frost_index_more_in_a_thaw(temperature, per_cm):
    """Molnau and Bissell's day under 5 cm of snow, which holds 5 mm of water and does not melt."""
    frost = lumped._winter(MODEL._replace(melt=0.0), 0.005, 70.0, 0.0, temperature, 1.0)[1]
    assert frost == pytest.approx(0.97 * 70 - temperature * math.exp(-0.4 * per_cm * 5))
