"""The handbook's Chapter 15, against values that were recomputed apart from drainfit."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from drainfit.flow import salt
from tests.support import handbook_table, printed


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ((900, 3, 6), "300.0"),
        ((900, 2660 / 900, 6), "294.1"),
        ((900, 3.4, 6), "355.8"),
        ((255, 2.4, 4), "109.3"),
        ((255, 2.4, 4, 1, 1, 40, 20), "195.0"),
        ((295, 2.4, 4, 1, 1, 80, 20), "297.9"),
    ],
)
def test_the_leaching_requirement(arguments, expected):
    assert salt.leaching_requirement(*arguments) == printed(expected)


def test_four_layers_of_table_15_9():
    ec_fc = salt.four_layers(1, 0.2)
    assert [*ec_fc[1:], ec_fc.mean()] == list(
        map(printed, ["1.471", "2.273", "3.571", "5.000", "2.663"])
    )


@pytest.mark.parametrize(
    ("efficiency", "shares"), [(1, "39.5 34.9 31.9"), (0.85, "81.7 94.0 108.1")]
)
def test_four_layers_against_one_in_table_15_10(efficiency, shares):
    percentages = [
        100
        * salt.leaching_requirement(1, 1, ec_crop, efficiency, 4)
        / salt.leaching_requirement(1, 1, ec_crop)
        for ec_crop in (1.5, 2, 2.5)
    ]
    assert percentages == list(map(printed, shares.split()))


def test_the_efficiency_of_example_15_3():
    """With fr = 0.5, the 400 mm that percolate leach as 200 would: ECfc is 4 times ECi."""
    assert salt.leaching_requirement(600, 1, 2, efficiency=0.8) == pytest.approx(400)


@pytest.mark.parametrize(
    ("column", "october", "extracts"),
    [
        ("i_summer_mm", "3773.9", "5.925 5.626 6.290"),
        ("i_autumn_mm", "4060.9", "5.527 4.996 6.768"),
    ],
)
def test_the_monthly_balance_of_table_15_3(column, october, extracts):
    table = handbook_table("salt-monthly")
    percolation = (table[column] - table.e_mm + table.p_mm - table.dw_mm).to_numpy(float)
    ec_e = salt.yearly_cycle((table[column] * table.eci_ds_m).to_numpy(float), percolation, 300)
    assert 600 * ec_e[0] == printed(october)
    assert [ec_e.mean(), ec_e.min(), ec_e.max()] == list(map(printed, extracts.split()))


def test_capillary_rise_in_a_fallow_of_table_15_7():
    table = handbook_table("salt-fallow").fillna(0)
    percolation = (table.i_mm - table.e_mm + table.p_mm - table.dw_mm).to_numpy(float)
    brought = (table.i_mm * table.eci_ds_m).to_numpy(float)
    # The handbook rounds the mean ECi from 2.425 to 2.4 before it uses Eq. 15.29.
    ec_e = salt.yearly_cycle(brought, percolation, 300, 2.4 * 365 / 110)
    assert salt.yearly_cycle(brought, percolation, 300) == pytest.approx(ec_e, rel=0.004)
    assert [600 * ec_e[0], 600 * (ec_e[0] - ec_e[-1]), ec_e.min(), ec_e.max()] == list(
        map(printed, ["2450.2", "318.5", "3.553", "4.509"])
    )


def test_the_long_term_salinity_at_cherfech():
    table = handbook_table("cherfech")
    ec_e = salt.yearly_cycle(
        np.array([3.3 * table.i_mm.sum()]), np.array([1.0 * table.r_mm.sum()]), 300
    )
    assert ec_e[0] == printed("5.37")


@given(st.floats(0.1, 2), st.floats(0.1, 5), st.floats(3, 12), st.floats(0.01, 1))
def test_the_requirement_holds_the_salinity_that_was_asked(deficit, ec_water, ec_soil, capacity):
    leaching = salt.leaching_requirement(deficit, ec_water, ec_soil)
    months = np.full(12, 1 / 12)
    ec_e = salt.yearly_cycle(months * (deficit + leaching) * ec_water, months * leaching, capacity)
    assert ec_e == pytest.approx(ec_soil)


def test_the_command(drainfit_cli):
    command = ["leaching", "--ec-water", "3", "--ec-soil", "6", "--deficit"]
    assert json.loads(drainfit_cli(*command, "0.9", "--json")[1])["leaching"] == pytest.approx(0.3)
    assert drainfit_cli(*command, "900mm")[1].startswith("0.300 m must percolate")
    for more, message in ((["900"], "--deficit"), (["0.9", "--ec-water", "12"], "better water")):
        status, _, error = drainfit_cli(*command, *more)
        assert (status, message in error) == (2, True)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("", "stay dissolved"),
        # By Eq. 15.23, 6/(2 · 6).
        ("--ec-water 6", "Leaching takes 50%"),
        ("--layers 4", "Give an efficiency"),
        ("--efficiency 0.95", "on the high side"),
    ],
)
def test_the_command_states_its_conditions(drainfit_cli, more, words):
    command = f"leaching --ec-water 3 --ec-soil 6 --deficit 0.9 --json {more}"
    notes = json.loads(drainfit_cli(*command.split())[1])["notes"]
    assert (words in notes[-1], len(notes)) == (True, 1 + bool(more))
