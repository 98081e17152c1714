"""Paired readings of discharge and head, each with its use or the reason for leaving it out."""

from dataclasses import dataclass, fields, replace
from enum import IntEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from drainfit.arrays import Floats, Indices, Mask, to_days, usual_step
from drainfit.config.plot import Plot
from drainfit.records.result import PIPE, Records
from drainfit.records.series import Flag, Series
from drainfit.records.times.pairing import coarser, values_at

HOUR = np.timedelta64(1, "h")
# After the outlet is moved, water is stored or released for about this long [d].
OUTLET_SETTLING = 3.0
# An outlet within about a pipe's radius of drain level [m] drains freely.
LOWEST_CREST = 0.05
# A pipe with more head than this over its outlet [m] holds the water back.
DROWNING = 0.1


class Use(IntEnum):
    """Pairs up to NO_FLOW are usable. A higher value overrides a lower; files have the name."""

    RECESSION = 0
    STORM = 1
    EARLY_RECESSION = 2
    LOW_HEAD = 3
    NO_FLOW = 4
    UNPAIRED_OR_FLAGGED = 5
    OUTLET_UNKNOWN = 6
    OUTLET_MOVED = 7
    PONDING = 8
    AT_CAPACITY = 9
    LEVEL_UNKNOWN = 10
    DROWNED = 11
    FLOW_WITHOUT_HEAD = 12


@dataclass(frozen=True, eq=False)
class Readings:
    """Pairs in metres and days, with heads above drain level. Undated ones are a day apart."""

    days: Floats
    discharge: Floats
    head: Floats
    entrance_head: Floats
    # The height of a weir's crest above drain level: `crest` from its settings, and `outlet` on
    # the well's datum. Both are zero for free drainage.
    crest: Floats
    outlet: Floats
    use: NDArray[np.uint8]
    # The number of the period with one datum, and that of the recession; −1 for none.
    period: Indices
    event: Indices
    # When the last storm before each reading ended.
    last_storm: Floats
    # The rate of rain and irrigation about each reading [m/d]; 0 where it is not known.
    supply: Floats
    # How far the level that the heads count from lies above the design drain level [m].
    datum: Floats
    timed: bool
    # The month in which a water year begins.
    year_start: int = 1

    def __len__(self) -> int:
        return self.days.size

    @cached_property
    def step(self) -> float:
        return usual_step(self.days)

    @property
    def valid(self) -> Mask:
        """Marks the usable pairs, whose discharge depends on the soil and the head alone."""
        return self.use <= Use.NO_FLOW

    @property
    def flowing(self) -> Mask:
        return self.use < Use.NO_FLOW

    @property
    def with_entrance_head(self) -> Mask:
        """The pairs that show the entrance resistance of a free drain."""
        return self.flowing & np.isfinite(self.entrance_head) & ~self.controlled

    @property
    def controlled(self) -> Mask:
        return self.crest > 0

    @property
    def above_outlet(self) -> Floats:
        return self.head - self.outlet

    @property
    def receding(self) -> Mask:
        return self.use == Use.RECESSION

    @cached_property
    def times(self) -> NDArray[np.datetime64]:
        return np.round(self.days * 86400).astype(np.int64).astype("datetime64[s]")

    @cached_property
    def months(self) -> Indices:
        """Months since 1970."""
        return self.times.astype("datetime64[M]").astype(np.intp)

    @cached_property
    def years(self) -> Indices:
        """The water year, named for the calendar year that holds most of it.

        All pairs without times share one.
        """
        shift = (self.year_start + 5) % 12 - 6
        return (self.months - shift) * self.timed // 12 + 1970

    def above(self, levels: Floats) -> "Readings":
        """Count the heads from these heights [m], of which each period has one."""
        shift = levels[self.period]
        return replace(self, head=self.head - shift, datum=self.datum + shift)

    def with_crest_lower_by(self, drop: float) -> "Readings":
        """Set the outlet `drop` [m] under the weir's setting, but not under drain level."""
        return replace(self, outlet=np.maximum(self.crest - drop, 0) * self.controlled)

    def with_crests(self, heights: Floats, drop: float = 0.0) -> "Readings":
        """Set the weir's settings from `heights` above drain level [m], NaN where unknown."""
        crest = np.where(heights > LOWEST_CREST, heights, 0)
        changed = replace(self, crest=crest).with_crest_lower_by(drop)
        return changed.marked(np.isnan(heights), Use.OUTLET_UNKNOWN)

    def marked(self, mask: Mask, use: Use) -> "Readings":
        """Give this `use` to the readings of `mask`, unless they have a higher one."""
        return replace(self, use=np.where(mask, np.maximum(self.use, np.uint8(use)), self.use))

    def by_event(self, chosen: Mask | bool = True) -> list[Indices]:
        """The positions of each recession's chosen readings."""
        index = np.flatnonzero((self.event >= 0) & chosen)
        return np.split(index, np.flatnonzero(np.diff(self.event[index])) + 1)

    def take(self, index: Mask | Indices) -> "Readings":
        return replace(self, **{name: getattr(self, name)[index] for name in _ARRAYS})

    def joined(self, other: "Readings") -> "Readings":
        """Merge two sets of readings in the order of time."""
        arrays = {name: np.r_[getattr(self, name), getattr(other, name)] for name in _ARRAYS}
        return replace(self, **arrays).take(np.argsort(arrays["days"], kind="stable"))

    def daily_means(self) -> "Readings":
        """Average each day's pairs, or its heads alone if it has no pair.

        A day takes its highest `use` if that is above UNPAIRED_OR_FLAGGED, and else its lowest.
        """
        if not self.timed or self.step > 0.9:
            return self
        dates, first, day = np.unique(self.days // 1, return_index=True, return_inverse=True)
        paired = np.isfinite(self.head + self.discharge)
        counted = np.where(np.bincount(day, paired)[day] > 0, paired, np.isfinite(self.head))
        count = np.bincount(day, counted)

        def mean(values: Floats) -> Floats:
            total = np.bincount(day, np.where(counted, values, 0))
            return np.where(count > 0, total / np.maximum(count, 1), np.nan)

        worst = np.maximum.reduceat(self.use, first)
        use = np.where(worst > Use.UNPAIRED_OR_FLAGGED, worst, np.minimum.reduceat(self.use, first))
        return replace(
            self.take(first),
            days=dates + 0.5,
            discharge=mean(self.discharge),
            head=mean(self.head),
            supply=mean(self.supply),
            use=use,
        )


_ARRAYS = [field.name for field in fields(Readings) if field.name not in ("timed", "year_start")]


def _hourly(base: Series) -> Series:
    """The hours in which a finer series has readings."""
    return Series.of_intervals(np.unique(base.time.astype("datetime64[h]")), HOUR)


def outlet_heights(records: Records, plot: Plot, days: Floats) -> tuple[Floats, Floats]:
    """Height of the outlet above drain level, NaN where unknown, and the days since it moved."""
    if "outlet_depth" not in records.series:
        return np.zeros(days.size), np.full(days.size, np.inf)
    series = records.series["outlet_depth"]
    depths = np.where(series.good, series.values, np.nan)
    heights = np.r_[np.nan, np.maximum((plot.drains.depth or 0) - depths, 0)]
    set_on = np.r_[-np.inf, to_days(series.start)]
    current = np.searchsorted(set_on, days, side="right") - 1
    moved = np.r_[False, ~(np.abs(np.diff(heights)) <= 0.02)]
    moved[:2] = False
    moved_on = np.maximum.accumulate(np.where(moved, set_on, -np.inf))
    expired = days - set_on[current] > plot.calibration.events.outlet_days
    return np.where(expired, np.nan, heights[current]), days - moved_on[current]


def is_ponding(readings: Readings, plot: Plot) -> Mask:
    surface = plot.drains.depth or np.inf
    return readings.timed & (readings.head > surface - plot.calibration.events.ponding_depth)


def _supply(records: Records, days: Floats) -> Floats:
    gauges = (records.series[name] for name in ("rain", "irrigation") if name in records.series)
    half = usual_step(days) / 2
    edges = np.r_[days[:1] - half, (days[1:] + days[:-1]) / 2, days[-1:] + half]
    rates = (gauge.totals_between(edges)[0] / np.diff(edges) for gauge in gauges if gauge.timed)
    return sum(rates, np.zeros(days.size))


def _driest_month(readings: Readings) -> int:
    """The month (1 to 12) that drains least. A tie goes to the one with the driest neighbours."""
    measured = np.isfinite(readings.discharge)
    month = readings.months[measured] % 12
    flow = np.bincount(month, readings.discharge[measured], 12)
    flow = flow / np.bincount(month, minlength=12).clip(1)
    return 1 + int(np.argmin(flow + 1e-3 * (np.roll(flow, 1) + np.roll(flow, -1))))


def paired_readings(records: Records, plot: Plot) -> Readings:
    """Pair the series at the times of the coarser one. Anything finer than hourly is averaged."""
    discharge, head = records.series["discharge"], records.head(plot)
    columns = [discharge, head, *map(records.series.get, ("entrance_head", PIPE))]
    if discharge.timed:
        base = coarser(discharge, head)
        base = _hourly(base) if base.step < 0.9 / 24 and np.ptp(base.days) > 2 else base
        base = base.take(np.diff(base.days, prepend=-np.inf) > 0)
        days = base.days
        flow, level, entrance, pipe = (
            np.full(days.size, np.nan) if series is None else values_at(series, base)[0]
            for series in columns
        )
    else:
        days = np.arange(len(discharge), dtype=float)
        flow, level, entrance, pipe = (
            np.full(days.size, np.nan)
            if series is None
            else np.where(series.good, series.values, np.nan)
            for series in columns
        )
    outlet, since_moved = outlet_heights(records, plot, days)
    steps = np.searchsorted(head.days[head.flags == Flag.STEP], days, side="right")
    zeros = np.zeros(days.size)
    readings = Readings(
        days=days,
        discharge=np.maximum(flow, 0),
        head=level,
        entrance_head=entrance,
        crest=zeros,
        outlet=zeros,
        use=zeros.astype(np.uint8),
        period=steps,
        event=np.full(days.size, -1),
        last_storm=zeros,
        supply=_supply(records, days),
        datum=zeros,
        timed=discharge.timed,
    ).with_crests(outlet)
    readings = replace(readings, year_start=plot.calibration.year_start or _driest_month(readings))
    settings = plot.calibration.events
    if records.level_name != "water_level" or plot.surface is not None:
        readings = readings.marked(is_ponding(readings, plot), Use.PONDING)
    for mask, use in (
        (np.isnan(flow + level), Use.UNPAIRED_OR_FLAGGED),
        (pipe > outlet + DROWNING, Use.DROWNED),
        (since_moved < OUTLET_SETTLING, Use.OUTLET_MOVED),
        (flow < settings.least_flow, Use.NO_FLOW),
    ):
        readings = readings.marked(mask, use)
    return readings


def blocks(readings: Readings, chosen: Mask | Indices) -> Indices:
    """Number the blocks of the chosen readings from zero. Blocks are taken as independent.

    They are months, since sensors drift and seasons differ, or shorter stretches if the record has
    under six months. Each undated reading is a block.
    """
    days = readings.days[chosen]
    if not readings.timed:
        return np.arange(days.size)
    for labels in (
        readings.months[chosen],
        days // 10,
        days // 3,
        np.arange(days.size) * 6 // max(days.size, 1),
    ):
        groups = np.unique(labels, return_inverse=True)[1]
        if groups.max(initial=0) >= 5:
            break
    return groups
