import pytest

from tests.calibration.simulated import fit, simulate
from tests.support import messages, row_of

NAMES = ("rain", "evaporation")


@pytest.mark.parametrize("upward", [-0.001, 0, 0.0015])
def test_a_known_seepage_is_the_remainder(upward):
    result = fit(simulate(seepage=upward), sampling="daily means", names=NAMES)
    seepage_row = row_of(result, "seepage", "water_balance")
    assert seepage_row.lower < -upward < seepage_row.upper < seepage_row.lower + 0.001
    assert "does not close" not in messages(result.findings.checks)
    assert len(result.balance) == 4
    for season in result.balance:
        left = season.supply - season.evaporation - season.drained - season.stored
        assert season.remainder.value == pytest.approx(left)


@pytest.mark.parametrize("factor", [2, 0.3])
def test_a_wrong_area_keeps_the_balance_from_closing(factor):
    table = simulate()
    result = fit(
        table.assign(discharge=factor * table.discharge), sampling="daily means", names=NAMES
    )
    assert "Check the drained area" in messages(result.findings.checks)
    assert not row_of(result, "seepage", "water_balance").adopted


def test_without_evaporation_the_remainder_is_not_adopted():
    assert not row_of(fit(simulate(), sampling="daily means"), "seepage", "water_balance").adopted


def test_a_short_record_has_no_balance():
    assert fit(simulate(days=120), names=NAMES).balance == ()


def test_bare_soil_without_a_record_of_evaporation_gets_only_a_note():
    result = fit(simulate(root_store=0, share_from_water_table=0), sampling="daily means")
    assert "evaporation was not measured" in messages(result.findings.checks, "note")
    assert "does not close" not in messages(result.findings.checks)
