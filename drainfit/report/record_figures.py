"""Figures of the records: hydrographs, duration curves and the run of the transient model."""

import matplotlib.dates as mdates
import numpy as np
from matplotlib.axes import Axes

from drainfit.arrays import Floats, Mask, to_days
from drainfit.calibration.events.readings import Readings, Use
from drainfit.calibration.regime import Days
from drainfit.calibration.transient.result import Transient
from drainfit.records.result import Records
from drainfit.records.series import Series
from drainfit.records.times.pairing import values_at
from drainfit.report.style import BLACK, BLUE, GREY, ORANGE, RED, SKY, Picture, canvas, finish

LABELS = {
    "head": "Head (m)",
    "water_table_depth": "Water-table depth (m)",
    "water_level": "Water level (m)",
    "discharge": "Discharge (mm/d)",
}
# About so many columns of pixels span a wide figure.
COLUMNS = 1200


def _date_axis(axes: Axes) -> None:
    locator = mdates.AutoDateLocator(minticks=4, maxticks=10)
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(mdates.ConciseDateFormatter(locator))


def extremes(days: Floats, values: Floats, columns: int = COLUMNS) -> np.ndarray:
    """Return the indices of the lowest and highest reading in each column of pixels."""
    if days.size <= 3 * columns:
        return np.arange(days.size)
    column = ((days - days[0]) * columns / np.ptp(days)).astype(int)
    first = np.flatnonzero(np.diff(column, prepend=-1))
    counts = np.diff(first, append=days.size)
    hits = [
        np.flatnonzero(values == np.repeat(extreme.reduceat(values, first), counts))
        for extreme in (np.minimum, np.maximum)
    ]
    return np.unique(
        np.concatenate([hit[np.unique(column[hit], return_index=True)[1]] for hit in hits])
    )


def _trace(axes: Axes, days: Floats, values: Floats, step: float, colour: str, label: str) -> None:
    """Draw a line that breaks at the gaps in the record."""
    keep = extremes(days, values)
    days, values = days[keep], values[keep]
    gaps = (
        np.flatnonzero(
            np.diff(days) > max(3 * step, 3 * np.ptp(days) / COLUMNS if days.size else 0)
        )
        + 1
    )
    axes.plot(
        np.insert(days, gaps, np.nan),
        np.insert(values, gaps, np.nan),
        color=colour,
        lw=0.8,
        label=label,
    )


def _marks(
    axes: Axes, days: Floats, values: Floats, style: str, colour: str, label: str, size: float
) -> None:
    if days.size:
        keep = extremes(days, values, COLUMNS // 5)
        axes.plot(
            days[keep],
            values[keep],
            style,
            color=colour,
            ms=size,
            mew=0.7 * (style == "x"),
            label=label,
        )


def _panel(
    axes: Axes, name: str, series: Series, readings: Readings, span: tuple[float, float]
) -> None:
    scale = 1000 if name == "discharge" else 1
    inside = (series.days >= span[0]) & (series.days <= span[1]) & np.isfinite(series.values)
    good, values = inside & series.good, scale * series.values
    _trace(axes, series.days[good], values[good], series.step, GREY, "Record")
    nearest = np.clip(
        np.searchsorted(readings.days, series.days - readings.step / 2), 0, len(readings) - 1
    )
    use = np.where(
        np.abs(readings.days[nearest] - series.days) <= readings.step / 2 + 1e-6,
        readings.use[nearest],
        Use.UNPAIRED_OR_FLAGGED,
    )
    size = 4 if good.sum() < 150 else 2.2
    groups: list[tuple[Mask, str, str, str]] = [
        (np.isin(use, (Use.STORM, Use.EARLY_RECESSION)), "^", ORANGE, "Storm"),
        (use == Use.RECESSION, "o", BLUE, "Recession"),
        (use > Use.UNPAIRED_OR_FLAGGED, "s", BLACK, "Left out"),
    ]
    for chosen, style, colour, label in groups:
        _marks(axes, series.days[good & chosen], values[good & chosen], style, colour, label, size)
    # A wild reading must not flatten the rest.
    limits = axes.get_ylim()
    flagged = inside & ~series.good
    shown = (
        values[flagged].clip(limits[0] - np.ptp(limits), limits[1] + np.ptp(limits) / 4)
        if good.any()
        else values[flagged]
    )
    _marks(axes, series.days[flagged], shown, "x", RED, "Flagged", 3.5)
    axes.set_ylabel(LABELS[name])
    if name == "water_table_depth":
        axes.invert_yaxis()


def _hydrograph(
    records: Records, readings: Readings, span: tuple[float, float], caption: str
) -> Picture:
    rain = records.series.get("rain")
    has_rain = rain is not None and bool(rain.good.any())
    figure, axes = canvas(9.4, 5 if has_rain else 4.3, top=0.35, rows=(1, 2.2, 2.2)[not has_rain :])
    if rain is not None and has_rain:
        dates, totals = rain.daily_totals()
        days = to_days(dates) + 0.5
        wet = (totals > 0) & (days >= span[0]) & (days <= span[1])
        axes[0].vlines(
            days[wet],
            0,
            1000 * totals[wet],
            color=SKY,
            lw=float(np.clip(450 / (span[1] - span[0]), 0.7, 8)),
        )
        axes[0].set(ylabel="Rain (mm/d)", ylim=(0, None))
        axes[0].locator_params("y", nbins=3)
    for panel, key in zip(axes[-2:], ("discharge", records.level_name), strict=True):
        _panel(panel, key, records.series[key], readings, span)
    _date_axis(axes[-1])
    axes[-1].set_xlim(span)
    return finish(figure, "hydrograph", caption)


def hydrographs(records: Records, readings: Readings) -> list[Picture]:
    drawn = [records.series[name].dated for name in ("discharge", records.level_name)]
    if not readings.timed or not all(map(len, drawn)):
        return []
    span = (
        min(series.days[0] for series in drawn) - readings.step,
        max(series.days[-1] for series in drawn) + readings.step,
    )
    caption = (
        "The whole record, with the class of each reading. A grey line without markers means no "
        "flow, a very low head, or no matching reading in the other series."
    )
    return [_hydrograph(records, readings, span, caption)]


def durations(days: Days) -> Picture:
    shares, has_depth = np.linspace(0, 1, 201), np.isfinite(days.depth).any()
    figure, axes = canvas(height=4.2, top=0.15, rows=(1, 1) if has_depth else (1,))
    axes[0].plot(100 * shares, 1000 * np.nanquantile(days.drained, 1 - shares), color=BLUE)
    axes[0].set(ylabel="Discharge (mm/d)", xlim=(0, 100))
    if has_depth:
        axes[1].plot(100 * shares, np.nanquantile(days.depth, shares), color=BLUE)
        axes[1].set_ylabel("Water-table depth (m)")
        axes[1].invert_yaxis()
    axes[-1].set_xlabel("Days that were wetter (%)")
    return finish(
        figure,
        "durations",
        "Duration curves of the daily means.",
    )


def transient(records: Records, depth: Series, model: Transient) -> Picture:
    figure, axes = canvas(9.4, 4.3, top=0.35, rows=(1, 1))
    run, validated_from = model.simulation, model.validation.start
    noons = run.edges[: -1 : run.per_day] + 0.5
    start = np.floor(noons).astype("datetime64[D]")
    days = Series.of_intervals(start, np.timedelta64(1, "D"))
    for panel, series, simulated, scale in (
        (axes[0], records.series["discharge"], run.discharge, 1000),
        (axes[1], depth, run.depth, 1),
    ):
        observed = scale * values_at(series, days)[0]
        panel.plot(
            noons,
            observed,
            color=BLUE,
            lw=1,
            marker="." if series.step > 1.5 else "",
            label="Observed",
        )
        mean, lower, upper = (scale * run.daily(values) for values in simulated)
        panel.plot(noons, mean, color=ORANGE, lw=0.8, label="Model")
        panel.fill_between(
            noons, lower, upper, color=ORANGE, alpha=0.25, lw=0, label="Prediction interval"
        )
        if validated_from:
            panel.axvspan(
                float(to_days(np.datetime64(validated_from))),
                noons[-1],
                color="#EEEEEE",
                zorder=0,
                label="Validation period",
            )
    axes[0].set_ylabel(LABELS["discharge"])
    axes[1].set(ylabel=LABELS["water_table_depth"], xlim=noons[[0, -1]])
    axes[1].invert_yaxis()
    _date_axis(axes[1])
    caption = (
        "Daily means of the transient model, driven by the weather alone, with the prediction "
        "interval for one day. The grey period was withheld from the fit that was validated."
    )
    return finish(figure, "transient", caption)
