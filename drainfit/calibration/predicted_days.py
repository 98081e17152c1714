"""The rows of hindcast.csv: a prediction for every day with a head, even without a discharge."""

from dataclasses import dataclass, replace

import numpy as np

from drainfit.arrays import DAY, Floats, Indices, Mask
from drainfit.calibration.events.datum import level_years
from drainfit.calibration.events.readings import Readings, Use, outlet_heights
from drainfit.calibration.events.result import Level
from drainfit.calibration.events.sample import Sample
from drainfit.calibration.hindcast import Hindcast
from drainfit.records.result import Records
from drainfit.records.series import Series
from drainfit.records.times.pairing import values_at
from drainfit.stats.resampling import half_widths
from drainfit.stats.sample import tail_probabilities


@dataclass(frozen=True, eq=False)
class PredictedDays:
    """Predicted discharge with its prediction interval [m/d]; NaN where the outlet is unknown.

    `fills` marks the predictions that may stand in for a reading.
    """

    days: Readings
    predicted: Floats
    lower: Floats
    upper: Floats
    fills: Mask


def _with_unpaired_days(paired: Readings, records: Records, sample: Sample) -> Readings:
    """Add the dates on which only the well was read."""
    well = records.head(sample.plot).with_dry_well()
    dates = np.setdiff1d(well.days // 1, paired.days // 1)
    head = _daily(well, dates)
    middles, head = dates[np.isfinite(head)] + 0.5, head[np.isfinite(head)]
    readings = sample.readings
    nearest = readings.take(np.searchsorted((readings.days[1:] + readings.days[:-1]) / 2, middles))
    unpaired = replace(
        nearest,
        days=middles,
        head=head - nearest.datum,
        discharge=_daily(records.series["discharge"], middles),
        use=np.full(middles.size, Use.UNPAIRED_OR_FLAGGED, dtype=np.uint8),
    )
    if sample.pairs.levels and sample.plot.drains.level != "fit":
        # A level that is fitted by year says nothing of another year.
        same_year = level_years(unpaired, sample.plot) == level_years(nearest, sample.plot)
        unpaired = replace(unpaired, period=np.where(same_year, nearest.period, -1))
    days = paired.joined(unpaired)
    crest = outlet_heights(records, sample.plot, days.days)[0]
    return days.with_crests(crest, sample.pairs.crest_drop)


def _daily(series: Series, days: Floats) -> Floats:
    return values_at(series, Series.of_intervals((days // 1).astype("datetime64[D]"), DAY))[0]


def predict_days(
    hindcast: Hindcast,
    levels: tuple[Level, ...],
    periods: Indices,
    sample: Sample,
    records: Records,
) -> PredictedDays:
    """Predict every day with a head. `periods` are those for which `levels` were fitted."""
    days = sample.readings if sample.by_hand else sample.readings.daily_means()
    days = days.take(np.isfinite(days.head))
    days = _with_unpaired_days(days, records, sample) if days.timed else days
    # In a period without a fitted level, the interval spans the levels of the other periods.
    heights, shifts = np.array([level.level for level in levels] or [0.0]), np.zeros(2)
    known = np.isin(days.period, periods) | (not levels)
    if not known.all():
        shifts = heights.mean() - np.quantile(heights, tail_probabilities(sample.confidence))[::-1]
    # Readings taken in recession miss the storms, but the days between them do not.
    unmetered = replace(hindcast, steady_share=1.0) if sample.in_recession else hindcast

    def predict(shift: float) -> Floats:
        at = days.head + shift * ~known, days.outlet, days.years
        return np.where(
            np.isnan(days.discharge), unmetered.predict_unmetered(*at), hindcast.predict(*at)
        )

    predicted, low, high = [predict(0)] * 3 if known.all() else map(predict, (0, *shifts))
    # The square root makes the errors of small and large flows more alike.
    roots = np.sqrt(hindcast.predicted), np.sqrt(hindcast.days.discharge)
    lower = np.sqrt(low) - half_widths(np.sqrt(low), *roots, sample.confidence)[0]
    upper = np.sqrt(high) + half_widths(np.sqrt(high), *roots, sample.confidence)[1]
    unknown = np.where(days.use == Use.OUTLET_UNKNOWN, np.nan, 0)
    lower, upper = lower.clip(0) ** 2 + unknown, upper**2 + unknown
    return PredictedDays(days, predicted + unknown, lower, upper, known & hindcast.passes)
