"""Pressure sensors, and the barometer that goes with each."""

from dataclasses import dataclass, replace

import numpy as np

from drainfit.draft import questions
from drainfit.draft.questions import Keys
from drainfit.draft.series import DraftSeries
from drainfit.draft.sources import Sources
from drainfit.draft.values import Values
from drainfit.records.instruments.level import LEAST_AIR_PRESSURE

# The highest air pressure, and how far the weather moves it [m of water].
MOST_AIR_PRESSURE, WEATHER_RANGE = 10.8, 0.9
_SUBMERGED = ("Solinst", "Van Essen")


def is_pressure(series: DraftSeries) -> bool:
    """Whether a series is the pressure on a submerged sensor, and not a level from a datum."""
    first, header = series.first, series.concepts
    by_unit = (first.unit and first.unit.kind == "pressure") or "h2o" in first.unit_text.lower()
    if by_unit or "pressure" in header:
        return True
    of_logger = first.table.format.startswith(_SUBMERGED) and not header & {"depth", "elevation"}
    return series.includes_air or (of_logger and LEAST_AIR_PRESSURE + 2 < series.values.median < 20)


def _is_absolute(sensor: DraftSeries) -> bool:
    return sensor.includes_air or not sensor.first.unit or sensor.values.median > LEAST_AIR_PRESSURE


def _like_air(series: DraftSeries) -> bool:
    low, high = np.quantile(series.values.values, [0.01, 0.99])
    return bool(LEAST_AIR_PRESSURE < low < high < MOST_AIR_PRESSURE and high - low < WEATHER_RANGE)


def _includes(air: DraftSeries, sensor: DraftSeries) -> bool:
    """Whether a sensor includes the air pressure: its readings get smoother without it."""
    if not (air.values.overlaps(sensor.values) and air.first.unit and sensor.first.unit):
        return False
    raw, compensated = (
        np.median(np.abs(np.diff(values.means(0.25)[1], prepend=0)))
        for values in (sensor.values, sensor.values.less(air.values))
    )
    return bool(compensated < 0.6 * raw)


def with_barometers(series: list[DraftSeries]) -> list[DraftSeries]:
    """Mark the sensors that include air pressure. The lowest one may be an unnamed barometer."""
    airs = [air for air in series if air.quantity == "barometer"]
    sensors = [level for level in series if level.quantity == "level" and is_pressure(level)]
    if not airs and len(sensors) > 1:
        lowest = min(sensors, key=lambda sensor: sensor.values.median)
        if _like_air(lowest) and "well" not in lowest.concepts:
            airs = [replace(lowest, quantity="barometer", why="its values, which are the air's")]
            series = [airs[0] if sensor is lowest else sensor for sensor in series]
    return [
        replace(sensor, includes_air=True)
        if sensor.quantity in ("level", "stage") and any(_includes(air, sensor) for air in airs[:3])
        else sensor
        for sensor in series
    ]


@dataclass(frozen=True)
class Barometers:
    series: list[DraftSeries]

    def of(self, sensor: DraftSeries) -> DraftSeries | None:
        """Return a sensor's barometer: in its table, with its name, or covering most of it."""

        def nearness(air: DraftSeries) -> tuple[bool, int, float]:
            first, last = np.clip(air.values.days[[0, -1]], *sensor.values.days[[0, -1]])
            return (
                air.first.table is sensor.first.table,
                len(air.tokens & sensor.tokens),
                last - first,
            )

        if not is_pressure(sensor) or not _is_absolute(sensor):
            return None
        running = (air for air in self.series if air.values.overlaps(sensor.values))
        return max(running, key=nearness, default=None)

    def water_column(self, sensor: DraftSeries) -> Values:
        air = self.of(sensor)
        return sensor.values.less(air.values) if air else sensor.values

    def keys(self, sensor: DraftSeries, sources: Sources) -> Keys:
        if not _is_absolute(sensor):
            return {"vented": True}
        air = self.of(sensor)
        return {"barometer": sources.keys(air) if air else dict(questions.NO_BAROMETER)}
