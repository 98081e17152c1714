"""Skaggs's three rates, on a simulated plot with a uniform soil."""

import pytest

from benchmarks.simulated import as_plot
from drainfit.design.coefficients import drainage_rates
from drainfit.flow.hooghoudt import equivalent_depth
from drainfit.simulation.boussinesq import Field
from tests.calibration.simulated import fit, simulate
from tests.support import calibrated, handbook_plot, printed


def test_the_rates_of_a_known_soil():
    depth = float(equivalent_depth(20, 1.8, 0.05))
    field = Field(20, 1.2, 0.5, 0.5 * depth, 0.05)
    calibration = fit(simulate(field), field, impermeable_depth=3)
    drains = {"spacing": 20, "depth": 1.2, "radius": 0.05, "capacity": "3/4 in/d"}
    rows = drainage_rates(as_plot(field, impermeable_depth=3, drains=drains), calibration, 0.9, 0)
    truths = {
        "drainage_intensity": (8 * 0.5 * depth * 1.2 + 4 * 0.5 * 1.2**2) / 400,
        "drainage_coefficient": 0.01905,
        # By hand: g = 2 ln(tan(2.35π/12) / tan(0.05π/12)) = 7.98, and q = 4π · 0.5 · 1.15 / 20g.
        "kirkham_coefficient": 0.0453,
    }
    assert {row.parameter: row.estimate for row in rows} == pytest.approx(truths, rel=0.06)
    assert all(row.lower <= truths[row.parameter] <= row.upper for row in rows[::2])


def test_the_intensity_takes_the_entrance_head_as_equation_12_19_does():
    plot = handbook_plot("tagus-clay", drains={"spacing": 20, "depth": 1.1, "radius": 0.1})
    intensity = drainage_rates(plot, calibrated(plot), 0.9, 0)[0].estimate
    # Table 12.7 gives λ = 0.217 /d, and W = Σhe/(20 Σq) = 6.689 d/m.
    entrance_head = 6.689 * 20 * intensity
    assert intensity == pytest.approx(4 * 0.217 * 1.1 * (1.1**2 - entrance_head**2) / 400, rel=1e-3)
    assert 1000 * intensity == printed("2.60")
