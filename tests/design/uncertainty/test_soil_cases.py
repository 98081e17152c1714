"""A calibrated soil under new drains."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.simulated import as_plot, as_records, design_draws
from drainfit.calibration.calibrate import calibrate
from drainfit.calibration.recession.result import Recession
from drainfit.design.calculation import calculate
from drainfit.findings import Findings, Parameter
from drainfit.simulation.boussinesq import Field
from drainfit.simulation.plots import SimulatedPlot, simulate_weather
from tests.design.scenarios import ARABLE, by_method, design, given_soil
from tests.support import handbook_plot, messages, printed


def test_deeper_drains_gain_nothing_in_soil_that_carries_no_flow():
    plot = handbook_plot("medium-soil", drains={"depth": 1.1})
    deeper = design(plot, **(ARABLE | {"drain_depth": 1.6}))
    assert deeper.answer.adopted.spacing == pytest.approx(
        design(plot, **ARABLE).answer.adopted.spacing
    )
    assert "deeper than the existing ones" in messages(deeper.findings.checks)


def test_an_unknown_impermeable_layer_is_bracketed():
    keys = ARABLE | {"discharge": 0.002}
    rows = by_method(result := design(handbook_plot("deep-soil"), **keys))
    known = design(
        handbook_plot("deep-soil", drains={"depth": 1.1}, impermeable_depth=4), **keys
    ).answer.adopted
    assert rows["hooghoudt_shallow"].spacing < known.spacing < rows["hooghoudt_deep"].spacing
    assert (result.answer.adopted.spacing, result.answer.adopted.upper) == (
        rows["hooghoudt_shallow"].spacing,
        rows["hooghoudt_deep"].upper,
    )
    assert result.answer.influences[0].name == "Depth of the impermeable layer"


def test_a_design_beyond_the_heads_observed_warns():
    assert "extrapolated" in messages(
        design(handbook_plot("medium-soil"), **ARABLE).findings.checks
    )


def test_the_energy_balance_is_adopted_only_when_calibrated_under_it():
    keys = {"method": "energy", "discharge": 0.001, "head": 1, "drain_depth": 2}
    result = design(given_soil((6.8, 0.14)), **keys)
    assert (result.answer.adopted.method, result.answer.adopted.spacing) == (
        "hooghoudt",
        printed("63.99"),
    )
    assert "too far apart" in by_method(result)["energy"].note
    assert (
        design(given_soil((6.8, 0.14), calibrated_with="energy"), **keys).answer.adopted.method
        == "energy"
    )
    # Recalibrated, it must give back the existing spacing at the discharge of those drains.
    observed = 4 * 4.30579 * 0.4**2 / 400
    result = design(handbook_plot("medium-soil"), method="energy", discharge=observed, head=0.4)
    assert (result.answer.adopted.method, result.answer.adopted.spacing) == (
        "energy_calibrated",
        pytest.approx(20, rel=1e-3),
    )
    assert result.findings.parameters[0].estimate < 0.8 * 4.306


@pytest.fixture(scope="module")
def layered():
    field = Field(20, 1.2, 0.5, 0.2, 0.05, topsoil_depth=0.55, topsoil_extra_k=8)
    generator = np.random.default_rng(0)
    table = SimulatedPlot(field).records(simulate_weather(generator, 730, 1.1), generator)
    plot = as_plot(field, impermeable_depth=3)
    calibration = calibrate(as_records(table), plot, 0.9, 0)
    # Hooghoudt's discharge under the layer, at which the existing spacing is the right one.
    keys = {"head": 0.6, "discharge": (8 * 0.2 * 0.6 + 4 * 0.5 * 0.6**2) / 20**2}
    return plot, calibration, keys


def test_a_permeable_topsoil_above_the_design_head_does_not_widen_the_spacing(layered):
    plot, calibration, keys = layered
    row = design(plot, calibration, **keys).answer.adopted
    assert row.lower < 20 < row.upper
    assert row.spacing == pytest.approx(20, rel=0.03)
    standing = design(plot, calibration, discharge=keys["discharge"], spacing=20).answer.sentence
    assert float(standing.split()[4]) == pytest.approx(1.2 - 0.6, abs=0.025)


def test_the_topsoil_stays_in_what_stands_beside_the_energy_balance(layered):
    plot, calibration, keys = layered
    usual, energy = (design(plot, calibration, method=m, **keys) for m in ("hooghoudt", "energy"))
    assert by_method(energy)["hooghoudt"].spacing == pytest.approx(20, rel=0.03)
    for method in ("hooghoudt", "darcy"):
        assert by_method(energy)[method].upper == pytest.approx(by_method(usual)[method].upper)
    given = design(plot, calibration, method="energy", head=0.6, spacing=20)
    soils = [np.array(run.answer.cross_section.layers)[:, 1] for run in (usual, energy, given)]
    assert soils[1] == pytest.approx(soils[0])
    assert soils[2] == pytest.approx(soils[0])


@pytest.mark.parametrize(("discharge", "warned"), [(0.003, False), (0.0003, True)])
def test_a_given_spacing_is_also_checked_against_the_heads_observed(discharge, warned):
    plot = handbook_plot("deep-soil", drains={"depth": 2}, impermeable_depth=4.8)
    result = design(plot, discharge=discharge, spacing=20)
    assert ("so the answer is extrapolated" in messages(result.findings.checks)) == warned


def test_the_interval_grows_away_from_what_was_observed(layered):
    plot, calibration, keys = layered

    def width(**changes):
        row = design(plot, calibration, **(keys | {"head": 0.4} | changes)).answer.adopted
        return np.log(row.upper / row.lower)

    assert width(drain_depth=0.9) > 1.3 * width()
    assert calibration.soil.curve.observed[1] < 1
    assert width(head=1.15) > 1.3 * width()


def test_moved_drains_in_a_calibrated_soil_follow_two_dimensional_flow():
    """Drains laid deeper, into a tight layer under the permeable soil that the plot drains."""
    field = Field(20, 1.2, 3.0, 0.05, 0.05)
    generator = np.random.default_rng(0)
    table = SimulatedPlot(field).records(simulate_weather(generator, 365, 1.1), generator)
    plot = as_plot(field, impermeable_depth=3)
    calibration = calibrate(as_records(table), plot, 0.9, 0)
    keys = {"discharge": 0.007, "water_table_depth": 0.6, "drain_depth": 1.6}
    adopted = design(plot, calibration, **keys).answer.adopted
    k_above, k_below = (calibration.adopted(name).estimate for name in ("k_above", "k_below"))
    layers = [(1.2, k_above), (3, k_below)]
    assert adopted.method == "section"
    expected = calculate(layers, method="section", radius=0.05, **keys).spacing
    assert adopted.spacing == pytest.approx(expected, rel=0.05)


def test_an_interval_too_wide_to_choose_from_gets_no_recommendation():
    result = design(given_soil((5, 0.5), k_factor=5), **ARABLE)
    assert result.answer.recommended is None
    assert "no spacing is recommended" in messages(result.findings.checks)


@pytest.mark.parametrize(
    "keys",
    [
        {"initial_water_table_depth": 0.3, "water_table_depth": 0.7, "days": 3},
        {"spacing": 40, "discharge": 0.002},
        {"spacing": 40, "head": 0.5},
    ],
)
def test_every_kind_of_scenario_allows_for_unmeasured_entrance_resistance(layered, keys):
    plot, calibration, _ = layered
    case = design_draws(plot, calibration, **keys)
    assert case.entrance_resistance[0] == 0 < np.quantile(case.entrance_resistance, 0.9)
    checks = design(plot, calibration, **keys).findings.checks
    assert "Entrance resistance was not measured" in messages(checks, "note")


def test_the_porosity_of_a_transient_model_keeps_its_interval(layered):
    plot, calibration, _ = layered
    row = Parameter("drainable_porosity", "transient", 0.05, 0.04, 0.0625, 100, True)
    only_modelled = replace(calibration, recession=Recession(), findings=Findings.of(row))
    keys = {"initial_water_table_depth": 0.3, "water_table_depth": 0.7, "days": 3}
    case = design_draws(plot, only_modelled, **keys)
    assert np.quantile(case.porosity, [0.05, 0.95]) == pytest.approx([0.04, 0.0625], rel=0.01)


def test_the_energy_balance_reports_the_case_that_governs():
    """Drains further apart than the existing ones gain least from a shallow impermeable layer."""
    keys = {"method": "energy", "discharge": 0.001, "head": 0.5}

    def conductivity(**base):
        result = design(handbook_plot("deep-soil", drains={"depth": 1.1}, **base), **keys)
        (row,) = (p for p in result.findings.parameters if p.parameter == "transmissivity")
        return row.estimate

    shallow, deep = (conductivity(impermeable_depth=base) for base in (1.4, "deep"))
    assert conductivity() == pytest.approx(shallow) != pytest.approx(deep, rel=0.02)
