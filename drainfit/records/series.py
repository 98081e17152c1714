"""A series of readings in metres and days, and the reasons for which a reading is flagged."""

from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from drainfit.arrays import Floats, Mask, Times, to_days, usual_step
from drainfit.config.units import Kind


class Flag(IntEnum):
    """Why a reading is not used. Result files carry the lower-case name."""

    GOOD = 0
    MISSING = 1
    UNREADABLE = 2
    CONFLICTING_DUPLICATE = 3
    EXCLUDED = 4
    OUT_OF_RANGE = 5
    SPIKE = 6
    STUCK = 7
    DRY_WELL = 8
    STEP = 9
    NO_BAROMETER = 10
    BEYOND_RATING = 11
    METER_RESET = 12
    UNKNOWN_INTERVAL = 13
    MISDATED = 14


@dataclass(frozen=True, eq=False)
class Series:
    """Readings sorted by time; a paired series has no times and keeps the order of its rows.

    A reading covers the time from `start` to `end`, which are equal for a moment.
    """

    values: Floats
    flags: NDArray[np.uint8]
    # What the values measure; None for a count.
    kind: Kind | None
    time: Times
    start: Times
    end: Times
    utc_offset: int | None = None
    dates_only: bool = False
    # The seconds by which the times were moved to put all series of a plot on one clock.
    moved_by: int = 0

    @classmethod
    def of_intervals(cls, starts: Times, length: np.timedelta64) -> "Series":
        """Make intervals without values, over which another series can be averaged."""
        start, zeros = starts.astype("datetime64[us]"), np.zeros(starts.size)
        return cls(zeros, zeros.astype(np.uint8), None, start, start, start + length)

    def __len__(self) -> int:
        return self.values.size

    @property
    def timed(self) -> bool:
        return not np.isnat(self.time[:1]).any()

    @property
    def good(self) -> Mask:
        return self.flags == Flag.GOOD

    @cached_property
    def days(self) -> Floats:
        """The middle of each reading, in days since 1970."""
        return (to_days(self.start) + to_days(self.end)) / 2

    @property
    def lengths(self) -> Floats:
        """The time that each reading covers [d]."""
        return (self.end - self.start) / np.timedelta64(1, "D")

    @cached_property
    def step(self) -> float:
        """The usual time between readings [d]."""
        return usual_step(self.days)

    def take(self, index: Mask | NDArray[np.intp]) -> "Series":
        """Return the series of the readings at `index`."""
        arrays = ("values", "flags", "time", "start", "end")
        return replace(self, **{name: getattr(self, name)[index] for name in arrays})

    @property
    def dated(self) -> "Series":
        """The series without its misdated readings, which may lie decades from the others."""
        wrong = self.flags == Flag.MISDATED
        return self.take(~wrong) if wrong.any() else self

    def flagged(self, mask: Mask, flag: Flag) -> "Series":
        """The series with this flag on those readings of `mask` that have none yet."""
        return replace(self, flags=np.where(mask & self.good, np.uint8(flag), self.flags))

    def with_dry_well(self) -> "Series":
        """Return the series with its dry-well readings unflagged, at the level that they show."""
        flags = np.where(self.flags == Flag.DRY_WELL, Flag.GOOD, self.flags)
        return replace(self, flags=flags.astype(np.uint8))

    def daily_totals(self) -> tuple[Times, Floats]:
        """Return each calendar day and the total of its good readings, which is NaN without any.

        A total counts on the day on which its interval ends, and one that ends at midnight on the
        day that ended. So a gauge read at 08:00 keeps its date, and the sum never changes.
        """
        dates = (self.end[self.good] - np.timedelta64(1, "us")).astype("datetime64[D]")
        index = (dates - dates.min()).astype(np.intp)
        totals = np.where(
            np.bincount(index) > 0, np.bincount(index, self.values[self.good]), np.nan
        )
        return dates.min() + np.arange(totals.size), totals

    def totals_between(self, edges: Floats) -> tuple[Floats, Floats]:
        """Return the totals between `edges` [days since 1970], and the share that readings cover.

        A total is spread evenly over its interval, so the sum never changes.
        """
        good = self.take(self.good)
        if not len(good):
            return np.zeros(edges.size - 1), np.zeros(edges.size - 1)
        end = to_days(good.end)
        start = np.minimum(np.maximum(to_days(good.start), np.r_[-np.inf, end[:-1]]), end)
        knots = np.column_stack([start, end]).ravel()

        def spread(amounts: Floats) -> Floats:
            running = np.cumsum(amounts)
            return np.diff(
                np.interp(edges, knots, np.column_stack([running - amounts, running]).ravel())
            )

        return spread(good.values), spread(end - start) / np.diff(edges)

    def on_clock(self, utc_offset: int | None) -> "Series":
        """Return the same moments on the clock that is `utc_offset` seconds ahead of UTC."""
        if utc_offset is None or self.utc_offset is None:
            return self
        shift = np.timedelta64(utc_offset - self.utc_offset, "s")
        time, start, end = self.time + shift, self.start + shift, self.end + shift
        moved_by = self.moved_by + utc_offset - self.utc_offset
        return replace(
            self, time=time, start=start, end=end, utc_offset=utc_offset, moved_by=moved_by
        )
