import shutil

import pandas as pd
import pytest

import drainfit
from tests.support import auger_sheet
from tests.workflow.analysis import FALL, STAGES, UPDATE, new_analysis, paired

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def test_sites_and_fields_follow_only_their_plots(tmp_path):
    holes = {"auger_holes": {"file": "data/holes.csv"}}
    config = {
        "between_plots": 1.5,
        "plots": {
            "field": {"site": "=north/1", **holes},
            "A": {"site": "=north/1", **paired("data/a1.csv")},
            "A2": {"site": "=north/1", **paired("data/a2.csv")},
            "lost": {"site": "=north/1", **paired("data/none.csv")},
            "B": paired("data/b.csv"),
        },
        "design": {"fall": FALL},
    }
    analysis = new_analysis(tmp_path, config)
    data, results = analysis.folder / "data", analysis.results
    shutil.copy(data / "a1.csv", data / "a2.csv")
    auger_sheet(data, "holes.csv", 1)
    output = analysis.run("snakemake")[1]
    rows = analysis.table("site_design").fillna({"site": ""}).set_index(["site", "scope"])
    north = rows.loc["'=north/1", "new_field"]
    assert (north.plots, north.note) == (2, "From 2 plots. Left out: lost has an error.")
    assert f"=north/1, fall: lay drains {north.recommended:g} m apart in a new field" in output
    assert analysis.adopted("design").spacing["field", "fall"] == north.spacing
    page = (results / "report.html").read_text(encoding="utf-8")
    assert page.index("apart in a new field") < page.index("Each plot by itself")
    assert "In a new field" in (results / "plots/A/report.html").read_text(encoding="utf-8")

    opened = drainfit.open_results(results)
    assert list(opened.sites) == ["=north/1", ""]
    again = opened.sites["=north/1"].design().set_index("scope").loc["new_field"]
    pd.testing.assert_series_equal(again[north.index], north, check_names=False, rtol=1e-5)
    assert opened["field"].design(**FALL).spacing[0] == pytest.approx(north.spacing, rel=1e-5)

    def site_ages():
        return {log.parts[-3]: log.stat().st_mtime_ns for log in results.glob("sites/*/logs/*")}

    ages, sites, designs = analysis.ages(), site_ages(), analysis.adopted("design").loc["A"]
    table = pd.read_csv(data / "a2.csv")
    table.assign(q_m_d=0.7 * table.q_m_d).to_csv(data / "a2.csv", index=False)
    analysis.run(*UPDATE)
    assert analysis.redone(ages) == {("A2", stage) for stage in STAGES} | {
        ("field", "design"),
        ("field", "report"),
    }
    assert [name for name, age in site_ages().items() if age == sites[name]] == ["all"]
    assert analysis.adopted("design").spacing["field", "fall"] < 0.97 * north.spacing
    pd.testing.assert_frame_equal(analysis.adopted("design").loc["A"], designs)
