"""The drains, the weir and the well as the calibration found them, for the transient model."""

from dataclasses import dataclass, replace

import numpy as np

from drainfit.arrays import Floats
from drainfit.calibration.conductivity.fit import fit_curves
from drainfit.calibration.conductivity.fitted_level import level_findings
from drainfit.calibration.conductivity.result import Conductivity
from drainfit.calibration.entrance import fit_entrance
from drainfit.calibration.events.readings import LOWEST_CREST, outlet_heights
from drainfit.calibration.events.result import Level
from drainfit.calibration.events.sample import Sample
from drainfit.calibration.events.selection import select_pairs
from drainfit.config.keys.field_plot import Plot
from drainfit.findings import Findings
from drainfit.records.result import Records
from drainfit.stats.resampling import Resampling

# Where no soil could be fitted, the search starts from drains that carry 7 mm/d at 0.5 m.
USUAL_LINEAR, USUAL_QUADRATIC = 0.01, 0.008


@dataclass(frozen=True)
class Drainage:
    """Steady discharge is linear·h + quadratic·h². `entrance` is in days, `capacity` in m/d."""

    linear: float = USUAL_LINEAR
    quadratic: float = USUAL_QUADRATIC
    entrance: float = 0.0
    fitted: bool = False
    capacity: float = np.inf
    crest_offset: float = 0.0
    levels: tuple[Level, ...] = ()
    # Whether the well's offset was fitted for each year, and not only at its steps.
    yearly: bool = False

    @property
    def usual_offset(self) -> float:
        """The head that the well shows when flow starts."""
        return float(np.median([own.level for own in self.levels] or [0.0]))

    def offsets(self, dates: np.ndarray) -> Floats:
        """The same for each day; NaN in years whose offset was not fitted."""
        offsets, years = np.full(dates.size, np.nan), dates.astype("datetime64[Y]")
        for own in self.levels:
            first = np.datetime64(own.first)
            within = years == first.astype(years.dtype) if self.yearly else True
            offsets[within & (np.isnan(offsets) | (dates >= first))] = own.level
        return offsets

    def outlets(self, records: Records, plot: Plot, days: Floats) -> Floats:
        """The height of the outlet above drain level as the well sees it; NaN where unknown."""
        crest = outlet_heights(records, plot, days)[0]
        return np.where(crest <= LOWEST_CREST, 0, np.maximum(crest - self.crest_offset, 0))


def drainage_of(soil: Conductivity, known: Findings, plot: Plot) -> Drainage:
    spacing = plot.spacing
    found = {row.parameter: row.estimate for row in known.parameters if row.adopted}
    drainage = Drainage(
        capacity=found.get("capacity", np.inf),
        crest_offset=found.get("crest_offset", 0.0),
        levels=soil.levels,
        yearly=plot.drains.level != "fit",
    )
    if (draws := soil.curve) is None:
        return drainage
    return replace(
        drainage,
        linear=8 * draws.transmissivity[0] / spacing**2,
        quadratic=4 * (draws.k_above[0] + draws.k_gradient[0] / 2) / spacing**2,
        entrance=draws.entrance_resistance[0] * spacing,
        fitted=True,
    )


def calibrate_drainage(
    records: Records, plot: Plot, estimator: str, resampling: Resampling
) -> Drainage:
    """From these records alone."""
    pairs = select_pairs(records, plot, resampling.confidence)
    entrance = fit_entrance(pairs, plot.spacing, resampling)
    sample = Sample(pairs, entrance.draws, plot, resampling.confidence)
    sample, soil = fit_curves(sample, estimator or "hierarchical", (), resampling.seed)
    return drainage_of(soil, Findings.of(pairs.findings, level_findings(soil, sample)), plot)
