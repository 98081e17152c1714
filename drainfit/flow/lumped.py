"""Snow, a root zone and percolating water above one groundwater store, stepped through time."""

import math
from typing import NamedTuple

import numpy as np

from drainfit.arrays import Floats
from drainfit.flow.compiled import compiled

# The mean height of the water table as a share of the midway head. With a `quick` share of 0.19,
# it makes a linear store recede with Glover and Dumm's reaction factor (Eq. 8.31).
MEAN_HEIGHT = (8 / math.pi**2) ** 2
# The rate [m/d] at which percolation takes `travel` days a metre. Heavier rain moves faster.
USUAL_PERCOLATION = 0.01
# Rain falls as snow at the first temperature, and as rain from the second on [°C].
ALL_SNOW, ALL_RAIN = -0.5, 2.5
# The frost index of Molnau and Bissell (1983): what is left of it after a day, and the values
# [°C·d] over which the ground freezes shut.
FROST_MEMORY, THAWED, FROZEN = 0.97, 56.0, 83.0
# Snow damps it by exp(−0.4·K·depth), with K = 0.08 /cm in frost and 0.5 /cm in thaw. These are for
# a metre of water in the snow, which lies 1,000 cm deep.
DAMPING_IN_FROST, DAMPING_IN_THAW = 0.4 * 0.08 * 1000, 0.4 * 0.5 * 1000
FLOWS = ("head", "discharge", "evaporation", "seepage", "runoff", "storage")


class Lumped(NamedTuple):
    """The model's parameters, in metres and days. Heads are above the design drain level."""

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
    # The share of the rain that bypasses the root zone is exp(−deficit/bypass_deficit).
    bypass_deficit: float
    # The greatest capillary rise from a water table 1 m deep [m/d], the further depth over which
    # it falls by a factor e (Gardner 1958), and the deficit that draws half of it.
    rise: float
    rise_depth: float
    rise_deficit: float
    # Downward loss with the water table at drain level, and its growth with head [1/d].
    seepage: float
    leakance: float
    # The days that water takes to percolate a metre.
    travel: float = 0.0
    # The share of the recharge that reaches the drain at once, near it; 0.19 in Glover's series.
    quick: float = 0.0
    # The share of a step's rain that fell in the step before; after, if negative.
    rain_early: float = 0.0
    # Snowmelt [m/d for each °C], and the share of the water that frozen ground sheds.
    melt: float = 0.003
    shed: float = 0.5
    # The entrance head for each m/d of discharge [d].
    entrance: float = 0.0
    surface: float = 1.0
    capacity: float = math.inf


@compiled
def _steady(model: Lumped, head: float, outlet: float) -> tuple[float, float]:
    """Return the steady discharge [m/d] and its derivative, from the head above an outlet."""
    linear = model.linear + 2 * model.quadratic * outlet
    ideal = head * (linear + model.quadratic * head)
    slope = linear + 2 * model.quadratic * head
    if not model.entrance:
        return ideal, slope
    half = (1 + linear * model.entrance) / 2
    root = math.sqrt(half * half + model.quadratic * model.entrance * model.entrance * ideal)
    return ideal / (half + root), slope / (2 * root)


@compiled
def _stored(model: Lumped, head: float) -> float:
    """Water held above drain level under a midway head."""
    narrowing = max(model.narrowing, 1e-6)
    return MEAN_HEIGHT * model.porosity * math.log1p(narrowing * head) / narrowing


@compiled
def _head(model: Lumped, store: float) -> float:
    """The midway head that holds so much water above drain level, or lacks it below."""
    if store <= 0:
        return store / model.porosity_below_drains
    narrowing = max(model.narrowing, 1e-6)
    return math.expm1(store * narrowing / (MEAN_HEIGHT * model.porosity)) / narrowing


@compiled
def _winter(
    model: Lumped, snow: float, frost: float, falling: float, temperature: float, dt: float
) -> tuple[float, float, float]:
    """The snow and the frost index after a step, and the water that reaches the ground."""
    as_snow = min(max((ALL_RAIN - temperature) / (ALL_RAIN - ALL_SNOW), 0.0), 1.0)
    pack = max(snow + (as_snow * falling - model.melt * max(temperature, 0.0)) * dt, 0.0)
    damping = DAMPING_IN_THAW if temperature > 0 else DAMPING_IN_FROST
    cooling = -temperature * math.exp(-damping * pack) - (1 - FROST_MEMORY) * frost
    return pack, max(frost + cooling * dt, 0.0), falling + (snow - pack) / dt


@compiled
def _percolated(held: float, inflow: float, days: float, dt: float) -> tuple[float, float]:
    """Return a store's content [m] and outflow [m/d] after a step. Outflow grows as content²."""
    water = max(held + inflow * dt, 0.0)
    left = 2 * water / (1 + math.sqrt(1 + 4 * dt * water / (USUAL_PERCOLATION * days**2 + 1e-30)))
    return left, (water - left) / dt


@compiled
def _root_zone(
    model: Lumped, deficit: float, head: float, supply: float, demand: float, dt: float
) -> tuple[float, float, float, float]:
    """Return the deficit [m] after a step, and percolation, rise and evaporation [m/d]."""
    potential, rise, passing = model.crop_factor * demand, 0.0, 1.0
    if deficit > 0:
        greatest = model.rise * math.exp(
            (head + model.level - model.surface + 1) / model.rise_depth
        )
        rise = greatest * deficit / (deficit + model.rise_deficit + greatest * dt)
        passing = math.exp(-deficit / model.bypass_deficit) if supply else 0.0
    deficit += (potential - rise - (1 - passing) * supply) * dt
    percolation = max(-deficit, 0.0) / dt + passing * supply
    evaporation = potential - max(deficit - model.root_store, 0.0) / dt
    return min(max(deficit, 0.0), model.root_store), percolation, rise, evaporation


@compiled
def _seepage(model: Lumped, head: float) -> float:
    seepage = model.seepage + model.leakance * head
    # Losses fade out at great depth, so a dry climate cannot sink the table without end.
    return seepage * math.exp(head + 2) if seepage > 0 and head < -2 else seepage


@compiled
def _outflow(
    model: Lumped,
    head: float,
    ahead: float,
    surface: float,
    outlet: float,
    recharge: float,
    running: float,
) -> float:
    """Return the mean discharge over `running` days, in which it relaxes towards the recharge.

    `ahead` is the head early in that time, at which the equation is linearised.
    """
    height, midway = max(head - outlet, 0.0), max(ahead - outlet, 0.0)
    above = MEAN_HEIGHT * model.porosity / (1 + model.narrowing * (midway + outlet))
    slope = _steady(model, midway, outlet)[1]
    quick = model.quick * midway / (midway + 0.02)
    start = (1 - quick) * _steady(model, height, outlet)[0] + quick * recharge
    rate = max((1 - quick) * slope * running / above, 1e-9)
    flow = recharge + (start - recharge) * -math.expm1(-rate) / rate
    if flow > start:
        ponded = _steady(model, max(surface - outlet, 0.0), outlet)[0]
        flow = min(flow, (1 - quick) * ponded + quick * recharge)
    return min(max(flow, 0.0), model.capacity)


@compiled
def _run(model: Lumped, inputs: Floats, step: float, steps_a_period: int, parts: int) -> Floats:
    """Step through the weather. Return a row for each period and a column for each of `FLOWS`."""
    steps, dt, share = inputs.shape[1], step / parts, 1 / (steps_a_period * parts)
    rain, demand, temperature, outlets = inputs[0], inputs[1], inputs[2], inputs[3]
    periods = np.zeros((steps // steps_a_period, len(FLOWS)))
    # The stores with the water table at the surface, and at the outlet.
    surface = max(model.surface - model.level, 0.01)
    brim, held = _stored(model, surface), 0.0
    moved, neighbour = abs(model.rain_early), 1 if model.rain_early > 0 else -1
    snow = frost = deficit = upper = lower = store = head = outlet = 0.0
    for t in range(steps):
        if outlets[t] != outlet:
            outlet, held = outlets[t], _stored(model, outlets[t])
        falling = ((1 - moved) * rain[t] + moved * rain[(t + neighbour) % steps]) / step
        period = t // steps_a_period
        for _ in range(parts):
            supply, potential, shed = falling, demand[t] / step, 0.0
            if snow > 0 or frost > 0 or temperature[t] < ALL_RAIN:
                snow, frost, supply = _winter(model, snow, frost, falling, temperature[t], dt)
                shed = supply * model.shed * min(max((frost - THAWED) / (FROZEN - THAWED), 0), 1)
                potential *= snow <= 0
            deficit, passed, rise, evaporation = _root_zone(
                model, deficit, head, supply - shed, potential, dt
            )
            days = model.travel * (surface - head + 0.05) / 2
            upper, passed = _percolated(upper, passed, days, dt)
            lower, passed = _percolated(lower, passed, days, dt)
            seepage = _seepage(model, head)
            recharge, flow = passed - rise - seepage, 0.0
            # For so long in this step the water table stands above the outlet.
            running = dt + min(store - held, 0.0) / max(recharge, 1e-100)
            if running > 0:
                ahead = head
                if recharge > 0:
                    ahead = _head(model, min(store + recharge * (dt - 0.75 * running), brim))
                flow = _outflow(model, head, ahead, surface, outlet, recharge, running)
                flow *= running / dt
            store += (recharge - flow) * dt
            runoff, store = shed + max(store - brim, 0.0) / dt, min(store, brim)
            before, head = head, _head(model, store)
            means = (model.level + (before + head) / 2, flow, evaporation, seepage, runoff)
            for column, value in enumerate(means):
                periods[period, column] += share * value
        periods[period, -1] = snow - deficit + upper + lower + store
    return periods


def run(
    model: Lumped, inputs: Floats, step: float, steps_a_period: int = 1, longest: float = 0.25
) -> dict[str, Floats]:
    """Means over each period of head [m] and flows [m/d], and the storage at its end [m].

    The rows of `inputs` are the rain and the evaporative demand in each step [m], the temperature
    [°C], and the height of the outlet above drain level. The run starts with a full root
    zone and the water table at drain level. Steps of more than `longest` days are divided.
    """
    # Each new mix of types would be compiled anew.
    model, inputs = Lumped(*map(float, model)), np.ascontiguousarray(inputs, float)
    periods = _run(model, inputs, float(step), steps_a_period, max(1, round(step / longest)))
    return dict(zip(FLOWS, periods.T, strict=True))
