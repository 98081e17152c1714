import numpy as np
import pytest

from tests.support import calibrated, handbook_plot, messages, printed, row_of, write

HEADER = "hole,seconds,water_depth,radius,hole_depth,water_table_depth\n"

TABLE_12_4 = (
    "A,0,145.2,4,240,114\n,10,144.0,,,\n,20,142.8,,,\n,30,141.7,,,\n,40,140.6,,,\n,50,139.6,,,\n"
)

TABLE_12_5 = "".join(
    f"B,{t},{h},4,90,\n" for t, h in zip((0, 140, 300, 500, 650, 900), range(71, 77), strict=True)
)


def with_holes(tmp_path, rows, header=HEADER):
    return calibrated(
        handbook_plot(
            "deep-soil", auger_holes={"file": write(tmp_path, "a.csv", header + rows), "unit": "cm"}
        )
    )


def test_table_12_4_auger_hole(tmp_path):
    assert row_of(
        with_holes(tmp_path, TABLE_12_4), "k_auger_hole", "auger_hole"
    ).estimate == printed("0.690")


def test_table_12_5_inverse_auger_hole(tmp_path):
    two_readings = "B,140,72,4,90,\nB,650,75,4,90,\n"
    assert with_holes(tmp_path, two_readings).holes[0].k == printed("0.551")
    # All six readings, fitted, stay within the published rounding of 0.55 ± 5%.
    assert with_holes(tmp_path, TABLE_12_5).holes[0].k == pytest.approx(0.55, rel=0.05)


@pytest.mark.parametrize(("unit", "per_second"), [("s", 1), ("min", 1 / 60), ("h", 1 / 3600)])
def test_times_are_in_the_unit_of_their_header(tmp_path, unit, per_second):
    rows = f"B,{140 * per_second},72,4,90,\nB,{650 * per_second},75,4,90,\n"
    header = HEADER.replace("seconds", f"seconds ({unit})")
    assert with_holes(tmp_path, rows, header).holes[0].k == printed("0.551")


def test_holes_are_summarised_log_normally(tmp_path):
    faster = "C,0,145.2,4,240,114\nC,12.5,139.6,4,240,114\n"
    assert row_of(
        with_holes(tmp_path, TABLE_12_4 + faster), "k_auger_hole", "auger_hole"
    ).estimate == pytest.approx(1.38, abs=0.002)


def test_readings_after_a_quarter_has_returned_are_not_used(tmp_path):
    assert with_holes(tmp_path, TABLE_12_4 + ",400,120,,,\n").holes[0].k == printed("0.690")


def test_a_hole_in_which_the_water_falls_is_named(tmp_path):
    assert "Hole D" in messages(
        with_holes(tmp_path, "D,0,140,4,240,114\nD,10,145,4,240,114\n").findings.checks
    )


def test_the_handbooks_holes_meet_the_conditions(tmp_path):
    assert [hole.note for hole in with_holes(tmp_path, TABLE_12_4 + TABLE_12_5).holes] == ["", ""]


def test_readings_off_the_straight_line_are_noted(tmp_path):
    rows = "A,0,145,4,240,114\n,10,141,,,\n,20,140,,,\nB,0,71,4,90,\n,100,74,,,\n,500,76,,,\n"
    notes = messages(with_holes(tmp_path, rows).findings.checks, "note")
    assert ("did not rise evenly" in notes, "Wet the soil for longer" in notes) == (True, True)


def test_example_11_1_porosity_from_retention():
    contents = [
        0.507,
        0.492,
        0.487,
        0.483,
        0.479,
        0.476,
        0.473,
        0.470,
        0.468,
        0.466,
        0.463,
        0.461,
        0.459,
    ]
    retention = {
        "curve": list(zip(np.arange(13) / 10, contents, strict=True)),
        "from_depth": 0.5,
        "to_depth": 1.2,
    }
    row = calibrated(handbook_plot("deep-soil", retention=retention)).adopted("drainable_porosity")
    assert row.estimate == pytest.approx(28.05 / 700, rel=1e-3)
