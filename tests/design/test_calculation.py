"""Ritzema (1994) and Oosterbaan's EnDrain papers, against values recomputed from their inputs."""

import numpy as np
import pytest

from drainfit.design import calculate
from drainfit.design.methods import interceptor
from drainfit.design.recommendation import laterals
from drainfit.flow import wells
from tests.support import printed

PIPE = {"drain_depth": 2, "radius": 0.1, "discharge": 0.001}

DITCH = {
    "drain_depth": 2,
    "discharge": 0.001,
    "ditch": {"bottom_width": 0.5, "water_depth": 0.5, "side_slope": 1},
}

SMALL_PIPE = {"drain_depth": 2, "radius": 0.05, "discharge": 0.007}

SOIL_8_1, SOIL_8_3, SOIL_8_4 = [(6.8, 0.14)], [(2, 0.06), (6.8, 0.3)], [(3, 0.5), (7, 2)]


@pytest.mark.parametrize(
    ("layers", "keys", "method", "expected"),
    [
        (SOIL_8_1, PIPE | {"head": 1}, "hooghoudt", "63.99"),
        (SOIL_8_1, DITCH | {"head": 1}, "hooghoudt", "72.19"),
        (SOIL_8_3, PIPE | {"head": 1}, "hooghoudt", "93.44"),
        # The example rounds the wet perimeter to 0.157 m.
        (
            SOIL_8_4,
            SMALL_PIPE | {"head": 0.7, "geometry_factor": 3.9, "radius": 0.157 / np.pi},
            "ernst",
            "38.02",
        ),
        (SOIL_8_1, DITCH | {"head": 1}, "darcy", "75.6"),
        (SOIL_8_4, SMALL_PIPE | {"head": 0.7}, "ernst", "38.0"),
        (SOIL_8_1, PIPE | {"head": 1}, "darcy", "66.01"),
        (SOIL_8_3, PIPE | {"head": 1}, "darcy", "95.2"),
        (SOIL_8_4, SMALL_PIPE | {"head": 0.7}, "darcy", "50.6"),
        (SOIL_8_4, SMALL_PIPE | {"head": 0.7}, "energy", "57.0"),
    ],
)
def test_spacings_of_examples_8_1_to_8_4(layers, keys, method, expected):
    assert calculate(layers, method=method, **keys).spacing == printed(expected)


def test_examples_8_5_and_8_7_glover_dumm():
    keys = {
        "initial_water_table_depth": 1,
        "water_table_depth": 1.5,
        "days": 10,
        "drainable_porosity": 0.05,
    }
    assert calculate([(9.5, 1)], drain_depth=1.8, radius=0.1, **keys).spacing == printed("88.82")


def test_energy_table_1_profiles():
    distances = [0.75, 1.5, 3, 6, 9, 12, 15, 18, 21, 24, 27, 30, 33]
    published = {
        "darcy": ("1.000", [24, 33, 42, 53, 63, 72, 80, 86, 91, 95, 98, 99, 100]),
        "energy": ("0.775", [23, 31, 37, 45, 52, 58, 64, 68, 71, 74, 76, 77, 78]),
    }
    for method, (head, heights) in published.items():
        solution = calculate(SOIL_8_1, method=method, spacing=66, **PIPE)
        assert solution.head == printed(head)
        assert np.interp(distances, *np.array(solution.profile).T) == pytest.approx(
            np.array(heights) / 100, abs=0.01
        )


@pytest.mark.parametrize(
    ("resistance", "head"), list(enumerate(["0.758", "0.793", "0.833", "0.876", "0.921", "0.969"]))
)
def test_energy_table_3_entrance_resistance(resistance, head):
    assert calculate(
        SOIL_8_1, method="energy", spacing=65, entrance_resistance=resistance, **PIPE
    ).head == printed(head)


@pytest.mark.parametrize(
    ("shape", "heads"),
    [
        ({"radius": 0.1}, ("0.758", "1.127", "1.628")),
        ({"ditch": {"bottom_width": 2, "water_depth": 1}}, ("0.53", "0.69", "1.00")),
        ({"ditch": {"bottom_width": 3, "water_depth": 2 / 3}}, ("0.50", "0.74", "1.13")),
        ({"ditch": {"bottom_width": 1, "water_depth": 2}}, ("0.52", "0.585", "0.74")),
    ],
)
def test_energy_table_4_anisotropy(shape, heads):
    for kv, head in zip((0.14, 0.014, 0.0014), heads, strict=True):
        keys = {"method": "energy", "spacing": 65, "drain_depth": 2, "discharge": 0.001}
        assert calculate([(2, 0.14), (6.8, 0.14, kv)], **keys, **shape).head == printed(head)


def test_energy_table_5_layers():
    heads = [
        calculate([(2, 0.5), (3, 0.5, kv), (7, k)], method="energy", spacing=38, **SMALL_PIPE).head
        for k in (1, 2, 5)
        for kv in (0.5, 0.1, 0.05)
    ]
    assert heads == pytest.approx(
        [0.540, 0.753, 0.871, 0.446, 0.675, 0.802, 0.371, 0.611, 0.745], abs=5e-4
    )


@pytest.mark.parametrize(
    ("layers", "keys", "heads"),
    [
        (SOIL_8_1, PIPE | {"spacing": 66}, (1.04, 1.00, 0.78)),
        (SOIL_8_3, PIPE | {"spacing": 95}, (1.05, 1.00, 0.74)),
        (SOIL_8_4, SMALL_PIPE | {"spacing": 38}, (0.58, 0.50, 0.45)),
        ([(2, 0.14), (6.8, 0.14, 0.014)], PIPE | {"spacing": 65}, (1.48, 1.35, 1.13)),
    ],
)
def test_two_dimensional_flow_beside_the_profiles(layers, keys, heads):
    computed = [
        calculate(layers, method=method, **keys).head for method in ("section", "darcy", "energy")
    ]
    assert computed == pytest.approx(heads, abs=0.01)


def test_example_8_8_interceptor():
    solution = calculate(
        [(6, 2.5)],
        drain_depth=2,
        discharge=0.001,
        interceptor={"slope": 0.04, "uphill_length": 500},
    )
    assert solution.details == pytest.approx(
        {"undisturbed_depth": 1, "inflow": 0.5, "intercepted": 0.1}
    )
    distances = interceptor.distance_uphill(np.array([4.2, 4.4, 4.6, 4.8, 4.9]), 5, 4, 0.04)
    assert list(distances.round()) == [23, 54, 100, 181, 265]


def test_examples_22_1_to_22_3_wells():
    # The handbook takes √3 as 1.73 and π as 3.14, which gives its 2098 m³/d at 1000 m.
    spacing = np.sqrt(3 * 2098 / (np.pi * 0.002))
    assert wells.triangular_drawdown(0.002, spacing, 625, 0.1) == pytest.approx(4.62, abs=0.01)
    assert wells.triangular_drawdown(0.002, 1000, 625, 0.1) == printed("4.62")
    assert wells.rectangular_drawdown(0.002, 2098 / 4, 2000, 625, 0.1) == pytest.approx(
        5.56, abs=0.01
    )
    factor = wells.penetration_factor(300, 25, 0.1, 25)
    assert factor == printed("166.9")
    assert wells.triangular_discharge(0.002, 1000) * factor / (4 * np.pi * 7500) == printed("3.71")


def test_a_well_field_from_its_criterion():
    keys = {"method": "wells", "discharge": 0.002, "radius": 0.1, "water_table_depth": 2}
    assert calculate([(27, 25)], drain_depth=6.62, **keys).spacing == pytest.approx(1000, abs=1)
    partial = calculate([(302, 25, 1)], drain_depth=6.094, wells={"bottom": 27}, **keys)
    assert partial.spacing == pytest.approx(1000, abs=2)
    covered = calculate([(27, 25)], drain_depth=7.62, wells={"aquitard_resistance": 500}, **keys)
    assert covered.spacing == pytest.approx(1000, abs=1)


def test_welldrain_matches_equation_22_7_for_a_full_well():
    solution = calculate(
        [(30, 10)], method="welldrain", discharge=0.002, radius=0.1, drain_depth=10, spacing=600
    )
    outer_radius, well = 600 / np.sqrt(3), 20
    total = 0.002 * (outer_radius**2 * np.log(outer_radius / 0.1) - (outer_radius**2 - 0.01) / 2)
    assert solution.head == pytest.approx(np.sqrt(well**2 + total / 10) - well, rel=1e-5)


def test_welldrain_draws_down_more_for_a_short_well_in_anisotropic_soil():
    keys = {
        "method": "welldrain",
        "discharge": 0.001,
        "radius": 0.1,
        "drain_depth": 12,
        "spacing": 500,
    }
    full = calculate([(60, 10)], **keys).head
    short, layered = (
        calculate([(60, 10, kv)], wells={"bottom": 25}, **keys).head for kv in (10, 0.5)
    )
    assert full < short < layered


def test_tables_21_9_and_21_10_laterals():
    for discharge, spacing, lengths in (
        (0.001, 65, [211, 718, 1589, 4781]),
        (0.007, 38, [52, 175, 388, 1168]),
    ):
        computed = [
            laterals.greatest_length(d, 0.001, discharge, spacing)
            for d in (0.045, 0.072, 0.098, 0.151)
        ]
        # The table rounds the exponent 8/3 to 2.67.
        assert computed == pytest.approx(lengths, rel=0.015)
    assert laterals.least_diameter(laterals.full_flow(0.072, 0.002), 0.002) == pytest.approx(0.072)
    assert calculate(SOIL_8_1, head=1, lateral={"length": 150}, **PIPE).details["diameter"] == 0.045


def test_a_key_that_only_a_scenario_uses_is_not_ignored_in_silence():
    plain = calculate(SOIL_8_1, head=1, **PIPE)
    asked = calculate(SOIL_8_1, head=1, probability=0.9, standard_spacings=[50], **PIPE)
    assert (asked.spacing, plain.warnings) == (printed("63.99"), ())
    assert "does not use probability, standard_spacings" in asked.warnings[0]
