"""Which uncertain input moves the spacing most, and what to measure to narrow it."""

import numpy as np

from drainfit.design.result import Influence
from drainfit.design.uncertainty.draws import Cases, Draws
from drainfit.stats.sample import tails

_INPUTS = {
    "Conductivity": (
        ("k_factor", "k_above", "k_gradient", "k_below", "deviations"),
        "Record more storms that bring the water table near its design depth.",
    ),
    "Soil beyond what was observed": (
        ("reach",),
        "Measure the conductivity at the depths of the new drains and water table.",
    ),
    "Entrance resistance": (
        ("entrance_resistance", "entrance_factor"),
        "Read a well beside the drain as often as the midway one.",
    ),
    "Drainable porosity": (
        ("porosity",),
        "Record more recessions in the season with least evaporation.",
    ),
    "Aquitard's resistance": (("aquitard_resistance",), "Pump longer, and read wells further out."),
    "Design discharge": (("discharge",), "Find a longer rain record."),
    "Critical depth": (("head",), "Measure yields in more fields with shallow water tables."),
}


def influences(
    method: str, cases: Cases, governing: Draws, estimate: float, confidence: float
) -> tuple[Influence, ...]:
    """How far each uncertain input alone moves the spacing, the largest first."""
    scale = estimate / governing.quick_spacings(method)[0]
    spans = {
        name: (
            np.quantile(governing.at_estimate(*fields).quick_spacings(method), tails(confidence)),
            remedy,
        )
        for name, (fields, remedy) in _INPUTS.items()
    }
    if governing.layers:
        spans["Conductivity"] = spans["Conductivity"][0], "Measure it in more places."
    spans["Depth of the impermeable layer"] = (
        np.array([case.quick_spacings(method)[0] for case in cases.values()]),
        "Auger down to the impermeable layer, and give impermeable_depth.",
    )
    found = [
        Influence(name, float(scale * span.min()), float(scale * span.max()), remedy)
        for name, (span, remedy) in spans.items()
        if np.ptp(span) * scale > 0.002 * estimate
    ]
    return tuple(sorted(found, key=lambda entry: entry.lower - entry.upper))
