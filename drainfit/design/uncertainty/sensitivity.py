"""What moves a spacing: each uncertain input, the design discharge and the drain depth."""

from dataclasses import replace

import numpy as np

from drainfit.arrays import Floats
from drainfit.design.methods import METHODS
from drainfit.design.problem import check_geometry
from drainfit.design.result import Influence, TradeOff
from drainfit.design.uncertainty.draws import Cases, Draws, first_case, solved_draws
from drainfit.errors import DrainfitError
from drainfit.stats.sample import tail_probabilities

_INPUTS = {
    "Conductivity": (
        ("k_factor", "k_above", "k_gradient", "k_below", "deviations"),
        "Record more storms that bring the water table near its design depth.",
    ),
    "Soil beyond what was observed": (
        ("extrapolation_scores",),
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
STEPS = 9


def influences(
    method: str, cases: Cases, governing: Draws, estimate: float, confidence: float
) -> tuple[Influence, ...]:
    """How far each uncertain input alone moves the spacing, the largest first."""
    scale = estimate / governing.quick_spacings(method)[0]
    spans = {
        name: (
            np.quantile(
                governing.at_estimate(*fields).quick_spacings(method),
                tail_probabilities(confidence),
            ),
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
    effects = [
        Influence(name, float(scale * span.min()), float(scale * span.max()), remedy)
        for name, (span, remedy) in spans.items()
        if np.ptp(span) * scale > 0.002 * estimate
    ]
    return tuple(sorted(effects, key=lambda effect: effect.lower - effect.upper))


def _trade_off(
    method: str, values: Floats, variants: list[list[Draws]], scale: float, confidence: float
) -> TradeOff | None:
    """The narrowest case's spacing at each value with an answer, and an interval over all cases."""
    rows = []
    for value, cases in zip(values, variants, strict=True):
        try:
            for case in cases:
                if case.layers:
                    check_geometry(case.layers, case.drain, method)
            spacings = np.array(
                [solved_draws(method, case, "spacing", confidence, False) for case in cases]
            )
        except DrainfitError:
            continue
        ends = np.quantile(spacings, tail_probabilities(confidence), axis=1)
        rows.append((value, scale * spacings[:, 0].min(), scale * ends.min(), scale * ends.max()))
    return TradeOff(*np.array(rows).T) if len(rows) > 1 else None


def trade_offs(
    method: str, cases: Cases, estimate: float, confidence: float
) -> dict[str, TradeOff]:
    """The spacing against discharge and drain depth. A slow method's approximation is scaled."""
    first = first_case(cases)
    scale = 1.0
    if faster := METHODS[method].approximated_by:
        method = faster
        scale = estimate / min(
            solved_draws(method, case, "spacing", confidence, False)[0] for case in cases.values()
        )
    curves = {}
    if METHODS[method].kind != "drawdown":
        factors = np.geomspace(0.4, 2.5, STEPS)
        variants = [
            [replace(case, discharge=case.discharge * factor) for case in cases.values()]
            for factor in factors
        ]
        curves["discharge"] = _trade_off(
            method, first.discharge[0] * factors, variants, scale, confidence
        )
    base = first.drain.depth + min(case.depth_below_drain for case in cases.values())
    depths = first.drain.depth + first.head[0] * np.linspace(-0.6, 1, STEPS)
    depths = np.unique(np.minimum(depths, base))
    variants = [[case.at_depth(depth) for case in cases.values()] for depth in depths]
    curves["depth"] = _trade_off(method, depths, variants, scale, confidence)
    return {name: curve for name, curve in curves.items() if curve}
