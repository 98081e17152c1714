"""Spikes, which leave and come straight back, and steps, which stay.

A storm does neither: the water rises quickly and then recedes slowly.
"""

import numpy as np

from drainfit.arrays import Floats, Indices, Mask, cover
from drainfit.records.screening.signal import Signal, Storms

WIDEST_SPIKE = 3
# No soil takes up a storm and drains it again within this time [d].
TOO_FAST_FOR_A_STORM = 0.2
# Where more readings than this share look like spikes, that is how the instrument works.
MOST_SPIKES = 0.05


def _local_scatter(values: Floats, first: Indices, last: Indices) -> Floats:
    """The typical change between readings on either side of each stretch."""
    around = np.arange(1, 7)
    index = np.hstack([first[:, None] - 1 - around, last[:, None] + around])
    index = np.clip(index, 0, values.size - 2)
    return np.median(np.abs(values[index + 1] - values[index]), axis=1)


def spikes(signal: Signal, smallest: float, storms: Storms, is_level: bool) -> Mask:
    """Up to three readings that stand clear of the readings before and after them."""
    values, days = signal.values, signal.days
    least = max(smallest, 4 * signal.resolution if signal.resolution < smallest else 0)
    onsets = np.flatnonzero(np.abs(np.diff(values)) > least) + 1
    found = np.zeros(values.size, dtype=bool)
    for width in range(1, WIDEST_SPIKE + 1):
        first = onsets[onsets + width < values.size]
        before, after = values[first - 1], values[first + width]
        inner = values[first[:, None] + np.arange(width)]
        above = inner.min(axis=1) - np.maximum(before, after)
        below = np.minimum(before, after) - inner.max(axis=1)
        height = np.maximum(above, below)
        scatter = _local_scatter(values, first, first + width - 1)
        clear = height > np.maximum.reduce(
            [
                np.full(first.size, max(least, 6 * signal.noise)),
                5 * scatter,
                2 * abs(after - before),
            ]
        )
        if not is_level:
            # A shower can send a brief pulse through the drain.
            shower = (above > 0) & storms.seen(days[first - 1], days[first + width - 1])
            clear &= (height > 0.4 * np.minimum(before, after)) & ~shower
        start, end = days[first - 1], days[first + width]
        brief = end - start <= TOO_FAST_FOR_A_STORM
        # A fall that comes back is no storm, unless it is the trough between two.
        settled = (below > 0) & (end - start <= 1.5 * (width + 1) * signal.step) & (width == 1)
        # A storm that no gauge saw, such as a thaw, still leaves the water higher than before.
        no_tail = height > 8 * abs(after - before)
        clear &= brief | settled | (no_tail & storms.ruled_out(start - 1, end))
        # The readings between two spikes also stand clear of their neighbours.
        clear &= ~found[first - 1] & ~found[first + width]
        found |= cover(values.size, first[clear], first[clear] + width)
    return found if found.mean() <= max(MOST_SPIKES, 3 / values.size) else found & False


def steps(signal: Signal, smallest: float, storms: Storms) -> Mask:
    """The first reading after the level shifts at once, with calm readings on both sides."""
    values, days = signal.values, signal.days
    found = np.zeros(values.size, dtype=bool)
    at = np.flatnonzero(np.abs(np.diff(values)) > max(smallest, 8 * signal.noise)) + 1
    at = at[(at >= 4) & (at <= values.size - 5)]
    if signal.step > 1.5 or not at.size:
        return found
    before, after = values[at[:, None] - np.arange(1, 5)], values[at[:, None] + np.arange(5)]
    jump = after[:, 0] - before[:, 0]
    changes = np.abs(np.hstack([np.diff(before), np.diff(after[:, :4])]))
    pace = np.maximum(changes.max(axis=1) - 3 * signal.noise, 0)
    unseen = (days[at] - days[at - 1]) / signal.step
    abrupt = np.abs(jump) > 2.5 * pace * np.maximum(unseen, 2)
    stays = np.abs(np.median(after, axis=1) - np.median(before, axis=1)) > 0.6 * np.abs(jump)
    # After a storm the level would sink back; a day later a step is still all there.
    later = values[
        np.minimum(np.searchsorted(days, days[at] + max(1, 3 * signal.step)), days.size - 1)
    ]
    earlier = values[np.searchsorted(days, days[at - 1] - max(1, 3 * signal.step))]
    unchanged = np.abs((later - after[:, 0]) - (before[:, 0] - earlier)) < 0.1 * np.abs(jump)
    unexplained = storms.ruled_out(days[at - 1] - max(signal.step, 0.1), days[at]) | (
        unchanged & (not storms.watched)
    )
    short_gap = days[at] - days[at - 1] <= max(1, 1.5 * signal.step)
    found[at] = abrupt & stays & short_gap & ((jump < 0) | unexplained)
    return found
