"""A root zone above one nonlinear groundwater store, stepped through time."""

import math
from typing import NamedTuple

import numpy as np
from numba import njit

from drainfit.arrays import Floats

# The first term of Glover's series carries this share of the flow; the rest follows recharge
# at once.
SLOW_SHARE = 8 / math.pi**2
FLOWS = ("head", "discharge", "evaporation", "seepage", "runoff", "storage")


class Lumped(NamedTuple):
    """In metres and days. Heads are above the design drain level."""

    # Steady discharge is linear·h + quadratic·h², with h above `level`.
    linear: float
    quadratic: float
    level: float
    porosity: float
    porosity_below_drains: float
    # Above drain level the porosity is porosity/(1 + narrowing·h), as the surface comes nearer.
    narrowing: float
    root_store: float
    crop_factor: float
    # The share of rain that passes the root zone through cracks.
    bypass: float
    # The share of evaporation that a water table at drain level supplies to an empty root zone,
    # and the further depth over which that share falls by a factor e.
    uptake: float
    uptake_depth: float
    # Uptake grows as this power of the root zone's dryness; a high one waits until it is empty.
    uptake_power: float
    # Downward loss with the water table at drain level, and its growth with head [1/d].
    seepage: float
    leakance: float
    # The entrance head for each m/d of discharge [d].
    entrance: float = 0.0
    surface: float = 1.0
    capacity: float = math.inf


@njit(cache=True, error_model="numpy")
def _steady(model: Lumped, head: float, outlet: float) -> tuple[float, float]:
    """Steady discharge and its slope, from the head above an outlet."""
    linear = model.linear + 2 * model.quadratic * outlet
    ideal = head * (linear + model.quadratic * head)
    slope = linear + 2 * model.quadratic * head
    half = (1 + linear * model.entrance) / 2
    root = math.sqrt(half**2 + model.quadratic * model.entrance**2 * ideal)
    return ideal / (half + root), slope / (2 * root)


@njit(cache=True, error_model="numpy")
def _stored(model: Lumped, head: float) -> float:
    """Water held above drain level under a midway head."""
    narrowing = max(model.narrowing, 1e-6)
    return SLOW_SHARE**2 * model.porosity * math.log1p(narrowing * head) / narrowing


@njit(cache=True, error_model="numpy")
def _head(model: Lumped, store: float) -> float:
    """The midway head that holds so much water above drain level, or lacks it below."""
    if store <= 0:
        return store / model.porosity_below_drains
    narrowing = max(model.narrowing, 1e-6)
    return math.expm1(narrowing * store / (SLOW_SHARE**2 * model.porosity)) / narrowing


@njit(cache=True, error_model="numpy")
def _run(
    model: Lumped, rain: Floats, demand: Floats, outlets: Floats, step: float, parts: int
) -> Floats:
    result = np.zeros((6, rain.size))
    dt = step / parts
    brim = _stored(model, max(model.surface - model.level, 0.01))
    deficit, store, head = 0.0, 0.0, 0.0
    for t in range(rain.size):
        supply, potential = rain[t] / step, model.crop_factor * demand[t] / step
        for _ in range(parts):
            dryness = deficit / model.root_store
            rise = (
                model.uptake
                * potential
                * dryness**model.uptake_power
                * math.exp(min(head, 0.0) / model.uptake_depth)
            )
            deficit += (potential - rise - (1 - model.bypass) * supply) * dt
            percolation = max(-deficit, 0.0) / dt + model.bypass * supply
            evaporation = potential - max(deficit - model.root_store, 0.0) / dt
            deficit = min(max(deficit, 0.0), model.root_store)
            # Losses fade out at great depth, so a dry climate cannot sink the table without end.
            seepage = model.seepage + model.leakance * head
            seepage *= math.exp(min(head + 2, 0.0)) if seepage > 0 else 1.0
            recharge = percolation - rise - seepage
            spare = store - (_stored(model, outlets[t]) if outlets[t] else 0.0)
            flow = 0.0
            if spare + max(recharge, 0.0) * dt > 0:
                # The drain runs for the part of the step in which the table is above its outlet.
                running = dt if spare >= 0 else dt + spare / recharge
                height = max(head - outlets[t], 0.0)
                ahead = min(store + max(recharge, 0.0) * (dt - 0.75 * running), brim)
                midway = max(_head(model, ahead) - outlets[t], 0.0)
                above = (
                    SLOW_SHARE**2 * model.porosity / (1 + model.narrowing * (midway + outlets[t]))
                )
                slope = _steady(model, midway, outlets[t])[1]
                quick = (1 - SLOW_SHARE) * midway / (midway + 0.02)
                start = (1 - quick) * _steady(model, height, outlets[t])[0] + quick * recharge
                rate = max((1 - quick) * slope * running / above, 1e-9)
                flow = recharge + (start - recharge) * -math.expm1(-rate) / rate
                flow = min(max(flow, 0.0), model.capacity) * running / dt
            store += (recharge - flow) * dt
            runoff = max(store - brim, 0.0)
            store -= runoff
            earlier, head = head, _head(model, store)
            result[0, t] += (model.level + (earlier + head) / 2) / parts
            result[1, t] += flow / parts
            result[2, t] += evaporation / parts
            result[3, t] += seepage / parts
            result[4, t] += runoff / step
        result[5, t] = store - deficit
    return result


def run(
    model: Lumped, rain: Floats, demand: Floats, outlets: Floats, step: float
) -> dict[str, Floats]:
    """Means over each step of head [m] and flows [m/d], and the storage at its end [m].

    Rain and evaporative demand are totals for each step, and outlets heights above drain level.
    The run starts with a full root zone and the water table at drain level.
    """
    rain, demand, outlets = (
        np.ascontiguousarray(values, dtype=float) for values in (rain, demand, outlets)
    )
    parts = max(1, round(step * 4))
    flows = _run(Lumped(*map(float, model)), rain, demand, outlets, step, parts)
    return dict(zip(FLOWS, flows, strict=True))
