"""A record as the screening tests see it, and the storms that explain a rise in it."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from drainfit.arrays import Floats, Mask, noise_level, to_days
from drainfit.records.series import Series


@dataclass(frozen=True, eq=False)
class Signal:
    """Unflagged readings, with higher values meaning more water."""

    days: Floats
    values: Floats
    step: float

    @cached_property
    def resolution(self) -> float:
        """The smallest change that the record shows."""
        changes = np.abs(np.diff(self.values))
        changes = changes[changes > 1e-9 * np.abs(self.values).max()]
        return float(np.quantile(changes, 0.02)) if changes.size else 0.0

    @cached_property
    def noise(self) -> float:
        """Standard deviation of a reading about its neighbours."""
        return max(noise_level(self.values), self.resolution / 3)


@dataclass
class Storms:
    """When rain fell or another series rose [days since 1970]."""

    starts: list[Floats] = field(default_factory=list)
    ends: list[Floats] = field(default_factory=list)
    # When the other series rose, apart from the rain.
    rises: Floats = field(default_factory=lambda: np.zeros(0))
    # The period in which a storm would have been seen.
    watched: list[Series] = field(default_factory=list)

    def add_rain(self, rain: Series) -> None:
        wet = rain.good & (rain.values > 0)
        self._add(rain, to_days(rain.start[wet]), to_days(rain.end[wet]))

    def add_rises(self, series: Series, sign: int) -> None:
        good = series.take(series.good)
        if len(good) > 10:
            signal = Signal(good.days, sign * good.values, series.step)
            least = max(6 * signal.noise, 0.02 * float(np.ptp(good.values)))
            # A rise that is gone within a few readings may be a spike itself.
            ahead = 3 if series.step < 0.2 else 1
            rose = np.flatnonzero(np.diff(signal.values[:-ahead]) > least)
            rose = rose[signal.values[rose + 1 + ahead] - signal.values[rose] > least / 2]
            self._add(series, good.days[rose], good.days[rose + 1])
            self.rises = good.days[rose]

    def _add(self, series: Series, starts: Floats, ends: Floats) -> None:
        self.starts.append(starts)
        self.ends.append(ends)
        self.watched.append(series.take(series.good))

    def seen(self, start: Floats, end: Floats) -> Mask:
        """Whether there was a storm in each period."""
        found = np.zeros(start.size, dtype=bool)
        for starts, ends in zip(self.starts, self.ends, strict=True):
            found |= np.searchsorted(starts, end, "right") > np.searchsorted(ends, start)
        return found

    def ruled_out(self, start: Floats, end: Floats) -> Mask:
        """Whether something watched each period, and saw no storm in it."""
        watched = np.zeros(start.size, dtype=bool)
        for series in self.watched:
            reach = max(series.step, 0.5)
            watched |= np.searchsorted(series.days, end + reach) > np.searchsorted(
                series.days, start - reach
            )
        return watched & ~self.seen(start, end)
