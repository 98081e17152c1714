"""Spacing against design discharge, and against drain depth."""

from dataclasses import replace

import numpy as np

from drainfit.arrays import Floats
from drainfit.calibration.result import Line
from drainfit.design.decision import at_depth
from drainfit.design.problem import check_geometry
from drainfit.design.soil_draws import Cases
from drainfit.design.uncertain import Draws, solved_draws
from drainfit.errors import DrainfitError
from drainfit.stats.sample import tails

POINTS = 9


def _line(
    method: str, x: Floats, variants: list[list[Draws]], scale: float, confidence: float
) -> list[Line]:
    """The narrowest of the cases at each x, with a belt around them all."""
    points = []
    for value, cases in zip(x, variants, strict=True):
        try:
            for case in cases:
                if case.layers:
                    check_geometry(case.layers, case.drain, method)
            found = np.array(
                [solved_draws(method, case, "spacing", confidence, False) for case in cases]
            )
        except DrainfitError:
            continue
        limits = np.quantile(found, tails(confidence), axis=1)
        points.append(
            (value, scale * found[:, 0].min(), scale * limits.min(), scale * limits.max())
        )
    if len(points) < 2:
        return []
    at, middle, lower, upper = np.array(points).T
    return [Line.of("Spacing", at, middle, (lower, upper))]


def trade_offs(
    method: str, cases: Cases, estimate: float, confidence: float
) -> dict[str, list[Line]]:
    """Curves by figure. Those of two-dimensional flow follow Darcy's profile, scaled to meet it."""
    first = next(iter(cases.values()))
    scale = 1.0
    if method == "section":
        method = "darcy"
        scale = estimate / min(
            solved_draws(method, case, "spacing", confidence, False)[0] for case in cases.values()
        )
    lines = {}
    if not method.startswith("glover_dumm"):
        factors = np.geomspace(0.4, 2.5, POINTS)
        variants = [
            [replace(case, discharge=case.discharge * f) for case in cases.values()]
            for f in factors
        ]
        lines["discharge"] = _line(
            method, 1000 * first.discharge[0] * factors, variants, scale, confidence
        )
    base = first.drain.depth + min(case.depth_below_drain for case in cases.values())
    depths = first.drain.depth + first.head[0] * np.linspace(-0.6, 1, POINTS)
    depths = np.unique(np.minimum(depths, base))
    variants = [[at_depth(case, depth) for case in cases.values()] for depth in depths]
    lines["depth"] = _line(method, depths, variants, scale, confidence)
    return {name: found for name, found in lines.items() if found}
