"""Section 12.7 of Ritzema (1994), against values recomputed from the published inputs."""

import numpy as np
import pandas as pd
import pytest

from drainfit.calibration.conductivity.procedures import run_procedures
from tests.support import (
    EXAMPLES,
    calibrated,
    handbook_plot,
    plot_of,
    printed,
    row_of,
    table_text,
    write,
)


def limits(row):
    return row.estimate, row.lower, row.upper


def fits_of(name, without=()):
    table = pd.read_csv(EXAMPLES / f"{name}.csv").drop(index=list(without))
    return run_procedures(
        *(table.get(c, 0 * table.h_m).to_numpy() for c in ("q_m_d", "h_m", "he_m")), 20, 0.9
    )


def test_example_12_3_deep_soil():
    result = calibrated(handbook_plot("deep-soil", impermeable_depth="deep"))
    assert result.soil.method == "procedure_1"
    assert limits(result.adopted("k_below")) == (
        printed("0.295"),
        printed("0.270"),
        printed("0.320"),
    )


def test_example_12_4_tagus_clay():
    result = calibrated(handbook_plot("tagus-clay"))
    row = result.adopted("k_gradient")
    assert (row.method, row.n) == ("procedure_4", 19)
    assert limits(row) == (printed("0.217"), printed("0.189"), printed("0.245"))
    assert row_of(result, "k_above", "procedure_2").estimate == printed("0.200")
    assert fits_of("tagus-clay").ratios[2].sd * 400 / np.pi == printed("0.127")
    k_above = fits_of("tagus-clay", without=(10, 11)).estimates(2)["k_above"]
    assert (k_above.value, k_above.lower, k_above.upper) == (
        printed("0.163"),
        printed("0.138"),
        printed("0.187"),
    )


def test_example_12_5_medium_soil():
    result, fits = calibrated(handbook_plot("medium-soil")), fits_of("medium-soil")
    assert fits.two_way.y_upon_x.slope.value * 400 / np.pi == printed("2.643")
    assert 400 / np.pi / fits.two_way.x_upon_y.slope.value == printed("4.126")
    assert limits(row_of(result, "k_above", "procedure_3")) == (
        printed("3.302"),
        printed("1.885"),
        printed("4.720"),
    )
    assert limits(row_of(result, "transmissivity", "procedure_3")) == (
        printed("0.122"),
        printed("-0.090"),
        printed("0.335"),
    )
    assert (result.adopted("k_above").method, result.adopted("k_above").estimate) == (
        "procedure_2",
        printed("4.306"),
    )
    assert fits.estimates(2)["k_above"].se == printed("0.263")
    assert "falls back" in result.soil.reason


def paired(tmp_path, head, flow, **keys):
    return calibrated(
        plot_of(
            write(tmp_path, "a.csv", table_text("h_m,q_m_d", head, flow)),
            {"discharge": "q", "head": "h"},
            **keys,
        )
    )


HEAD = np.linspace(0.1, 0.9, 15)


@pytest.mark.parametrize(
    ("kd", "k", "gradient", "number"), [(0.8, 0, 0, 1), (0, 2, 0, 2), (0.8, 2, 0, 3), (0, 0, 3, 4)]
)
def test_each_pattern_without_scatter_gives_its_procedure(tmp_path, kd, k, gradient, number):
    result = paired(tmp_path, HEAD, np.pi * (2 * kd * HEAD + (k + gradient * HEAD) * HEAD**2) / 400)
    assert result.soil.method == f"procedure_{number}"
    for name, value in (("transmissivity", kd), ("k_above", k), ("k_gradient", gradient)):
        assert getattr(result.adopted(name), "estimate", 0) == pytest.approx(value)
    assert all(row.estimate > 0 for row in result.findings.parameters)


def test_paired_readings_with_a_fitted_level(tmp_path):
    result = paired(
        tmp_path, HEAD + 0.2, 2 * np.pi * 0.8 * HEAD / 400, drains={"depth": 1.5, "level": "fit"}
    )
    assert result.adopted("drain_level").estimate == pytest.approx(1.3, abs=0.02)
    assert result.adopted("transmissivity").estimate == pytest.approx(0.8, rel=0.01)


@pytest.mark.parametrize(
    ("head", "flow", "message"),
    [
        (HEAD, 0 * HEAD, "No drainage events"),
        (HEAD[:3], HEAD[:3] / 100, "Only 3 readings"),
        (-HEAD, HEAD / 100, "Only 0 readings"),
    ],
)
def test_too_little_data_gives_a_sentence(tmp_path, head, flow, message):
    result = paired(tmp_path, head, flow)
    assert message in result.soil.insufficient
    assert not any(row.adopted for row in result.findings.parameters)
