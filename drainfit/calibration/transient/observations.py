"""A plot's daily readings, their split for validation, and a model's residuals from them."""

from dataclasses import dataclass, replace

import numpy as np

from drainfit.arrays import DAY, Floats, Mask
from drainfit.calibration.transient.forcing import Forcing
from drainfit.config.names import LEVELS
from drainfit.records.result import Records
from drainfit.records.series import Flag, Series
from drainfit.records.times.pairing import values_at

FEWEST_DAYS = 30
# Rain that was not measured still shows in the water table for so many days.
RAIN_MEMORY = 5
# So many first days are not fitted, since the soil's initial wetness is not known.
WARM_UP_DAYS = 60
# The weight of discharge against head, after each is divided by its standard deviation.
DISCHARGE_WEIGHT = 0.5
# A dry well only says that the water was deeper, so a deeper model costs little there.
DRY_WEIGHT = 0.1


@dataclass(frozen=True, eq=False)
class Observed:
    """Daily means, NaN where there are none or where the rain or the outlet is not known.

    On `dry` days the well was dry, so the head is an upper bound.
    """

    head: Floats
    discharge: Floats
    dry: Mask

    @property
    def has_head(self) -> Mask:
        return np.isfinite(self.head)

    def suffice(self, days: int) -> bool:
        """Whether at least `days` days have a head, and half of `FEWEST_DAYS` have flow."""
        return bool(self.has_head.sum() >= days and np.sum(self.discharge > 0) >= FEWEST_DAYS / 2)

    def on(self, chosen: Mask) -> "Observed":
        head, discharge = np.where(chosen, [self.head, self.discharge], np.nan)
        return Observed(head, discharge, self.dry & chosen)


def observe(
    head: Series, discharge: Series, weather: Forcing, outlets: Floats, datum: float
) -> Observed:
    """Return the daily means on the days of the weather, with heads counted from `datum`."""

    def daily(series: Series) -> Floats:
        if not series.good.any():
            return np.full(weather.dates.size, np.nan)
        return values_at(series, Series.of_intervals(weather.dates, DAY))[0]

    with_dry = np.where(head.flags == Flag.DRY_WELL, 0, head.flags).astype(np.uint8)
    heads = daily(replace(head, flags=with_dry)) - datum
    unknown = weather.daily(~weather.known | np.isnan(outlets)) > 0
    usable = np.convolve(unknown, np.ones(RAIN_MEMORY))[: unknown.size] == 0
    usable[: min(WARM_UP_DAYS, usable.size // 10)] = False
    return Observed(heads, daily(discharge), np.isnan(daily(head))).on(usable)


def first_withheld(days_with_head: np.ndarray, until: str | None) -> np.datetime64:
    """Return the day after `until`, or else the start of the last third, at New Year if near."""
    if until:
        return np.datetime64(until[:10]) + 1
    cut = days_with_head[2 * days_with_head.size // 3]
    new_year = (cut + 182).astype("datetime64[Y]").astype("datetime64[D]")
    return np.datetime64(new_year if 0.45 <= np.mean(days_with_head < new_year) <= 0.85 else cut)


def withhold(records: Records, first: np.datetime64) -> Records:
    """Return the records without their discharge and water levels from the day `first` on."""
    predicted = {"discharge", "entrance_head", *LEVELS}
    earlier = {
        name: series.take((series.end <= first) & (series.start < first))
        for name, series in records.series.items()
        if name in predicted
    }
    return Records(records.series | earlier)


class Misfit:
    """The scaled daily residuals of a run over `days`, from the first reading to the last.

    `shifts` are the daily shifts of the well's datum [m] that the calibration estimated.
    """

    def __init__(self, observed: Observed, shifts: Floats) -> None:
        first, last = np.flatnonzero(observed.has_head | np.isfinite(observed.discharge))[[0, -1]]
        self.days = days = slice(int(first), int(last) + 1)
        self._head_days = np.flatnonzero(observed.has_head[days])
        self._flow_days = np.flatnonzero(np.isfinite(observed.discharge[days]))
        self._head, self._shifts = observed.head[observed.has_head], shifts[observed.has_head]
        self._flow = observed.discharge[days][self._flow_days]
        self._dry = np.flatnonzero(observed.dry[observed.has_head])
        self._head_scale = max(float(self._head.std()), 0.01)
        self._flow_scale = max(float(self._flow.std()), 1e-4) / DISCHARGE_WEIGHT
        self.size = self._head.size + self._flow.size

    def share_of_shifts(self, head: Floats) -> float:
        """Return the share of the datum shifts, from 0 to 1, that best explains the residuals.

        It is 1 for a sensor that was rehung, and less where a year's level was poorly estimated.
        """
        errors = self._head - head[self._head_days]
        return float(np.clip(errors @ self._shifts / (self._shifts @ self._shifts + 1e-12), 0, 1))

    def __call__(self, head: Floats, discharge: Floats) -> Floats:
        above = head[self._head_days] + self.share_of_shifts(head) * self._shifts - self._head
        above[self._dry] *= np.where(above[self._dry] < 0, DRY_WEIGHT, 1)
        excess = discharge[self._flow_days] - self._flow
        return np.concatenate([above / self._head_scale, excess / self._flow_scale])
