"""The hindcast for every day with a head, also where the meter was down: hindcast.csv."""

from dataclasses import dataclass, replace

import numpy as np

from drainfit.arrays import DAY, Floats, Mask
from drainfit.calibration.conductivity.result import Conductivity
from drainfit.calibration.events.datum import level_years
from drainfit.calibration.events.readings import Readings, Use, outlet_heights
from drainfit.calibration.events.sample import Sample
from drainfit.records.result import Records
from drainfit.records.series import Series
from drainfit.records.times.pairing import values_at
from drainfit.stats.resampling import half_widths
from drainfit.stats.sample import tail_probabilities


@dataclass(frozen=True, eq=False)
class PredictedDays:
    """In m/d, and NaN where the outlet is unknown. A day's discharge should lie in the limits.

    `fills` marks the predictions that may stand in for a reading.
    """

    days: Readings
    predicted: Floats
    lower: Floats
    upper: Floats
    fills: Mask


def _with_unpaired_days(paired: Readings, records: Records, sample: Sample) -> Readings:
    """With the dates on which only the well was read."""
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


def predict_days(soil: Conductivity, sample: Sample, records: Records) -> PredictedDays | None:
    if (found := soil.hindcast) is None:
        return None
    days = sample.readings if sample.by_hand else sample.readings.daily_means()
    days = days.take(np.isfinite(days.head))
    days = _with_unpaired_days(days, records, sample) if days.timed else days
    # Where no level was fitted, the well may hang anywhere that it did in the other periods.
    levels, shifts = np.array([level.level for level in soil.levels] or [0.0]), np.zeros(2)
    fitted = soil.model.periods if soil.model else np.arange(levels.size)
    known = np.isin(days.period, fitted) | (not soil.levels)
    if not known.all():
        shifts = levels.mean() - np.quantile(levels, tail_probabilities(sample.confidence))[::-1]
    # The days between readings of recessions also have their storms.
    between = replace(found, steady_share=1.0) if sample.in_recession else found

    def predict(shift: float) -> Floats:
        at = days.head + shift * ~known, days.outlet, days.years
        return np.where(
            np.isnan(days.discharge), between.predict_unmetered(*at), found.predict(*at)
        )

    predicted, low, high = [predict(0)] * 3 if known.all() else map(predict, (0, *shifts))
    # On the scale of its root, where small and large flows err more alike.
    roots = np.sqrt(found.predicted), np.sqrt(found.days.discharge)
    lower = np.sqrt(low) - half_widths(np.sqrt(low), *roots, sample.confidence)[0]
    upper = np.sqrt(high) + half_widths(np.sqrt(high), *roots, sample.confidence)[1]
    unknown = np.where(days.use == Use.OUTLET_UNKNOWN, np.nan, 0)
    lower, upper = lower.clip(0) ** 2 + unknown, upper**2 + unknown
    return PredictedDays(days, predicted + unknown, lower, upper, known & found.passes)
