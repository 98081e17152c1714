"""Wells whose heads are set by the test, around those of a simulated plot."""

import numpy as np
import pytest

import drainfit
from benchmarks import row_of_wells
from drainfit.calibration.wells import WaterTable
from tests.calibration.simulated import FIELD, simulate
from tests.support import handbook_table

DRAINS = {"spacing": 20, "depth": 1.2, "radius": 0.05}


@pytest.fixture(scope="module")
def table():
    table = simulate(FIELD._replace(transmissivity=0.5), days=240)
    return table.assign(head=1.2 - table.water_table_depth)


def calibrated(table, wells=(), main_well=None, **keys):
    """`wells` has each one's heads and keys."""
    records = table[["discharge", "head", "rain"]].assign(
        **{f"well {n}": w[0] for n, w in enumerate(wells)}
    )
    return drainfit.calibrate(
        records,
        units=dict.fromkeys(records, "m") | {"discharge": "m/d"},
        series={"head": main_well or {}, "wells": {str(n): w[1] for n, w in enumerate(wells)}},
        drains=DRAINS,
        calibration={"transient": {"fit": False}},
        **{"impermeable_depth": 3} | keys,
    )


def adopted(plot):
    return plot.parameters.query("adopted").set_index("parameter")


def verdict(plot, name):
    (row,) = plot.checks[plot.checks.check == name].itertuples()
    return row.verdict, row.message


def test_on_an_impermeable_layer_the_water_table_is_an_ellipse():
    shape, distance = WaterTable(20, 0, 0.05, 0.6), 4
    expected = 0.6 * np.sqrt(1 - (1 - distance / 10) ** 2)
    assert shape.at(distance, np.array([0.6])) == pytest.approx(expected, rel=0.01)


def test_over_a_deep_soil_it_follows_the_logarithm_of_a_sine():
    shape = WaterTable(20, np.inf, 0.05, 0.01)
    expected = 1 - np.log(np.sin(np.pi * 2 / 20)) / np.log(np.sin(np.pi * 0.05 / 20))
    assert 100 * shape.at(2, np.array([0.01])) == pytest.approx(expected, rel=0.02)


def test_a_well_off_the_middle_is_corrected(table):
    """The simulated flow is horizontal, as in a thin layer, where a parabola has 3/4 at L/4."""
    true = adopted(calibrated(table, impermeable_depth=1.9)).loc["conductance"]
    quarter = table.assign(head=table["head"].mask(table["head"] > 0, 0.77 * table["head"]))
    row = adopted(calibrated(quarter, main_well={"distance": 15}, impermeable_depth=1.9)).loc[
        "conductance"
    ]
    assert row.estimate == pytest.approx(true.estimate, rel=0.1)
    assert row.lower < true.lower < true.upper < row.upper


def test_replicates_are_averaged_and_their_spread_widens_the_interval(table):
    alone = adopted(calibrated(table)).loc["k_effective"]
    plot = calibrated(
        table.assign(head=0.8 * table["head"]), [(f * table["head"], {}) for f in (1, 1.2)]
    )
    row = adopted(plot).loc["k_effective"]
    assert row.estimate == pytest.approx(alone.estimate, rel=0.02)
    assert "standard deviation of 20%" in verdict(plot, "Wells")[1]
    # Student's interval for the mean of three with a relative standard deviation of a fifth.
    assert np.log(row.upper / row.lower) / 2 == pytest.approx(1.2 * 2.92 * 0.2 / 3**0.5, rel=0.1)


@pytest.mark.parametrize(
    ("shares", "outcome", "words"),
    [
        # Cases A, C and D of 21.8.6, and a tight layer above the drains.
        ((1, 0.25, 0), "pass", "too tight for this spacing"),
        ((1, 0.6, 0), "warning", "clogged"),
        ((1, 0.6, 0.45), "warning", "drowned"),
        ((0.5, 0.12, 0), "warning", "tight layer"),
        # Table 21.13 leaves the losses of vertical flow out of its ratio.
        ((0.5, 0.29, 0), "warning", "clogged"),
        # Any overpressure is a fault, also where it takes a small share of the head.
        ((1, 0.43, 0.25), "warning", "drowned"),
    ],
)
def test_a_row_tells_where_the_head_is_lost(table, shares, outcome, words):
    keys = {"piezometer": True}, {"distance": 0.4}, {"distance": 0}
    head = table["head"]
    plot = calibrated(
        table, [(share * head, well) for share, well in zip(shares, keys, strict=True)]
    )
    judged, message = verdict(plot, "Drain performance")
    assert (judged, words in message, "clogged" in message) == (outcome, True, words == "clogged")
    losses = adopted(plot).estimate.filter(like="head_loss")
    assert list(losses / losses.sum()) == pytest.approx(-np.diff([1, *shares, 0]), abs=0.005)


@pytest.mark.parametrize(
    ("ratio", "outcome", "words"),
    [(0.4, "note", "an ideal drain would give"), (0.58, "warning", "moderate to poor")],
)
def test_over_a_deep_soil_the_class_allows_for_an_ideal_drain(table, ratio, outcome, words):
    """An ideal drain leaves 1 − ln sin(0.4π/20) / ln sin(0.05π/20) = 0.43 of the head at 0.4 m."""
    wells = [(ratio * table["head"], {"distance": 0.4})]
    judged, message = verdict(
        calibrated(table, wells, impermeable_depth="deep"), "Drain performance"
    )
    assert (judged, words in message) == (outcome, True)
    assert f"= {ratio:.2f}, the entrance resistance is high" in message


def test_a_drowned_drain_says_nothing_of_the_soil(table):
    true = adopted(calibrated(table)).estimate["k_effective"]
    backed_up = 0.25 * (table.index.month == 2)
    table, main_well = (
        table.assign(head=table["head"] + backed_up),
        {"screening": {"skip": ["step"]}},
    )
    plot = calibrated(table, [(backed_up, {"distance": 0})], main_well)
    assert "the drain was drowned" in verdict(plot, "Flow left out")[1]
    assert "The drain is drowned" in verdict(plot, "Drain performance")[1]
    assert adopted(plot).estimate["k_effective"] == pytest.approx(true, rel=0.03)


def test_wells_on_different_datums_give_no_losses(table):
    plot = calibrated(table, [(table["head"] + 0.2, {"distance": 0.4})])
    assert verdict(plot, "Wells")[0] == "warning"
    assert not adopted(plot).index.str.contains("head_loss|entrance").any()


def test_hand_readings_without_times_take_further_wells():
    table = handbook_table("../../config/examples/deep-soil")
    records = {"discharge": table.q_m_d, "head": table.h_m, "well trench": table.he_m}
    plot = drainfit.calibrate(
        records,
        units=dict.fromkeys(records, "m") | {"discharge": "m/d"},
        series={"wells": {"trench": {"distance": "40 cm"}}},
        drains=DRAINS,
    )
    assert adopted(plot).estimate["head_loss_entrance"] == pytest.approx(table.he_m.mean())


def test_the_main_well_must_stand_in_the_field(table):
    for distance, message in ((0.4, "under `wells`"), (25, "less than drains.spacing")):
        with pytest.raises(drainfit.DrainfitError, match=message):
            calibrated(table, main_well={"distance": distance})


def test_a_row_in_unsaturated_flow(shared):
    rows = row_of_wells.judge(shared / "richards", 1)
    assert ((rows.lower < rows.truth) & (rows.truth < rows.upper)).all()


def test_water_that_a_weir_holds_back_is_no_overpressure(table):
    records = table[["discharge"]].assign(head=table["head"].clip(0) + 0.4, outlet_depth=0.8)
    plot = drainfit.calibrate(
        records.assign(**{"well pipe": 0.42}),
        units=dict.fromkeys([*records, "well pipe"], "m") | {"discharge": "m/d"},
        series={"wells": {"pipe": {"distance": 0}}},
        drains=DRAINS,
    )
    assert verdict(plot, "Drain performance")[0] == "pass"
