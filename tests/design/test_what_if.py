"""Answers at other values, against whole runs with those values."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from drainfit.calibration.result import Calibration
from drainfit.config.scenario import Scenario
from drainfit.design.choice import advised
from drainfit.design.uncertainty.draws import Draws
from drainfit.design.what_if import LOWERED, RAISED, WhatIf
from drainfit.flow.strata import Drain
from tests.design.scenarios import ARABLE, design, given_soil
from tests.support import calibrated, handbook_plot

PLOTS = {
    "entrance resistance": lambda: handbook_plot("deep-soil", impermeable_depth="deep"),
    "an unknown base": lambda: handbook_plot("medium-soil"),
    "a given soil": lambda: given_soil((4, 0.6), k_factor=1.5),
    "two layers": lambda: given_soil((2, 0.3), (5, 2), k_factor=1.5),
}


@pytest.mark.parametrize("kind", PLOTS)
def test_each_answer_is_that_of_a_run(kind):
    plot, method = PLOTS[kind](), "ernst" if kind == "two layers" else "hooghoudt"
    calibration = calibrated(plot) if plot.series else Calibration()
    what_if = WhatIf(Scenario(**ARABLE), method, plot, calibration, 0.9, 0)
    axes = np.array([0.003, 0.012]), np.array([0.3, 0.7, 1.2]), np.array([0.9, 1.3])
    spacings = what_if.spacings(*axes)
    assert np.isnan(spacings[:, 2]).all()
    for drain, table, flow in ((0, 0, 0), (0, 1, 1), (1, 1, 0)):
        values = axes[0][flow], axes[1][table], axes[2][drain]
        answer = design(
            plot, calibration, method=method, **dict(zip(ARABLE, values, strict=True))
        ).answer
        row = answer.adopted
        expected = [row.spacing, row.lower, row.upper, answer.safe]
        assert spacings[drain, table, flow] == pytest.approx(expected, rel=0.01)


@settings(max_examples=12)
@given(
    move=st.sampled_from([-0.3, -0.1, 0.1, 0.3]),
    place=st.floats(0.02, 1),
    below=st.floats(0.2, 2),
    base=st.floats(2, 7),
    head=st.floats(0.2, 0.7),
)
def test_two_dimensional_flow_agrees_where_the_sliders_take_it_to(move, place, below, base, head):
    above = below * np.interp(place, (0, 1), LOWERED if move > 0 else RAISED)
    values = {"discharge": 0.01, "head": head, "entrance_resistance": 0.0, "k_factor": 1.0}
    values |= {"k_above": above, "k_gradient": 0.0, "k_below": below}
    case = Draws(
        Scenario(discharge=0.01, head=head),
        Drain(1.2 + move, 0.05),
        porosity=None,
        existing_depth=1.2,
        base=base,
        **{name: np.array([value]) for name, value in values.items()},
    )
    assert advised(case.problem("hooghoudt"), case.problem("section").layers).name == "hooghoudt"


@pytest.mark.parametrize(("lower", "moves"), [(0.55, True), (2, False)])
def test_drains_move_only_in_a_given_soil_of_like_layers(lower, moves):
    plot = given_soil((1.0, 0.5), (4, lower))
    what_if = WhatIf(Scenario(**ARABLE), "hooghoudt", plot, Calibration(), 0.9, 0)
    assert what_if.keeps_its_method(0.007, 0.5, 0.8) == moves
