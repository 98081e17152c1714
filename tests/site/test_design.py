import numpy as np
import pandas as pd
import pytest

import drainfit
from benchmarks import sites
from benchmarks.sites import DESIGN, K, answer, true_spacing
from drainfit.config.scenario import Scenario
from drainfit.site.design import design_site
from tests.workflow.analysis import FALL

pytestmark = [pytest.mark.xdist_group("site"), pytest.mark.filterwarnings("ignore::UserWarning")]


def span(row):
    return row.upper / row.lower


def designed(plots, **keys):
    return design_site(drainfit.pool(plots)._site, Scenario(**keys))[0]


def test_the_rows_are_for_the_mean_soil_and_for_a_new_field(plots):
    rows = drainfit.pool(plots, name="Pilot").design(**DESIGN)
    assert " ".join(rows) == "site scenario scope spacing lower upper recommended plots note"
    assert rows[["site", "scope", "plots"]].values.tolist() == [
        ["Pilot", "site_mean", 3],
        ["Pilot", "new_field", 3],
    ]
    mean, field = rows.itertuples()
    assert mean.spacing == field.spacing == pytest.approx(true_spacing(K), rel=0.03)
    assert field.lower < true_spacing(0.8 * K) < true_spacing(1.25 * K) < field.upper
    assert field.lower < mean.lower < mean.upper < field.upper
    assert field.lower - 0.5 < field.recommended < mean.recommended < mean.spacing


def test_plots_with_other_drains_show_the_same_soil():
    drains = {"narrow": (10, 0.9), "wide": (26, 1.3)}
    plots = [
        sites.calibrated(sites.simulated_days(K, 2, *layout), *layout, name=name)
        for name, layout in drains.items()
    ]
    design = designed(plots, **DESIGN)
    assert [plot.value for plot in design.plots] == pytest.approx([true_spacing(K)] * 2, rel=0.06)


def test_one_plot_takes_its_spread_from_the_prior(plots):
    alone = plots[1].design(**DESIGN).query("adopted").iloc[0]
    exact, usual, wide = (
        answer([plots[1]], prior, **DESIGN).loc["new_field"] for prior in (1, None, 2)
    )
    assert exact.spacing == usual.spacing == pytest.approx(alone.spacing, rel=0.005)
    assert span(exact) == pytest.approx(span(alone), rel=0.03)
    # Both the plot and the field lie off the mean, each by the prior.
    for row, factor in ((usual, 1.35), (wide, 2)):
        off = factor ** (1.645 * np.sqrt(2))
        assert span(row) == pytest.approx(true_spacing(K * off) / true_spacing(K / off), rel=0.2)


def test_the_order_and_the_names_of_the_plots_do_not_matter(plots, plot_with):
    unnamed = [plot_with(factor) for factor in (1.25, 0.8, 1)]
    pd.testing.assert_frame_equal(answer(unnamed, **DESIGN), answer(plots, **DESIGN), rtol=1e-3)


def test_a_plot_counts_by_its_precision(plots, days):
    vague = sites.calibrated(
        days.assign(discharge=0.6 * days.discharge),
        18,
        1.1,
        name="vague",
        calibration=sites.QUICK | {"priors": {"daily_error": 1.0}},
    )
    weights = {plot.plot: plot.weight for plot in designed([*plots, vague], **DESIGN).plots}
    assert weights["vague"] < weights["B"] / 3


@pytest.mark.parametrize("factor", [0.1, 10])
def test_an_outlier_is_named_and_does_not_drag_the_rest(plots, plot_with, factor):
    with pytest.warns(drainfit.DrainfitWarning, match="on wrong area lies far"):
        rows = drainfit.pool([*plots, plot_with(factor, "wrong area")]).design(**DESIGN)
    expected = answer(plots, **DESIGN)
    for column in ("spacing", "recommended"):
        assert list(rows[column]) == pytest.approx(list(expected[column]), rel=0.05)


def test_two_plots_that_disagree_are_both_allowed_for(plots, plot_with):
    with pytest.warns(drainfit.DrainfitWarning, match="differ more than between_plots: 1.35"):
        field = drainfit.pool([plots[1], plot_with(0.1, "slow")]).design(**DESIGN).iloc[1]
    assert field.lower < true_spacing(0.1 * K) < true_spacing(K) < field.upper


def test_a_plot_that_fails_its_hindcast_is_left_out_by_name(plots, days):
    held = days.assign(discharge=days.discharge.mask(days.index.month % 2 == 0, 0))
    weir = sites.calibrated(held, 18, 1.1, name="weir")
    rows = answer([*plots, weir], **DESIGN)
    assert list(rows.note) == ["From 3 plots. Left out: weir fails its hindcast."] * 2
    assert list(rows.spacing) == list(answer(plots, **DESIGN).spacing)
    none = answer([weir], **DESIGN).loc["new_field"]
    assert (none.plots, none.note) == (0, "No plot can be pooled, since weir fails its hindcast.")
    assert none[["spacing", "recommended"]].isna().all()


def test_an_unknown_impermeable_layer_does_not_average_away(plot_with):
    keys = DESIGN | {"discharge": 0.002}
    unknown, shallow, deep = (plot_with(impermeable_depth=base) for base in (None, 1.4, "deep"))
    ends = [plot.design(**keys).query("adopted").spacing.item() for plot in (shallow, deep)]
    mean = answer([unknown] * 50, **keys).loc["site_mean"]
    assert ends[1] > 1.2 * ends[0]
    assert mean.lower < ends[0] < ends[1] < mean.upper
    width = designed([unknown] * 50, **keys).width
    assert max(width.gains, key=width.gains.get) == "auger"


def test_the_same_years_do_not_average_away_as_other_years_do(days):
    keys = {"calibration": sites.QUICK | {"priors": {"daily_error": 0.3}}}
    years = [
        sites.calibrated(days.shift(1461 * number, "D"), 18, 1.1, **keys) for number in range(4)
    ]
    same, other = (
        answer(pooled, 1, **DESIGN).loc["site_mean"] for pooled in (years[:1] * 40, years * 10)
    )
    alone = answer(years[:1], 1, **DESIGN).loc["site_mean"]
    # Half of a plot's variance is that of its years, of which there are one or four.
    shares = [(np.log(span(row)) / np.log(span(alone))) ** 2 for row in (same, other)]
    assert shares == pytest.approx([1 / 2 + 1 / 80, 1 / 8 + 1 / 80], rel=0.25)
    width = design_site(drainfit.pool(years[:1] * 40, between_plots=1)._site, Scenario(**DESIGN))[
        0
    ].width
    assert max(width.gains, key=width.gains.get) == "year"


def test_one_more_plot_helps_most_where_there_is_one(plots):
    width = designed(plots[:1], **DESIGN).width
    assert sum(width.shares.values()) == pytest.approx(1)
    # The variance goes from 2τ² to 1.5τ².
    assert width.gains["plot"] == pytest.approx(1 - np.sqrt(0.75), abs=0.02)


SEASONS = {
    "wet": {"percolation": 0.007, "water_table_depth": 0.6, "days": 100},
    "dry": {"percolation": 0.001, "water_table_depth": 0.8, "days": 265},
}
KINDS = {
    "by head": {"discharge": 0.007, "head": 0.5},
    "drawdown": FALL,
    "drawdown with the records' porosity": FALL | {"drainable_porosity": None},
    "a method": DESIGN | {"method": "darcy"},
    "energy": DESIGN | {"method": "energy"},
    "entrance": DESIGN | {"entrance_resistance": 1.0},
    "ditches": DESIGN | {"ditch": {"bottom_width": 0.5, "water_depth": 0.3}},
    "months": DESIGN | {"months": [12, 1, 2]},
    "seasons": {"seasons": SEASONS},
    "wells": {"method": "wells", "discharge": 0.0005, "head": 0.5, "radius": 0.1},
}


@pytest.mark.parametrize("keys", KINDS.values(), ids=KINDS)
def test_every_kind_of_spacing_is_that_of_the_middle_plot(plots, keys):
    of_plot = plots[1].design(**keys).query("adopted").spacing.item()
    field = answer(plots, **keys).loc["new_field"]
    assert field.spacing == pytest.approx(of_plot, rel=0.02)
    assert field.lower < field.recommended + 1 < field.spacing < field.upper


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"spacing": 18, "head": 0.5}, "The drains carry"),
        ({"spacing": 18, "discharge": 0.005}, "The water table stands"),
        ({"discharge": 0.001, "interceptor": {"slope": 0.03, "uphill_length": 28}}, "intercepts"),
    ],
)
def test_answers_that_are_no_spacing_stand_in_the_note(plots, keys, words):
    def figure(note):
        return float(note.partition(words)[2].split()[0])

    notes = answer(plots, **keys).note
    assert figure(notes["new_field"]) == pytest.approx(
        figure(plots[1].design(**keys).note[0]), 0.03
    )


def test_a_given_spacing_is_less_sure_in_a_new_field(plots):
    notes = answer(plots, **DESIGN, spacing=round(true_spacing(0.75 * K), 1)).note
    mean, field = (int(note.partition("chance of ")[2].partition("%")[0]) for note in notes)
    assert 65 < field < mean < 100


def test_designs_from_the_weather_and_from_rain():
    days = sites.simulated_days(K, 3, 18, 1.1, 2192)
    scenarios = {
        "weather": {"criterion": {"index": "days_above", "depth": 0.5, "limit": 10, "years": 0.5}},
        "rain": {"discharge": {"return_period": 2, "days": 10}, "water_table_depth": 0.5},
    }
    plot = sites.calibrated(days, 18, 1.1, calibration={}, design={"weather": scenarios["weather"]})
    of_plot, site = (
        plot.design().query("adopted").iloc[0],
        drainfit.pool([plot] * 30, between_plots=1),
    )
    with pytest.warns(drainfit.DrainfitWarning, match="too few to show the rare wet year"):
        mean = site.design().iloc[0]
    assert mean.spacing == pytest.approx(of_plot.spacing, rel=0.005)
    # All plots had the same weather, so thirty know little more of it than one.
    assert np.log(span(mean)) == pytest.approx(np.log(span(of_plot)), rel=0.3)
    of_plot = plot.design(**scenarios["rain"]).query("adopted").iloc[0]
    mean = drainfit.pool([plot] * 30, between_plots=1).design(**scenarios["rain"]).iloc[0]
    assert (mean.spacing, span(mean)) == pytest.approx((of_plot.spacing, span(of_plot)), rel=0.05)


def test_the_parameters_are_those_of_the_mean_soil(plots):
    rows = drainfit.pool(plots).parameters.set_index("parameter")
    k = rows.loc["k_effective"]
    assert k.estimate == pytest.approx(K, rel=0.05)
    assert k.new_field_lower < k.lower < K < k.upper < k.new_field_upper
    assert rows.estimate["drainable_porosity"] == pytest.approx(0.05, rel=0.15)


def test_a_report_keeps_names_as_text(plots, tmp_path):
    site = drainfit.pool(plots, name="<Pilot>")
    laid = site.design(**DESIGN).recommended[1]
    page = site.report(tmp_path / "site.html", design={"<arable>": DESIGN}).read_text("utf-8")
    assert f"{laid:g} m</span> apart in a new field" in page
    assert ("<Pilot>" in page, "<arable>" in page, page.count("<img")) == (False, False, 2)
    assert " ft</span> apart" in site.report(tmp_path / "us.html", {"a": DESIGN}, "us").read_text(
        "utf-8"
    )


@pytest.mark.parametrize(
    ("given", "keys", "message"),
    [
        ([], {}, "one plot or more"),
        (["A"], {}, "one plot or more"),
        (None, {"between_plots": 0.3}, "between_plots"),
    ],
)
def test_what_cannot_be_pooled_is_refused(plots, given, keys, message):
    with pytest.raises(drainfit.DrainfitError, match=message):
        drainfit.pool(plots if given is None else given, **keys)


def test_the_layer_around_raised_drains_is_as_uncertain_for_a_site_as_for_its_plot():
    # Three months leave the split of the flow over the layers uncertain.
    plot = sites.calibrated(sites.simulated_days(K, 1, 18, 1.1, days=90), 18, 1.1)
    keys = {"discharge": 0.007, "head": 0.3, "drain_depth": 0.8, "method": "ernst"}
    alone, rows = plot.design(**keys).query("adopted").iloc[0], answer([plot], 1, **keys)
    # With no variation between plots both answers are the plot's, but for 120 draws' noise.
    assert list(rows.spacing) == pytest.approx([alone.spacing] * 2, rel=0.01)
    assert list(rows.lower) == pytest.approx([alone.lower] * 2, rel=0.2)
