"""What a plot's page says, and what its figures draw."""

import re

import numpy as np
import pytest

from drainfit.findings import Parameter
from drainfit.flow.hooghoudt import equivalent_depth
from drainfit.report.plot_page import how_they_differ
from drainfit.report.shown_units import Units

pytestmark = pytest.mark.xdist_group("pages")


@pytest.mark.parametrize(
    ("metric", "us"),
    [
        ("Carry 12.7 mm/d at 0.61 m.", "Carry 0.5 in/d at 2 ft."),
        ("outside the 0.00 to 0.53 m observed", "outside the 0 to 1.7 ft observed"),
        ("Conductance (mm/d per m of head)", "Conductance (in/d per ft of head)"),
        ("1.00 ha, 1.00 d/m and 3 months", "2.47 acres, 0.305 d/ft and 3 months"),
        ('Scenario 7 mm/d: "0.1 mm" is 1.00 m', 'Scenario 7 mm/d: "0.1 mm" is 3.28 ft'),
    ],
)
def test_sentences_in_us_units(metric, us):
    assert (Units("us").text(metric), Units().text(metric)) == (us, metric)


def test_ticks_in_feet_stand_where_they_belong(fitted):
    fitted._units = "us"
    figure = fitted.figure("hydrograph")
    fitted._units = "metric"
    figure.canvas.draw()
    axis = figure.axes[-1].yaxis
    feet = [float(label.get_text().replace("−", "-")) for label in axis.get_ticklabels()]
    assert axis.get_label_text() == "Water-table depth (ft)"
    assert axis.get_ticklocs() == pytest.approx(0.3048 * np.array(feet))


def test_even_odds_are_never_advised(fitted, tmp_path):
    scenario = {"discharge": 0.007, "water_table_depth": 0.5}
    page = fitted.report(tmp_path / "a.html", design={"s": scenario}).read_text(encoding="utf-8")
    (advised,) = re.findall(r"<strong>([\d.]+) m</strong> or closer is safe", page)
    assert float(advised) == fitted.design(**scenario, probability=0.9).recommended.max()
    assert "lay them" not in page.partition("<nav")[0]


def test_raised_drains_leave_the_layer_boundary_at_the_existing_ones(fitted, tmp_path):
    scenario = {"discharge": 0.007, "water_table_depth": 0.5, "drain_depth": 1.1}
    page = fitted.report(tmp_path / "a.html", design={"s": scenario}).read_text(encoding="utf-8")
    layers = re.search(r"Horizontal conductivity: (.*? m)\.", page)[1]
    assert re.findall(r"down to ([\d.]+) m", layers) == ["1.20", "3.00"]
    assert "one isotropic layer" not in page


@pytest.mark.parametrize("name", ["conductivity", "reaction-factor"])
def test_each_regression_has_a_figure_with_its_band(fitted, name):
    for method in ("ratio", "two_way", "segmented"):
        (axes,) = fitted.figure(f"{name}-{method}").axes
        assert len(axes.collections) == 1
        assert ("Breakpoint" in axes.get_legend_handles_labels()[1]) == (method == "segmented")


def test_the_ratios_line_carries_the_flow_of_its_row(fitted):
    (axes,) = fitted.figure("conductivity-ratio").axes
    x, y = next(line for line in axes.lines if line.get_label().startswith("Ratio")).get_data()
    row = fitted.parameters.query("parameter == 'k_effective' and method == 'ratio'")
    head = fitted._analysis.calibration.soil.curve.design_head
    carried = 8 * row.estimate.item() * (equivalent_depth(20, 1.8, 0.05) + head / 2) * head / 400
    assert np.interp(head, x, y) == pytest.approx(1000 * carried, rel=0.01)


@pytest.mark.parametrize(
    ("ratio", "two_way", "sentence"),
    [
        (1.02, 0.97, "The other estimates lie within 3% of the adopted value."),
        (
            0.5,
            0.9,
            "The ratio estimate lies 50% below and the two-way estimate lies 10% below the "
            "adopted value. These intervals do not overlap the adopted one: ratio.",
        ),
    ],
)
def test_how_estimates_differ_is_said_from_their_numbers(ratio, two_way, sentence):
    values = {"hierarchical": 1, "ratio": ratio, "two_way": two_way}
    rows = {n: Parameter("k_effective", n, v, 0.9 * v, 1.1 * v, 9) for n, v in values.items()}
    assert how_they_differ(rows, "hierarchical") == sentence


def test_the_hindcast_is_the_first_figure(pages):
    page = pages["metric"].read_text(encoding="utf-8")
    assert page.index('id="hindcast"') < page.index('id="records"')
