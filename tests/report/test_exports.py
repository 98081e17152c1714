"""What SWAP and DRAINMOD get, worked through as those programs would."""

import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from drainfit.calibration.conductivity.flow_curve import FlowCurve
from drainfit.config.plot import Plot
from drainfit.report.exports import (
    Relation,
    drainage_file,
    drainmod_inputs,
    exports,
    moody_depth,
    relation_of,
)
from tests.support import calibrated, handbook_plot

pytestmark = pytest.mark.xdist_group("pages")


def swap_flux(text, depth):
    """Return the flux [m/d] of SWAP's table, with the groundwater `depth` metres deep."""
    flux, level = np.array(re.findall(r"(?m)^ +(\d+\.\d+) +(-?\d+\.\d)$", text), float).T
    assert 2 <= level.size <= 25
    assert np.all(np.diff(level) < 0)
    return np.interp(100 * np.asarray(depth), -level, flux) / 100


def drainmod_flux(inputs, depth):
    """Return DRAINMOD's flux [m/d]: Hooghoudt's, with the mean K under the water table."""
    given = {name.rpartition(", ")[2]: float(value) for name, value, _ in inputs.entries}
    bottoms, conductivities = np.array(inputs.layers, float).T
    assert bottoms[-1] == given["H"]
    wet = np.diff(np.r_[0, bottoms].clip(100 * depth))
    k, head = 24 * np.average(conductivities, weights=wet), given["B"] - 100 * depth
    flux = 4 * k * head * (2 * given["De"] + head) / given["L"] ** 2
    return min(flux, given.get("DC", np.inf)) / 100


def test_both_carry_the_true_flow_of_a_simulated_soil(fitted):
    """It carries 8 · 0.8 · 0.5 / 20² m/d at a head of 0.5 m, over drains 1.2 m deep."""
    exported = exports(fitted._analysis)
    assert swap_flux(exported.swap, 0.7) == pytest.approx(0.008, rel=0.04)
    assert drainmod_flux(exported.drainmod, 0.7) == pytest.approx(0.008, rel=0.06)
    assert list(swap_flux(exported.swap, [1.2, 3])) == [0, 0]


def test_a_clay_on_a_tight_layer_follows_its_curve_at_every_head():
    plot = handbook_plot("tagus-clay", drains={"depth": 1.1})
    relation = relation_of(plot, calibration := calibrated(plot))
    text, inputs = drainage_file(relation, "clay"), drainmod_inputs(relation, plot)
    for head in (0.5, 0.7, 0.98):
        flow = calibration.soil.curve.discharge(head)[0, 0]
        assert swap_flux(text, 1.1 - head) == pytest.approx(flow, rel=0.01)
        assert drainmod_flux(inputs, 1.1 - head) == pytest.approx(flow, rel=0.05)
    assert float(inputs.layers[-1][0]) < 120
    assert re.search(r"the curve gives 0\.\d\d times the measured flow", text)


def test_an_unknown_drain_depth_is_said_to_be_assumed():
    plot = handbook_plot("medium-soil")
    text = drainage_file(relation_of(plot, calibrated(plot)), "loam")
    assert "1.00 m is assumed" in text
    assert swap_flux(text, 1.0) == 0 < swap_flux(text, 0.99)


def hooghoudt_relation(above, below, resistance, capacity):
    values = (np.array([value]) for value in (above, below, 0.0, resistance))
    return Relation(FlowCurve(20, *values, (0.1, 0.9), 0.4), 1.2, capacity, [])


@settings(max_examples=25)
@given(
    above=st.floats(0.02, 30),
    below=st.floats(0, 10),
    resistance=st.sampled_from([0, 0.5, 3]),
    capacity=st.sampled_from([None, 0.012]),
    base=st.sampled_from([None, "deep", 1.2, 3]),
)
def test_the_stated_difference_holds_for_any_soil(above, below, resistance, capacity, base):
    relation = hooghoudt_relation(above, below, resistance, capacity)
    drains = {"spacing": 20, "depth": 1.2, "radius": 0.05}
    plot = Plot.model_validate({"drains": drains, "soil": {"layers": [{"bottom": 3, "k": 1}]}})
    inputs = drainmod_inputs(relation, plot.model_copy(update={"impermeable_depth": base}))
    heads = np.linspace(0.1, 0.9, 17)
    flows = relation.discharge(heads)
    assert swap_flux(drainage_file(relation, "a"), 1.2 - heads) == pytest.approx(flows, rel=0.02)
    modelled = [drainmod_flux(inputs, 1.2 - head) for head in heads]
    assert modelled == pytest.approx(flows, rel=inputs.difference + 0.01)
    printed = [*(value for _, value, _ in inputs.entries), *np.ravel(inputs.layers)]
    assert all(re.fullmatch(r"\d+\.\d*", value, re.ASCII) for value in printed)
    assert max(len(k) for _, k in inputs.layers) <= 5


def test_moodys_equivalent_depth():
    # DRAINMOD 7 has 107 cm for these drains, where the exact series gives 103.
    assert moody_depth(15, 1.8, 0.05) == pytest.approx(1.07, abs=0.005)
    # His two formulas meet where the layer lies 0.3 of the spacing under the drains.
    assert moody_depth(20, 6.001, 0.1) == pytest.approx(moody_depth(20, 5.999, 0.1), rel=0.01)


def test_a_name_stays_a_comment_and_every_real_has_a_point():
    relation = replace(hooghoudt_relation(1, 1, 0, None), cautions=["Take care."])
    text = drainage_file(relation, "Süd − 2\n  DRAMET = 3")
    assert text.isascii()
    assert dict(re.findall(r"(?m)^ *(\w+) = (.*)", text)) == {
        "DRAMET": "1",
        "SWDIVD": "0",
        "SWDISLAY": "0",
        "LM1": "20.00",
    }
    assert "\n* Take care.\n" in text


def test_a_page_of_its_own_holds_the_file(fitted, pages, visit):
    page = visit(pages["us"])
    page.click("#models summary")
    with page.expect_download() as download:
        page.click("#models a")
    assert download.value.suggested_filename == "swap.dra"
    assert download.value.path().read_text() == exports(fitted._analysis).swap
    assert "not run in DRAINMOD" in page.inner_text("#models")
    assert "2000.0\tcm" in page.inner_text("#models")
