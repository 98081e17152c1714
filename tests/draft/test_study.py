"""From a folder to a config that reads what was written, or that asks."""

import re
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from drainfit.draft.config_text import config_text
from drainfit.draft.questions import interview
from drainfit.draft.study import draft_study
from drainfit.records.read import read_records
from drainfit.records.reader import Reader
from drainfit.study.loading import load_study
from tests.draft import layouts
from tests.draft.layouts import HEADERS, save, wide
from tests.workflow.analysis import ENVIRONMENT, posix_only

CONFIG = Path("config/config.yaml")
DRAINS = ("--spacing", "20", "--depth", "120 cm")


def assert_reads_as(plot, truth):
    records = read_records(plot, Reader())
    head, flow, rain = records.head(plot), records.series["discharge"], records.series["rain"]
    assert list(head.time) == list(flow.time) == list(truth.index)
    # Dips bring their own noise of 4 mm.
    within = 0.02 if plot.series.named()[records.level_name].dips else 1e-3
    assert head.values == pytest.approx(1.2 - truth.depth.to_numpy() / 100, abs=within)
    assert flow.values == pytest.approx(truth.flow.to_numpy() / 1000)
    assert 1000 * np.nansum(rain.values) == pytest.approx(truth.rain.sum(), rel=0.001)


@pytest.mark.parametrize("layout", layouts.COMPLETE, ids=lambda layout: layout.__name__)
def test_a_draft_reads_what_was_written(data, plots, init, layout):
    names = layout(data, plots)
    output = init(*DRAINS)
    study = load_study([CONFIG])
    assert set(study.plots) == set(names), output
    for name, plot in study.plots.items():
        assert_reads_as(plot, plots[names[name]])
    assert len(CONFIG.read_text(encoding="utf-8").splitlines()) < 50
    assert [scenario.probability for scenario in study.design.values()] == [0.9]


@posix_only
def test_the_answers_are_those_of_a_config_written_by_hand(data, plots, init):
    layouts.a_column_a_plot(data, {"B": plots["B"]})
    init(*DRAINS)
    by_hand = {
        "drains": {"spacing": 20, "depth": 1.2},
        "series": {
            "discharge": {"file": "../data/drain flow.csv", "column": "B"},
            "water_table_depth": {"file": "../data/wells.csv", "column": "B"},
            "rain": {"file": "../data/rain.csv", "column": "rain"},
        },
    }
    scenario = {"discharge": 0.007, "water_table_depth": 0.5, "probability": 0.9}
    config = {"plots": {"B": by_hand}, "design": {"starting-point": scenario}}
    Path("by_hand.yaml").write_text(yaml.safe_dump(config))
    tables = []
    for options in ([], ["--configfile", "by_hand.yaml"]):
        subprocess.run(["snakemake", *options], env=ENVIRONMENT, check=True, capture_output=True)
        tables.append(pd.read_csv("results/design.csv"))
    pd.testing.assert_frame_equal(*tables)
    assert tables[0].adopted.any()


def test_later_downloads_are_taken_in(data, plots, init):
    readings = plots["A"].rename(columns=HEADERS)
    save(data, "north_2021-12-20.csv", readings[:1200])
    init(*DRAINS)
    save(data, "north_2022-04-01.csv", readings[1000:])
    assert_reads_as(load_study([CONFIG]).plots["north"], plots["A"])


def test_twins_under_other_names_stay_two_plots(data, plots, init):
    for name in ("north", "south"):
        save(data, f"{name}.csv", plots["A"].rename(columns=HEADERS))
    init(*DRAINS)
    assert list(load_study([CONFIG]).plots) == ["north", "south"]


def test_a_height_without_a_datum_gets_a_fitted_level(data, plots, init):
    save(
        data,
        "a.csv",
        pd.DataFrame({"q (mm/d)": plots["A"].flow, "level (m)": 9 - plots["A"].depth / 100}),
    )
    init(*DRAINS)
    (plot,) = load_study([CONFIG]).plots.values()
    assert (plot.series.water_level.column, plot.drains.level) == ("level (m)", "fit")


def asked():
    lines = enumerate(CONFIG.read_text(encoding="utf-8").splitlines(), 1)
    return [
        (n, match[1]) for n, line in lines if (match := re.match(r" *(\w+): (&\w+ )?\?\?\?", line))
    ]


def unitless(data, plots):
    save(data, "a.csv", plots["A"][["flow", "depth"]])


def weir(data, plots):
    table = plots["A"][["flow", "depth"]] ** [0.4, 1]
    save(data, "a.csv", table.set_axis(["stage (cm)", "well (cm)"], axis=1))


def tips(data, plots):
    table = plots["A"][["flow", "depth"]].round()
    save(data, "a.csv", table.set_axis(["drain tips", "well (cm)"], axis=1))


def no_barometer(data, plots):
    layouts.pressure(data, {"A": plots["A"]})
    (data / "divers/baro.csv").unlink()


def like_wells(data, plots):
    save(data, "flow.csv", plots["A"].flow.rename("q (mm/d)"))
    save(data, "wells.csv", wide(plots, "depth", "W{} (cm)"))


def one_well_for_twins(data, plots):
    save(data, "flow.csv", wide(dict.fromkeys("AB", plots["A"]), "flow", "{} (mm/d)"))
    save(data, "well.csv", plots["A"].depth.rename("depth (cm)"))


def two_gauges(data, plots):
    layouts.a_column_a_plot(data, plots)
    (data / "rain.csv").rename(data / "rain airport.csv")
    save(data, "rain farm.csv", 1.2 * plots["A"].rain.rename("rain (mm)"))


def odd_dates(data, plots):
    table = (
        plots["A"]
        .rename(columns=HEADERS)
        .loc["2022-01-02":"2022-01-12"]
        .iloc[[0, 30, 80, 95, 170, 200]]
    )
    save(data, "a.csv", table.iloc[:, :2], date_format="%d/%m/%Y")


@pytest.mark.parametrize(
    ("layout", "keys"),
    [
        (unitless, ["unit", "unit"]),
        (weir, ["area", "angle"]),
        (tips, ["area", "size"]),
        (layouts.pressure, ["sensor_depth"] * 3),
        (no_barometer, ["file", "column", "sensor_depth"]),
        (like_wells, ["column"]),
        (one_well_for_twins, ["column", "column"]),
        (two_gauges, ["file"]),
        (odd_dates, ["date_format"]),
    ],
    ids=lambda case: getattr(case, "__name__", ""),
)
def test_what_the_files_do_not_say_is_asked(data, plots, init, drainfit_cli, layout, keys):
    layout(data, plots)
    init(*DRAINS)
    assert [key for _, key in asked()] == keys
    status, _, errors = drainfit_cli("check")
    assert status == 2
    assert all(f"config.yaml, line {line}: " in errors for line, _ in asked())


def test_answers_at_a_terminal(data, plots, tmp_path, monkeypatch):
    layouts.pressure(data, plots)
    draft, prompts = draft_study(data, tmp_path, {}), []
    answers = iter(["20 kg", "20", "", "1.2", "120 cm", "1.2", "2 m", "2", "200 cm"])

    def ask(prompt):
        prompts.append(prompt)
        return next(answers)

    keys = interview({name: plot.keys for name, plot in draft.plots.items()}, ask)
    (tmp_path / "c.yaml").write_text(config_text("Trial", keys), encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    assert "like 15 m" in prompts[1]
    assert_reads_as(load_study(["c.yaml"]).plots["C"], plots["C"])


def test_names_stay_text(data, plots, init):
    names = dict(zip(("no", "a: b # c", '"}{x'), plots, strict=True))
    table = pd.concat(
        plots[names[name]].rename(columns=HEADERS).assign(plot=name) for name in names
    )
    save(data, "it's [1].csv", table)
    init(*DRAINS)
    for name, plot in load_study([CONFIG]).plots.items():
        assert_reads_as(plot, plots[names.pop(name)])
    assert not names


def test_a_folder_without_a_plot_is_refused_with_what_it_holds(data, plots, drainfit_cli):
    layouts.gauge(data, plots)
    (data / "broken.csv").write_bytes(bytes(range(256)))
    status, output, errors = drainfit_cli("init", data.parent / "run", "--from", data)
    assert (status, (data.parent / "run").exists()) == (2, False)
    assert "broken.csv" in output
    assert "has no discharge" in errors


def test_the_real_farm(shared, init):
    output = init(source=shared / "field/serf")
    assert [key for _, key in asked()] == ["spacing", "depth"] * 6
    CONFIG.write_text(
        CONFIG.read_text().replace("spacing: ???", "spacing: 18").replace("???", "1.2")
    )
    study = load_study([CONFIG])
    assert [name for name, p in study.plots.items() if p.series.outlet_depth] == ["S3", "S4"]
    depth = read_records(study.plots["S5"], Reader()).series["water_table_depth"]
    daily = pd.read_csv(shared / "field/serf/daily.csv").query("plot == 'S5'")
    assert np.nanmedian(depth.values) == pytest.approx(daily.wt_depth_m.median(), abs=0.05)
    assert "S8 WAT4" in output.partition("Left aside")[2]


def test_the_real_workbook_with_summaries_beside_its_readings(shared, init):
    init(*DRAINS, source=shared / "field/tidewater")
    (plot,) = load_study([CONFIG]).plots.values()
    sizes = {name: len(series) for name, series in read_records(plot, Reader()).series.items()}
    assert sizes == {"discharge": 1096, "water_table_depth": 589}
