"""The water table from drain to divide, by Darcy's law or the energy balance (Oosterbaan, EnDrain).

With s the distance from the divide and u the fall from it, Darcy's law is du/ds = R·s/Z and the
energy balance is d(u·s)/ds = R·s²/Z, which has no singularity at the divide. Z is the
transmissivity, which near the drain is that of a quarter circle.
"""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from drainfit.arrays import Floats
from drainfit.flow.strata import Drain, Layers, between


def _below(layers: Layers, drain: Drain, half_spacing: float) -> tuple[Floats, Floats]:
    """Transmissivity below drain level as a broken line of the distance from the drain."""
    parts = between(layers, drain.depth, np.inf)
    distances, values = [0.0], [0.0]
    for number, (thickness, layer) in enumerate(parts):
        ratio, transformed = np.sqrt(layer.kh / layer.kv), np.sqrt(layer.kh * layer.kv)
        thickness = min(thickness, 1e3 * half_spacing)
        start, length = distances[-1], 2 * ratio * thickness / np.pi
        if number == 0:
            # The drain's own sides and excess width add transmissivity from the start.
            excess = max(drain.half_width - drain.wet_depth, 0)
            # The quarter circles start where a flat bottom wider than the water is deep ends.
            flat = max(drain.bottom_width / 2 - drain.wet_depth, 0)
            values[0] = (
                layer.kh * drain.wet_depth
                - transformed * min(drain.half_width, drain.wet_depth)
                + layer.kv * excess
                - np.pi / 2 * transformed * flat
            )
            full_at = (layer.kh * thickness - values[0]) / (np.pi / 2 * transformed)
            if full_at <= 0:
                values[0] = layer.kh * thickness
            distances.append(max(full_at, 1e-9))
            values.append(layer.kh * thickness)
            if length > distances[-1]:
                distances.append(length)
                values.append(values[-1])
        else:
            distances.append(start + length)
            values.append(values[-1] + layer.kh * thickness)
    return np.array(distances), np.array(values)


def transmissivity_above(layers: Layers, level: float, head: float) -> Callable[[float], float]:
    """Transmissivity between a water level at this depth and each height up to `head`."""
    parts = between(layers, level - head, level)[::-1]
    heights = np.cumsum([0, *(thickness for thickness, _ in parts)])
    totals = np.cumsum([0, *(thickness * layer.kh for thickness, layer in parts)])
    # A trial profile may dip under the drain; a floor keeps its slope finite.
    floor = 1e-3 * totals[-1] + 1e-12
    return lambda height: max(float(np.interp(height, heights, totals)), floor)


def integrate(
    slope: Callable[[float, float], float], knots: list[float]
) -> Callable[[Floats], Floats]:
    """The solution of y' = slope(s, y) from y = 0, restarted at each knot, a kink in the slope."""
    from scipy.integrate import solve_ivp

    pieces, value = [], 0.0
    for span in pairwise(knots):
        piece = solve_ivp(
            lambda s, y: [slope(s, y[0])], span, [value], rtol=1e-6, atol=1e-9, dense_output=True
        )
        pieces.append(piece.sol)
        value = piece.y[0, -1]

    def solution(places: Floats) -> Floats:
        index = np.clip(np.searchsorted(knots, places) - 1, 0, len(pieces) - 1)
        return np.array([pieces[i](place)[0] for i, place in zip(index, places, strict=True)])

    return solution


def heights(
    layers: Layers,
    drain: Drain,
    spacing: float,
    discharge: float,
    head: float,
    distances: Floats,
    energy: bool,
) -> Floats:
    """Height of the water table [m] at distances from the drain's axis, given the midway head.

    The head is the right one if the height at the drain's edge equals the entrance head.
    """
    half = spacing / 2
    places, below = _below(layers, drain, half)
    above = transmissivity_above(layers, drain.depth, head)

    def slope(s: float, y: float) -> float:
        fall = y / s if energy and s > 0 else y
        transmissivity = max(float(np.interp(half - s, places, below)), 0) + above(head - fall)
        return discharge * (s * s if energy else s) / transmissivity

    end = half - drain.half_width
    knots = sorted({0.0, end, *(half - x for x in places if 0 < half - x < end)})
    from_divide = half - distances
    solved = integrate(slope, knots)(from_divide)
    return head - (solved / np.maximum(from_divide, 1e-12) if energy else solved)
