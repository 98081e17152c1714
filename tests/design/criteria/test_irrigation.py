import pytest
from pydantic import ValidationError

from tests.design.scenarios import design, given_soil
from tests.support import handbook_table, messages, printed

PERU = given_soil(("deep", 1))


def seasons_of(area):
    table = handbook_table("peru")
    return {
        row.season: {
            "seepage": f"{row.seepage_mm_d} mm/d",
            "percolation": f"{row.percolation_mm_d} mm/d",
            "capillary_rise": f"{row.capillary_rise_mm_d} mm/d",
            "water_table_depth": row.water_table_depth_m,
        }
        for row in table[table.area == area].itertuples()
    }


def table_of(result, name):
    return next(table.rows for table in result.findings.tables if table.name == name)


@pytest.mark.parametrize(
    ("area", "depth", "discharges", "spacings"),
    [
        ("A", 1.5, (4.2, 1.5), "96.3 77.4"),
        ("B", 1.5, (5.2, 2.5), "80.9 50.7"),
        ("C", 1.5, (3.2, 0.5), "120.6 196.8"),
        ("A", 1.7, (4.2, 1.5), "119.7 140.3"),
        ("B", 1.7, (5.2, 2.5), "100.5 91.4"),
        ("C", 1.7, (3.2, 0.5), "150.0 360.3"),
    ],
)
def test_the_narrowest_season_decides_in_example_17_4(area, depth, discharges, spacings):
    result = design(PERU, seasons=seasons_of(area), drain_depth=depth, method="hooghoudt")
    rows = table_of(result, "seasons")
    assert [row[1] for row in rows] == pytest.approx(discharges)
    assert [row[-1] for row in rows] == list(map(printed, spacings.split()))
    assert result.answer.adopted.spacing == printed(min(spacings.split(), key=float))


def test_a_season_that_no_spacing_can_meet_leaves_no_answer():
    result = design(PERU, seasons=seasons_of("A"), drain_depth=1.2)
    assert result.answer.adopted is None
    assert "ripening" in result.answer.sentence


def test_without_any_flow_there_is_no_spacing():
    seasons = {"dry": {"percolation": 0.001, "seepage": -0.002, "water_table_depth": 1}}
    assert "No season" in messages(design(PERU, seasons=seasons, drain_depth=2).findings.checks)


def test_seasons_exclude_a_discharge_in_the_scenario():
    with pytest.raises(ValidationError, match="Remove discharge"):
        design(PERU, seasons=seasons_of("A"), discharge=0.007)


def irrigated(loss=0.3, factor=1, seepage=0, rise=0, **more):
    table = handbook_table("salt-monthly").iloc[[*range(3, 12), 0, 1, 2]]
    columns = {"evaporation": "e_mm", "rain": "p_mm", "stored": "dw_mm", "ec_water": "eci_ds_m"}
    salt = {key: list(table[column]) for key, column in columns.items()} | more
    salt |= {"irrigation": list(factor * table.i_summer_mm), "ec_soil": 6, "field_capacity": 0.3}
    season = {"irrigation": "6 mm/d", "loss": loss, "water_table_depth": 1, "days": 200}
    season |= {"seepage": seepage, "capillary_rise": rise}
    return design(PERU, seasons={"summer": season}, salt=salt | {"unit": "mm"}, drain_depth=2)


def test_the_salinity_follows_table_15_3():
    result = irrigated()
    assert 600 * table_of(result, "salinity")[9][-1] == printed("3773.9")
    assert messages(result.findings.checks) == ""


@pytest.mark.parametrize(
    ("keys", "warning"),
    [
        ({"loss": 0.2}, "240 mm a year percolates by the seasons"),
        ({"factor": 0.9}, "180 mm a year percolates by the months"),
        ({"efficiency": 0.9}, "Irrigate more"),
        ({"factor": 0.7}, "without end"),
        # The conditions of Eqs. 15.4 and 15.28.
        ({"stored": [2] * 12}, "add up to zero"),
        ({"seepage": 0.001, "rise": 0.0001}, "Give ec_groundwater"),
    ],
)
def test_too_little_percolation_is_a_warning(keys, warning):
    assert warning in messages(irrigated(**keys).findings.checks)
