import numpy as np
import pandas as pd
import pytest

from benchmarks import disturbed
from drainfit.calibration.periods import PeriodEstimate, check_trends
from tests.calibration.simulated import FIELD, fit, simulate
from tests.support import messages

CALENDAR = {"year_start": 1}


def test_ageing_drains_show_as_a_trend():
    years = [
        simulate(FIELD._replace(transmissivity=0.8 * 0.85**n), 365, n).shift(365 * n, freq="D")
        for n in range(5)
    ]
    result = fit(pd.concat(years), calibration=CALENDAR)
    yearly = [
        row.estimate
        for row in result.periods
        if row.parameter == "conductance" and row.period.isdigit()
    ]
    assert yearly == pytest.approx(0.016 * 0.85 ** np.arange(5), rel=0.08)
    assert "as with ageing or clogging" in messages(result.findings.checks)


@pytest.mark.parametrize(("last_share", "limits"), [(0.5, (0.38, 0.65)), (1.0, (0.8, 1.25))])
@pytest.mark.parametrize("seed", [0, 2])
def test_yearly_levels_do_not_hide_clogging_or_invent_it(seed, last_share, limits):
    outcome = disturbed.ageing(seed, "daily means", last_share)
    assert limits[0] < outcome["ratio"] < limits[1]
    assert outcome["warned"] == (last_share < 1)


def test_a_year_is_fitted_from_its_own_readings(table):
    halved = table.assign(discharge=table.discharge * np.where(table.index.year > 2021, 0.5, 1))
    before, after = (
        {row.period: row.estimate for row in periods if row.parameter == "conductance"}
        for periods in (fit(record, calibration=CALENDAR).periods for record in (table, halved))
    )
    assert after["2021"] == pytest.approx(before["2021"], rel=0.01)
    assert after["2022"] == pytest.approx(before["2022"] / 2, rel=0.02)


def test_a_reaction_factor_that_falls_is_not_called_clogging():
    rows = [
        PeriodEstimate(str(2010 + n), "reaction_factor", alpha, 0.9 * alpha, 1.1 * alpha, 50)
        for n, alpha in enumerate([0.9, 0.72, 0.63, 0.48, 0.41, 0.3])
    ]
    (check,) = check_trends(rows, 0.9)
    assert (check.verdict, "falls" in check.message, "clog" in check.message) == (
        "note",
        True,
        False,
    )
