"""The spread of conductivity over a site, and one spacing for all of it."""

from dataclasses import dataclass

import numpy as np

from drainfit.area.quantities import UNITS, Members, quantities
from drainfit.stats.lognormal import geometric_mean
from drainfit.stats.sample import student_t

# The spacing for a site must be narrow enough for this share of its land.
SHARE_OF_LAND = 0.8


@dataclass(frozen=True)
class Spread:
    """One row of area.csv. `spread` is the factor of one standard deviation between plots."""

    site: str
    quantity: str
    plots: int
    geometric_mean: float
    lower: float
    upper: float
    spread: float
    exceeded_in_most: float
    unit: str


def spreads(site: str, members: Members, scenarios: list[str], confidence: float) -> list[Spread]:
    """The log-normal spread of conductivity over a site, and of the spacing in each scenario."""
    values = [quantities(*member) for member in members]
    samples = {
        (name, UNITS[name]): [own[name] for own in values if name in own]
        for name in ("conductivity", "total_transmissivity")
    }
    for scenario in scenarios:
        rows = [own.spacing(scenario) for _, own in members if scenario not in own.refused]
        samples[f"spacing: {scenario}", "m"] = [row.spacing for row in rows if row and row.spacing]
    found = []
    for (name, unit), sample in samples.items():
        if len(sample) > 1:
            mean, factor = geometric_mean(np.array(sample), confidence)
            assert factor is not None
            # The limit for one more plot, which allows for the few that were measured.
            reach = student_t(2 * SHARE_OF_LAND - 1, len(sample) - 1) * np.sqrt(1 + 1 / len(sample))
            found.append(
                Spread(
                    site,
                    name,
                    len(sample),
                    mean.value,
                    mean.lower,
                    mean.upper,
                    factor,
                    float(mean.value / factor**reach),
                    unit,
                )
            )
    return found
