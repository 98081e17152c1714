"""Reads all series of one plot, puts them on one clock, screens them and checks them together."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from drainfit.config.criteria import FromYields, WeatherSeries
from drainfit.config.names import upward
from drainfit.config.plot import Plot
from drainfit.config.scenario import Scenario
from drainfit.config.series import SeriesSettings
from drainfit.errors import DrainfitError, counted
from drainfit.findings import Check
from drainfit.records.quantities import Quantities
from drainfit.records.reader import MISTAKEN, Reader
from drainfit.records.result import WELL, Records, ScenarioRecords, design_level
from drainfit.records.screening import plausibility
from drainfit.records.screening.coverage import coverage, yearly_drained
from drainfit.records.screening.flags import StormTimes, flag_out_of_range, without_faults
from drainfit.records.series import Flag, Series
from drainfit.records.sheets import read_auger_tests, read_drawdowns, read_yields
from drainfit.records.times.pairing import coarser, period, values_at


@contextmanager
def _naming(name: str, reader: Reader, checks: list[Check]) -> Iterator[None]:
    """Put the name of a series before its errors and findings."""
    reader.findings.clear()
    try:
        yield
    except DrainfitError as error:
        raise DrainfitError(f"{name}: {error}") from None
    checks += [replace(check, message=f"{name}: {check.message}") for check in reader.findings]


def _likely_cause(reader: Reader) -> str:
    """Return any warning of a code or a running total, which explains values out of range."""
    return " ".join(check.message for check in reader.findings if check.name == MISTAKEN)


def read_records(plot: Plot, reader: Reader) -> Records:
    """Read and screen everything that a plot's files hold. An error names its series."""
    checks: list[Check] = []
    auger_tests = []
    if plot.auger_holes:
        with _naming("auger_holes", reader, checks):
            auger_tests = read_auger_tests(reader, plot.auger_holes)
    with _naming("pumping_test", reader, checks):
        drawdowns = read_drawdowns(reader, plot.pumping_test) if plot.pumping_test else None
    if plot.series is None:
        return Records(checks=checks, auger_tests=auger_tests, drawdowns=drawdowns)
    quantities, settings = Quantities(plot, reader), plot.series.named()
    series = _read_series(settings, quantities, checks)
    level = Records(series).level_name
    for name, well in plot.series.wells.items():
        with _naming(WELL + name, reader, checks):
            levels = Quantities(plot, reader).read(level, well)
            series[WELL + name] = flag_out_of_range(level, levels, well)
            checks += plausibility.check_range(level, series[WELL + name], _likely_cause(reader))
    _check_timing(series)
    series = _on_one_clock(series, checks)
    records = Records(series, checks, quantities.corrections, auger_tests, drawdowns=drawdowns)
    return screened(records, plot)


def screened(records: Records, plot: Plot) -> Records:
    """Flag the faults of each series, with the other series as evidence of storms."""
    assert plot.series is not None
    wells = {WELL + name: well.as_screened() for name, well in plot.series.wells.items()}
    settings, level = plot.series.named() | wells, records.level_name
    series, checks = {}, list(records.checks)
    for name, raw in records.series.items():
        kind = level if name in wells else name
        storms = _storms_seen_by_others(records.series, kind, level)
        series[name] = without_faults(kind, raw, settings[name], storms, design_level(plot, kind))
        checks += _flag_findings(name, series[name])
    records = replace(records, series=series)
    return replace(
        records,
        checks=checks + _check_pairs(records, plot) + plausibility.check_water_balance(series),
        coverage=[coverage(name, series[name]) for name in series],
        drained=yearly_drained(series["discharge"]),
    )


def _read_series(
    settings: dict[str, SeriesSettings], quantities: Quantities, checks: list[Check]
) -> dict[str, Series]:
    series = {}
    for name, source in settings.items():
        with _naming(name, quantities.reader, checks):
            series[name] = flag_out_of_range(name, quantities.read(name, source), source)
            cause = _likely_cause(quantities.reader)
            checks += plausibility.check_range(name, series[name], cause)
            if not cause:
                checks += plausibility.check_years(
                    name, series[name], source, "irrigation" in settings
                )
    return series


def _check_timing(series: dict[str, Series]) -> None:
    timed = [name for name in series if series[name].timed]
    untimed = [name for name in series if name not in timed]
    if timed and untimed:
        raise DrainfitError(
            f"{untimed[0]}: its table has no times, so it cannot be paired with {timed[0]}, which "
            "has. Name its time column in `time`."
        )
    for name in untimed:
        if len(series[name]) != len(series["discharge"]):
            raise DrainfitError(
                f"{name}: without times, rows are paired in order, but it has {len(series[name])} "
                f"and discharge has {len(series['discharge'])}. Put both in one table."
            )


def _on_one_clock(series: dict[str, Series], checks: list[Check]) -> dict[str, Series]:
    zoned = [name for name in series if series[name].utc_offset is not None]
    if not zoned:
        return series
    for name, readings in series.items():
        if name not in zoned and not readings.dates_only:
            checks.append(
                Check(
                    "Time zones",
                    "warning" if max(readings.step, series[zoned[0]].step) < 0.5 else "note",
                    f"{name} has no time zone and was taken to be on the clock of {zoned[0]}. "
                    "Set its `timezone` to be sure.",
                )
            )
    return {name: series[name].on_clock(series[zoned[0]].utc_offset) for name in series}


def _storms_seen_by_others(series: dict[str, Series], name: str, level: str) -> StormTimes:
    storms = StormTimes()
    if not series[name].timed or name not in ("discharge", level, "entrance_head"):
        return storms
    if "rain" in series:
        for supply in sorted({"rain", "irrigation"} & series.keys()):
            storms.add_rain(series[supply])
    witness = level if name == "discharge" else "discharge"
    storms.add_rises(series[witness], upward(witness))
    return storms


def _flag_findings(name: str, series: Series) -> list[Check]:
    counts = np.bincount(series.flags, minlength=len(Flag))
    listed = [
        f"{counts[flag]:,} {flag.name.lower().replace('_', ' ')}"
        for flag in Flag
        if flag and counts[flag]
    ]
    if not listed:
        return []
    faulty = counts[[Flag.SPIKE, Flag.STUCK, Flag.NO_BAROMETER, Flag.BEYOND_RATING]].sum()
    return [
        Check(
            "Screening",
            "warning" if faulty > 0.1 * len(series) or counts[Flag.BEYOND_RATING] else "note",
            f"{name}: of {counted(len(series), 'reading')}, flagged and left out: "
            f"{', '.join(listed)}.",
        )
    ]


def _check_pairs(records: Records, plot: Plot) -> list[Check]:
    discharge, head = records.series["discharge"], records.head(plot)
    if not (discharge.good.any() and head.good.any()):
        return []
    if discharge.timed:
        base = coarser(discharge, head)
        flows, heads = (values_at(s, base)[0] for s in (discharge, head))
        if not np.isfinite(flows + heads).any():
            raise DrainfitError(
                f"discharge ({period(discharge)}) and {records.level_name} ({period(head)}) have "
                "no readings at the same time. Check the files, `date_format` and `timezone`."
            )
    else:
        flows, heads = (np.where(s.good, s.values, np.nan) for s in (discharge, head))
    return plausibility.check_direction(records.level_name, heads, flows)


def read_weather(weather: WeatherSeries, plot: Plot, reader: Reader) -> dict[str, Series]:
    """Read the weather record that a scenario names."""
    checks: list[Check] = []
    series = _read_series(
        {name: source for name, source in weather if source}, Quantities(plot, reader), checks
    )
    reader.findings[:] = checks
    return _on_one_clock(series, [])


def read_scenario(
    name: str, scenario: Scenario, plot: Plot, records: Records, workbook_cache: Path | None
) -> ScenarioRecords:
    """Read a scenario's weather and yields. If it names no weather, the plot's `records` serve."""
    sources, depth, reader = scenario.weather, scenario.water_table_depth, Reader(workbook_cache)
    try:
        weather = read_weather(sources, plot, reader) if sources else records.series
        yields = read_yields(reader, depth) if isinstance(depth, FromYields) else None
    except DrainfitError as error:
        raise DrainfitError(f"scenario {name}, {error}") from None
    return ScenarioRecords(weather, yields, reader.findings)
