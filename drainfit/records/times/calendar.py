"""Days from their parts, the century of a short year, and whether days make a series."""

from datetime import date, timedelta

import numpy as np

from drainfit.arrays import Floats, Mask, Times

CENTURY = 36525
# A logger's clock may be in a zone that is a day ahead.
_AHEAD = timedelta(days=2)


def days_from_parts(parts: dict[str, Floats]) -> Floats:
    """Days since 1970 from a year, with a month and day or a day of the year; NaN if impossible."""
    year = parts["year"]
    year = year + np.where(year < 69, 2000, np.where(year < 100, 1900, 0))
    by_month = "day_of_year" not in parts
    month, day = (parts["month"], parts["day"]) if by_month else (1, parts["day_of_year"])
    months = 12 * (year - 1970) + month - 1
    valid = (year >= 1800) & (year <= 2200) & (month >= 1) & (month <= 12) & (months % 1 == 0)
    first = np.where(valid, months, 0).astype(np.int64).view("datetime64[M]")
    start, stop = (
        edge.astype("datetime64[D]").astype(float)
        for edge in (first, first + (1 if by_month else 12))
    )
    return np.where(valid & (day >= 1) & (start + day - 1 < stop), start + day - 1, np.nan)


def in_their_century(times: Times, has_value: Mask) -> Times:
    """Put two-digit years in the century that keeps the series in order and out of the future.

    Only rows that have a value count, since a sheet may list dates that are still to come.
    """
    latest = np.datetime64(date.today() + _AHEAD)
    steps = np.diff(times).astype("timedelta64[D]").astype(float) / CENTURY
    jumps = np.where(np.abs(steps - np.round(steps)) < 0.05, np.round(steps), 0)
    centuries = np.r_[0, np.cumsum(jumps)][: times.size].astype(int)
    rejoined = _centuries_back(times, centuries - centuries.min(initial=0))
    ahead = has_value & (rejoined > latest)
    if not ahead.any():
        return rejoined
    # In a table that is not in order, only the rows in the future are known to be older.
    leaps = np.abs(np.diff(rejoined)) > np.timedelta64(CENTURY // 2, "D")
    return _centuries_back(rejoined, (rejoined > latest) * 1 if leaps.any() else 1)


def _centuries_back(times: Times, count: np.ndarray | int) -> Times:
    if not np.any(count):
        return times
    months = times.astype("datetime64[M]")
    return (months - np.multiply(count, 1200)) + (times - months)


def is_regular(days: Floats, unit: float = 1.0) -> bool:
    """Whether nine in ten steps into a new day, or another `unit` [d], are the usual step."""
    distinct = np.unique(days)
    steps = np.diff(distinct)
    crossing = steps[np.diff(np.floor(distinct / unit + 1e-7)) > 0]
    if distinct.size < 4 or not crossing.size:
        return False
    return bool(np.mean(np.abs(crossing / np.median(steps) - 1) < 0.12) >= 0.9)


def reversals(days: Floats) -> int:
    """Count the steps against the direction of the file, which may list the newest first."""
    steps = np.diff(days)
    return int(min(np.sum(steps < 0), np.sum(steps > 0)))
