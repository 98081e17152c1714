"""A plot's record by the day, and how far a model lies from it on the days that can judge."""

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
# How wet the soil was at the start is not known.
WARM_UP_DAYS = 60
# Discharge counts for this much beside head, each scaled by its own spread.
DISCHARGE_WEIGHT = 0.5
# A dry well only says that the water was deeper, so a deeper model costs little there.
DRY_WEIGHT = 0.1


@dataclass(frozen=True, eq=False)
class Observed:
    """Daily means, NaN where there are none or where the rain or the outlet is not known.

    `dry` heads are upper bounds.
    """

    head: Floats
    discharge: Floats
    dry: Mask

    @property
    def has_head(self) -> Mask:
        return np.isfinite(self.head)

    def suffice(self, days: int) -> bool:
        """Whether so many days have a water table, and half of the fewest have flow."""
        return bool(self.has_head.sum() >= days and np.sum(self.discharge > 0) >= FEWEST_DAYS / 2)

    def on(self, chosen: Mask) -> "Observed":
        head, discharge = (np.where(chosen, own, np.nan) for own in (self.head, self.discharge))
        return Observed(head, discharge, self.dry & chosen)


def observe(
    head: Series, discharge: Series, weather: Forcing, outlets: Floats, datum: float
) -> Observed:
    """On the days of the weather, with heads above `datum`."""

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
    """The day after `until`; else the start of the last third, at a new year if possible."""
    if until:
        return np.datetime64(until[:10]) + 1
    cut = days_with_head[2 * days_with_head.size // 3]
    new_year = (cut + 182).astype("datetime64[Y]").astype("datetime64[D]")
    return np.datetime64(new_year if 0.45 <= np.mean(days_with_head < new_year) <= 0.85 else cut)


def withhold(records: Records, first: np.datetime64) -> Records:
    """The records without what the model has to predict from that day on."""
    predicted = {"discharge", "entrance_head", *LEVELS}
    series = {
        name: own.take((own.end <= first) & (own.start < first)) if name in predicted else own
        for name, own in records.series.items()
    }
    return Records(series)


class Misfit:
    """Scaled daily residuals of a run over `days`, from the first to the last with a reading.

    `moves` are the changes in the well's offset that the calibration found.
    """

    def __init__(self, observed: Observed, moves: Floats) -> None:
        first, last = np.flatnonzero(observed.has_head | np.isfinite(observed.discharge))[[0, -1]]
        self.days = days = slice(int(first), int(last) + 1)
        self._head_days = np.flatnonzero(observed.has_head[days])
        self._flow_days = np.flatnonzero(np.isfinite(observed.discharge[days]))
        self._head, self._moves = observed.head[observed.has_head], moves[observed.has_head]
        self._flow = observed.discharge[days][self._flow_days]
        self._dry = np.flatnonzero(observed.dry[observed.has_head])
        self._head_scale = max(float(self._head.std()), 0.01)
        self._flow_scale = max(float(self._flow.std()), 1e-4) / DISCHARGE_WEIGHT
        self.size = self._head.size + self._flow.size

    def share_of_moves(self, head: Floats) -> float:
        """How much of the well's moves shows in what these heads leave unexplained.

        All of it for a sensor that was rehung; less where a year's few storms misled its level.
        """
        left = self._head - head[self._head_days]
        return float(np.clip(left @ self._moves / (self._moves @ self._moves + 1e-12), 0, 1))

    def __call__(self, head: Floats, discharge: Floats) -> Floats:
        above = head[self._head_days] + self.share_of_moves(head) * self._moves - self._head
        above[self._dry] *= np.where(above[self._dry] < 0, DRY_WEIGHT, 1)
        more = discharge[self._flow_days] - self._flow
        return np.concatenate([above / self._head_scale, more / self._flow_scale])
