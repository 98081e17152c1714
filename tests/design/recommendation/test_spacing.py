import numpy as np
import pytest
from scipy.stats import norm

from drainfit.design import calculate
from tests.design.scenarios import ARABLE, design, given_soil
from tests.support import messages


def test_a_very_wide_interval_gives_no_recommendation_unless_a_probability_is_set():
    # The spacing goes at least as the root of K, so a factor of 10 either way spans 10 or more.
    vague = given_soil((6.8, 0.5), k_factor=10)
    result = design(vague, **ARABLE)
    assert result.answer.recommended is None
    assert "no spacing is recommended" in messages(result.findings.checks)
    assert design(vague, probability=0.9, **ARABLE).answer.recommended.probability >= 0.9


def test_recommendation_probability_and_cost():
    keys = {
        "discharge": 0.001,
        "head": 1,
        "drain_depth": 2,
        "standard_spacings": [40, 50, 60, 70],
        "price": 3,
    }
    result = design(given_soil((6.8, 0.14), k_factor=1.5), **keys)
    least = calculate(
        [(6.8, 0.14)],
        spacing=60,
        radius=0.1,
        solve_conductivity=True,
        discharge=0.001,
        head=1,
        drain_depth=2,
    )
    chance = norm.sf(np.log(least.details["conductivity_factor"]) / np.log(1.5) * norm.ppf(0.95))
    choice = result.answer.recommended
    assert (choice.spacing, choice.probability, choice.cost_per_hectare) == pytest.approx(
        (60, chance, 500), abs=0.005
    )
    assert (
        design(
            given_soil((6.8, 0.14), k_factor=1.5), probability=0.9, **keys
        ).answer.recommended.spacing
        == 50
    )
    assert np.all(np.diff(result.answer.trade_offs["depth"].spacing) > 0)
    assert np.all(np.diff(result.answer.trade_offs["discharge"].spacing) < 0)


@pytest.mark.parametrize(
    ("keys", "answer"),
    [
        ({"spacing": 63.99, "discharge": 0.001}, "stands 1.00 m deep"),
        ({"spacing": 63.99, "head": 1}, "carry 1 mm/d"),
        ({"spacing": 70, "head": 1, "discharge": 0.001}, "does not meet"),
        (
            {"discharge": 0.001, "interceptor": {"slope": 0.04, "uphill_length": 30}},
            "intercepts 0.00312",
        ),
        ({"discharge": 0.001, "head": 1, "drain_depth": 8}, "below the impermeable layer"),
    ],
)
def test_other_questions(keys, answer):
    assert answer in design(given_soil((6.8, 0.14)), **({"drain_depth": 2} | keys)).answer.sentence


@pytest.mark.parametrize("method", ["ernst", "darcy"])
def test_draws_without_a_solution_count_against_the_chance(method):
    """Water perches on a topsoil that conducts less than the discharge."""
    plot = given_soil((0.8, 0.014), (5, 2), k_factor=3)
    keys = {"discharge": 0.007, "water_table_depth": 0.5, "drain_depth": 1.2}
    result = design(plot, method=method, standard_spacings=[1], probability=0.5, **keys)
    feasible = norm.cdf(np.log(0.014 / 0.007) / np.log(3) * norm.ppf(0.95))
    assert result.answer.recommended.probability == pytest.approx(feasible, abs=0.02)
