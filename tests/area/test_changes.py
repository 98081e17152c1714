from drainfit.area.changes import PlotState, changes
from drainfit.config.study import Study
from tests.support import handbook_plot


def state(k, count, last):
    return PlotState("ok", {"transmissivity": (k, 0.9 * k, 1.1 * k)}, {"discharge": (count, last)})


def study_at(**sites):
    return Study(plots={name: handbook_plot("deep-soil", site=at) for name, at in sites.items()})


BEFORE = {"A": state(1, 10, "2021-05-01"), "B": state(1, 10, "2021-05-01")}

NOW = {"A": state(1.2, 34, "2021-05-20"), "B": state(1.05, 10, "2021-05-01")}


def test_what_changed():
    silent, moved, added = changes(BEFORE, NOW, study_at(A="", B=""))
    assert silent.startswith("B: discharge has gone silent")
    assert moved.startswith("A: transmissivity moved from 1 to 1.2")
    assert added == "A: 24 new readings, up to 2021-05-20."
    assert changes(NOW, NOW, study_at(A="", B="")) == []


def test_a_download_at_one_site_does_not_make_another_silent():
    assert not any("B" in line for line in changes(BEFORE, NOW, study_at(A="north", B="south")))


def test_a_file_that_is_left_out_is_told_once():
    def with_warnings(*warnings):
        return {"A": PlotState("warning", {}, {}, list(warnings))}

    study = Study.model_validate({"plots": {"A": {"soil": {"layers": [{"bottom": 3, "k": 1}]}}}})
    row, file = "head: a1.csv, row 9: 2 rows left out.", "head: a3.csv holds no table."
    now = with_warnings(row.replace("2 rows", "3 rows"), file)
    assert changes(with_warnings(row), now, study) == [f"A, {file}"]
