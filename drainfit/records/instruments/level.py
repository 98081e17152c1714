"""Water levels from the pressure at a submerged sensor, and their correction by hand readings."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from drainfit.arrays import Floats, Indices
from drainfit.config.instruments import Pressure
from drainfit.config.units import GRAVITY
from drainfit.errors import DrainfitError
from drainfit.records.result import Correction
from drainfit.records.series import Flag, Series
from drainfit.records.tables.table import Column
from drainfit.records.times.pairing import period, values_at

# Air pressure is smooth enough to interpolate over this long [d].
LONGEST_BAROMETER_GAP = 0.26
# Under this much water [m] the sensor is taken to be in the air.
DRY_COLUMN = 0.005
# The least air pressure below 4,000 m, as metres of water.
LEAST_AIR_PRESSURE = 6.0
# The mean air pressure at sea level [Pa], and how far that of a month may lie from it.
STANDARD_PRESSURE, USUAL_DEVIATION = 101_300, 1000
# Under this elevation [m], air pressure is within 2 cm of water of that at sea level.
LEAST_ELEVATION = 15
_AT_SEA_LEVEL = re.compile(
    r"sea[ _-]?level|(?<![a-z])(m?slp|pmsl|prmsl|msl|qnh|qff)(?![a-z])|altimeter|zeeniveau"
    r"|meeresh|meeressp|reduziert|niveau (de la )?mer|nivel del mar"
)


def _pascals(series: Series) -> Floats:
    # A logger's centimetres of water are always of fresh water.
    return series.values * (1 if series.kind == "pressure" else 1000 * GRAVITY)


def _share_of_sea_level(elevation: float) -> float:
    """Return air pressure at `elevation` [m] as a share of that at sea level (FAO-56, Eq. 7)."""
    return float(((293 - 0.0065 * elevation) / 293) ** 5.26)


def at_site(barometer: Series, settings: Pressure, elevation: float) -> Series:
    share = _share_of_sea_level(elevation) if settings.sea_level else 1
    return replace(barometer, values=barometer.values * share)


def sea_level_warning(
    barometer: Series, column: Column, settings: Pressure, elevation: float
) -> str | None:
    """Return a warning if the barometer's name or median shows that it is reduced to sea level."""
    if settings.sea_level is not None or 0 < abs(elevation) < LEAST_ELEVATION:
        return None
    median = np.median(_pascals(barometer)[barometer.good]) if barometer.good.any() else np.nan
    expected = STANDARD_PRESSURE * _share_of_sea_level(elevation)
    if _AT_SEA_LEVEL.search(f"{column.name} {column.label}".casefold()):
        evidence = "by its name"
    elif abs(median - STANDARD_PRESSURE) < abs(median - expected) - USUAL_DEVIATION:
        evidence = f"since it reads {median / 100:.0f} hPa where {expected / 100:.0f} is usual"
    else:
        return None
    error = abs(STANDARD_PRESSURE - expected) / 1000 / GRAVITY
    effect = f"{error:.2f} m off at an elevation of {elevation:g} m" if elevation else "off"
    return (
        f'the barometer "{column.name}" is reduced to sea level, {evidence}. That puts the water '
        f"{effect}. {'Set' if elevation else 'Give the `elevation` of the plot, and set'} "
        "`pressure.sea_level: true`; or `false`, if it does measure the air at the site."
    )


def _air_pressure(barometer: Series, days: Floats) -> Floats:
    good = barometer.take(barometer.good)
    if not len(good):
        return np.full(days.size, np.nan)
    after = np.minimum(np.searchsorted(good.days, days), len(good) - 1)
    to_after = np.abs(good.days[after] - days)
    to_before = np.abs(days - good.days[np.maximum(after - 1, 0)])
    inside = (days >= good.days[0]) & (days <= good.days[-1])
    bridged = inside & (to_after + to_before <= LONGEST_BAROMETER_GAP)
    near = np.minimum(to_after, to_before) <= 1 / 24
    return np.where(bridged | near, np.interp(days, good.days, _pascals(good)), np.nan)


def water_column(sensor: Series, barometer: Series | None, settings: Pressure) -> Series:
    """Return the height of water above the sensor [m]."""
    pascals = _pascals(sensor)
    if barometer is not None:
        air = _air_pressure(barometer.on_clock(sensor.utc_offset), sensor.days)
        if np.isnan(air).all():
            raise DrainfitError(
                f"the barometer ({period(barometer)}) has no reading near those of the sensor "
                f"({period(sensor)}). Name a barometer file for the same period."
            )
        pascals = pascals - air
        sensor = sensor.flagged(np.isnan(air), Flag.NO_BAROMETER)
    column = replace(sensor, values=pascals / (settings.density * GRAVITY), kind="length")
    typical = np.median(column.values[column.good]) if column.good.any() else 0.0
    depths = sensor_depths(sensor, settings)
    deepest = max(LEAST_AIR_PRESSURE, np.nanmax(depths, initial=0) + 1)
    if typical > deepest or typical < -0.3:
        raise DrainfitError(
            f"the sensor would lie under {typical:.1f} m of water, so air pressure is "
            f"{'still in its readings' if typical > 0 else 'taken off twice'}. Give a `barometer` "
            "for absolute pressure and `vented: true` otherwise, and check both units."
        )
    return column


def sensor_depths(series: Series, settings: Pressure) -> Floats:
    """The sensor's depth at each reading [m]; NaN before its first date or if not given."""
    if not isinstance(settings.sensor_depth, dict):
        return np.full(len(series), settings.sensor_depth, dtype=float)
    depths = pd.Series(settings.sensor_depth).rename(pd.Timestamp).sort_index()
    current = np.searchsorted(depths.index.to_numpy(), series.time, side="right")
    return np.r_[np.nan, depths.to_numpy()][current]


def corrected(
    logger: Series, dips: Series, installation: Indices
) -> tuple[Series, list[Correction]]:
    """Shift the logger's readings onto the dips: linearly between them, and by a constant beyond.

    A correction never crosses from one `installation` of the sensor to the next.
    """
    dips = dips.take(dips.good).on_clock(logger.utc_offset)
    # A spike at the moment of a dip, as lifting the sensor makes, must not become a correction.
    smooth = pd.Series(np.where(logger.good, logger.values, np.nan))
    if logger.step < 0.25:
        smooth = smooth.rolling(3, center=True, min_periods=1).median().fillna(smooth)
    readings = values_at(replace(logger, values=smooth.to_numpy()), dips)[0]
    differences = dips.values - readings
    usable = np.isfinite(differences)
    if not usable.any():
        raise DrainfitError(
            f"no dip ({period(dips)}) has a logger reading ({period(logger)}) at its time. "
            "Check the dates and time zones of both."
        )
    of_dip = installation[np.minimum(np.searchsorted(logger.days, dips.days), len(logger) - 1)]
    shift: Floats = np.zeros(len(logger))
    for number in np.unique(of_dip[usable]):
        rows, dip_rows = installation == number, usable & (of_dip == number)
        shift[rows] = np.interp(logger.days[rows], dips.days[dip_rows], differences[dip_rows])
    corrections = [
        Correction(
            str(time), float(dip), *((float(logged), float(dip - logged)) if ok else (None, None))
        )
        for time, dip, logged, ok in zip(
            np.datetime_as_string(dips.time, "s"), dips.values, readings, usable, strict=True
        )
    ]
    return replace(logger, values=logger.values + shift), corrections
