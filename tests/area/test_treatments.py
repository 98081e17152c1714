import numpy as np
import pytest
import scipy.stats

from drainfit.area.summary import Daily, Summary
from drainfit.area.treatments import compare_treatments
from tests.support import handbook_plot

WEATHER = np.random.default_rng(0).exponential(0.002, 200)


def member(group, share, depth, first=0, gap=range(0)):
    drained = [None if day in gap else share * WEATHER[day] for day in range(first, 200)]
    daily = Daily(first, drained, [depth] * len(drained))
    return handbook_plot("deep-soil", group=group), Summary("", "ok", "", daily=daily)


def test_treatments_are_compared_on_the_days_that_they_share():
    weir, free = ([0.5, 0.6], [0.8, 0.9]), ([1.0, 1.1, 0.85], [1.2, 1.1, 1.0])
    members = [member("a weir", *plot, gap=range(50, 90)) for plot in zip(*weir, strict=True)]
    members += [member("free", *plot, first=20) for plot in zip(*free, strict=True)]
    drained, depth = compare_treatments("", members, 0.9)
    assert (drained.level, drained.reference, drained.plots, drained.days) == (
        "a weir",
        "free",
        5,
        140,
    )
    limits = scipy.stats.ttest_ind(np.log(weir[0]), np.log(free[0])).confidence_interval(0.9)
    assert [drained.lower, drained.upper] == pytest.approx(100 * np.expm1(limits))
    limits = scipy.stats.ttest_ind(weir[1], free[1]).confidence_interval(0.9)
    assert [depth.difference, depth.lower, depth.upper] == pytest.approx([-0.25, *limits])


def test_wetness_is_compared_by_the_year():
    effects = compare_treatments("", [member("free", 1, 0.5), member("weir", 1, 0.2)], 0.9)
    assert [effect.difference for effect in effects[2:]] == pytest.approx([365.25, 36.525])


def test_single_plots_give_a_difference_without_limits():
    drained, _ = compare_treatments("", [member("a", 1, 1), member("b", 0.7, 1)], 0.9)
    assert (drained.difference, drained.lower) == (pytest.approx(-30), None)


def test_plots_that_share_too_few_days_are_not_compared():
    assert compare_treatments("", [member("a", 1, 1), member("b", 1, 1, first=180)], 0.9) == []
