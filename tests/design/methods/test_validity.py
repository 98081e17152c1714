"""The conditions of Chapters 8, 21 and 22, on the handbook's examples and beyond them."""

import pytest

from drainfit.design import calculate

STEADY = {"drain_depth": 2, "radius": 0.05, "discharge": 0.007, "head": 0.7, "method": "ernst"}
FALL = {
    "drain_depth": 1.8,
    "radius": 0.1,
    "initial_water_table_depth": 1,
    "water_table_depth": 1.5,
    "days": 10,
    "drainable_porosity": 0.05,
}
WELLS = {"method": "wells", "discharge": 0.002, "radius": 0.1, "drain_depth": 6.6, "spacing": 1000}
LINES = {
    "spacing": 525,
    "drain_depth": 7.6,
    "wells": {"pattern": "rectangular", "line_spacing": 2000},
}


@pytest.mark.parametrize(
    ("layers", "keys"),
    [
        ([(3, 0.5), (7, 2)], STEADY),
        ([(9.5, 1)], FALL),
        ([(27, 25)], WELLS),
        ([(27, 25)], WELLS | LINES),
    ],
    ids=["8.4", "8.5", "22.1", "22.2"],
)
def test_the_handbooks_examples_get_no_warning(layers, keys):
    solution = calculate(layers, **keys)
    assert solution.warnings == ()
    assert all("day and night" in note for note in solution.notes)


@pytest.mark.parametrize(
    ("layers", "keys", "words"),
    [
        ([(3, 0.5), (7, 0.2)], STEADY, "Table 8.2 has no"),
        ([(0.4, 0.005), (7, 0.5)], STEADY, "rain would stand on it"),
        # Two-dimensional flow confirms the formula here, but ignores that layer too.
        ([(0.4, 0.005), (7, 0.5)], STEADY | {"method": None}, "rain would stand on it"),
        # αt = ln(1.16 · 0.8/0.78) = 0.17.
        ([(9.5, 1)], FALL | {"water_table_depth": 1.02}, "αt over 0.2"),
        ([(1.8, 0.1), (9.5, 1)], FALL, "one uniform soil"),
        ([(2.3, 1)], FALL, "ignores the flow above"),
        # The circle's radius is 150/√3 = 87 m.
        ([(27, 25)], WELLS | {"spacing": 150, "radius": 1}, "100 times its radius"),
        (
            [(27, 25)],
            WELLS | {"spacing": 500, "wells": {"aquitard_resistance": 2000}},
            "1,000 days",
        ),
    ],
)
def test_a_broken_condition_is_a_warning(layers, keys, words):
    (warning,) = calculate(layers, **keys).warnings
    assert words in warning


@pytest.mark.parametrize(
    ("layers", "keys", "words"),
    [
        ([(27, 10)], WELLS | {"spacing": 500}, "seldom pay"),
        ([(27, 25)], WELLS | {"wells": {"pattern": "square"}}, "Eq. 22.17 is for lines"),
        # By Manning, (0.151/4)^(2/3) · √0.1 / 0.0177 = 2.0 m/s.
        ([(7, 2)], STEADY | {"lateral": {"slope": 0.1}}, "151 mm flows at 2 m/s"),
    ],
)
def test_what_leaves_the_figures_right_is_a_note(layers, keys, words):
    assert words in " ".join(calculate(layers, **keys).notes)
