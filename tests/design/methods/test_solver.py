import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from drainfit import DrainfitError
from drainfit.design import calculate
from drainfit.errors import NoAnswerError
from drainfit.flow import hooghoudt
from tests.strategies import log_uniform

STEADY = ["hooghoudt", "ernst", "darcy", "energy", "section"]


problems = st.fixed_dictionaries(
    {
        "k_above": log_uniform(0.05, 10),
        "k_below": log_uniform(0.02, 20),
        "below": log_uniform(0.6, 60),
        "discharge": log_uniform(0.0005, 0.015),
        "head": st.floats(0.2, 1.4),
        "entrance_resistance": st.sampled_from([0, 0.5]),
        "shape": st.sampled_from(
            [
                {"radius": 0.03},
                {"radius": 0.15},
                {"ditch": {"bottom_width": 0.6, "water_depth": 0.4, "side_slope": 1}},
            ]
        ),
    }
)


def solved(method, p, layers=None, factor=1, **changes):
    layers = layers or [(1.5, factor * p["k_above"]), (1.5 + p["below"], factor * p["k_below"])]
    keys = (
        {key: p[key] for key in ("discharge", "head", "entrance_resistance")} | p["shape"] | changes
    )
    return calculate(layers, method=method, drain_depth=1.5, **keys)


def spacing_of(method, p):
    try:
        return solved(method, p).spacing
    except NoAnswerError:
        return assume(False)


@pytest.mark.parametrize("method", STEADY)
@settings(max_examples=12)
@given(problems)
def test_solving_for_one_unknown_and_back(method, p):
    spacing, tolerance = spacing_of(method, p), 0.01 if method == "section" else 1e-4
    assert solved(method, p, spacing=spacing, head=None).head == pytest.approx(
        p["head"], rel=tolerance
    )
    assert solved(method, p, spacing=spacing, discharge=None).discharge == pytest.approx(
        p["discharge"], rel=tolerance
    )
    factor = solved(method, p, factor=2, spacing=spacing, solve_conductivity=True).details[
        "conductivity_factor"
    ]
    assert factor == pytest.approx(0.5, rel=4 * tolerance)


@pytest.mark.parametrize("method", STEADY)
@settings(max_examples=12)
@given(problems)
def test_spacing_grows_with_conductivity_and_ignores_a_split_layer(method, p):
    spacing = spacing_of(method, p)
    assert solved(method, p, factor=1.3).spacing > spacing
    split = [
        (0.7, p["k_above"]),
        (1.5, p["k_above"]),
        (1.5 + p["below"] / 2, p["k_below"]),
        (1.5 + p["below"], p["k_below"]),
    ]
    assert solved(method, p, split).spacing == pytest.approx(spacing)


@given(problems, st.sampled_from([0, 1]))
def test_all_draws_at_once_satisfy_hooghoudts_equation(p, below):
    k = p["k_above"] * np.geomspace(0.01, 100, 9)
    q, h, w = p["discharge"], p["head"], p["entrance_resistance"]
    spacing = hooghoudt.spacing(q, h, k, below * p["k_below"], p["below"], 0.05, w)
    d, he = hooghoudt.equivalent_depth(spacing, p["below"], 0.05), w * q * spacing
    carried = (8 * below * p["k_below"] * d * (h - he) + 4 * k * (h**2 - he**2)) / spacing**2
    solvable = spacing > hooghoudt.narrowest_spacing(0.05)
    assert carried[solvable] == pytest.approx(q, rel=1e-5)


BASE = {"drain_depth": 1.5, "radius": 0.05, "discharge": 0.007, "water_table_depth": 0.5}


@pytest.mark.parametrize(
    ("layers", "changes", "message"),
    [
        ([(5, 1)], {"water_table_depth": 1.6}, "must lie above the drains"),
        ([(5, 1), (3, 1)], {}, "from the top down"),
        ([(1.2, 1)], {}, "below the impermeable layer"),
        ([(1.52, 1)], {}, "radius .* is larger than"),
        ([(5, -1)], {}, "greater than 0"),
        ([(5, "nan")], {}, "finite"),
        ([(5, 1)], {"spacing": 30}, "Leave out one"),
        ([(5, 1)], {"discharge": None}, "Give two of"),
        ([(5, 1)], {"spacing": 300, "water_table_depth": None}, "above the soil surface"),
        ([(5, 1)], {"entrance_resistance": 900}, "No spacing meets"),
        ([(1.5, 0.002), (5, 1)], {}, "cannot percolate"),
        ([(3, 0.5), (7, 2)], {"method": "hooghoudt"}, "one layer below drain level"),
        ([(5, 1, 0.1)], {"method": "ernst"}, "no anisotropy"),
        ([(5, 1)], {"dischage": 1}, 'Did you mean "discharge"'),
    ],
)
def test_impossible_input_gets_a_sentence(layers, changes, message):
    with pytest.raises(DrainfitError, match=message):
        calculate(layers, **(BASE | changes))


@pytest.mark.parametrize(
    ("layers", "method"),
    [
        ([("deep", 1)], "hooghoudt"),
        ([(2.5, 0.5), (4, 1)], "ernst"),
        # Ernst's equation fits these layers, but sets the drains a sixth too close.
        ([(3, 0.5), (7, 2)], "section"),
        ([(3, 2), (7, 0.5)], "section"),
        ([(7, 1, 0.1)], "section"),
    ],
)
def test_the_method_follows_the_profile(layers, method):
    assert calculate(layers, **BASE).method == method
