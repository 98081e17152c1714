import numpy as np
import pandas as pd
import pytest

from benchmarks.simulated import as_plot, as_records, as_series
from drainfit.calibration.calibrate import calibrate
from drainfit.calibration.events.sample import Pairs, Sample
from drainfit.calibration.recession.falls import daily_falls
from drainfit.calibration.recession.fit import check_consistency
from tests.calibration.simulated import ALPHA, FIELD, fit, simulate
from tests.design.scenarios import design
from tests.support import calibrated, messages, plot_of, row_of, stamps, table_text, write


def test_a_wrong_area_shows_in_the_porosity(table):
    assert "which no soil has" in messages(
        fit(table.assign(discharge=12 * table.discharge)).findings.checks
    )


@pytest.mark.parametrize(("factor", "verdict"), [(1, "pass"), (3, "note")])
def test_parameters_that_contradict_equation_8_29(table, factor, verdict):
    result = fit(table)
    sample = Sample(Pairs(result.readings), np.zeros(1), as_plot(FIELD), 0.9)
    falls = daily_falls(sample, result.soil.curve)
    assert check_consistency(factor * ALPHA, result.recession.porosity, falls).verdict == verdict


def recession(tmp_path, keep=slice(None)):
    days = np.arange(240) / 24
    head = 0.8 * np.exp(-0.25 * days)
    text = table_text(
        "time,h_m,q_m_d", stamps(240)[keep], head[keep], (2 * np.pi * 0.5 * head / 400)[keep]
    )
    return calibrated(plot_of(write(tmp_path, "a.csv", text), {"discharge": "q", "head": "h"}))


def test_one_exact_recession(tmp_path):
    result = recession(tmp_path)
    for method in ("head_recession", "discharge_recession"):
        assert row_of(result, "reaction_factor", method).estimate == pytest.approx(0.25)
    assert result.adopted("transmissivity").estimate == pytest.approx(0.5, rel=1e-3)
    assert result.adopted("drainable_porosity").estimate == pytest.approx(
        np.pi**2 * 0.5 / (0.25 * 400), rel=1e-2
    )


def test_a_gap_splits_a_recession(tmp_path):
    events = recession(tmp_path, np.r_[0:100, 115:240]).recession.events
    assert [event.reaction_factor_head for event in events] == pytest.approx([0.25, 0.25])


def two_rates(tmp_path, storms=6):
    """Recessions at 0.2/d down to a head of 0.3 m, and at 0.05/d from there on."""
    days = np.arange(48 * 24) / 24
    heads = []
    for start in np.linspace(0.7, 0.95, storms):
        meeting = np.log(start / 0.3) / 0.2
        heads.append(0.3 * np.exp(-np.where(days < meeting, 0.2, 0.05) * (days - meeting)))
    head = np.concatenate(heads)
    text = table_text("time,h_m,q_m_d", stamps(head.size), head, 2 * np.pi * 0.5 * head / 400)
    series, settings = {"discharge": "q", "head": "h"}, {"events": {"delay": 0.05}}
    return calibrated(plot_of(write(tmp_path, "a.csv", text), series, calibration=settings))


def test_segmented_regression_gives_both_limbs_and_where_they_meet(tmp_path):
    result = two_rates(tmp_path)
    alphas = [
        row_of(result, "reaction_factor", method).estimate
        for method in ("segmented_fast", "segmented_slow", "segmented")
    ]
    assert alphas == pytest.approx([0.2, 0.05, 0.05], rel=0.12)
    meeting = row_of(result, "recession_break_head", "segmented").estimate
    assert meeting == pytest.approx(0.3, abs=0.03)
    assert 0.05 < row_of(result, "reaction_factor", "two_way").estimate < 0.2


def test_the_three_regressions_agree_on_one_exact_recession(tmp_path):
    result = recession(tmp_path)
    for method in ("ratio", "two_way", "segmented", "recession_with_losses"):
        assert row_of(result, "reaction_factor", method).estimate == pytest.approx(0.25, rel=1e-3)


def test_a_porosity_beyond_that_of_sand_is_not_adopted(table):
    result = fit(table.assign(discharge=8.5 * table.discharge))
    assert row_of(result, "drainable_porosity", "volume_drained").estimate > 0.35
    assert result.adopted("drainable_porosity") is None
    assert "so it is not adopted" in messages(result.findings.checks, "note")


def test_porosity_by_depth_and_for_a_fall(tmp_path):
    """With μ = 0.1·h^0.5 and Kb·d = 0.5, the root of the head falls at a steady rate."""
    rate = np.pi**2 * 0.5 / (0.1 * 400) / 2
    head = np.tile((np.sqrt(0.9) - rate * np.arange(10 * 24) / 24) ** 2, 5)
    text = table_text("time,h_m,q_m_d", stamps(head.size), head, 2 * np.pi * 0.5 * head / 400)
    plot = plot_of(
        write(tmp_path, "a.csv", text),
        {"discharge": "q", "head": "h"},
        drains={"depth": 1.2},
        impermeable_depth=3,
    )
    result = calibrated(plot)
    shallow, deep = (
        row_of(result, "drainable_porosity", f"{name}_water_table").estimate
        for name in ("shallow", "deep")
    )
    assert shallow > 1.8 * deep
    for start, end in ((0.6, 0.4), (0.3, 0.2)):
        keys = {"initial_water_table_depth": 1.2 - start, "water_table_depth": 1.2 - end, "days": 2}
        checks = design(plot, result, **keys).findings.checks
        (check,) = (check for check in checks if check.name == "Porosity of the fall")
        used = float(check.message.split()[-1].rstrip("."))
        assert used == pytest.approx(0.1 * (start * end) ** 0.25, rel=0.05)


def test_under_a_weir_the_water_above_the_drains_conducts_too():
    """With the crest e over drains on the base, Eq. 8.29 has Kd = Ka·(e + 0.45·h)."""
    field = FIELD._replace(k_above=1.0, transmissivity=0.0)
    table = simulate(field, days=365, outlets=np.full(365 * 24, 0.7), share_from_water_table=0)
    records = as_records(table)
    records.series["outlet_depth"] = as_series(pd.Series(0.7, table.index[:1]))
    alpha = calibrate(records, as_plot(field), 0.9, 0).adopted("reaction_factor")
    assert alpha.estimate == pytest.approx(np.pi**2 * (0.5 + 0.45 * 0.15) / 20, rel=0.1)


def test_alpha_is_taken_where_the_drains_run():
    """q = 4·Ka·h²/L² is 0.2 mm/d at a head of 0.32 m."""
    field = FIELD._replace(k_above=0.2, transmissivity=0.0, porosity=0.03)
    result = fit(simulate(field, days=365, share_from_water_table=0), field)
    alpha = result.adopted("reaction_factor")
    assert "at a head of 0.35 m" in alpha.note
    assert alpha.estimate == pytest.approx(4.461 * 0.2 * 0.35 / (0.03 * 400), rel=0.2)
