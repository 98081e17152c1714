"""Each estimator as the adopted one, on a simulated plot whose drains lie 20 m apart."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import drainfit
from benchmarks import accuracy
from benchmarks.simulated import as_plot, as_records
from drainfit.calibration.calibrate import calibrate
from drainfit.calibration.estimators import ESTIMATORS
from drainfit.results.plot_tables import write_calibration_files
from tests.calibration.simulated import ALPHA, FIELD, daily_plot, fit, simulate
from tests.support import calibrated as calibrated_files
from tests.support import handbook_plot, messages

REGRESSIONS = ("ratio", "two_way", "segmented")


@pytest.fixture(scope="module")
def by_default(table):
    return daily_plot(table)


def test_every_estimator_stands_beside_the_adopted_one(by_default):
    rows = by_default.estimators.set_index("estimator")
    assert rows.adopted.to_dict() == {name: name == "hierarchical" for name in ESTIMATORS}
    assert rows.spacing.hierarchical == by_default.design().query("adopted").spacing.item()
    # The true curve falls short on the wet days too, since a rising water table is fuller.
    days = by_default.hindcast.dropna().query("discharge >= 5e-5")
    wet = days[(days[["head", "discharge"]].rank(pct=True) >= 0.8).any(axis=1)]
    true_ratio = 0.016 * wet["head"].sum() / wet.discharge.sum()
    assert rows.hindcast_ratio.hierarchical == pytest.approx(true_ratio, abs=0.03)
    assert rows.hindcast_ratio[list(REGRESSIONS)].to_list() == pytest.approx([1] * 3, abs=0.06)


@pytest.mark.parametrize("name", REGRESSIONS)
def test_an_adopted_regression_feeds_the_design(table, by_default, name):
    plot = daily_plot(table, estimator=name)
    adopted = plot.parameters.query("adopted").set_index("parameter")
    assert set(adopted.method[["k_effective", "reaction_factor"]]) == {name}
    assert adopted.lower.reaction_factor < ALPHA < adopted.upper.reaction_factor
    design = plot.design().query("adopted").iloc[0]
    assert design.lower < 20 < design.upper < 1.25 * design.lower
    beside = by_default.estimators.set_index("estimator").loc[name]
    assert [design.spacing, design.lower] == pytest.approx([beside.spacing, beside.lower])


def test_the_handbook_is_adopted_for_a_logger_if_asked(table):
    adopted = daily_plot(table, estimator="handbook").parameters.query("adopted")
    methods = adopted.set_index("parameter").method
    assert methods.k_effective.startswith("procedure_")
    assert methods.reaction_factor == "head_recession"


@pytest.mark.parametrize("name", ["hierarchical", *REGRESSIONS])
def test_any_estimator_takes_hand_readings(name):
    """Example 12.3 gives 0.30 m/d, with limits of 0.27 and 0.32."""
    plot = handbook_plot("deep-soil", impermeable_depth="deep", calibration={"estimator": name})
    row = calibrated_files(plot).adopted("k_effective")
    assert row.lower < 0.32 and row.upper > 0.24
    assert row.estimate == pytest.approx(0.29, rel=0.2)


def test_an_estimator_without_an_answer_names_the_remedy():
    readings = pd.DataFrame({"discharge": [1, 2, 3.2, 4], "head": [0.1, 0.2, 0.3, 0.4]})
    plot = drainfit.calibrate(
        readings,
        units={"discharge": "mm/d", "head": "m"},
        drains={"spacing": 20},
        calibration={"estimator": "segmented"},
    )
    assert plot.status.status.item() == "insufficient"
    assert "calibration.estimator: auto" in plot.status.message.item()


def test_a_spreadsheet_repeats_the_regressions_from_their_table(table, tmp_path):
    records = as_records(table, "daily means")
    write_calibration_files(tmp_path, records, calibrate(records, as_plot(FIELD), 0.9, 0))
    points = pd.read_csv(tmp_path / "regressions.csv")
    assert set(points.quantity) == {"discharge", "fall"}
    for (name, _), rows in points.groupby(["estimator", "quantity"]):
        x, y = rows.x.to_numpy(), rows.y.to_numpy()
        assert x == pytest.approx((rows["head"] ** rows.power).to_numpy(), abs=1e-5)
        if name == "ratio":
            line = np.mean(y / x) * x
        elif name == "two_way":
            line = y.mean() + y.std() / x.std() * (x - x.mean())
        else:
            columns = np.column_stack([x**0, x, (x - rows.breakpoint).clip(lower=0)])
            line = columns @ np.linalg.lstsq(columns, y)[0]
        assert rows.fitted.to_numpy() == pytest.approx(line, abs=1e-7)


YEAR = simulate(days=240)


@settings(max_examples=8)
@given(seed=st.integers(0, 999), hump=st.floats(0.1, 0.6), noise_sd=st.floats(0, 0.5))
def test_no_curve_falls_as_the_head_rises(seed, hump, noise_sd):
    """Not even where the readings do."""
    noise = np.random.default_rng(seed).normal(0, noise_sd, 240).repeat(24)
    falling = np.exp(noise - 4 * (1.2 - YEAR.true_depth - hump).clip(lower=0))
    soil = fit(YEAR.assign(discharge=YEAR.discharge * falling), sampling="daily means").soil
    assert "hierarchical" in soil.fits
    for curve_fit in soil.fits.values():
        flows = curve_fit.curve.discharge(np.linspace(0, 1.2, 241))
        assert np.diff(flows[0]).min() >= 0
        assert np.mean(np.diff(flows) < -1e-3 * flows[:, 1:]) == 0


def test_priors_can_be_replaced(table):
    def width(**priors):
        result = fit(table, sampling="daily means", calibration={"priors": priors})
        assert not messages(result.findings.checks)
        row = result.adopted("conductance")
        return np.log(row.upper / row.lower)

    # An error of 0.3 alone spans 2 · 1.645 · 0.3.
    assert width(daily_error=0.3) == pytest.approx(np.hypot(0.987, width(daily_error=0)), rel=0.05)
    with pytest.raises(drainfit.DrainfitError, match="month_sd"):
        daily_plot(table, priors={"months_sd": 1})


@pytest.mark.parametrize("names", [("rain",), ()])
def test_a_weekly_reading_in_a_storm_does_not_replace_a_sound_curve(names):
    assert abs(accuracy.judge(10_022, "weekly", names)["error"]) < 0.2
