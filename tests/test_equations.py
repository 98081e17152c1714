"""drainfit.equations against the worked examples of Ritzema (1994), and against closed forms."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from drainfit import DrainfitError, DrainfitWarning, equations
from drainfit.design import calculate
from tests.support import printed

SOIL = {"k_above": 0.14, "k_below": 0.14, "depth_below_drains": 4.8, "radius": 0.1}
DAMPED = SOIL | {"entrance_resistance": 1}
CALLS = {
    "equivalent_depth": {"spacing": 20, "depth_below_drains": 3, "radius": 0.1},
    "ditch_radius": {"bottom_width": 0.5, "water_depth": 0.5, "side_slope": 1},
    "hooghoudt_spacing": {"discharge": 0.001, "head": 1, **DAMPED},
    "hooghoudt_discharge": {"head": 1, "spacing": 64, **DAMPED},
    "hooghoudt_head": {"discharge": 0.001, "spacing": 64, **DAMPED},
    "reaction_factor": {"transmissivity": 4.63, "drainable_porosity": 0.05, "spacing": 90},
    "glover_dumm_spacing": {"initial_head": 0.8, "final_head": 0.3, "days": 10, "k": 1}
    | {"drainable_porosity": 0.05, "depth_below_drains": 7.7, "radius": 0.1},
    "auger_hole": {"radius": 0.04, "depth_below_water_table": 1.26, "initial_drawdown": 0.312}
    | {"final_drawdown": 0.256, "seconds": 50, "depth_below_hole": 5},
}
ARGUMENTS = [(name, argument) for name, arguments in CALLS.items() for argument in arguments]
IDEAL = {"entrance_resistance": 0}


def call(name, **changes):
    return getattr(equations, name)(**CALLS[name] | changes)


def test_every_equation_is_tested():
    assert sorted(CALLS) == equations.__all__


@pytest.mark.parametrize(
    ("name", "changes", "expected"),
    [
        ("equivalent_depth", {"depth_below_drains": np.inf}, "1.891"),
        ("ditch_radius", {}, "0.61"),
        ("hooghoudt_spacing", IDEAL, "63.99"),
        ("hooghoudt_spacing", IDEAL | {"radius": (0.5 + 2**0.5) / np.pi}, "72.19"),
        ("hooghoudt_spacing", IDEAL | {"k_above": 0.06, "k_below": 0.3}, "93.44"),
        ("hooghoudt_discharge", IDEAL, "0.00100"),
        ("hooghoudt_head", IDEAL, "1.00"),
        ("reaction_factor", {}, "0.113"),
        ("glover_dumm_spacing", {}, "88.82"),
        ("auger_hole", {}, "0.690"),
        # Eq. 12.11 by hand: C = 6.885.
        ("auger_hole", {"depth_below_hole": 0}, "0.771"),
    ],
)
def test_worked_examples(name, changes, expected):
    answer = call(name, **changes)
    assert (type(answer), answer) == (float, printed(expected))


def test_drains_on_the_impermeable_layer_have_closed_forms():
    soil = {"k_above": 0.5, "k_below": 9, "depth_below_drains": 0, "radius": 0.05}
    # q L² = 4 Ka (h² − (W q L)²)
    spacing = (4 * 0.5 * 0.8**2 / (0.005 + 4 * 0.5 * (2 * 0.005) ** 2)) ** 0.5
    assert equations.hooghoudt_spacing(0.005, 0.8, **soil) == pytest.approx(16)
    assert equations.hooghoudt_spacing(0.005, 0.8, entrance_resistance=2, **soil) == pytest.approx(
        spacing
    )


def test_entrance_resistance_counts_as_in_a_design():
    keys = {"drain_depth": 2, "radius": 0.1, "discharge": 0.001, "head": 1}
    solution = calculate([(6.8, 0.14)], method="hooghoudt", entrance_resistance=1, **keys)
    assert call("hooghoudt_spacing") == pytest.approx(solution.spacing)


def test_no_head_goes_with_no_discharge():
    assert list(call("hooghoudt_discharge", head=[0, 0], entrance_resistance=[0, 1])) == [0, 0]
    assert call("hooghoudt_head", discharge=0) == 0
    assert call("hooghoudt_head", discharge=0, k_above=0, k_below=0) == 0


DEPTHS = st.floats(0.01, 50) | st.just(np.inf)
SOILS = st.fixed_dictionaries(
    {
        "k_above": st.floats(0.01, 10),
        "k_below": st.floats(0.01, 10) | st.just(0),
        "depth_below_drains": DEPTHS | st.just(0),
        "radius": st.floats(0.02, 0.5),
        "entrance_resistance": st.floats(0, 10),
    }
)


@given(SOILS, st.floats(0.05, 2), st.floats(5, 300))
def test_spacing_discharge_and_head_are_each_others_inverse(soil, head, spacing):
    discharge = equations.hooghoudt_discharge(head, spacing, **soil)
    assume(discharge < 0.5)
    assert equations.hooghoudt_spacing(discharge, head, **soil) == pytest.approx(spacing, rel=1e-9)
    assert equations.hooghoudt_head(discharge, spacing, **soil) == pytest.approx(head, rel=1e-9)


@given(DEPTHS, st.floats(0.1, 10), st.floats(0.01, 0.2), st.floats(0.1, 0.7))
def test_at_glover_dumms_spacing_the_water_table_falls_in_time(depth, k, porosity, final_head):
    soil = {"k": k, "drainable_porosity": porosity, "depth_below_drains": depth + 0.5}
    spacing = call("glover_dumm_spacing", final_head=final_head, **soil)
    transmissivity = k * equations.equivalent_depth(spacing, depth + 0.5, 0.1)
    alpha = equations.reaction_factor(transmissivity, porosity, spacing)
    assert 1.16 * 0.8 * np.exp(-alpha * 10) == pytest.approx(final_head)


@pytest.mark.parametrize(("name", "argument"), ARGUMENTS)
def test_any_argument_may_be_a_list_and_nan_gives_nan(name, argument):
    usual = CALLS[name][argument]
    expected = [call(name), np.nan, call(name, **{argument: 1.01 * usual})]
    answers = call(name, **{argument: [usual, np.nan, 1.01 * usual]})
    assert answers == pytest.approx(expected, nan_ok=True)
    assert np.isnan(call(name, **{argument: np.nan}))
    assert call(name, **{argument: []}).shape == (0,)


@pytest.mark.parametrize(("name", "argument"), ARGUMENTS)
@pytest.mark.parametrize("wrong", [-1, -np.inf, None, "1", True, 1j, np.timedelta64(1, "D")])
def test_no_argument_may_be_negative_or_other_than_a_number(name, argument, wrong):
    with pytest.raises(DrainfitError, match=f"^{argument} "):
        call(name, **{argument: wrong})


def test_arguments_broadcast():
    table = call("hooghoudt_spacing", head=[[0.5], [1]], depth_below_drains=[0, 4.8, np.inf])
    assert (table.shape, table[1, 1]) == ((2, 3), pytest.approx(call("hooghoudt_spacing")))


def test_a_series_keeps_its_index_and_missing_values_stay_missing():
    heads = pd.Series([1, None], ["north", "south"], dtype="Float64")
    spacings = call("hooghoudt_spacing", head=heads)
    expected = {"north": call("hooghoudt_spacing"), "south": np.nan}
    assert spacings.to_dict() == pytest.approx(expected, nan_ok=True)
    masked = np.ma.masked_equal([1, -999], -999)
    assert list(np.isnan(call("hooghoudt_spacing", head=masked))) == [False, True]
    with pytest.raises(DrainfitError, match="different indexes"):
        call("hooghoudt_spacing", head=heads, k_above=heads[::-1])


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("hooghoudt_spacing", {"head": [1, 2], "k_above": [1, 2, 3]}, r"head \(2,\), k_above \(3,"),
        ("hooghoudt_spacing", {"head": [1, 0]}, "head is 0 at position 1, but must be above zero"),
        ("hooghoudt_spacing", {"discharge": 7}, "7 mm/d is 0.007"),
        ("hooghoudt_spacing", {"discharge": [0.001, 0.4], "head": 0.1}, "position 1, but no spac"),
        ("hooghoudt_spacing", {"k_above": 0, "k_below": 0}, "no spacing"),
        ("hooghoudt_spacing", {"discharge": 1e-15}, "100 km"),
        ("hooghoudt_spacing", {"k_above": np.inf}, "must be finite"),
        ("hooghoudt_spacing", {"depth_below_drains": "deep"}, "math.inf"),
        ("hooghoudt_head", {"k_above": 0, "k_below": 0}, "at any head"),
        ("hooghoudt_discharge", {"radius": 10}, "times the radius"),
        ("equivalent_depth", {"spacing": 0.5}, "times the radius"),
        ("ditch_radius", {"bottom_width": 0, "side_slope": 0}, "needs a width"),
        ("reaction_factor", {"drainable_porosity": 5}, "write 0.05"),
        ("glover_dumm_spacing", {"final_head": 0.9}, "not depths"),
        ("glover_dumm_spacing", {"days": 1e-4}, "no spacing"),
        ("auger_hole", {"final_drawdown": 0.4}, "under initial_drawdown"),
        ("auger_hole", {"initial_drawdown": 1.452}, "not so deep"),
        ("auger_hole", {"radius": 4}, "4 cm is 0.04"),
    ],
)
def test_impossible_input_is_refused_with_the_remedy(name, changes, message):
    with pytest.raises(DrainfitError, match=message):
        call(name, **changes)


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("glover_dumm_spacing", {"final_head": 0.79}, "fallen by 5%"),
        ("auger_hole", {"radius": 0.1}, "0.03 to 0.07"),
        ("auger_hole", {"final_drawdown": 0.2}, "a quarter"),
    ],
)
def test_outside_its_range_a_formula_warns_its_caller(name, changes, message):
    with pytest.warns(DrainfitWarning, match=message) as caught:
        call(name, **changes)
    assert caught[0].filename == __file__


def test_a_bare_import_reaches_the_public_modules_without_pandas():
    code = (
        f"import sys, drainfit; drainfit.equations.hooghoudt_spacing(0.001, 1, **{SOIL}); "
        "assert 'pandas' not in sys.modules; drainfit.stats.linear, drainfit.design.calculate"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
