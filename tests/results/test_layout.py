import re
from dataclasses import fields

import pytest

from drainfit.calibration.events.sample import Level
from drainfit.calibration.field_tests import AugerResult
from drainfit.calibration.recession.result import Event
from drainfit.results.layout import COLUMNS, safe_names
from drainfit.results.tables import site_tables, study_tables
from drainfit.site.result import SiteSummary
from tests.support import ROOT


def test_folder_names_are_safe_and_distinct():
    names = safe_names(["S5", "Süd 2", "..", "a/b", "a_b", "con", "A", "a"])
    assert (names["S5"], names["Süd 2"], names["a_b"]) == ("S5", "Süd 2", "a_b")
    assert len({name.casefold() for name in names.values()}) == 8
    assert not {"..", "a/b", "con"} & set(names.values())


@pytest.mark.parametrize(
    ("table", "row"),
    [("events.csv", Event), ("drain_levels.csv", Level), ("auger_holes.csv", AugerResult)],
)
def test_a_tables_header_names_the_fields_of_its_rows(table, row):
    assert COLUMNS[table].split() == [field.name for field in fields(row)]


def test_the_manual_gives_the_columns_of_every_table():
    page = (ROOT / "docs/results.md").read_text(encoding="utf-8")
    tables = [(f"{name}.csv", columns) for name, (columns, _) in study_tables([]).items()]
    tables += [(name, table[0]) for name, table in site_tables(SiteSummary("", {}, [])).items()]
    tables += [(name, columns.split()) for name, columns in COLUMNS.items()]
    for name, columns in tables:
        assert re.search(rf"^\| `{name}` \|.*`{', '.join(columns)}`", page, re.MULTILINE), name
