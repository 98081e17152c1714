import pytest

import drainfit
from benchmarks.sites import DESIGN, K, answer, true_spacing
from tests.support import auger_sheet

pytestmark = [pytest.mark.xdist_group("site"), pytest.mark.filterwarnings("ignore::UserWarning")]
FACTORS = (0.5, 0.65, 0.85, 1.2, 1.55, 2)


def holes(folder, factor):
    return {"auger_holes": {"file": auger_sheet(folder, f"{factor}.csv", factor)}}


def field_in(plots, folder, factor, **keys):
    field = drainfit.calibrate(name="east", design={"d": DESIGN}, **holes(folder, factor), **keys)
    return drainfit.pool([*plots, field]).field("east")


def spacing_of(field):
    return field.design().query("adopted").iloc[0]


def test_holes_that_predict_the_drains_move_the_field(plot_with, tmp_path):
    plots = [plot_with(factor, **holes(tmp_path, factor)) for factor in FACTORS]
    row, site = spacing_of(field_in(plots, tmp_path, 0.6)), answer(plots, **DESIGN).loc["new_field"]
    assert row.spacing == pytest.approx(true_spacing(0.6 * K), rel=0.08)
    assert row.upper / row.lower < 0.8 * site.upper / site.lower


def test_holes_that_do_not_leave_it_where_it_was(plot_with, tmp_path):
    unrelated = zip(FACTORS, (1.2, 2, 0.5, 0.65, 1.55, 0.85), strict=True)
    plots = [plot_with(factor, **holes(tmp_path, hole)) for factor, hole in unrelated]
    assert spacing_of(field_in(plots, tmp_path, 0.6)).spacing == pytest.approx(
        true_spacing(K), 0.04
    )


def test_without_holes_in_the_plots_a_field_is_any_new_field(plots, tmp_path):
    field, site = field_in(plots, tmp_path, 1), answer(plots, **DESIGN).loc["new_field"]
    limits = ["spacing", "lower", "upper"]
    assert list(spacing_of(field)[limits]) == pytest.approx(list(site[limits]))
    assert "Auger the measured plots too" in spacing_of(field).note
    assert field.status.status.item() == "ok"
    assert "is safe, with 90%" in field.report(tmp_path / "east.html").read_text("utf-8")


def test_holes_of_another_soil_are_warned_of(plots, tmp_path):
    assert "It may be another soil" in field_in(plots, tmp_path, 0.05).status.message.item()


def test_a_field_has_its_own_impermeable_layer(plots, tmp_path):
    row = spacing_of(field_in(plots, tmp_path, 1, impermeable_depth=1.8))
    assert row.spacing == pytest.approx(true_spacing(K, 1.8), rel=0.05)


def test_a_field_without_a_site_says_what_it_needs(tmp_path):
    alone = drainfit.calibrate(design={"d": DESIGN}, **holes(tmp_path, 1))
    assert alone.design().spacing.isna().all()
    assert "designed from the plots with records of its site" in alone.status.message.item()


def test_a_field_is_laid_as_safely_as_any_new_field(plots, tmp_path):
    row = spacing_of(field_in(plots, tmp_path, 1))
    assert row.recommended == answer(plots, **DESIGN).recommended["new_field"] < 0.9 * row.spacing


def test_a_field_says_that_its_radius_was_assumed(plots, tmp_path):
    assert "Pipe radius" in set(field_in(plots, tmp_path, 1).checks.check)
