"""Tests whether a series has the sign, the unit and the kind of amount that the config says."""

import re

import numpy as np
import pandas as pd

from drainfit.arrays import Floats, Mask, Times, runs, to_days, usual_step
from drainfit.config.names import CLIMATE, unit_of_series
from drainfit.config.series import SeriesSettings
from drainfit.errors import DrainfitError
from drainfit.findings import Check, judged
from drainfit.records.instruments.counters import new_periods
from drainfit.records.series import Flag, Series

# Drainage may exceed rain by this factor before there is a warning.
MOST_DRAINAGE = 1.15
# The windows of rolling sums [h].
WINDOWS = (0.5, 1, 2, 3, 4, 6, 8, 12, 24, 48, 72, 96, 120, 168, 240, 336, 720)
# The least and the greatest total of a year wherever land is drained [m], with a wide margin.
YEARLY = {
    "rain": (0.05, 5.0),
    "evaporation": (0.15, 3.5),
    "irrigation": (0, 5.0),
    "discharge": (0, 5.0),
}
# The tests for running totals and rolling sums look at this many readings at most.
MOST_TESTED = 50_000
# A year with readings on so many days counts as whole.
WHOLE_YEAR = 330
_CUMULATIVE = re.compile(r"cum|kum|running|today|since|to[ _-]?date|(?<![a-z])[ym]td")
_IF_RIGHT = "If the readings are right as they are, add `{}` to `screening.skip`."


def check_range(name: str, series: Series, cause: str = "") -> list[Check]:
    """Refuse a series that is mostly out of range, and warn about one that often is.

    A `cause` is a warning that has already been given.
    """
    outside = series.flags == Flag.OUT_OF_RANGE
    judged_count = int(outside.sum() + series.good.sum())
    share = outside.sum() / max(judged_count, 1)
    if share <= (0.5 if cause else 0.03):
        return []
    sign = "" if name in CLIMATE else " and the sign (depths are positive downward)"
    median = np.median(series.values[outside])
    remedy = f"Check the unit{sign}, or widen `screening.min` and `screening.max`."
    # Wider limits would count a code as a reading.
    if cause:
        remedy = f"The likely cause: {cause}"
    elif name in ("rain", "irrigation") and median < 0:
        remedy = "An amount is never negative. Name such a code in `trace` or `missing`."
    elif np.mean(series.values[outside] == median) > 0.9:
        remedy = "They are all one value. If that is a code, name it in `missing`."
    message = (
        f"{share:.0%} of the readings are out of range, with a median of {median:.3g} "
        f"{unit_of_series(name)}. {remedy}"
    )
    if share > 0.5:
        raise DrainfitError(message)
    return [Check("Unit and sign", "warning", f"{name}: {message}")]


def check_direction(name: str, head: np.ndarray, discharge: np.ndarray) -> list[Check]:
    """Warn if discharge falls as the water table rises, which shows a wrong sign."""
    pairs = pd.DataFrame({"head": head, "discharge": discharge}).dropna()
    if len(pairs) < 6 or pairs.nunique().min() < 2:
        return []
    rank_correlation = float(pairs.rank().corr().iloc[0, 1])
    return [
        judged(
            "Sign of the water table",
            rank_correlation < -0.3,
            f"Discharge rises as the water table falls, so {name} probably has the wrong sign. "
            "Use water_table_depth for depths below the surface, and head or water_level for "
            "heights.",
            "Discharge does not rise as the water table falls.",
            f"rank correlation {rank_correlation:.2f}",
            "above −0.3",
        )
    ]


def _by_day(series: Series) -> pd.Series:
    dates, totals = series.daily_totals()
    return pd.Series(totals, dates.astype("datetime64[us]"))


def check_water_balance(series: dict[str, Series]) -> list[Check]:
    """Warn if the drains carried more than the rain and irrigation, or almost none of it."""
    discharge = series["discharge"]
    if "rain" not in series or not (
        discharge.timed and discharge.good.any() and series["rain"].good.any()
    ):
        return []
    good = discharge.take(discharge.good)
    drained = pd.Series(good.values, pd.DatetimeIndex(good.start)).resample("D").mean()
    supply = _by_day(series["rain"])
    if series["rain"].step > 1.5:
        # A gauge read weekly, or a list of rainy days, has nothing for the days between.
        supply = supply.fillna(0)
    if "irrigation" in series and series["irrigation"].good.any():
        supply += _by_day(series["irrigation"]).reindex(supply.index).fillna(0)
    both = pd.DataFrame({"drained": drained, "supply": supply}).dropna()
    if len(both) < 60 or both.supply.sum() <= 0:
        return []
    share = both.drained.sum() / both.supply.sum()
    return [
        judged(
            "Drainage against rain",
            share > MOST_DRAINAGE or 0 < share < 0.003,
            f"The drains carried {share:.3g} times the rain and irrigation. Check the units of "
            "both and the drained area" + (", unless water seeps in." if share > 1 else "."),
            f"The drains carried {share:.0%} of the rain and irrigation.",
            f"{share:.2f} over {len(both):,} days",
            f"0.003 to {MOST_DRAINAGE}",
        )
    ]


def _keeps_rising(values: Floats, tested: Mask) -> bool:
    """Whether the values almost never fall. Amounts per interval fall as often as they rise."""
    change, after_positive = np.diff(values)[tested], values[:-1][tested] > 0
    gains, falls = np.sum(change > 0), np.sum(change < -0.01 * values[:-1][tested])
    return bool(gains >= 3 and after_positive.sum() >= 8 and falls <= gains / 10)


def is_running_total(times: Times, values: Floats) -> bool:
    """Whether the values are a running total, which may restart on a schedule or after storms."""
    days, change, after_positive = to_days(times), np.diff(values), values[:-1] > 0
    fell, halved = change < -0.01 * values[:-1], values[1:] < values[:-1] / 2
    # A total that never restarts stays near its highest reading so far, even if it jitters.
    setback = np.max(np.maximum.accumulate(values) - values)
    if setback < 0.05 * (np.quantile(values, 0.9) - values.min()):
        return bool(np.sum(change > 0) >= 3 and after_positive.sum() >= 8)
    # A slow recession loses in small steps what it gained. A meter that jitters and restarts
    # gains more than its range.
    small_losses = -change[~fell].clip(None, 0).sum()
    if small_losses > 0.05 * change.clip(0).sum() and change[~halved].sum() <= np.ptp(values):
        return False
    # A day's total that is spread over its hours changes at one time of day only.
    if usual_step(days) < 0.9 and np.unique(np.round(days[1:][change != 0] % 1, 3)).size < 2:
        return False
    if _keeps_rising(values, np.ones_like(fell)):
        return True
    for _, crossing in new_periods(times, fell):
        # With summer time, a second hour of the day has resets.
        others = dict(new_periods(times, fell & ~crossing)).get("D", crossing)
        if _keeps_rising(values, ~crossing) or (
            fell.sum() >= 20 and _keeps_rising(values, ~(crossing | others))
        ):
            return True
    to_start = fell & halved
    growth = np.sum(after_positive & (change > 0))
    holds = fell.sum() <= 0.1 * after_positive.sum() and to_start.sum() >= 0.9 * fell.sum()
    return bool(holds and growth >= max(2 * fell.sum(), 6))


def _named_hours(name: str) -> float | None:
    match = re.search(r"(\d+)[ _-]?(h|d|st|u|t|j|min)", name.casefold())
    return match and int(match[1][:4]) * {"d": 24, "t": 24, "j": 24, "min": 1 / 60}.get(match[2], 1)


def rolling_window(series: Series, name: str) -> float | None:
    """Return the window [h] of a rolling sum, which loses each gain that much later; or None.

    Half a window fits wherever a whole one does, so the longest is taken unless `name` states one.
    """
    values, steady = series.values, np.abs(np.diff(series.days) / series.step - 1) < 0.1
    first, stop = runs(values > 0)
    gaps = np.r_[0, np.cumsum(~steady)]
    inside = (first > 0) & (stop < values.size)
    first, stop = first[inside], stop[inside]
    spells = [(a, b) for a, b in zip(first, stop, strict=True) if gaps[b] == gaps[a - 1]][:300]
    shortest = np.quantile([b - a for a, b in spells], 0.1, method="lower") if spells else 0
    for hours in filter(None, (_named_hours(name), *reversed(WINDOWS))):
        width = round(steps := hours / 24 / series.step)
        if not (2 <= width <= shortest and abs(steps - width) < 0.05):
            continue
        changes = [np.diff(values[a - 1 : b + 1]) for a, b in spells]
        # Each amount is the change of the sum, plus the amount that has just left its window.
        amounts = [np.pad(c, (0, -c.size % width)).reshape(-1, width).cumsum(0) for c in changes]
        gained = sum(np.sum(spell.clip(0)) for spell in amounts)
        wrong = sum(np.sum(-spell.clip(None, 0)) + np.abs(spell[-1]).sum() for spell in amounts)
        # A day's total that is spread over its hours also rises and falls a day apart.
        moments = np.unique(
            np.round(series.days[1:][np.diff(values) != 0] / series.step + 0.25) % width
        )
        if wrong <= 0.15 * gained and moments.size >= min(3, width):
            return hours
    return None


def _wettest_stretch(series: Series) -> Series:
    """Return the good readings of the wettest stretch. The rest would only slow the tests."""
    starts = np.arange(0, max(len(series), 1), MOST_TESTED)
    wet = np.add.reduceat(np.r_[series.values > 0, False], starts, dtype=np.intp)
    first = min(int(starts[wet.argmax()]), max(len(series) - MOST_TESTED, 0))
    return series.take(first + np.flatnonzero(series.good[first : first + MOST_TESTED]))


def _running_total_warning(column: str) -> str:
    return f"{column} is a running total, so its sum counts water many times. Add `meter: {{}}`."


def amounts_warning(series: Series, settings: SeriesSettings) -> str | None:
    """Return a warning if the amounts, as read, are not of the kind that the config says."""
    series, meter = _wettest_stretch(series), settings.meter
    if settings.skips("running_total") or len(series) < 10 or (meter and meter.window):
        return None
    column, values = f'column "{settings.column}"', series.values
    if is_running_total(series.time, values):
        warning = "" if meter else _running_total_warning(column)
    elif hours := rolling_window(series, settings.column):
        warning = (
            f"{column} is a rolling sum over {hours:g} hours: it is no running total, nor the "
            f"amount of each interval. Set `meter: {{window: {hours:g} h}}`."
        )
    elif _CUMULATIVE.search(settings.column.casefold()) and not meter:
        # A short record shows too little for its values alone to settle it.
        held = np.diff(values)[values[:-1] > 0] >= 0
        warning = _running_total_warning(column) if held.size >= 4 and held.mean() >= 0.75 else ""
    else:
        drops, gains = np.sum(values[1:] < values[:-1] / 2), np.sum(np.diff(values) > 0)
        brief = 4 * drops >= np.sum(values[:-1] > 0)
        warning = ""
        if meter and drops >= 5 and 3 * drops >= gains and brief:
            warning = (
                f"{column} is no running total, since it falls as often as it rises. "
                "Remove `meter`."
            )
    return f"{warning} {_IF_RIGHT.format('running_total')}" if warning else None


def check_years(
    name: str, series: Series, settings: SeriesSettings, irrigated: bool
) -> list[Check]:
    """Warn of a yearly total that no climate has, as from a wrong unit or from counting twice."""
    good = series.take(series.good)
    if name not in YEARLY or settings.skips("yearly_total") or not (series.timed and len(good)):
        return []
    least, most = YEARLY[name]
    least *= not (name == "rain" and irrigated)
    year = good.time.astype("datetime64[Y]").astype(int)
    first, year = 1970 + year.min(), year - year.min()
    days = np.bincount(year, good.lengths if good.lengths.any() else np.full(len(good), good.step))
    amounts = (
        good.values * (days / np.bincount(year).clip(1))[year]
        if name == "discharge"
        else good.values
    )
    totals = np.bincount(year, amounts)
    # Two wet months may have 40% of a year's rain, and five months all of it.
    too_much = totals > most * np.where(days >= 60, np.minimum(2.4 * days / 365, 1), 0.4)
    wrong = too_much | ((totals < least) & (days >= WHOLE_YEAR))
    if not wrong.any():
        return []
    at = int(np.argmax(wrong))
    message = (
        f"{name}: the total of {first + at} is {1000 * totals[at]:,.0f} mm in "
        f"{min(days[at], 366):.0f} days, which is {'more' if too_much[at] else 'less'} than "
        "farmland has in any climate. Check `unit`, and set `override_unit: true` if the header "
        "is wrong. " + _IF_RIGHT.format("yearly_total")
    )
    return [Check("Yearly total", "warning", message)]
