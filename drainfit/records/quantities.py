"""Converts one series of a plot from what its instrument records to metres and days.

Discharge comes out as a rate [m/d], weather as the total of each interval [m], and levels in m.
"""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from drainfit.arrays import Floats, Values
from drainfit.config.instruments import Bucket
from drainfit.config.names import CLIMATE, WEATHER
from drainfit.config.plot import Plot
from drainfit.config.series import SeriesSettings
from drainfit.config.units import Kind, parse_unit
from drainfit.errors import DrainfitError
from drainfit.records.assembly import assemble, with_intervals
from drainfit.records.instruments import counters, level, stage
from drainfit.records.reader import MISTAKEN, Reader
from drainfit.records.result import Correction
from drainfit.records.screening import plausibility
from drainfit.records.series import Flag, Series
from drainfit.records.tables.table import Column

# As in wind_speed_10m, WS10M and u10; but not in wind_10min or "2 m/s".
_HEIGHT = re.compile(
    r"(?<![\d.,])(\d+(?:[.,]\d+)?)[ _]?(m|ft|meters?|metres?)(?![a-z/]|[ _.]s\b)"
    r"|^(?:u|ws|si)_?(2|10)\b"
)
_TOTALS: tuple[Kind, ...] = ("length", "volume")
_CLIMATE_KINDS: dict[str, tuple[Kind, ...]] = {
    "radiation": ("irradiance", "insolation"),
    "wind": ("speed",),
    "humidity": ("humidity",),
}
# Dips that disagree with the logger by more than this [m] from one to the next suggest an error.
LARGEST_DRIFT = 0.1


def stated_height(column: Column) -> float | None:
    """Return the wind gauge's height [m], from the column's name or label, or else its format."""
    for match in _HEIGHT.finditer(f"{column.name} {column.label}".casefold()):
        height = float((match[1] or match[3]).replace(",", "."))
        if 0.5 <= (height := height * (0.3048 if match[2] == "ft" else 1)) <= 100:
            return height
    return column.height


def at_two_metres(wind: Floats, height: float) -> Floats:
    """Convert wind speed at `height` [m] to that at 2 m (FAO-56, Eq. 47)."""
    return wind * 4.87 / np.log(67.8 * height - 5.42)


@dataclass
class Quantities:
    """Reads the series of one plot."""

    plot: Plot
    reader: Reader
    corrections: dict[str, list[Correction]] = field(default_factory=dict)

    def read(self, name: str, settings: SeriesSettings) -> Series:
        if name == "discharge":
            series = self._discharge(settings)
        elif name in WEATHER:
            series = self._weather(name, settings)
        elif name in CLIMATE:
            series = self._climate(name, settings)
        else:
            series = self._level(name, settings)
        # Only paired rows need their missing readings, to stay in line.
        return series.take(series.flags != Flag.MISSING) if series.timed else series

    def gauged(self, settings: SeriesSettings) -> Series:
        """Return discharge as its instrument gives it: a rate or total, of a depth or volume."""
        if settings.v_notch:
            stages = self._level("discharge", settings)
            flow = stage.over_v_notch(stages, settings.v_notch)
            for verdict, message in stage.v_notch_findings(stages, flow, settings.v_notch):
                self.reader.add_finding(verdict, message)
            return flow
        if settings.rating:
            return stage.by_rating(self._level("discharge", settings), settings.rating)
        if settings.bucket:
            return self._bucket(settings, settings.bucket)
        return self._amounts("discharge", settings, ("rate", "flow", *_TOTALS))

    def _discharge(self, settings: SeriesSettings) -> Series:
        series = self._per_area(self.gauged(settings))
        if series.kind == "rate":
            return series
        return replace(
            series, values=series.values / np.maximum(series.lengths, 1e-12), kind="rate"
        )

    def _weather(self, name: str, settings: SeriesSettings) -> Series:
        kinds: tuple[Kind, ...] = ("length", "rate", *(("volume", "flow") * (name == "irrigation")))
        series = self._per_area(self._amounts(name, settings, kinds))
        if series.kind == "length":
            return series
        return replace(series, values=series.values * series.lengths, kind="length")

    def _climate(self, name: str, settings: SeriesSettings) -> Series:
        assembled = assemble(self.reader, settings, _CLIMATE_KINDS.get(name, ("temperature",)))
        series = assembled.series
        if not series.timed:
            raise DrainfitError(
                f'the table of column "{settings.column}" has no times. Set `time`.'
            )
        if assembled.stamp or series.kind == "insolation":
            series = with_intervals(series, assembled.stamp)
        if series.kind == "insolation":
            rates = series.values / np.maximum(series.lengths, 1e-12)
            return replace(series, values=rates, kind="irradiance")
        height = settings.height or (name == "wind" and stated_height(assembled.column))
        if not height:
            return series
        if not settings.height and height != 2:
            note = f'column "{assembled.column.name}" counts as measured at {height:g} m'
            self.reader.add_finding("note", f"{note}. `height` overrules that.")
        return replace(series, values=at_two_metres(series.values, height))

    def _amounts(self, name: str, settings: SeriesSettings, kinds: tuple[Kind, ...]) -> Series:
        """Read rates or totals, each with the interval that it covers."""
        if settings.tips:
            counts = assemble(self.reader, settings, (), amounts=not settings.meter)
            unit = parse_unit(settings.tips.unit)
            assert unit is not None
            size = settings.tips.size * unit.factor
            tipped = replace(counts.series, values=counts.series.values * size, kind=unit.kind)
            assembled = replace(counts, series=tipped, factor=size)
        else:
            assembled = assemble(
                self.reader,
                settings,
                _TOTALS if settings.meter else kinds,
                self.plot.drains.drained_area,
                amounts=name == "rain" and not settings.meter,
            )
        series = assembled.series
        if series.kind not in _TOTALS and name == "discharge" and not assembled.stamp:
            return series
        if not series.timed:
            raise DrainfitError(
                f'column "{settings.column}" holds amounts for an interval, but its table has no '
                "times. Set `time`, or give discharge as a rate such as mm/d."
            )
        if (
            series.kind in _TOTALS
            and not assembled.events
            and (warning := plausibility.amounts_warning(series, settings))
        ):
            self.reader.add_finding("warning", warning, MISTAKEN)
        if settings.meter and settings.meter.window:
            return counters.rolling_sum_totals(series, settings.meter.window)
        if settings.meter:
            return counters.increments(series, assembled.factor, settings.meter.rollover)
        if assembled.events:
            return counters.with_tip_intervals(series, of_rain=name == "rain")
        if name == "irrigation":
            return with_intervals(series, assembled.stamp, longest=1)
        return with_intervals(series, assembled.stamp)

    def _per_area(self, series: Series) -> Series:
        if series.kind not in ("flow", "volume"):
            return series
        if (area := self.plot.drains.drained_area) is None:
            raise DrainfitError(
                "it is a volume, which needs the area that it drains. Give `drains.area` (m²) or "
                "`drains.length` (m)."
            )
        kind: Kind = "rate" if series.kind == "flow" else "length"
        return replace(series, values=series.values / area, kind=kind)

    def _bucket(self, settings: SeriesSettings, bucket: Bucket) -> Series:
        volume: Values
        if bucket.volume:
            unit = parse_unit(bucket.unit)
            assert unit is not None
            series = assemble(self.reader, settings, ("duration",)).series
            volume, days = bucket.volume * unit.factor, series.values
        else:
            series = assemble(self.reader, settings, ("volume",)).series
            volume, days = series.values, np.full(len(series), (bucket.seconds or 0) / 86400)
        if bucket.seconds_column:
            timer = settings.model_copy(
                update={"column": bucket.seconds_column, "unit": "s", "override_unit": False}
            )
            seconds = assemble(self.reader, timer, ("duration",)).series
            if len(seconds) != len(series):
                raise DrainfitError("a time occurs twice with different buckets. Remove one row.")
            days = seconds.values
        flow = np.divide(volume, days, out=np.full(len(series), np.nan), where=days > 0)
        return replace(series, values=flow, kind="flow").flagged(np.isnan(flow), Flag.OUT_OF_RANGE)

    def _level(self, name: str, settings: SeriesSettings) -> Series:
        installation = None
        if settings.pressure:
            series, installation = self._from_pressure(name, settings)
        else:
            assembled = assemble(self.reader, settings, ("length",))
            series = assembled.series
            if assembled.stamp and series.timed:
                series = with_intervals(series, assembled.stamp)
        if not settings.dips:
            return series
        dips = assemble(self.reader, settings.dips, ("length",)).series
        if not (series.timed and dips.timed):
            raise DrainfitError("dips and the readings that they correct both need times.")
        numbers = np.zeros(len(series), dtype=np.intp) if installation is None else installation
        series, self.corrections[name] = level.corrected(series, dips, numbers)
        self._check_drift(self.corrections[name])
        return series

    def _check_drift(self, corrections: list[Correction]) -> None:
        used = [dip for dip in corrections if dip.correction is not None]
        changes = np.abs(np.diff([dip.correction or 0.0 for dip in used]))
        if changes.size and changes.max() > LARGEST_DRIFT:
            first, second = used[int(changes.argmax()) :][:2]
            self.reader.add_finding(
                "warning",
                f"the correction changes by {changes.max():.2f} m between the dips of "
                f"{first.time[:10]} and {second.time[:10]}, too much for drift. Check both dips, "
                "and give the date in `pressure.sensor_depth` if the sensor was moved.",
            )

    def _from_pressure(self, name: str, settings: SeriesSettings) -> tuple[Series, np.ndarray]:
        options = settings.pressure
        assert options is not None
        kinds: tuple[Kind, ...] = ("pressure", "length")
        sensor = assemble(self.reader, settings, kinds).series
        barometer = None
        if options.barometer:
            air = assemble(self.reader, options.barometer, kinds)
            barometer = level.at_site(air.series, options, self.plot.elevation)
            if options.sea_level and not self.plot.elevation:
                self.reader.add_finding(
                    "note", "`sea_level` changes nothing at an `elevation` of 0."
                )
            # Dips set the datum, which removes a constant error of the barometer.
            if not settings.dips and (
                warning := level.sea_level_warning(
                    air.series, air.column, options, self.plot.elevation
                )
            ):
                self.reader.add_finding("warning", warning)
        if not sensor.timed or (barometer and not barometer.timed):
            raise DrainfitError("pressure readings need times. Set `time`.")
        if barometer and (barometer.utc_offset is None) != (sensor.utc_offset is None):
            self.reader.add_finding(
                "warning",
                "only one of the sensor and the barometer has a time zone, so their clocks were "
                "taken as equal. Set `timezone` on the other.",
            )
        column = level.water_column(sensor, barometer, options)
        depths = np.nan_to_num(
            level.sensor_depths(column, options), nan=np.inf if options.sensor_depth else 0
        )
        if np.isinf(depths[column.good]).any():
            raise DrainfitError(
                f"the readings start on {np.datetime_as_string(column.time[0], 'D')}, before the "
                "first date in `pressure.sensor_depth`. Give the depth from the start."
            )
        installation = np.cumsum(np.r_[False, depths[1:] != depths[:-1]])
        if name == "discharge":
            return column, installation
        column = column.flagged(column.values < level.DRY_COLUMN, Flag.DRY_WELL)
        depth = depths - column.values
        if name in ("water_table_depth", "outlet_depth"):
            return replace(column, values=depth), installation
        datum = self.plot.surface if name == "water_level" else self.plot.drains.depth
        if datum is None and not settings.dips:
            key = "surface_elevation" if name == "water_level" else "drains.depth"
            raise DrainfitError(f"a sensor's depth gives {name} only with `{key}`. Give it.")
        return replace(column, values=(datum or 0) - depth), installation
