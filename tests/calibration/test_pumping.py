"""The handbook's tests of 10.4, against values that were recomputed apart from drainfit."""

import json

import numpy as np
import pytest
import scipy
from hypothesis import given
from hypothesis import strategies as st

from drainfit.calibration.pumping_test import fit_pumping_test
from drainfit.config.plot import Plot, PumpingTest
from drainfit.flow import aquifer
from drainfit.records.reader import Reader
from drainfit.records.result import Drawdowns
from drainfit.records.sheets import read_drawdowns
from tests.design.scenarios import design
from tests.support import ROOT, calibrated, messages, printed, table_text, write

FOLDER = ROOT / "tests/handbook"
KH, S, C = "aquifer_transmissivity", "storativity", "aquitard_resistance"
TESTS = {
    "single-well": {"rate": 3853, "distance": 0.2, "well_loss": 1.93},
    "leaky-aquifer": {"rate": 545, "distance": 20},
    "recovery": {"rate": 3853, "pumped": "600 min"},
    "thiem": {"rate": 167, "thickness": 6.5},
    "dalem": {"rate": 761},
}


def keys_of(name, method, **more):
    return {"file": str(FOLDER / f"{name}.csv"), "method": method} | TESTS[name] | more


def fit(name, method, **more):
    test = PumpingTest(**keys_of(name, method, **more))
    return fit_pumping_test(test, read_drawdowns(Reader(), test), 0.9).findings


@pytest.mark.parametrize(
    ("name", "method", "more", "expected"),
    [
        ("single-well", "jacob", {}, {KH: "1395 1336 1459", S: "0.0286"}),
        ("single-well", "jacob", {"well_loss": 0}, {S: "0.0000044"}),
        ("single-well", "jacob", {"distance": None}, {KH: "1395"}),
        ("single-well", "theis", {}, {KH: "1395", S: "0.0285 0.017 0.047"}),
        (
            "leaky-aquifer",
            "hantush",
            {},
            {KH: "104.1 102.3 105.9", S: "0.000466", C: "1028 932 1134"},
        ),
        ("leaky-aquifer", "hantush", {"start": "2 min"}, {KH: "102.9", C: "965"}),
        ("leaky-aquifer", "theis", {}, {KH: "143.6"}),
        ("recovery", "recovery", {}, {KH: "1343", "storativity_ratio": "0.761"}),
        ("recovery", "recovery", {"start": "10 min"}, {KH: "1263", "storativity_ratio": "0.704"}),
        ("thiem", "thiem", {}, {KH: "245.1"}),
        ("thiem", "thiem", {"start": 3}, {KH: "280.1 260 303"}),
        ("thiem", "theis", {"start": 3, "pumped": "520 min"}, {KH: "277.8", S: "0.0339"}),
        ("dalem", "de_glee", {}, {KH: "1892", C: "355 188 673"}),
    ],
)
def test_the_handbooks_examples(name, method, more, expected):
    rows = {
        row.parameter: row for row in fit(name, method, **more).parameters if row.method == method
    }
    for parameter, text in expected.items():
        row, values = rows[parameter], text.split()
        assert [row.estimate, row.lower, row.upper][: len(values)] == list(map(printed, values))


@pytest.mark.parametrize(
    ("name", "method", "expected"),
    [("leaky-aquifer", "hantush", "105.3 0.000462 1117"), ("dalem", "de_glee", "1941 416")],
)
def test_the_methods_for_paper_stand_beside_the_fit(name, method, expected):
    rows = [row for row in fit(name, method).parameters if row.method != method]
    assert [row.estimate for row in rows] == list(map(printed, expected.split()))
    assert not any(row.adopted for row in rows)


def test_the_inflection_point_as_the_handbook_read_it():
    parameters = aquifer.from_inflection(20, 545, 2.44, 22 / 1440, 0.89 / np.log(10))
    assert parameters == tuple(map(printed, ("106.0", "0.000463", "1155")))


@pytest.mark.parametrize(
    ("name", "method", "more", "warning"),
    [
        ("leaky-aquifer", "hantush", {}, "correlate (0.53)"),
        ("leaky-aquifer", "jacob", {}, "holds only from"),
        ("recovery", "recovery", {"pumped": 10}, "Check `pumped`"),
        ("recovery", "recovery", {"pumped": None}, "fitted too"),
        ("single-well", "hantush", {}, "no leakage"),
        ("single-well", "theis", {"distance": 0.02}, "No aquifer stores so much"),
        ("leaky-aquifer", "jacob", {"distance": None}, "holds only from"),
        ("leaky-aquifer", "theis", {"thickness": 50}, "too small for an unconfined aquifer"),
        ("recovery", "recovery", {"well_loss": 0.2}, "Remove `well_loss`"),
        # Example 10.5 holds for H under L/3, which is 273 m by De Glee's curve.
        ("dalem", "de_glee", {"thickness": 280}, "under three times"),
    ],
)
def test_a_test_that_does_not_fit_is_doubted(name, method, more, warning):
    assert warning in messages(fit(name, method, **more).checks)


@pytest.mark.parametrize(
    ("name", "method", "more", "note"),
    [
        ("single-well", "jacob", {}, ""),
        ("recovery", "recovery", {"distance": 0.2}, ""),
        ("recovery", "recovery", {}, "taken to be of the pumped well"),
        ("thiem", "thiem", {}, "Within 6.5 m of the pumped well"),
        ("dalem", "de_glee", {}, "under 273 m thick"),
    ],
)
def test_the_handbooks_examples_meet_its_conditions(name, method, more, note):
    checks = fit(name, method, **more).checks
    assert (messages(checks), note in messages(checks, "note")) == ("", True)


def simulated(method, along, drawdown, **keys):
    test = PumpingTest(file="simulated", method=method, rate=1000, **keys)
    findings = fit_pumping_test(test, Drawdowns(list(along), list(drawdown)), 0.9).findings
    return {row.method: row for row in findings.parameters if row.parameter == KH}, findings.checks


def theis(time, distance):
    """Eq. 10.1 for Q = 1000 m³/d, KH = 500 m²/d and μ = 0.1."""
    return scipy.special.exp1(distance**2 * 0.1 / (2000 * time)) / (2 * np.pi)


@pytest.mark.parametrize("keys", [{"distance": 10}, {}, {"distance": 10, "pumped": None}])
def test_a_recovery_takes_its_line_only_where_equation_10_16_holds(keys):
    time = np.geomspace(0.001, 0.5, 20)
    residual = theis(0.5 + time, 10) - theis(time, 10)
    rows, checks = simulated("recovery", time, residual, **{"pumped": 0.5} | keys)
    assert rows["recovery"].estimate == pytest.approx(500)
    holds = (0.5 + time) / time < 1 + 500 * 0.5 / (2.5 * 10**2 * 0.1)
    assert rows["recovery_line"].n == holds.sum()
    assert f"holds for {holds.sum()} of the 20" in messages(checks, "note")


def test_hantush_and_jacobs_line_takes_the_wells_within_a_fifth_of_the_leakage_factor():
    distance = np.array([5, 10, 18, 50, 100, 200])
    drawdown = scipy.special.k0(distance / 100) / np.pi
    line = simulated("de_glee", distance, drawdown)[0]["hantush_jacob"]
    assert (line.n, line.estimate) == (3, pytest.approx(500, rel=0.03))
    rows, checks = simulated("de_glee", distance[2:], drawdown[2:])
    assert (list(rows), "Fewer than three" in messages(checks, "note")) == (["de_glee"], True)


@pytest.mark.parametrize(
    ("distance", "warning"),
    # After half a day, u = 0.1 at 32 m.
    [([5, 10, 25], ""), ([5, 10, 25, 60], "holds only within"), ([0.2, 10, 25], "pumped one")],
)
def test_thiems_line_is_for_observation_wells_in_a_steady_cone(distance, warning):
    warnings = messages(simulated("thiem", distance, theis(0.5, np.array(distance)))[1])
    assert (warning in warnings, bool(warnings)) == (True, bool(warning))


def test_the_pumped_well_gives_no_aquitard():
    """Remark 4 of 10.4.2."""
    findings = fit("leaky-aquifer", "hantush", distance=0.5)
    assert (bool(findings.adopted(KH)), findings.adopted(C)) == (True, None)


def test_the_pumped_well_gives_no_storativity():
    findings = fit("single-well", "theis")
    assert (bool(findings.adopted(KH)), findings.adopted(S), findings.checks) == (True, None, ())


@given(st.floats(1, 3.5), st.floats(-4.5, -2), st.floats(-1.5, 0))
def test_a_leaky_aquifer_is_found_again(log_kh, log_s, log_ratio):
    kh, storativity, ratio = 10**log_kh, 10**log_s, 10**log_ratio
    u = np.geomspace(1, ratio**2 / 40, 12)

    def well_function(start):
        def integrand(log):
            return np.exp(-np.exp(log) - ratio**2 / 4 / np.exp(log))

        return scipy.integrate.quad(integrand, np.log(start), 5)[0]

    drawdown = [500 / (4 * np.pi * kh) * well_function(start) for start in u]
    test = PumpingTest(file="simulated", method="hantush", rate=500, distance=30)
    fitted = fit_pumping_test(
        test, Drawdowns(list(900 * storativity / (4 * kh * u)), drawdown), 0.9
    )
    assert [fitted.findings.adopted(name).estimate for name in (KH, S, C)] == pytest.approx(
        [kh, storativity, (30 / ratio) ** 2 / kh], rel=1e-3
    )


@given(
    st.sampled_from([("min", 1440), ("h", 24), ("s", 86400)]),
    st.sampled_from([("m", 1), ("cm", 100), ("ft", 1 / 0.3048)]),
    st.sampled_from(["time ({}),drawdown ({})", "t_{},s_{}", "Elapsed [{}],Drawdown [{}]"]),
    st.permutations(range(5)),
)
def test_drawdowns_read_alike_in_any_units_and_order(tmp_path, time, length, header, order):
    days, metres = np.array([1, 2, 4, 8, 16]) / 100, np.array([0.1, 0.2, 0.3, 0.4, 0.5])
    text = table_text(
        header.format(time[0], length[0]), days[order] * time[1], metres[order] * length[1]
    )
    test = PumpingTest(file=write(tmp_path, "test.csv", text), method="jacob", rate=1)
    readings = read_drawdowns(Reader(), test)
    assert (readings.along, readings.drawdown) == (pytest.approx(days), pytest.approx(metres))


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("t_min,s\n1,1\n2,2\n4,3", "", "states no unit"),
        ("t,s_m\n1,1\n2,2\n4,3", "", '"time (min)"'),
        ("t_min,s_m\n1,1\n2,2x\n4,3\n8,4\n9,4", "", "row 3"),
        ("t_min,s_m\n1,1\n,2\n4,3\n8,4", "", "row 3"),
        ("t_min,s_m\n1,-1\n2,-2\n4,-3", "", "count downward"),
        ("t_min,s_m\n1,3\n2,2\n4,1", "", "Check the method"),
        ("t_min,s_m\n1,1\n2,2\n4,3", "--start 2", "give it a unit"),
        ("t_min,s_m\n1,1\n2,2\n4,3", "--pumped 600", "like 600 min"),
        ("t_min,s1_m,s2_m\n1,1,1\n2,2,2\n4,3,3", "", "drawdown_column"),
    ],
)
def test_bad_input_gets_a_remedy(drainfit_cli, tmp_path, text, flags, message):
    file = write(tmp_path, "test.csv", text)
    status, _, error = drainfit_cli(
        "pumping-test", file, "--method=jacob", "--rate=9", *flags.split()
    )
    assert (status, message in error) == (2, True), error


def test_the_command_gives_json_and_a_figure(drainfit_cli, tmp_path):
    command = "pumping-test", FOLDER / "dalem.csv", "--method", "de_glee", "--rate", "761"
    output = json.loads(drainfit_cli(*command, "--json", "--figure", tmp_path / "fit.svg")[1])
    assert output["transmissivity"] == printed("1892")
    assert "Drawdown (m)" in (tmp_path / "fit.svg").read_text(encoding="utf-8")
    assert "1892 m2/d" in drainfit_cli(*command)[1]


def test_a_well_field_takes_its_aquifer_from_the_test():
    def spacing(k, test=None, **wells):
        layers = [{"bottom": 8, "k": 1e-6}, {"bottom": 18, "k": k}]
        plot = Plot.model_validate({"soil": {"layers": layers}, "pumping_test": test})
        keys = {"discharge": 0.002, "water_table_depth": 1, "drain_depth": 4, "radius": 0.1}
        return design(plot, calibrated(plot), wells=wells, **keys).answer.adopted

    tested = spacing("pumping_test", keys_of("dalem", "de_glee"))
    assert tested.spacing == pytest.approx(
        spacing(189.2, aquitard_resistance=355).spacing, rel=1e-3
    )
    at_upper_limit = spacing(189.2, aquitard_resistance=673).spacing
    assert tested.lower == pytest.approx(at_upper_limit, rel=0.02)
