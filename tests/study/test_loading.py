import json

import jsonschema
import pytest
import yaml

from drainfit import DrainfitError
from drainfit.config.schema import config_schema
from drainfit.config.study import Study
from drainfit.study.loading import load_study
from tests.support import ROOT, write

BASE = """\
defaults:
  drains: {spacing: 18.3, depth: 1.22, radius: 0.05}
  series:
    discharge: {file: flow.csv, column: flow, where: {plotid: "{plot}"}}
    water_table_depth: {file: "wells/*.xlsx", column: {plot}}
    rain: {file: flow.csv, column: rain, timezone: +01:00}
"""


def load(tmp_path, text):
    return load_study([write(tmp_path, "c.yaml", BASE + text)])


def test_defaults_merge_and_names_stay_text(tmp_path):
    study = load(tmp_path, "plots:\n  01: {group: no, drains: {depth: 0.8}}\n  B:\n")
    first = study.plots["01"]
    assert (first.group, first.drains.spacing, first.drains.depth) == ("no", 18.3, 0.8)
    assert (first.series.discharge.where, first.series.water_table_depth.column) == (
        {"plotid": ["01"]},
        "01",
    )
    assert study.plots["B"].series.rain.timezone == "+01:00"


def test_a_plot_can_replace_or_drop_a_default(tmp_path):
    series = (
        load(tmp_path, "plots:\n  A:\n    series: {head: {file: h.csv, column: h}, rain: null}\n")
        .plots["A"]
        .series
    )
    assert list(series.named()) == ["discharge", "head"]


def test_plots_from_a_sheet(tmp_path):
    text = (
        "Plots of 2021\nPlot;Group;Spacing (ft);area;drains.level;Remarks\n"
        "A;1,5;60;13.380,5;fit;=1+1\n\nB;;;;;\nTotal;;;13380;;\n"
    )
    study = load(tmp_path, f"plots: {write(tmp_path, 'plots.csv', text)}\n")
    a, b = study.plots.values()
    assert (a.group, a.drains.spacing, a.drains.area, a.drains.level, a.notes) == (
        "1,5",
        pytest.approx(18.288),
        13380.5,
        "fit",
        "=1+1",
    )
    assert b.drains.spacing == 18.3


@pytest.mark.parametrize(
    ("header", "cell", "instrument"),
    [
        ("bucket.volume (L)", 10, {"bucket": {"volume": 10.0}}),
        ("bucket.seconds (s)", 30, {"bucket": {"seconds": 30.0}}),
        ("bucket.seconds (min)", 2, {"bucket": {"seconds": 120.0}}),
        ("tips.size (mm)", 0.2, {"tips": {"size": 0.2, "unit": "mm"}}),
        ("tips.size (0.1 mm)", 2, {"tips": {"size": 0.2, "unit": "mm"}}),
        ("meter.rollover (m3)", 1000, {"meter": {"rollover": 1000.0}}),
    ],
)
def test_an_instrument_keeps_the_unit_of_its_header(tmp_path, header, cell, instrument):
    sheet = write(tmp_path, "plots.csv", f"plot,series.discharge.{header}\nA,{cell}\n")
    discharge = load(tmp_path, f"plots: {sheet}\n").plots["A"].series.discharge
    assert discharge.model_dump(include=set(instrument), exclude_defaults=True) == instrument


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        ("plot,spacng\nA,1\n", 'Did you mean "spacing"'),
        ("plot,spacing\nA,10\nB,-1\n", r"plots\.csv, row 3, plots\.B\.drains\.spacing"),
        ("plot,spacing\nA,10\nA,12\n", "listed twice"),
        ("plot,spacing (ac)\nA,0.1\n", 'row 2.*"0.1 ac" has no unit that fits'),
        ("plot,series.discharge.meter.rollover (L)\nA,1000\n", "row 2.*rollover"),
    ],
)
def test_faults_in_a_sheet(tmp_path, sheet, message):
    with pytest.raises(DrainfitError, match=message):
        load(tmp_path, f"plots: {write(tmp_path, 'plots.csv', sheet)}\n")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "plots:\n  A:\n    drains: {spacng: 2}\n",
            r'c\.yaml, line 9, plots\.A\.drains\.spacng: unknown key "spacng"\. '
            r'Did you mean "spacing"',
        ),
        ("plots: {A: }\nconfidense: 0.9\n", 'line 8.*Did you mean "confidence"'),
        ("plots: {A: }\nconfidence: 90\n", "write 0.90"),
        ("plots: {A: {drains: {spacing: -5}}}\n", r"plots\.A\.drains\.spacing.*greater than"),
        ("plots: {A: {drains: {spacing: 18 kg}}}\n", "like 15 m, 120 cm or 60 ft"),
        ("plots: {A: {drains: {level: fitted}}}\n", 'Did you mean "fit"'),
        ("plots: {A: {impermeable_depth: 1}}\n", "lies above the drains"),
        (
            "plots: {A: {impermeable_depth: depe}}\n",
            r'plots\.A\.impermeable_depth: .*Did you mean "deep"',
        ),
        ("plots: {A: {series: {rain: {unit: buckets}}}}\n", "not a unit"),
        ("plots: {A: {series: {rain: {v_notch: {angle: 90}}}}}\n", "rain cannot take `v_notch`"),
        ("plots: {A: , A: }\n", "given twice"),
        (
            "plots: {A: }\ndesign: {s: {discharge: 7, head: 1}}\n",
            r"design\.s\.discharge: .*7 mm/d is 0.007",
        ),
        (
            "plots: {A: }\ndesign: {s: {discharge: {return_period: 5, dais: 2}, head: 1}}\n",
            'Did you mean "days"',
        ),
        (
            "plots: {A: }\ndesign: {s: {discharge: 0.007, water_table_depth: 1.2, drain_depth: "
            "1}}\n",
            "above the drains",
        ),
        ("plots: {A: }\ndesign: {s: {discharge: 0.007, head: 1, plots: B}}\n", 'no plot "B"'),
        ("plots: {A: }\nversion: 2\n", "Upgrade drainfit"),
        ("plots: [\n", "not valid YAML"),
        ("plots: &a {A: *a}\n", "alias holds itself"),
        ("", "plots: this is required"),
    ],
)
def test_a_fault_is_refused_with_its_place_and_a_suggestion(tmp_path, text, message):
    with pytest.raises(DrainfitError, match=message):
        load(tmp_path, text)


def test_a_fault_in_the_defaults_is_named_once(tmp_path):
    text = BASE.replace("radius", "radiu") + "plots: [A, B, C]\n"
    with pytest.raises(DrainfitError, match=r"line 2, defaults\.drains\.radiu") as raised:
        load_study([write(tmp_path, "c.yaml", text)])
    assert len(str(raised.value).splitlines()) == 1


def test_runaway_aliases(tmp_path):
    text = "a0: &a0 [x, x, x, x]\n" + "".join(
        f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 14)
    )
    with pytest.raises(DrainfitError, match="aliases expand"):
        load(tmp_path, text)


def test_the_resolved_config_loads_again():
    study = load_study([ROOT / "config/config.yaml"])
    assert (
        Study.model_validate(study.model_dump(mode="json", exclude_defaults=True)).plots
        == study.plots
    )


def test_the_shipped_schema_is_current_and_accepts_the_example():
    schema = json.loads((ROOT / "workflow/schemas/config.schema.json").read_text(encoding="utf-8"))
    assert {name: set(d.get("properties", ())) for name, d in schema["$defs"].items()} == {
        name: set(d.get("properties", ())) for name, d in config_schema()["$defs"].items()
    }, "run: python -m drainfit.config.schema"
    jsonschema.validate(
        yaml.safe_load((ROOT / "config/config.yaml").read_text(encoding="utf-8")), schema
    )


def test_lengths_rates_and_areas_may_carry_units(tmp_path):
    study = load(
        tmp_path,
        """\
plots:
  A:
    drains: {spacing: 60 ft, depth: 120cm, area: 0.3 ha, capacity: 3/4 in/d}
    impermeable_depth: 10 ft
    series:
      discharge: {rating: {coefficient: 1, exponent: 2, unit: L/s, stage_unit: cm, crest: 1 in}}
design:
  a: {discharge: 7 mm/d, water_table_depth: 50 cm, standard_spacings: [10, 40 ft]}
  b: {discharge: 1 L/s/ha, head: 5e-1}
""",
    )
    plot, (first, second) = study.plots["A"], study.design.values()
    drains = plot.drains
    assert (drains.spacing, drains.depth, drains.area, drains.capacity) == (
        18.288,
        1.2,
        3000,
        0.01905,
    )
    assert (plot.impermeable_depth, plot.series.discharge.rating.crest) == (3.048, 2.54)
    assert (first.discharge, first.water_table_depth) == (0.007, 0.5)
    assert (first.standard_spacings, second.discharge, second.head) == ([10, 12.192], 0.00864, 0.5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("plots: {A: {impermeable_depth: 3 mm/d}}", "line 7, plots.A.impermeable_depth: .* 60 ft"),
        ("plots: [A]\ndesign: {a: {discharge: 7 mm, head: 1}}", "line 8, .*like 7 mm/d"),
        ("plots:\n  A:\n\u00a0 \u00a0 group: a\n  B:\n    group: b", "line 9: .*no-break space"),
        ("plots:\n  A:\n    group:\u00a0a\n    site: b", "line 9: .*no-break space"),
        ("plots:\n  A:\n    group:\u00a0a\n", "line 9: .*no-break space"),
        ("plots:\n  A:\n    group: ???  # Which one?", "1 open question.*\n.*line 9: Which one"),
    ],
)
def test_wrong_units_odd_spaces_and_open_questions_have_their_line(tmp_path, text, message):
    with pytest.raises(DrainfitError, match=message):
        load(tmp_path, text)
