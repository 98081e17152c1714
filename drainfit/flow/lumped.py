"""A root zone above one nonlinear groundwater store, stepped through time."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numba import njit

from drainfit.arrays import Floats
from drainfit.flow.elementary import exp, expm1, inlined, log

# The first term of Glover's series carries this share of the flow; the rest follows recharge
# at once.
SLOW_SHARE = 8 / math.pi**2
FLOWS = ("head", "discharge", "evaporation", "seepage", "runoff", "storage")
# The processor steps so many models side by side in about the time of two.
LANES = 16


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


@inlined
def _steady(model: Lumped, head: float, outlet: float) -> tuple[float, float]:
    """Steady discharge and its slope, from the head above an outlet."""
    linear = model.linear + 2 * model.quadratic * outlet
    ideal = head * (linear + model.quadratic * head)
    slope = linear + 2 * model.quadratic * head
    half = (1 + linear * model.entrance) / 2
    root = math.sqrt(half * half + model.quadratic * model.entrance * model.entrance * ideal)
    return ideal / (half + root), slope / (2 * root)


@inlined
def _stored(model: Lumped, head: float) -> float:
    """Water held above drain level under a midway head."""
    narrowing = max(model.narrowing, 1e-6)
    return SLOW_SHARE**2 * model.porosity * math.log1p(narrowing * head) / narrowing


@inlined
def _head(model: Lumped, store: float) -> float:
    """The midway head that holds so much water above drain level, or lacks it below."""
    narrowing = max(model.narrowing, 1e-6)
    above = expm1(store * (narrowing / (SLOW_SHARE**2 * model.porosity))) * (1 / narrowing)
    return above if store > 0 else store / model.porosity_below_drains


# The work table has a column for each model. Its rows are the parameters, then `FLOWS` summed over
# a period, then the state. `_BRIM` and `_HELD` are the stores at the surface and at the outlet.
_PARAMETERS = len(Lumped._fields)
_ROWS = _PARAMETERS + len(FLOWS) + 8
(
    _MEAN_HEAD, _DISCHARGE, _EVAPORATION, _SEEPAGE, _RUNOFF, _STORAGE,
    _DEFICIT, _STORE, _HEAD, _BRIM, _HELD, _RECHARGE, _RUNNING, _AHEAD,
) = range(_PARAMETERS, _ROWS)  # fmt: skip


@inlined
def _model(work: Floats, lane: int) -> Lumped:
    return Lumped(
        work[0, lane], work[1, lane], work[2, lane], work[3, lane], work[4, lane], work[5, lane],
        work[6, lane], work[7, lane], work[8, lane], work[9, lane], work[10, lane], work[11, lane],
        work[12, lane], work[13, lane], work[14, lane], work[15, lane], work[16, lane],
    )  # fmt: skip


@inlined
def _recharge(work: Floats, lane: int, supply: float, demand: float, dt: float) -> None:
    """Step the root zone, and find what reaches the groundwater."""
    model, deficit, head = _model(work, lane), work[_DEFICIT, lane], work[_HEAD, lane]
    potential = model.crop_factor * demand
    # Uptake is a power of the dryness, times an exponential of the depth.
    exponent = model.uptake_power * log(deficit / model.root_store)
    rise = model.uptake * potential * exp(exponent + min(head, 0.0) / model.uptake_depth)
    deficit += (potential - rise - (1 - model.bypass) * supply) * dt
    percolation = max(-deficit, 0.0) * (1 / dt) + model.bypass * supply
    seepage = model.seepage + model.leakance * head
    # Losses fade out at great depth, so a dry climate cannot sink the table without end.
    seepage *= exp(min(head + 2, 0.0)) if seepage > 0 else 1.0
    work[_DEFICIT, lane] = min(max(deficit, 0.0), model.root_store)
    work[_RECHARGE, lane] = percolation - rise - seepage
    work[_EVAPORATION, lane] += potential - max(deficit - model.root_store, 0.0) * (1 / dt)
    work[_SEEPAGE, lane] += seepage


@inlined
def _look_ahead(work: Floats, lane: int, dt: float) -> None:
    """How long in this step the table is above the outlet, and its head early in that time."""
    store, recharge = work[_STORE, lane], work[_RECHARGE, lane]
    running = max(dt + min(store - work[_HELD, lane], 0.0) / max(recharge, 1e-100), 0.0)
    ahead = min(store + max(recharge, 0.0) * (dt - 0.75 * running), work[_BRIM, lane])
    work[_RUNNING, lane], work[_AHEAD, lane] = running, _head(_model(work, lane), ahead)


@inlined
def _drain(work: Floats, lane: int, outlet: float, dt: float) -> None:
    """Step the store, whose outflow relaxes towards the recharge."""
    model, recharge, running = _model(work, lane), work[_RECHARGE, lane], work[_RUNNING, lane]
    height, midway = max(work[_HEAD, lane] - outlet, 0.0), max(work[_AHEAD, lane] - outlet, 0.0)
    above = SLOW_SHARE**2 * model.porosity / (1 + model.narrowing * (midway + outlet))
    slope = _steady(model, midway, outlet)[1]
    quick = (1 - SLOW_SHARE) * midway / (midway + 0.02)
    start = (1 - quick) * _steady(model, height, outlet)[0] + quick * recharge
    rate = max((1 - quick) * slope * running / above, 1e-9)
    flow = recharge + (start - recharge) * -expm1(-rate) / rate
    flow = min(max(flow, 0.0), model.capacity) * (running * (1 / dt))
    work[_STORE, lane] += (recharge - flow) * dt
    work[_DISCHARGE, lane] += flow


@inlined
def _settle(work: Floats, lane: int, dt: float) -> None:
    """Let what stands above the surface run off, and find the new head."""
    model, runoff = _model(work, lane), max(work[_STORE, lane] - work[_BRIM, lane], 0.0)
    store = work[_STORE, lane] - runoff
    head = _head(model, store)
    work[_MEAN_HEAD, lane] += model.level + (work[_HEAD, lane] + head) / 2
    work[_STORE, lane], work[_HEAD, lane] = store, head
    work[_RUNOFF, lane] += runoff * (1 / dt)
    work[_STORAGE, lane] = store - work[_DEFICIT, lane]


@njit(cache=True, error_model="numpy")
def _run(
    models: Floats, rain: Floats, demand: Floats, outlets: Floats, step: float, result: Floats
) -> None:
    """Fill `result`, by flow, period and model."""
    flows, periods, count = result.shape
    steps, parts = rain.size // periods, max(1, round(step * 4))
    work = np.zeros((_ROWS, LANES))
    for lane in range(LANES):
        for row in range(_PARAMETERS):
            work[row, lane] = models[min(lane, count - 1), row]
        model = _model(work, lane)
        work[_BRIM, lane] = _stored(model, max(model.surface - model.level, 0.01))
    outlet, dt, lanes = 0.0, step / parts, LANES if count > 1 else count
    for period in range(periods):
        for t in range(period * steps, (period + 1) * steps):
            if outlets[t] != outlet:
                outlet = outlets[t]
                for lane in range(count):
                    work[_HELD, lane] = _stored(_model(work, lane), outlet)
            supply, potential = rain[t] / step, demand[t] / step
            for _ in range(parts):
                # The compiler turns each of these short loops into vector instructions.
                for lane in range(lanes):
                    _recharge(work, lane, supply, potential, dt)
                for lane in range(lanes):
                    _look_ahead(work, lane, dt)
                for lane in range(lanes):
                    _drain(work, lane, outlet, dt)
                for lane in range(lanes):
                    _settle(work, lane, dt)
        for flow in range(flows):
            share = 1 / (steps * parts) if flow < len(FLOWS) - 1 else 1.0
            for lane in range(count):
                result[flow, period, lane] = work[_PARAMETERS + flow, lane] * share
                work[_PARAMETERS + flow, lane] = 0


def run(
    models: Sequence[Lumped],
    rain: Floats,
    demand: Floats,
    outlets: Floats,
    step: float,
    steps_a_period: int = 1,
    flows: int = len(FLOWS),
) -> dict[str, Floats]:
    """Means over each period of head [m] and flows [m/d], and the storage at its end [m].

    Each has a row a model; `flows` asks for only the first of `FLOWS`. Rain and evaporative demand
    are totals for each step, and outlets heights above drain level. The run starts with a full
    root zone and the water table at drain level.
    """
    rain, demand, outlets = (
        np.ascontiguousarray(values, dtype=float) for values in (rain, demand, outlets)
    )
    table, results = np.array(models, dtype=float), []
    for first in range(0, len(table), LANES):
        own = table[first : first + LANES]
        results.append(np.empty((flows, rain.size // steps_a_period, len(own))))
        _run(own, rain, demand, outlets, float(step), results[-1])
    result = results[0] if len(results) == 1 else np.concatenate(results, axis=2)
    return {name: values.T for name, values in zip(FLOWS, result, strict=False)}
