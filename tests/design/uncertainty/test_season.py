import pytest

from benchmarks import seasons, sites
from tests.design.scenarios import ARABLE, design, given_soil
from tests.support import messages

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize("seed", [0, 1, 2])
def test_a_soil_that_is_half_as_conductive_in_winter(seed):
    scores = seasons.judge(seed, sampling="daily means")
    assert (scores["covered"], scores["warned without months"]) == (True, True)
    assert scores["error"] < 0.08 < scores["error without months"]


def test_a_soil_without_seasons_is_not_warned_of():
    scores = seasons.judge(0, winter_share=1, sampling="daily means")
    assert (scores["covered"], scores["warned without months"]) == (True, False)


def test_a_season_without_readings_keeps_the_estimate_and_widens_the_interval():
    days = sites.simulated_days(sites.K, 1, 18, 1.1)
    plot = sites.calibrated(days[days.index.month.isin([3, 4, 5, 6])], 18, 1.1)
    year, twelve = (
        plot.design(**ARABLE, **keys).iloc[0] for keys in ({}, {"months": range(1, 13)})
    )
    with pytest.warns(UserWarning, match="No dated readings .* in October to December"):
        autumn = plot.design(**ARABLE, months=[10, 11, 12]).iloc[0]
    assert autumn.spacing == year.spacing == twelve.spacing
    # The prior's 0.5 in ln K is at least 0.25 in the logarithm of the spacing.
    assert autumn.upper / autumn.lower > 2.27 > 1.3 > year.upper / year.lower


def test_months_do_nothing_to_a_given_soil():
    result = design(given_soil((3, 0.5)), **ARABLE, months=[1])
    assert "months change nothing" in messages(result.findings.checks, "note")
