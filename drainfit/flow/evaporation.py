"""The evaporation of well-watered grass [m/d] from daily weather (Chapter 5; FAO-56).

Temperatures are in °C, radiation in MJ/m²/d, wind in m/s at 2 m, and humidity in %.
"""

import numpy as np
import refet

from drainfit.arrays import Floats

# The water that one MJ/m² evaporates [m].
PER_MEGAJOULE = 0.000408
# The constant of the Dutch weather service (De Bruin 1987).
MAKKINK = 0.65


def _saturation(temperature: Floats) -> Floats:
    """Vapour pressure [kPa]; FAO-56, Eq. 11."""
    return 0.6108 * np.exp(17.27 * temperature / (temperature + 237.3))


def _air(temperature: Floats, day: Floats | int, latitude: float, elevation: float) -> refet.Daily:
    """Return refet's calculation, for those terms that need no radiation, wind or humidity."""
    given = {"tmin": temperature, "tmax": temperature, "lat": float(latitude), "elev": elevation}
    return refet.Daily(**given, doy=day, ea=1.0, rs=np.zeros_like(temperature), uz=0.0, zw=2)


def extraterrestrial(day: Floats, latitude: float) -> Floats:
    """Return the radiation at the top of the atmosphere [MJ/m²/d] on each day of the year."""
    return np.asarray(_air(np.zeros(day.size), day, latitude, 0).ra)


def penman_monteith(
    extremes: tuple[Floats, Floats],
    radiation: Floats,
    wind: Floats,
    humidity: Floats,
    day: Floats,
    latitude: float,
    elevation: float,
) -> Floats:
    """FAO-56, Eq. 6, with the vapour pressure from the mean humidity (Eq. 19)."""
    low, high = extremes
    vapour = np.minimum(humidity, 100) / 100 * (_saturation(low) + _saturation(high)) / 2
    place = {"lat": float(latitude), "elev": elevation, "doy": day}
    daily = refet.Daily(tmin=low, tmax=high, ea=vapour, rs=radiation, uz=wind, zw=2, **place)
    return np.asarray(daily.eto() / 1000)


def makkink(temperature: Floats, radiation: Floats, elevation: float) -> Floats:
    air = _air(temperature, 1, 0, elevation)
    return np.asarray(MAKKINK * air.es_slope / (air.es_slope + air.psy) * radiation * PER_MEGAJOULE)


def hargreaves(extremes: tuple[Floats, Floats], day: Floats, latitude: float) -> Floats:
    """FAO-56, Eq. 52."""
    low, high = extremes
    sunshine = np.sqrt(np.abs(high - low)) * extraterrestrial(day, latitude)
    return 0.0023 * ((low + high) / 2 + 17.8) * sunshine * PER_MEGAJOULE


def at_latitude(day: Floats, latitude: float) -> Floats:
    """Oudin et al. (2005), on temperatures that are roughly those of lowlands at this latitude."""
    winter = np.cos(2 * np.pi * (day - 20) / 365.25)
    temperature = 27 - 0.45 * max(abs(latitude) - 15, 0) - 0.2 * latitude * winter
    return extraterrestrial(day, latitude) * PER_MEGAJOULE * np.maximum(temperature + 5, 0) / 100


def temperate(day: Floats, north: bool) -> Floats:
    """Return a yearly wave from 0.2 to 4.6 mm/d, for a plot without a latitude."""
    return 0.0024 - (0.0022 if north else -0.0022) * np.cos(2 * np.pi * (day - 10) / 365.25)
