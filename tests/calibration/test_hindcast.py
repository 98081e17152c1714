"""A curve against its own readings. The simulated soil carries 16 mm/d for each metre of head."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import drainfit
from benchmarks import true_spacing
from benchmarks.real_plots import real_plots, whole_and_years
from benchmarks.simulated import daily
from drainfit.calibration.regime import regime_rows
from drainfit.calibration.transient.prediction import nash_sutcliffe
from tests.calibration.simulated import daily_plot, fit, said, simulate

CASES = Path(__file__).with_name("cases")
pytestmark = pytest.mark.filterwarnings("ignore::drainfit.DrainfitWarning")


def recommended(plot, **keys):
    return plot.design(**keys).query("adopted").recommended.item()


def without_discharge(table, months):
    return table.assign(discharge=table.discharge.mask(table.index.month.isin(months)))


def test_every_day_with_a_head_is_predicted_from_it(table):
    plot = daily_plot(without_discharge(table, [2]))
    days = plot.hindcast
    assert list(days) == ["time", "head", "discharge", "predicted", "lower", "upper"]
    assert len(days) == daily(table.water_table_depth).count()
    wet = days.query("head > 0.2")
    assert wet.discharge.isna().any()
    assert wet.predicted.to_numpy() == pytest.approx(0.016 * wet["head"].to_numpy(), rel=0.05)
    measured = days.dropna()
    assert 0.85 < measured.discharge.between(measured.lower, measured.upper).mean() < 0.97
    assert said(plot, "Hindcast")[0] == "pass"
    assert recommended(plot) in (19, 20)


def test_each_year_is_predicted_from_the_others():
    table = simulate(days=4 * 365)
    odd = table.assign(discharge=table.discharge * np.where(table.index.year == 2022, 1.5, 1))
    days = daily_plot(without_discharge(odd, [11]), year_start=1).hindcast.query("head > 0.2")
    ratios = (days.predicted / (0.016 * days["head"]))[pd.to_datetime(days.time).dt.year == 2022]
    assert ratios[days.discharge.notna()].mean() == pytest.approx(1, abs=0.04)
    # A gap has nothing to withhold, and takes after its own year.
    assert 1.25 < ratios[days.discharge.isna()].mean() < 1.5


def test_a_weir_whose_settings_are_lost_gets_no_recommendation():
    months = pd.date_range("2021-01-01 01:00", periods=730 * 24, freq="h").month
    plot = daily_plot(simulate(outlets=np.where(months.isin([12, 1, 2]), 0.5, 1.2)))
    verdict, message = said(plot, "Hindcast")
    assert (plot.status.status.item(), verdict) == ("warning", "warning")
    assert "weir whose settings are missing" in message
    assert "Spacing: own (not recommended)" in repr(plot)
    assert np.isnan(recommended(plot)) and np.isnan(
        recommended(plot, discharge=0.007, head=0.5, probability=0.9)
    )


def test_fitted_levels_make_no_curve_out_of_a_pumped_plot():
    """The pump runs by the month, and the water table stands higher in the years it runs more."""
    table = simulate(days=4 * 365)
    generator, year = np.random.default_rng(0), table.index.year - 2021
    pumped = 0.002 * (1 + year) * generator.uniform(0.5, 1.5, 13)[table.index.month]
    depth = table.water_table_depth - 0.1 * year
    plot = daily_plot(table.assign(discharge=pumped, water_table_depth=depth), level="fit_by_year")
    assert plot.status.status.item() in ("warning", "insufficient")
    assert not plot.design().recommended.gt(0).any()


def test_a_miss_at_the_designs_head_refuses_that_design_alone(table):
    """The pipe silts up at the highest heads, in a way that no rising curve follows."""
    high = 1.2 - daily(table.true_depth).reindex(table.index.floor("D")).to_numpy() > 0.6
    plot = daily_plot(table.assign(discharge=table.discharge * np.where(high, 0.3, 1)))
    assert recommended(plot, discharge=0.003, head=0.2) > 0
    with pytest.warns(drainfit.DrainfitWarning, match="a head near the design's 0.75 m"):
        assert np.isnan(recommended(plot, discharge=0.003, head=0.75))


def test_gaps_are_filled_for_the_totals_alone(table):
    gaps = without_discharge(table, [3, 6, 9, 12])
    result = fit(gaps, sampling="daily means")
    days, truth = result.days, daily(table.true_discharge).to_numpy()
    missing = np.isnan(days.drained[: truth.size]) & np.isfinite(days.filled[: truth.size])
    filled = days.filled[: truth.size][missing]
    assert missing.sum() > 220
    assert filled.sum() == pytest.approx(truth[missing].sum(), rel=0.05)
    by_true_curve = 0.016 * (1.2 - daily(table.true_depth)).clip(lower=0).to_numpy()[missing]
    assert (
        nash_sutcliffe(filled, truth[missing])
        > nash_sutcliffe(by_true_curve, truth[missing]) - 0.02
    )
    assert np.isfinite(result.readings.discharge).sum() <= daily(gaps.discharge).count()
    totals = {row.index: row for row in regime_rows(days, 0.3) if row.period == "2021"}
    assert totals["drained_filled"].value == pytest.approx(truth[:365].sum(), rel=0.03)
    assert totals["drained"].days < 250 < 355 < totals["drained_filled"].days


def case(name, **keys):
    series = {
        quantity: drainfit.read(CASES / name, column=column, **keys.get("reading", {}))
        for quantity, column in keys["columns"].items()
    }
    return drainfit.calibrate(series, drains=keys["drains"], impermeable_depth=keys.get("base"))


def test_flow_that_starts_high_is_named_and_widens_no_recommendation():
    plot = case(
        "flow-starts-high.csv",
        columns={
            "discharge": "discharge",
            "water_table_depth": "water table depth",
            "rain": "rain",
        },
        drains={"spacing": 22, "depth": 1.2},
        base=2.5,
    )
    row = plot.design(discharge=0.00091, water_table_depth=0.706).query("adopted").iloc[0]
    assert row.spacing == pytest.approx(22, rel=0.2)
    assert not row.recommended > 22
    verdict, message = said(plot, "Design drain level")
    assert verdict == "warning"
    assert float(message.partition("about ")[2].split()[0]) == pytest.approx(0.3, abs=0.05)


def test_one_wet_reading_gives_way_to_an_estimator_that_meets_it():
    plot = case(
        "one-wet-reading.csv",
        columns={"discharge": "discharge", "head": "head"},
        reading={"time": "none"},
        drains={"spacing": 10, "depth": 0.85},
    )
    assert "The handbook estimator fails its hindcast" in said(plot, "Estimator")[1]
    assert plot.hindcast.query("head > 0.3").predicted.item() == pytest.approx(0.019, rel=0.15)
    assert np.isnan(recommended(plot, discharge=0.006, head=0.5))


def test_real_plots_return_their_existing_spacing(shared):
    whole = [task for task in whole_and_years(real_plots(shared / "field")) if task[1] == "all"]
    scores = true_spacing.summarise(pd.concat(map(true_spacing.answers, whole)))
    assert scores["Median error (%)"] <= 7
    assert scores["Recommend (%)"] == 100
    assert scores["Highest"] <= 1.3


def test_of_many_years_every_tenth_is_withheld_at_once():
    table = simulate(days=12 * 365)
    withheld = fit(
        table, sampling="daily means", calibration={"year_start": 1}
    ).soil.hindcast.withheld
    first = min(withheld)
    assert (len(withheld), len({id(curve) for curve in withheld.values()})) == (12, 10)
    assert withheld[first] is withheld[first + 10] is not withheld[first + 1]
