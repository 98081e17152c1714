"""All that the transient model is given of a plot: its weather, its drains and its readings."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from drainfit.arrays import Floats
from drainfit.calibration.conductivity.fit import fit_curves
from drainfit.calibration.conductivity.fitted_level import level_findings
from drainfit.calibration.conductivity.result import Conductivity
from drainfit.calibration.entrance import fit_entrance
from drainfit.calibration.events.readings import LOWEST_CREST, outlet_heights
from drainfit.calibration.events.sample import Level, Sample
from drainfit.calibration.events.selection import select_pairs
from drainfit.calibration.transient.forcing import Forcing, forcing
from drainfit.calibration.transient.observations import Misfit, Observed, observe
from drainfit.config.plot import Plot
from drainfit.findings import Findings
from drainfit.flow import lumped
from drainfit.records.result import Records
from drainfit.stats.resampling import Resampling

# Where no soil could be fitted, the search starts from drains that carry 7 mm/d at 0.5 m.
USUAL_LINEAR, USUAL_QUADRATIC = 0.01, 0.008
YEAR = 365
# The most steps a day in a fit or a design.
COARSE_STEPS = 4


@dataclass(frozen=True)
class Drainage:
    """The existing drains as calibrated. Steady discharge is linear·h + quadratic·h² [m/d].

    `entrance` is W·L [d], and `capacity` is the pipe's [m/d].
    """

    linear: float = USUAL_LINEAR
    quadratic: float = USUAL_QUADRATIC
    entrance: float = 0.0
    fitted: bool = False
    capacity: float = np.inf
    crest_offset: float = 0.0
    levels: tuple[Level, ...] = ()
    # The first month of the years for which the well's offset was fitted; None if it was fitted
    # only at the well's steps.
    year_start: int | None = None

    @property
    def usual_offset(self) -> float:
        """The median over the periods of the head [m] that the well shows when flow starts."""
        return float(np.median([period.level for period in self.levels] or [0.0]))

    def offsets(self, dates: np.ndarray) -> Floats:
        """Return that head for each day; NaN in years for which it was not fitted."""

        def year(time: Any) -> Any:
            months = time.astype("datetime64[M]").astype(int)
            return (months + 1 - self.year_start) // 12 if self.year_start else 0

        offsets = np.full(dates.size, np.nan)
        for period in self.levels:
            first = np.datetime64(period.first)
            within = year(dates) == year(first)
            offsets[within & (np.isnan(offsets) | (dates >= first))] = period.level
        return offsets

    def outlets(self, records: Records, plot: Plot, days: Floats) -> Floats:
        """The height of the outlet above drain level as the well sees it; NaN where unknown."""
        crest = outlet_heights(records, plot, days)[0]
        return np.where(crest <= LOWEST_CREST, 0, np.maximum(crest - self.crest_offset, 0))


def drainage_of(soil: Conductivity, known: Findings, plot: Plot) -> Drainage:
    """Reduce the flow curve to two terms, with Ka at a head of 0.5 m and no spline deviations."""
    spacing = plot.spacing
    adopted = {row.parameter: row.estimate for row in known.parameters if row.adopted}
    drainage = Drainage(
        capacity=adopted.get("capacity", np.inf),
        crest_offset=adopted.get("crest_offset", 0.0),
        levels=soil.levels,
        year_start=None if plot.drains.level == "fit" else plot.calibration.year_start or 1,
    )
    if (curve := soil.curve) is None:
        return drainage
    return replace(
        drainage,
        linear=8 * curve.transmissivity[0] / spacing**2,
        quadratic=4 * (curve.k_above[0] + curve.k_gradient[0] / 2) / spacing**2,
        entrance=curve.entrance_resistance[0] * spacing,
        fitted=True,
    )


def calibrate_drainage(
    records: Records, plot: Plot, estimator: str, resampling: Resampling
) -> Drainage:
    """Calibrate the drains from these records alone, so that no withheld reading enters."""
    pairs = select_pairs(records, plot, resampling.confidence)
    entrance = fit_entrance(pairs, plot.spacing, resampling)
    sample = Sample(pairs, entrance.draws, plot, resampling.confidence)
    sample, soil = fit_curves(sample, estimator or "hierarchical", (), resampling.seed)
    return drainage_of(soil, Findings.of(pairs.findings, level_findings(soil, sample)), plot)


class WarmRun:
    """Runs models over some `days` of the weather, after a warm-up.

    The warm-up is the year before, or else the record's first year run twice. `outlets` has the
    outlet's height above drain level [m] in each step.
    """

    def __init__(self, weather: Forcing, outlets: Floats, days: slice = slice(None)) -> None:
        self._step, self._per_day = weather.step, weather.per_day
        first, stop, _ = days.indices(weather.dates.size)
        lead = np.arange(YEAR * (weather.dates.size >= YEAR and first < YEAR))
        chosen = np.r_[lead, max(first - YEAR, 0) : stop]
        inputs = np.array([weather.rain, weather.demand, weather.temperature, outlets])
        by_day = inputs.reshape(4, -1, self._per_day)[:, chosen]
        self._inputs = np.ascontiguousarray(by_day.reshape(4, -1))
        self._daily_inputs = np.vstack([by_day[:2].sum(axis=2), by_day[2:].mean(axis=2)])
        self._warm_up_days = chosen.size - (stop - first)

    def daily(self, model: lumped.Lumped) -> tuple[Floats, Floats]:
        """Daily means of head and discharge."""
        simulated = lumped.run(model, self._inputs, self._step, self._per_day)
        return simulated["head"][self._warm_up_days :], simulated["discharge"][self._warm_up_days :]

    def roughly(self, model: lumped.Lumped) -> tuple[Floats, Floats]:
        """The same as `daily` in steps of a whole day, which is accurate enough for a Jacobian."""
        simulated = lumped.run(model, self._daily_inputs, 1, longest=1)
        return simulated["head"][self._warm_up_days :], simulated["discharge"][self._warm_up_days :]

    def flows(self, model: lumped.Lumped) -> dict[str, Floats]:
        """Every flow in every step, with storage counted from the end of the warm-up."""
        simulated = lumped.run(model, self._inputs, self._step)
        warm_up = self._warm_up_days * self._per_day
        simulated["storage"] -= simulated["storage"][warm_up - 1] if warm_up else 0.0
        return {name: values[warm_up:] for name, values in simulated.items()}


@dataclass(frozen=True, eq=False)
class Setting:
    """A plot as the model sees it. Heads count from the drainage's `usual_offset`."""

    records: Records
    plot: Plot
    drainage: Drainage

    @cached_property
    def weather(self) -> Forcing:
        return forcing(self.records.series, self.plot, COARSE_STEPS)

    def run(self, weather: Forcing, days: slice = slice(None)) -> WarmRun:
        outlets = self.drainage.outlets(self.records, self.plot, weather.middles)
        return WarmRun(weather, np.nan_to_num(outlets), days)

    @cached_property
    def observed(self) -> Observed:
        head, discharge = self.records.head(self.plot), self.records.series["discharge"]
        outlets = self.drainage.outlets(self.records, self.plot, self.weather.middles)
        return observe(head, discharge, self.weather, outlets, self.drainage.usual_offset)

    @cached_property
    def datum_shifts(self) -> Floats:
        """Each day's offset of the well less its mean on the days read [m]; NaN if not known."""
        offsets = self.drainage.offsets(self.weather.dates)
        read = offsets[self.observed.has_head & np.isfinite(offsets)]
        return offsets - read.mean() if read.size else np.zeros(offsets.size)

    def misfit(self, observed: Observed) -> Misfit:
        return Misfit(observed, np.nan_to_num(self.datum_shifts))
