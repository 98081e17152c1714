"""The nonlinear Boussinesq equation between parallel drains, by implicit finite volumes.

μ ∂h/∂t = ∂²Φ/∂x² + R, where the potential Φ(h) = Kb·d·h + Ka·h²/2 integrates transmissivity.
It shares no code with the calibration that is tested against it.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from drainfit.arrays import Floats
from drainfit.flow.compiled import compiled


class Field(NamedTuple):
    """A drained field, in metres and days. Heads are above drain level."""

    spacing: float
    drain_depth: float
    k_above: float
    transmissivity: float
    porosity: float
    entrance_resistance: float = 0.0
    capacity: float = np.inf
    # A layer from the surface down to `topsoil_depth`, with this much conductivity added.
    topsoil_depth: float = 0.0
    topsoil_extra_k: float = 0.0


@dataclass(frozen=True)
class Response:
    """Heads and storage at the end of each step, and flows as means over it."""

    head: Floats
    entrance_head: Floats
    discharge: Floats
    runoff: Floats
    # The recharge that took effect, after the limit on evaporation from a deep water table.
    recharge: Floats
    storage: Floats


@compiled
def _potential(field: Field, h: float) -> tuple[float, float]:
    above = max(h, 0.0)
    top = max(h - field.drain_depth + field.topsoil_depth, 0.0)
    return (
        field.transmissivity * h + (field.k_above * above**2 + field.topsoil_extra_k * top**2) / 2,
        field.transmissivity + field.k_above * above + field.topsoil_extra_k * top,
    )


@compiled
def _inflow(field: Field, h: float, outlet: float, distance: float) -> tuple[float, float]:
    """Return the flow [m²/d] from the first cell into the drain, and its derivative by h."""
    if h <= outlet:
        return 0.0, 0.0
    inside, slope = _potential(field, h)
    flow, edge_slope = 0.0, 0.0
    for _ in range(30 if field.entrance_resistance else 1):
        edge, edge_slope = _potential(field, outlet + 2 * field.entrance_resistance * flow)
        edge_slope *= 2 * field.entrance_resistance
        flow += (inside - edge - flow * distance) / (distance + edge_slope)
        if field.entrance_resistance:
            flow = min(flow, (h - outlet) / (2 * field.entrance_resistance))
    limit = field.capacity * field.spacing / 2
    return (limit, 0.0) if flow > limit else (flow, slope / (distance + edge_slope))


@compiled
def _advance(
    field: Field, h: Floats, widths: Floats, recharge: float, outlet: float, dt: float
) -> float:
    """One backward Euler step by Newton's method; returns the flow into the drain."""
    n, old = h.size, h.copy()
    phi, slope = np.empty(n), np.empty(n)
    lower, diagonal, upper, right_side = np.zeros(n), np.empty(n), np.zeros(n), np.empty(n)
    for iteration in range(60):
        for i in range(n):
            phi[i], slope[i] = _potential(field, h[i])
            diagonal[i] = field.porosity * widths[i] / dt
            right_side[i] = recharge * widths[i] - diagonal[i] * (h[i] - old[i])
        for i in range(n - 1):
            distance = (widths[i] + widths[i + 1]) / 2
            flow = (phi[i + 1] - phi[i]) / distance
            right_side[i] += flow
            right_side[i + 1] -= flow
            lower[i + 1], upper[i] = -slope[i] / distance, -slope[i + 1] / distance
            diagonal[i] -= lower[i + 1]
            diagonal[i + 1] -= upper[i]
        drained, change = _inflow(field, h[0], outlet, widths[0] / 2)
        right_side[0] -= drained
        diagonal[0] += change
        for i in range(1, n):
            factor = lower[i] / diagonal[i - 1]
            diagonal[i] -= factor * upper[i - 1]
            right_side[i] -= factor * right_side[i - 1]
        right_side[-1] /= diagonal[-1]
        for i in range(n - 2, -1, -1):
            right_side[i] = (right_side[i] - upper[i] * right_side[i + 1]) / diagonal[i]
        # Half steps end any cycling where the drain switches on or reaches its capacity.
        share = 1.0 if iteration < 12 else 0.5
        if drained > 0 and change == 0 and h[0] + share * right_side[0] < outlet:
            # From full flow, a step must not jump over the narrow range in which flow varies.
            share = (outlet + 1e-10 - h[0]) / right_side[0]
        h += share * right_side
        if np.abs(right_side).max() < 1e-9:
            break
    return _inflow(field, h[0], outlet, widths[0] / 2)[0]


@compiled
def _run(
    field: Field, h: Floats, widths: Floats, supply: Floats, outlets: Floats, dt: float, parts: int
) -> Floats:
    response = np.zeros((6, supply.size))
    half = widths.sum()
    for t in range(supply.size):
        for _ in range(parts):
            rate = supply[t]
            if rate < 0:
                # Losses fade out as the water table sinks to 0.6 m under the drains.
                rate *= min(max(1 + h[-1] / 0.6, 0.0), 1.0)
            flow = _advance(field, h, widths, rate, outlets[t], dt / parts)
            excess = np.maximum(h - field.drain_depth, 0)
            h -= excess
            response[2, t] += flow / half / parts
            response[3, t] += field.porosity * np.sum(excess * widths) / half / dt
            response[4, t] += rate / parts
        response[0, t] = h[-1]
        response[1, t] = outlets[t] + field.entrance_resistance * field.spacing * response[2, t]
        response[5, t] = field.porosity * np.sum(h * widths) / half
    return response


def simulate(
    field: Field,
    recharge: Floats,
    step: float,
    initial_head: float = 0.0,
    outlet_heads: Floats | None = None,
    cells: int = 30,
    substeps: int = 2,
) -> Response:
    """The response of a level water table to recharge [m/d] in steps of `step` days."""
    # Cells are finest at the drain, where the water table is steepest.
    widths = np.diff(np.linspace(0, 1, cells + 1) ** 1.5) * field.spacing / 2
    outlets = np.zeros(recharge.size) if outlet_heads is None else outlet_heads.astype(float)
    start = np.full(cells, float(initial_head))
    field = Field(*map(float, field))
    return Response(*_run(field, start, widths, recharge.astype(float), outlets, step, substeps))
