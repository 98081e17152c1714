"""Daily values split into yearly seasons, with incomplete years named and not counted."""

from dataclasses import dataclass

import numpy as np

from drainfit.arrays import Indices, Mask, Times
from drainfit.errors import NoAnswerError, counted
from drainfit.records.series import Series

# A season counts as whole with this share of its days measured.
WHOLE = 0.95


@dataclass(frozen=True)
class Seasons:
    """The days of each whole season by its year, and the years that are not whole."""

    whole: dict[int, Indices]
    incomplete: list[int]

    @property
    def note(self) -> str:
        left_out = (
            f" Left out as incomplete: {', '.join(map(str, self.incomplete))}."
            if self.incomplete
            else ""
        )
        return f"The record has {counted(len(self.whole), 'whole year')}.{left_out}"


def require_rain(weather: dict[str, Series]) -> None:
    if "rain" not in weather or not (weather["rain"].timed and weather["rain"].good.any()):
        raise NoAnswerError(
            "The scenario needs a dated rain record: give the plot one, or the scenario `weather`."
        )


def seasons(dates: Times, measured: Mask, months: list[int]) -> Seasons:
    """A season belongs to the year of its first month, also where it runs into the next."""
    start = dates[0] - np.timedelta64(366, "D")
    days = np.arange(start, dates[-1] + np.timedelta64(367, "D"))
    month = days.astype("datetime64[M]").astype(int)
    year = (month - (months[0] - 1)) // 12 + 1970
    position = np.arange(days.size) - 366
    inside = (position >= 0) & (position < dates.size)
    chosen = np.isin(month % 12 + 1, months)
    whole, incomplete = {}, []
    for number in np.unique(year[chosen & inside]):
        in_season = chosen & (year == number)
        index = position[in_season & inside]
        if measured[index].sum() >= WHOLE * in_season.sum():
            whole[int(number)] = index
        else:
            incomplete.append(int(number))
    return Seasons(whole, incomplete)
