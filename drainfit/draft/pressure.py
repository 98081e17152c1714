"""Pressure sensors, and the barometer that goes with each."""

from dataclasses import dataclass, replace

import numpy as np

from drainfit.draft import questions
from drainfit.draft.downloads import Found
from drainfit.draft.sources import Keys, Sources
from drainfit.draft.values import Values
from drainfit.records.instruments.level import LEAST_AIR_PRESSURE

# As metres of water: the most air pressure, and how far the weather moves it.
MOST_AIR_PRESSURE, WEATHER_RANGE = 10.8, 0.9
_SUBMERGED = ("Solinst", "Van Essen")


def is_pressure(series: Found) -> bool:
    """Whether it is what a submerged sensor bears, and no level from a datum."""
    unit, said = series.first.unit, series.said
    if (
        (unit and unit.kind == "pressure")
        or "pressure" in said
        or "h2o" in series.first.unit_text.lower()
    ):
        return True
    of_logger = series.first.table.format.startswith(_SUBMERGED) and not said & {
        "depth",
        "elevation",
    }
    return series.bears_air or (of_logger and LEAST_AIR_PRESSURE + 2 < series.values.median < 20)


def _like_air(series: Found) -> bool:
    low, high = np.quantile(series.values.values, [0.01, 0.99])
    return bool(LEAST_AIR_PRESSURE < low < high < MOST_AIR_PRESSURE and high - low < WEATHER_RANGE)


def _bears(air: Found, sensor: Found) -> bool:
    """Whether taking the air off calms the level, in the hours when little else moves it."""
    if not (air.values.overlaps(sensor.values) and air.first.unit and sensor.first.unit):
        return False
    raw, calmed = (
        np.median(np.abs(np.diff(own.means(0.25)[1], prepend=0)))
        for own in (sensor.values, sensor.values.less(air.values))
    )
    return bool(calmed < 0.6 * raw)


def with_barometers(series: list[Found]) -> list[Found]:
    """Where no name says so, the barometer is the sensor that bears least, if that may be air."""
    named = [own for own in series if own.quantity == "barometer"]
    sensors = [own for own in series if own.quantity == "level" and is_pressure(own)]
    lowest = min(sensors, key=lambda own: own.values.median, default=None)
    if (
        not named
        and len(sensors) > 1
        and lowest
        and _like_air(lowest)
        and "well" not in lowest.said
    ):
        named = [replace(lowest, quantity="barometer", why="its values, which are the air's")]
        series = [named[0] if own is lowest else own for own in series]
    return [
        replace(own, bears_air=True)
        if own.quantity in ("level", "stage") and any(_bears(air, own) for air in named[:3])
        else own
        for own in series
    ]


@dataclass(frozen=True)
class Barometers:
    series: list[Found]

    def of(self, sensor: Found) -> Found | None:
        """The one in its own table or under its own name, else the one that covers most of it."""

        def nearness(air: Found) -> tuple[bool, int, float]:
            first, last = np.clip(air.values.days[[0, -1]], *sensor.values.days[[0, -1]])
            return air.first.table is sensor.first.table, len(air.keys & sensor.keys), last - first

        if not is_pressure(sensor) or not self.is_absolute(sensor):
            return None
        running = (own for own in self.series if own.values.overlaps(sensor.values))
        return max(running, key=nearness, default=None)

    @staticmethod
    def is_absolute(sensor: Found) -> bool:
        return (
            sensor.bears_air or not sensor.first.unit or sensor.values.median > LEAST_AIR_PRESSURE
        )

    def water_column(self, sensor: Found) -> Values:
        air = self.of(sensor)
        return sensor.values.less(air.values) if air else sensor.values

    def keys(self, sensor: Found, sources: Sources) -> Keys:
        if not self.is_absolute(sensor):
            return {"vented": True}
        air = self.of(sensor)
        return {"barometer": sources.keys(air) if air else dict(questions.NO_BAROMETER)}
