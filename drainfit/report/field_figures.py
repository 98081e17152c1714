"""Figures of a row of wells and of a pumping test."""

import numpy as np

from drainfit.calibration.pumping_test import PumpingFit
from drainfit.calibration.wells import PlotWells
from drainfit.config.plot import PumpingTest
from drainfit.report.style import (
    GREY,
    Line,
    Picture,
    chart,
    curves,
    dots,
    finish,
    logarithmic,
)


def row_of_wells(wells: PlotWells) -> Picture:
    figure, axes = chart("Distance from the drain (m)", "Head above drain level (m)")
    distances, heads = np.array(wells.profile).T
    dots(axes, distances, heads, "Each well")
    axes.set_xlim(left=0)
    axes.axhline(0, color=GREY, lw=1, label="Drain level")
    return finish(figure, "wells", "The mean head in each well while the drains run.")


def pumping_test(fit: PumpingFit, test: PumpingTest) -> Picture:
    method, by_distance = test.method, test.by_distance
    time = f"Time since pumping {'stopped' if method == 'recovery' else 'began'} (min)"
    figure, axes = chart("Distance from the well (m)" if by_distance else time, "Drawdown (m)")
    along = fit.along * (1 if by_distance else 1440)
    dots(axes, along, fit.observed, "Readings")
    curves(axes, [Line(method.replace("_", " ").title(), along, fit.fitted)])
    logarithmic(axes, "x")
    axes.invert_yaxis()
    return finish(
        figure,
        "pumping-test",
        "Drawdowns of the pumping test, after any corrections, with the fitted curve.",
    )
