"""How much drained and how wet the field stayed, by year and season (17.3.3)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from drainfit.arrays import DAY, Floats, Mask, to_days
from drainfit.calibration.hindcast import PredictedDays
from drainfit.calibration.periods import SEASONS
from drainfit.calibration.transient.supply import water_supply
from drainfit.config.plot import Plot
from drainfit.records.result import Records, design_level
from drainfit.records.series import Series
from drainfit.records.times.pairing import values_at

UNITS = {
    "rain": "m",
    "irrigation": "m",
    "drained": "m",
    "drained_filled": "m",
    "drained_share": "-",
    "discharge_exceeded_10": "m/d",
    "mean_depth": "m",
    "days_above": "d",
    "sum_of_exceedances": "m·d",
}


@dataclass(frozen=True, eq=False)
class Days:
    """Daily totals and mean depths [m] from day `first` (since 1970) on; NaN without a reading."""

    first: int
    rain: Floats
    drained: Floats
    depth: Floats
    irrigation: Floats
    # Where the gauge read nothing because it was out of use.
    idle: Mask
    # `drained`, with the meter's gaps filled by the hindcast. It enters totals, and never a fit.
    filled: Floats | None = None

    @property
    def balanced(self) -> Mask:
        """The days on which both what fell and what drained are known."""
        return np.isfinite(self.rain + self.drained) & ~self.idle

    @property
    def months(self) -> np.ndarray:
        """Each day's month, counted from January 1970."""
        dates = (self.first + np.arange(self.rain.size)).astype("datetime64[D]")
        return dates.astype("datetime64[M]").astype(int)

    def placed(self, first: float, values: Floats | Mask) -> Floats:
        """Align daily values that begin on day `first` with these days; NaN where they lack."""
        places = np.arange(self.rain.size) + self.first - round(first)
        inside = (places >= 0) & (places < values.size)
        return np.where(inside, values[places.clip(0, values.size - 1)], np.nan)


@dataclass(frozen=True)
class RegimeRow:
    """A row of regime.csv. `days` counts the days with a reading; the others add nothing."""

    period: str
    index: str
    value: float
    days: int


def _drained(flow: Series, dates: Series, edges: Floats) -> Floats:
    """Return each day's drained depth [m]. Longer totals are spread evenly over their days."""
    if np.median(flow.lengths) <= 1.5:
        return values_at(flow, dates)[0]
    good = flow.take(flow.good)
    totals, covered = replace(good, values=good.values * good.lengths).totals_between(edges)
    return np.where(covered > 0.5, totals / np.maximum(covered, 0.5), np.nan)


def _depth(records: Records, plot: Plot, dates: Series) -> Floats:
    """Return daily depths of the water table [m]; NaN if the head's datum is not known."""
    name = records.level_name
    floating = name == "head" and plot.drains.level in ("fit", "fit_by_year")
    if floating or not plot.drains.depth or design_level(plot, name) is None:
        return np.full(len(dates), np.nan)
    return plot.drains.depth - values_at(records.head(plot).with_dry_well(), dates)[0]


def daily_record(records: Records, plot: Plot) -> Days | None:
    flow, level = (records.series[name] for name in ("discharge", records.level_name))
    if not (flow.timed and flow.good.any() and len(level)):
        return None
    first = int(min(to_days(flow.start[0]), level.days[0]) // 1)
    numbers = np.arange(first, int(max(to_days(flow.end[-1]), level.days[-1]) // 1) + 1)
    dates = Series.of_intervals(numbers.astype("datetime64[D]"), DAY)
    nothing = np.full(numbers.size, np.nan)
    drained = _drained(flow, dates, np.r_[numbers, numbers[-1] + 1.0])
    days = Days(first, nothing, drained, _depth(records, plot, dates), nothing, nothing > 0)
    rain, irrigation = (_totals(days, records.series.get(name)) for name in ("rain", "irrigation"))
    days = replace(days, rain=rain, irrigation=irrigation)
    if np.isnan(rain).all():
        return days
    supply = water_supply(records.series, 1)
    return replace(days, idle=np.isfinite(rain) & (days.placed(supply.edges[0], supply.known) == 0))


def with_gaps_filled(days: Days, hindcast: PredictedDays, bypass: float) -> Days:
    """Fill the meter's gaps. `bypass` is the share of the rain that drains unseen by the well."""
    if not (fills := hindcast.fills & np.isfinite(hindcast.predicted)).any():
        return days
    day, size = (hindcast.days.days[fills] // 1).astype(int) - days.first, days.drained.size
    count, total = (np.bincount(day, values, size) for values in (None, hindcast.predicted[fills]))
    predicted = np.where(count > 0, total / count.clip(1), np.nan)
    predicted += bypass * np.nansum([days.rain, days.irrigation], axis=0)
    return replace(days, filled=np.where(np.isnan(days.drained), predicted, days.drained))


def _totals(days: Days, gauge: Series | None) -> Floats:
    if gauge is None or not gauge.good.any():
        return np.full(days.rain.size, np.nan)
    read = water_supply({"rain": gauge}, 1)
    return days.placed(read.edges[0], np.where(read.known, read.totals, np.nan))


def _indices(days: Days, chosen: Mask, level: float) -> Iterator[tuple[str, float, int]]:
    rain, flow, depth = (
        daily[chosen & np.isfinite(daily)] for daily in (days.rain, days.drained, days.depth)
    )
    both, irrigated = chosen & days.balanced, days.irrigation[chosen]
    if rain.size:
        yield "rain", rain.sum(), rain.size
    if count := int(np.isfinite(irrigated).sum()):
        yield "irrigation", np.nansum(irrigated), count
    if flow.size:
        yield "drained", flow.sum(), flow.size
        yield "discharge_exceeded_10", float(np.quantile(flow, 0.9)), flow.size
    if days.filled is not None and (count := int(np.isfinite(days.filled[chosen]).sum())):
        yield "drained_filled", np.nansum(days.filled[chosen]), count
    if (supply := (days.rain + np.nan_to_num(days.irrigation))[both].sum()) > 0:
        yield "drained_share", days.drained[both].sum() / supply, int(both.sum())
    if depth.size:
        yield "mean_depth", depth.mean(), depth.size
        yield "days_above", float(np.sum(depth < level)), depth.size
        yield "sum_of_exceedances", (level - depth).clip(0).sum(), depth.size


def regime_rows(days: Days, level: float) -> tuple[RegimeRow, ...]:
    """Return the indices of each year and season. A winter goes by the year of its January."""
    years, seasons = days.months // 12, (days.months + 1) // 3
    periods = {str(1970 + year): years == year for year in np.unique(years)}
    periods |= {
        f"{SEASONS[season % 4]} {1970 + season // 4}": seasons == season
        for season in np.unique(seasons)
    }
    return tuple(
        RegimeRow(period, index, float(value), count)
        for period, chosen in periods.items()
        for index, value, count in _indices(days, chosen, level)
    )
