import numpy as np
import pytest

from benchmarks import screening
from drainfit import DrainfitError
from drainfit.records.read import read_records
from drainfit.records.reader import Reader
from drainfit.records.screening.coverage import flagged_periods
from drainfit.records.series import Flag
from tests.support import messages, plot_of, stamps, table_text, write

HOURS = np.arange(2400)
# A storm every ten days, which raises the water table within an hour.
HEAD = 0.7 * np.exp(-0.3 * (HOURS % 240) / 24)


def screened(tmp_path, depth=None, flow=None, rain=None, **keys):
    noise = np.random.default_rng(0).normal(0, 0.002, HOURS.size)
    depth = 1.2 - HEAD + noise if depth is None else depth(1.2 - HEAD + noise)
    flow = 12 * HEAD if flow is None else flow
    rain = 30.0 * (HOURS % 240 == 0) if rain is None else rain
    file = write(
        tmp_path,
        "a.csv",
        table_text("time,q_mm_d,d_m,p_mm", stamps(HOURS.size), flow, depth.round(4), rain),
    )
    columns = {"discharge": "q", "water_table_depth": {"column": "d", **keys}, "rain": "p"}
    return read_records(plot_of(file, columns, drains={"depth": 1.2}), Reader())


def flags(records, name="water_table_depth"):
    codes = records.series[name].flags
    return {Flag(flag): list(np.flatnonzero(codes == flag)) for flag in set(codes) - {0}}


def test_storm_peaks_and_long_spells_without_flow_are_no_faults(tmp_path):
    records = screened(tmp_path, flow=np.where(HOURS < 1200, 12 * HEAD, 0))
    assert all(series.good.all() for series in records.series.values())


def test_each_fault_is_flagged_and_nothing_is_deleted(tmp_path):
    def spoil(depth):
        depth[100] -= 0.4
        depth[300] = 55
        depth[520:560] = depth[519]
        depth[1100:] += 0.2
        return depth

    records = screened(tmp_path, spoil, exclude=[{"from": "2021-06-01", "to": "2021-06-01"}])
    assert flags(records) == {
        Flag.SPIKE: [100],
        Flag.OUT_OF_RANGE: [300],
        Flag.STUCK: list(range(520, 560)),
        Flag.STEP: [1100],
        Flag.EXCLUDED: list(range(78 * 24, 79 * 24)),
    }
    assert len(records.series["water_table_depth"]) == HOURS.size


def test_a_well_that_runs_dry(tmp_path):
    true = np.interp(HOURS, [0, 1000, 1400, 1410, 2400], [0.8, 1.9, 1.9, 0.7, 1.2])
    records = screened(tmp_path, lambda d: np.minimum(true, 1.6) + d - 1.2 + HEAD, flow=0 * HEAD)
    flagged, dry = set(flags(records)[Flag.DRY_WELL]), set(np.flatnonzero(true > 1.6))
    assert len(flagged ^ dry) < 0.03 * len(dry)


def test_gaps_are_listed(tmp_path):
    records = screened(
        tmp_path, lambda depth: np.where((HOURS >= 50) & (HOURS < 80), np.nan, depth)
    )
    table = flagged_periods("water_table_depth", records.series["water_table_depth"])
    assert table[["flag", "from", "to"]].to_numpy().tolist() == [
        ["gap", stamps(99)[49], stamps(99)[80]]
    ]


def test_wrong_sign_or_unit(tmp_path):
    assert "wrong sign" in messages(screened(tmp_path, lambda depth: 1.2 - depth).checks)
    assert "times the rain" in messages(screened(tmp_path, flow=120 * HEAD).checks)
    with pytest.raises(DrainfitError, match=r"water_table_depth: .*Check the unit"):
        screened(tmp_path, lambda depth: 100 * depth)


def test_simulated_faults_are_found_without_false_alarms():
    faults, (good, flagged, peaks, flagged_peaks) = screening.measure(range(24))
    assert faults["found"].mean() >= 0.95
    assert flagged / good < 0.005
    assert flagged_peaks / peaks < 0.005


def test_the_floor_of_a_dry_well_is_found_in_daily_means(tmp_path):
    """The sensor reads deeper for a while, and then lies flat for a summer."""
    days = np.arange(400)
    depth = 1.2 - 0.6 * np.exp(-0.3 * (days % 10))
    depth[100:150] = np.linspace(1.2, 1.75, 50)
    depth[150:250] = 1.62 + np.random.default_rng(0).normal(0, 0.003, 100)
    text = table_text("time,q_mm_d,d_m", stamps(400, "D"), (12 * (1.2 - depth)).clip(0), depth)
    columns = {"discharge": "q", "water_table_depth": "d"}
    plot = plot_of(write(tmp_path, "a.csv", text), columns, drains={"depth": 1.2})
    dry = set(flags(read_records(plot, Reader()))[Flag.DRY_WELL])
    assert set(range(150, 250)) <= dry <= set(range(130, 250))
