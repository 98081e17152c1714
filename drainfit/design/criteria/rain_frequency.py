"""Depth, duration and frequency of rain, and a design discharge from it (Ritzema 1994, 17.3.5)."""

from collections.abc import Sequence

import numpy as np

from drainfit import stats
from drainfit.arrays import Floats, Mask
from drainfit.calibration.transient.supply import water_supply
from drainfit.config.criteria import FromRain
from drainfit.design.criteria.seasons import Seasons, require_rain, seasons
from drainfit.errors import NoAnswerError
from drainfit.findings import Cell, Check, DataTable, Findings
from drainfit.records.series import Series
from drainfit.stats.resampling import Resampling

FEWEST_YEARS = 5
DURATIONS = (1, 2, 3, 5, 10, 30)
RETURN_PERIODS = (2, 5, 10, 25)


class RainRecord:
    """Daily rain in whole seasons."""

    def __init__(self, rain: Series, months: list[int], measured: Mask | None = None) -> None:
        if not (rain.timed and rain.good.any()) or np.median(rain.lengths) > 1.01:
            raise NoAnswerError("A frequency analysis needs dated rain totals of a day or less.")
        dates, self.daily = rain.daily_totals()
        known = np.isfinite(self.daily) | bool(rain.values[rain.good].all())
        if measured is not None and measured.size == known.size:
            known &= measured
        self.seasons: Seasons = seasons(dates, known, months)
        if len(self.seasons.whole) < FEWEST_YEARS:
            raise NoAnswerError(
                f"A frequency analysis needs {FEWEST_YEARS} whole years of rain. "
                f"{self.seasons.note} Give the scenario a longer record under `weather`."
            )

    def maxima(self, days: int) -> Floats:
        """The largest moving total that ends in each season [m]."""
        totals = np.convolve(np.nan_to_num(self.daily), np.ones(days))
        return np.array([totals[index].max() for index in self.seasons.whole.values()])

    def depth_duration_frequency(
        self,
        distribution: str,
        confidence: float,
        durations: Sequence[int],
        periods: Sequence[float],
    ) -> DataTable:
        rows: list[list[Cell]] = []
        for days in durations:
            fit = stats.frequency(1000 * self.maxima(days), distribution, confidence=confidence)
            rows += [
                [days, period, (rain := fit.value(period)).value, rain.lower, rain.upper]
                for period in periods
            ]
        columns = ["days", "return period (years)", "rain (mm)", "lower (mm)", "upper (mm)"]
        return DataTable(
            "depth_duration_frequency",
            f"Depth, duration and frequency of rain ({distribution})",
            columns,
            rows,
        )


def design_discharge(
    weather: dict[str, Series], settings: FromRain, resampling: Resampling
) -> tuple[Floats, stats.Frequency, Findings]:
    """Draws of the discharge [m/d], and the analysis behind it."""
    require_rain(weather)
    record = RainRecord(weather["rain"], settings.months, water_supply(weather, 1).known)
    maxima, confidence = 1000 * record.maxima(settings.days), resampling.confidence
    fit = stats.frequency(maxima, settings.distribution, confidence=confidence)
    rain = fit.draws(settings.return_period, seed=resampling.seed) / 1000
    discharge = (rain - settings.storage) / settings.days - settings.evaporation
    if discharge[0] <= 0:
        raise NoAnswerError(
            "Storage and evaporation take up all of the design rain, so it sets no discharge."
        )
    far = settings.return_period > 2 * fit.n
    message = (
        f"Once in {settings.return_period:g} years, "
        f"{rain[0] * 1000:.0f} mm falls in {settings.days} d. {record.seasons.note}"
        + (" That return period lies far beyond the record." if far else "")
    )
    durations = sorted({*DURATIONS, settings.days})
    periods = sorted({*RETURN_PERIODS, settings.return_period})
    ranked: list[list[Cell]] = [
        [rank.value, rank.return_period, rank.lower, rank.upper] for rank in fit.ranks
    ]
    columns = ["rain (mm)", "return period (years)", "lower (years)", "upper (years)"]
    findings = Findings.of(
        Check("Design rain", "warning" if far else "note", message),
        record.depth_duration_frequency(settings.distribution, confidence, durations, periods),
        DataTable("ranked_rain", f"Yearly maxima of {settings.days}-day rain", columns, ranked),
    )
    return np.maximum(discharge, discharge[0] / 20), fit, findings
