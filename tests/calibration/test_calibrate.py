"""Simulated plots, whose soils are known."""

import pytest

from benchmarks import accuracy
from tests.calibration.simulated import ALPHA, fit
from tests.support import messages, row_of


def test_spacing_and_porosity_over_many_plots():
    scores = accuracy.summarise(map(accuracy.judge, range(30)))
    assert scores["median error"] <= 2
    assert scores["worst"] <= 8
    # Three standard errors under 90% for thirty plots.
    assert scores["covered"] >= 74
    assert scores["half-width"] < 8
    assert scores["porosity error"] < 10


@pytest.mark.parametrize("sampling", ["hourly", "daily means", "daily"])
@pytest.mark.parametrize("names", [("rain",), ()])
def test_parameters_at_any_interval_with_or_without_rain(table, sampling, names):
    result = fit(table, sampling=sampling, names=names)
    assert result.adopted("conductance").estimate == pytest.approx(8 * 0.8 / 400, rel=0.1)
    alpha = result.adopted("reaction_factor")
    assert 0.75 * ALPHA < alpha.lower < ALPHA < alpha.upper < 1.25 * ALPHA
    assert result.adopted("drainable_porosity").estimate == pytest.approx(0.05, rel=0.2)
    assert not row_of(result, "transmissivity", "procedure_1").adopted
    assert not messages(result.findings.checks)


def test_weekly_readings_give_no_porosity_and_say_what_they_cannot_see(table):
    result = fit(table, sampling="weekly", names=())
    row = result.adopted("conductance")
    assert row.lower < 0.016 < row.upper
    assert result.adopted("drainable_porosity") is None
    assert "too far apart to show storms" in messages(result.findings.checks)
