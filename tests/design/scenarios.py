"""One scenario on one plot."""

from drainfit.calibration.result import Calibration
from drainfit.config.plot import Plot
from drainfit.config.scenario import Scenario
from drainfit.design.answer import answer_scenario
from drainfit.records.result import ScenarioRecords
from tests.support import calibrated

ARABLE = {"discharge": 0.007, "water_table_depth": 0.5, "drain_depth": 1.1}


def design(plot, calibration=None, series=None, yields=None, **keys):
    calibration = calibration or (calibrated(plot) if plot.series else Calibration())
    records = ScenarioRecords(series or {}, yields)
    return answer_scenario(Scenario.model_validate(keys), records, plot, calibration, 0.9, 0)


def given_soil(*layers, **keys):
    return Plot.model_validate(
        {
            "soil": {"layers": [{"bottom": b, "k": k} for b, k in layers], **keys},
            "drains": {"radius": 0.1},
        }
    )


def by_method(result):
    return {row.method: row for row in result.answer.spacings}
