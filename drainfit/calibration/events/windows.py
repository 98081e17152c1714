"""The windows over which discharge and head are averaged for the hierarchical model."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy
from numpy.typing import ArrayLike

from drainfit.arrays import Floats, Indices, Mask
from drainfit.calibration.events.readings import Readings, Use
from drainfit.calibration.events.storms import COARSEST_STEP, StormPeriods, longest_gap, with_events
from drainfit.config.calibration import Events

# A window lasts a day at least, and is closed after this many even if the rain never stops.
LONGEST_DAYS = 15.0
FEWEST_STORMS = 5
FEWEST_WINDOWS = 6


@dataclass(frozen=True, eq=False)
class Windows:
    """`index` lists the readings of each window in turn, from `first` to `last` in it.

    Integrated windows repeat their shared end points and are averaged over time; others are
    plain means.
    """

    index: Indices
    days: Floats
    first: Indices
    last: Indices
    integrated: bool

    @classmethod
    def of(
        cls, index: Indices, days: Floats, first: ArrayLike, last: ArrayLike, integrated: bool
    ) -> "Windows":
        """Build windows from their first and last positions in `index`, which may overlap."""
        first, last = np.asarray(first, dtype=np.intp), np.asarray(last, dtype=np.intp)
        sizes = last - first + 1
        starts = np.cumsum(sizes) - sizes
        places = np.arange(sizes.sum()) + np.repeat(first - starts, sizes)
        return cls(index[places], days[places], starts, starts + sizes - 1, integrated)

    def __len__(self) -> int:
        return self.first.size

    @cached_property
    def lengths(self) -> Floats:
        """The weight of each window: its length in days if integrated, and else 1."""
        if self.integrated:
            return self.days[self.last] - self.days[self.first]
        return np.ones(len(self))

    @property
    def middle(self) -> Indices:
        """The position of each window's middle reading."""
        return self.index[(self.first + self.last) // 2]

    @cached_property
    def _shares(self) -> Floats:
        if not self.integrated:
            return self.each_reading(1 / (self.last + 1 - self.first))
        steps = np.diff(self.days, prepend=0.0, append=0.0)
        steps[self.first] = steps[-1] = 0
        return (steps[1:] + steps[:-1]) / 2 / self.each_reading(self.lengths)

    def each_reading(self, values: Floats) -> Floats:
        """Repeat each window's value for all of its readings."""
        return np.repeat(values, self.last + 1 - self.first)

    def mean(self, values: Floats) -> Floats:
        """The mean in each window of values that are given at `index`, along their last axis."""
        return np.add.reduceat(values * self._shares, self.first, axis=-1)

    def on_grid(self, values: Floats, grid: Floats) -> "scipy.sparse.csr_array":
        """The matrix that turns a function's table on `grid` into its window means at `values`.

        It has a row for each window, and a column for each point of the even `grid` from 0.
        """
        place = (values / grid[1]).clip(0, grid.size - 1.000001)
        below = place.astype(np.intp)
        above = (place - below) * self._shares
        weights = np.column_stack([self._shares - above, above]).ravel()
        columns = np.column_stack([below, below + 1]).ravel()
        return scipy.sparse.csr_array(
            (weights, columns, 2 * np.r_[self.first, values.size]), (len(self), grid.size)
        )

    def rate(self, values: Floats) -> Floats:
        """The change per day over each window; zero unless the windows are integrated."""
        if not self.integrated:
            return np.zeros(len(self))
        return (values[self.last] - values[self.first]) / self.lengths

    def take(self, chosen: Mask) -> "Windows":
        first, last = self.first[chosen], self.last[chosen]
        return Windows.of(self.index, self.days, first, last, self.integrated)


def _balance_windows(readings: Readings, calm: Mask, longest_gap: float) -> Windows:
    """Windows that start and end in recession: one across each storm, and one a day between.

    A storm with ponding, flow at capacity or a gap in it gets no window.
    """
    index = np.flatnonzero(readings.valid)
    days, calm = readings.days[index], calm[index]
    excluded = np.cumsum(readings.use > Use.UNPAIRED_OR_FLAGGED)[index]
    broken = (np.diff(days) > longest_gap) | (np.diff(excluded) > 0)
    broken |= np.diff(readings.period[index]) != 0
    stretch = np.r_[0, np.cumsum(broken)][: index.size]
    calm_at = np.flatnonzero(calm)
    calm_days, flow = days[calm_at], readings.discharge[index]
    first, last = [], []
    start = int(calm_at[0]) if calm_at.size else index.size
    while start < index.size - 1:
        following = int(np.searchsorted(calm_days, days[start] + 0.99))
        end = int(calm_at[following]) if following < calm_at.size else index.size
        if end == index.size or days[end] - days[start] > LONGEST_DAYS:
            low, high = np.searchsorted(days, days[start] + np.array([0.5, 1]) * LONGEST_DAYS)
            if low < high < index.size and stretch[high] == stretch[start]:
                end = int(low + np.argmin(flow[low:high]))
        if end < index.size and stretch[end] == stretch[start]:
            first.append(start)
            last.append(end)
        start = end
    return Windows.of(index, days, first, last, integrated=True)


def _recession_windows(readings: Readings) -> Windows:
    """Group the recession readings by day, or by hour if they cover under twelve days."""
    index = np.flatnonzero(np.isin(readings.use, (Use.RECESSION, Use.LOW_HEAD, Use.NO_FLOW)))
    days = readings.days[index]
    slot = np.floor(days if np.unique(np.floor(days)).size >= 12 else days * 24)
    new = (np.diff(slot, prepend=np.nan) != 0) | (np.diff(readings.period[index], prepend=-2) != 0)
    first = np.flatnonzero(new)
    last = np.r_[first[1:], index.size][: first.size] - 1
    return Windows.of(index, days, first, last, integrated=False)


def flow_windows(readings: Readings, storms: StormPeriods | None, settings: Events) -> Windows:
    """The windows with flow: storm balances if the record has enough, and else recessions."""
    readings = with_events(readings, settings)

    def flowing(windows: Windows) -> Windows:
        return windows.take(windows.mean(readings.discharge[windows.index]) >= settings.least_flow)

    if storms and readings.step <= COARSEST_STEP:
        gap = longest_gap(readings, settings)
        windows = flowing(_balance_windows(readings, storms.calm, gap))
        if len(windows) >= FEWEST_WINDOWS and np.any(
            windows.rate(readings.head[windows.index]) > 0.005
        ):
            return windows
    return flowing(_recession_windows(readings))
