"""Rain and irrigation in even steps, with the rain filled in where it is missing."""

from typing import NamedTuple

import numpy as np

from drainfit.arrays import Floats, Mask, cover, runs, to_days
from drainfit.config.names import LEVELS, upward
from drainfit.records.series import Series

# A gauge that shows no rain for so many days may have been out of use.
IDLE_DAYS = 45


class Supply(NamedTuple):
    """Totals [m] between `edges`, which are days since 1970 and span whole days."""

    edges: Floats
    totals: Floats
    # Where rain was measured and not assumed.
    known: Mask
    assumptions: list[str]


def _days_of_rise(series: dict[str, Series]) -> Floats:
    """The days on which discharge doubled or the water table rose by a decimetre."""
    rises = [np.zeros(0)]
    for name in sorted({"discharge", *LEVELS} & series.keys()):
        good = series[name].take(series[name].good)
        days, day = np.unique(np.floor(good.days), return_inverse=True)
        daily = np.bincount(day, good.values) / np.bincount(day)
        if name == "discharge":
            rose = daily[1:] > 2 * daily[:-1] + 0.0002
        else:
            rose = np.diff(daily) * upward(name) > 0.1
        rises.append(days[1:][rose])
    days = np.unique(np.concatenate(rises))
    return days[np.diff(days, prepend=-np.inf) > 2]


def _gauge_idle(supply: Floats, edges: Floats, rises: Floats) -> Mask:
    """Mark long rainless spells in which the water rose, and others at the same time of year."""
    first, stop = runs(supply == 0)
    long = edges[stop] - edges[first] >= IDLE_DAYS
    first, stop = first[long], stop[long]
    rose = np.searchsorted(rises, edges[stop] - 2) > np.searchsorted(rises, edges[first] + 2)
    day_of_year = (edges[:-1] % 365.25).astype(int)
    in_season = np.isin(day_of_year, day_of_year[cover(supply.size, first[rose], stop[rose])])
    idle = np.array([in_season[a:b].mean() > 0.75 for a, b in zip(first, stop, strict=True)], bool)
    return cover(supply.size, first[idle], stop[idle])


def seasonal_means(values: Floats, known: Mask, days: Floats, otherwise: float) -> Floats:
    """The mean of the known values in each day's month of the year and the months beside it."""
    month = (days % 365.25 // (365.25 / 12)).astype(int)
    total, count = (np.bincount(month[known], w, 12) for w in (values[known], None))
    total, count = (np.roll(v, -1) + v + np.roll(v, 1) for v in (total, count))
    return np.where(count > 0, total / np.maximum(count, 1), otherwise)[month]


def water_supply(series: dict[str, Series], finest_per_day: int) -> Supply:
    """Return rain plus irrigation over the rain record, in at most `finest_per_day` steps a day."""
    rain = series["rain"]
    rain = rain.take(rain.good)
    per_day = next(
        n for n in (24, 12, 8, 4, 2, 1) if n <= finest_per_day and (n == 1 or rain.step <= 1.01 / n)
    )
    first, last = np.floor(to_days(rain.start[0]) + 1e-6), np.ceil(to_days(rain.end[-1]) - 1e-6)
    edges = first + np.arange(max(int(last - first), 1) * per_day + 1) / per_day
    supply, covered = rain.totals_between(edges)
    # A record without any zero lists only the wet spells.
    known = (covered > 0.5) | bool(rain.values.all())
    assumptions = []
    irrigation = series["irrigation"].totals_between(edges)[0] if "irrigation" in series else 0
    idle = _gauge_idle(supply + irrigation, edges, _days_of_rise(series)) & known
    if idle.any():
        assumptions.append(
            f"The gauge shows no rain for {idle.sum() // per_day} days in which the water rose "
            "all the same, as when it is taken in for winter. That rain counts as missing."
        )
    known &= ~idle
    if known.any() and not known.all():
        usual = seasonal_means(supply, known, edges[:-1], supply[known].mean())
        supply = np.where(known, supply, usual)
        assumptions.append(
            f"Rain is missing for {1 - known.mean():.1%} of the time. The model runs on the "
            "season's mean rain there, and is not fitted to those days."
        )
    return Supply(edges, (supply + irrigation).clip(0), known, assumptions)
