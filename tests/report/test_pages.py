import pytest

from drainfit.area.changes import Snapshot
from drainfit.area.summary import Summary
from drainfit.config.study import Study
from drainfit.design.result import Spacing
from drainfit.report.overview_page import OverviewData, overview_page
from drainfit.report.shown_units import plain, with_interval
from drainfit.results.layout import safe_names
from tests.support import handbook_plot


@pytest.mark.parametrize(
    ("numbers", "shown"),
    [
        ((0.29511, 0.27048, 0.31975), ("0.295", "0.270 to 0.320")),
        ((23.31, 18.7, 34.2), ("23", "19 to 34")),
        ((17.251, 17.007, 17.504), ("17.25", "17.01 to 17.50")),
        ((0.122, -0.09, 0.335), ("0.12", "−0.09 to 0.34")),
        ((63.9924, None, None), ("64", "")),
    ],
)
def test_digits_match_the_uncertainty(numbers, shown):
    assert with_interval(*numbers) == shown


def test_plain_numbers():
    assert [plain(value) for value in (0.000123456, 1234.5, 0, None)] == [
        "0.000123",
        "1\u202f234",
        "0",
        "–",
    ]


def test_an_overview_of_500_plots_stays_small():
    names = [f"$p_{number}$" for number in range(500)]
    study = Study(
        plots=dict.fromkeys(names, handbook_plot("deep-soil")),
        design={"s": {"discharge": 0.007, "head": 0.5}},
    )
    summaries = [
        Summary(name, "ok", "", spacings={"s": [Spacing("hooghoudt", 10 + n / 20, 9, 40, True)]})
        for n, name in enumerate(names)
    ]
    page, figures = overview_page(
        OverviewData(
            study, safe_names(names), summaries, [], [], Snapshot("2021-01-01", "", {}), 1, {}
        )
    )
    assert page.count('href="plots/') == 500
    assert (list(figures), len(page) < 400_000) == (["spacing-s.png", "spacing-s.svg"], True)
    assert '<details class="printed"><summary>Each plot' in page
