"""What the values of a series show: its kind, and how it correlates with another series."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from drainfit.arrays import Floats, usual_step
from drainfit.records.screening.plausibility import is_running_total

# The fewest readings on which two series are compared, and the size of the sample if they are long.
FEWEST_SHARED, MOST_PROBED = 8, 300
HOUR = 1 / 24


@dataclass(frozen=True, eq=False)
class Values:
    """Readings in order of their `days` since 1970. Undated readings have row numbers as days."""

    days: Floats
    values: Floats
    dated: bool = True

    @classmethod
    def joined(cls, pieces: list["Values"]) -> "Values":
        if len(pieces) == 1:
            return pieces[0]
        days, first = np.unique(np.concatenate([piece.days for piece in pieces]), return_index=True)
        return cls(days, np.concatenate([piece.values for piece in pieces])[first], pieces[0].dated)

    @cached_property
    def step(self) -> float:
        return usual_step(self.days)

    @cached_property
    def median(self) -> float:
        return float(np.median(self.values))

    def overlaps(self, other: "Values") -> bool:
        meet = self.days[0] <= other.days[-1] and other.days[0] <= self.days[-1]
        return bool(meet) and self.dated == other.dated

    @cached_property
    def like_amounts(self) -> bool:
        """Whether values are mostly small and never far below zero, as those of flow and rain."""
        low, middle, high = np.quantile(self.values, [0.02, 0.5, 0.995])
        return bool(abs(low) <= 0.05 * high and middle <= 0.3 * high)

    @property
    def ambiguous(self) -> bool:
        """Whether many times have several values, as in a table of layers or replicates."""
        return bool(np.mean((np.diff(self.days) == 0) & (np.diff(self.values) != 0)) > 0.3)

    @cached_property
    def running_total(self) -> bool:
        times = np.round(self.days * 86400).astype(np.int64).view("datetime64[s]")
        return is_running_total(times, self.values)

    @property
    def increments(self) -> "Values":
        return Values(self.days[1:], np.diff(self.values).clip(0), self.dated)

    def less(self, other: "Values") -> "Values":
        return Values(self.days, self.values - np.interp(self.days, other.days, other.values))

    def means(self, step: float) -> tuple[Floats, Floats]:
        """Return the numbers of the time steps [d] that have readings, and the mean of each."""
        numbers = np.floor(self.days / step + 1e-6)
        first = np.flatnonzero(np.diff(numbers, prepend=-np.inf))
        sums = np.add.reduceat(self.values, first)
        return numbers[first], sums / np.diff(first, append=numbers.size)


def agreement(one: Values, other: Values) -> bool | None:
    """Whether both have the same values at their shared times; None if too few are shared."""
    if not one.overlaps(other):
        return None
    first, stop = np.searchsorted(one.days, [other.days[0], other.days[-1] + 1e-9])
    rows = np.arange(first, stop, max((stop - first) // MOST_PROBED, 1))
    here = one.values[rows]
    there = np.interp(one.days[rows], other.days, other.values)
    shared = other.days[np.searchsorted(other.days, one.days[rows])] == one.days[rows]
    informative = shared & ((here != 0) | (there != 0))
    if informative.sum() < min(FEWEST_SHARED, one.days.size, other.days.size):
        # Series that overlap but have different clock times come from different loggers.
        return False if shared.sum() < FEWEST_SHARED < rows.size // 4 else None
    return bool(
        np.mean(np.abs(here - there)[informative] <= 1e-4 * np.abs(here[informative])) > 0.9
    )


def _ranks(values: Floats) -> Floats:
    ordered = np.sort(values)
    ranks = np.searchsorted(ordered, values) + np.searchsorted(ordered, values, side="right")
    return np.asarray(ranks - ranks.mean())


def _storms(flows: Floats) -> int:
    """Count how often the flow goes from low to high."""
    low, high = np.quantile(flows, [0.5, 0.75])
    is_high = flows[(flows <= low) | (flows > high)] > low
    return int(np.sum(is_high[1:] & ~is_high[:-1]))


def correlation(flow: Values, level: Values, storms: int = 0) -> float:
    """Spearman's correlation, in recessions if there are enough; 0 with fewer storms than asked."""
    if not flow.overlaps(level):
        return 0.0
    step = float(np.clip(max(flow.step, level.step), HOUR, 1))
    (numbers, flows), (others, levels) = flow.means(step), level.means(step)
    # While it rains the flow runs ahead of the water table.
    span = max(round(0.25 / step), 1)
    falling = np.r_[np.zeros(span, bool), flows[span:] < flows[:-span]][: flows.size] & (flows > 0)
    _, here, there = np.intersect1d(numbers, others, assume_unique=True, return_indices=True)
    chosen = falling[here] if falling[here].sum() >= 5 * FEWEST_SHARED else slice(None)
    if here.size < FEWEST_SHARED - 3 or (storms and _storms(flows[here]) < storms):
        return 0.0
    x, y = _ranks(flows[here][chosen]), _ranks(levels[there][chosen])
    return float(x @ y / np.sqrt((x @ x) * (y @ y) + 1e-30))
