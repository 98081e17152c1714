"""Figures of the regime, a row of wells and a pumping test."""

import numpy as np

from drainfit.calibration.pumping_test import PumpingFit
from drainfit.calibration.regime import Days
from drainfit.calibration.wells import PlotWells
from drainfit.config.plot import PumpingTest
from drainfit.report.style import (
    BLUE,
    GREY,
    Line,
    Picture,
    canvas,
    chart,
    curves,
    dots,
    finish,
    logarithmic,
)


def durations(days: Days) -> Picture:
    shares, has_depth = np.linspace(0, 1, 201), np.isfinite(days.depth).any()
    figure, axes = canvas(height=4.2, top=0.15, rows=(1, 1) if has_depth else (1,))
    axes[0].plot(100 * shares, 1000 * np.nanquantile(days.drained, 1 - shares), color=BLUE)
    axes[0].set(ylabel="Discharge (mm/d)", xlim=(0, 100))
    if has_depth:
        axes[1].plot(100 * shares, np.nanquantile(days.depth, shares), color=BLUE)
        axes[1].set_ylabel("Water-table depth (m)")
        axes[1].invert_yaxis()
    axes[-1].set_xlabel("Days that were wetter (%)")
    return finish(figure, "durations", "Duration curves of the daily means.")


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
    return finish(figure, "pumping-test", "The pumping test, with any corrections made.")
