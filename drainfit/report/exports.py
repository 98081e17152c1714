"""A plot's fitted flow curve as input for the simulation models SWAP and DRAINMOD.

SWAP takes the curve as a table. DRAINMOD takes soil layers, which are fitted so that its drainage
equation follows the curve.
"""

import re
import textwrap
import unicodedata
from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np
import scipy

from drainfit.area.analysis import Analysis
from drainfit.arrays import Floats
from drainfit.calibration.conductivity.flow_curve import FlowCurve
from drainfit.calibration.drain_shape import drain_of
from drainfit.calibration.result import Calibration
from drainfit.config.plot import Plot
from drainfit.flow import kirkham
from drainfit.installation import VERSION

# Drains of unknown depth are put this deep [m], or deeper if the observed heads need that.
ASSUMED_DEPTH = 1.0

SWAP_FILE = "swap.dra"
# SWAP's limits: the rows of the table, the spacing [m] and the flux [cm/d].
SWAP_ROWS, SWAP_SPACINGS, SWAP_FLUX = 25, (1, 1000), 1000
_SWAP_ASSUMPTIONS = (
    "In the .swp file, SWDRA = 1, and DRFIL = 'swap' names this file.",
    "The soil profile reaches below {depth:.0f} cm, the level at which the drains start to flow.",
    "SWAP's groundwater level stands for the water table midway between the drains.",
    "Seepage is not in this table. Give it as the bottom boundary.",
    "The water leaves from the bottom of the profile (SWDIVD = 0). So SWAP may stop unless each "
    "layer under the water table has a saturated conductivity above the highest flux. The travel "
    "times of solutes are not those of real drains.",
    "The table holds for these drains only, and LM1 does not change it.",
)

# DRAINMOD needs an impermeable layer. A deep one is put at this share of the spacing, beyond which
# it no longer matters, and an unknown one at one of these distances under the drains [m].
DEEP_SHARE, TRIAL_DEPTHS = 0.25, (0.01, 0.1, 0.25, 0.5, 1.0, 1.5, 2.0)
# The relative difference from the curve that is accepted, and by how much a layer must lower it.
TOLERANCE, COST_OF_LAYER, MOST_LAYERS = 0.04, 0.015, 4
# The factor from m/d to cm/h, and the least K [cm/h] that DRAINMOD's five characters can hold.
TO_CM_H, LEAST_K = 100 / 24, 0.001


@dataclass(frozen=True)
class Relation:
    """Steady discharge against head for the existing drains, up to their `capacity` [m/d].

    Heads count from `depth` [m], at which flow starts. `cautions` are sentences in ASCII.
    """

    curve: FlowCurve
    depth: float
    capacity: float | None
    cautions: list[str]

    @property
    def observed(self) -> tuple[float, float]:
        """The lowest and highest observed head [m], limited to the soil surface."""
        low, high = self.curve.observed
        return min(low, self.depth / 2) if low >= self.depth else low, min(high, self.depth)

    def discharge(self, head: Floats) -> Floats:
        """Return the steady discharge [m/d] at these heads [m]."""
        return self.curve.discharge(head)[0].clip(0, self.capacity)


def relation_of(plot: Plot, calibration: Calibration) -> Relation | None:
    if (curve := calibration.soil.curve) is None:
        return None
    level, capacity = calibration.adopted("drain_level"), calibration.adopted("capacity")
    depth, cautions = level.estimate if level else plot.drains.depth, []
    if any(check.refuses for check in calibration.findings.checks):
        cautions.append("The curve did not pass its checks. Read the warnings before you use it.")
    if abs((ratio := calibration.soil.wet_ratios.get(calibration.soil.estimator, 1)) - 1) > 0.2:
        cautions.append(f"On the wettest days the curve gives {ratio:.2f} times the measured flow.")
    if depth is None or depth < 0.1:
        depth = max(ASSUMED_DEPTH, float(np.ceil(10 * curve.observed[1] + 1)) / 10)
        cautions.append(
            f"The depth of the drains is not known, so {depth:.2f} m is assumed. "
            "Give drains.depth and run drainfit again."
        )
    elif level:
        cautions.append(
            f"The drains are put at {depth:.2f} m, the fitted depth at which flow starts."
        )
    if plot.series and plot.series.outlet_depth:
        cautions.append("The drains run freely here: the weir of this plot is left out.")
    most_flow = capacity.estimate if capacity else plot.drains.capacity
    return Relation(curve.estimate(), round(depth, 3), most_flow, cautions)


def _table_heads(relation: Relation) -> Floats:
    """Choose heads [m] for SWAP's table, adding each where interpolation errs the most."""
    heads = np.arange(round(1000 * relation.depth) + 1) / 1000
    flows, chosen = relation.discharge(heads), [0, heads.size - 1]
    # Very small flows may have a larger relative error.
    scale = flows + 0.01 * relation.discharge(np.array(relation.observed[1:])) + 1e-12
    while len(chosen) < SWAP_ROWS:
        missed = np.abs(np.interp(heads, heads[chosen], flows[chosen]) - flows) / scale
        if missed.max() < 1e-3:
            break
        chosen = sorted([*chosen, int(missed.argmax())])
    return heads[chosen[::-1]]


def _comment(text: str, lead: str = "* ") -> str:
    return textwrap.fill(text, 90, initial_indent=lead, subsequent_indent="*".ljust(len(lead)))


def drainage_file(relation: Relation, name: str) -> str:
    """Write SWAP's drainage file. SWAP needs ASCII, and a decimal point in every real number."""
    name = re.sub(
        r"[^ -~]", "?", re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name))
    )
    heads, depth = _table_heads(relation), 100 * relation.depth
    fluxes = np.minimum(100 * relation.discharge(heads), SWAP_FLUX)
    deepest, shallowest = (depth - 100 * head for head in relation.observed)
    about = (
        f"Drainage of plot {name[:60]} for SWAP 4.2.0, from drainfit {VERSION}.",
        "The table is the fitted steady discharge, including any entrance resistance. It rests on "
        f"water tables {shallowest:.0f} to {deepest:.0f} cm deep, and is extrapolated beyond.",
        *(
            [f"The pipes carry {100 * relation.capacity:.3g} cm/d at most."]
            if relation.capacity
            else []
        ),
        *relation.cautions,
    )
    rows = zip(fluxes, 100 * heads - depth, strict=True)
    lines = (
        *map(_comment, about),
        "*",
        "* What this file assumes:",
        *(_comment(text.format(depth=depth), "* - ") for text in _SWAP_ASSUMPTIONS),
        "",
        "  DRAMET = 1",
        "  SWDIVD = 0",
        "  SWDISLAY = 0",
        f"  LM1 = {np.clip(relation.curve.spacing, *SWAP_SPACINGS):.2f}",
        "",
        "* Flux in cm/d, and groundwater level in cm, negative below the surface.",
        "     QDRAIN      GWL",
        *(f"{flux:11.6f} {round(level, 1) + 0:8.1f}" for flux, level in rows),
        "* End of table",
    )
    return "\n".join(lines) + "\n"


@dataclass(frozen=True)
class Drainmod:
    """`entries` are names, values and units, and `layers` depths [cm] with conductivities [cm/h].

    Between the two `heads` [m], the equation lies within `difference` of the curve, as a share.
    """

    entries: list[tuple[str, str, str]]
    layers: list[tuple[str, str]]
    heads: tuple[float, float]
    difference: float


def moody_depth(spacing: float, below: float, radius: float) -> float:
    """Moody's equivalent depth, which DRAINMOD takes in place of the exact one."""
    ratio = below / spacing
    if ratio > 0.3:
        return float(np.pi * spacing / (8 * (np.log(spacing / radius) - 1.15)))
    radial = 8 / np.pi * np.log(below / radius) - (3.55 - 1.6 * ratio + 2 * ratio**2)
    return float(below / (1 + ratio * max(radial, 0)))


def _below_drains(relation: Relation, plot: Plot, radius: float) -> float:
    """Choose the distance [m] from the drains down to DRAINMOD's impermeable layer."""
    if plot.impermeable_depth == "deep":
        return DEEP_SHARE * plot.spacing
    if plot.impermeable_depth is not None:
        return max(plot.impermeable_depth - relation.depth, TRIAL_DEPTHS[0])
    # Take the depth at which the soil under the drains is most like that above them.
    curve = relation.curve
    above = curve.k_above[0] + curve.k_gradient[0] * curve.design_head
    carried = above * np.array([moody_depth(plot.spacing, below, radius) for below in TRIAL_DEPTHS])
    contrasts = np.log((carried + 1e-9) / (curve.transmissivity[0] + 1e-9))
    return TRIAL_DEPTHS[int(np.abs(contrasts).argmin())]


def _unit_discharges(heads: Floats, edges: Floats, spacing: float, equivalent: float) -> Floats:
    """Return the discharge for K = 1 m/d in each layer, with one row for each head.

    `edges` are the layers' boundaries as heights above the drains [m]. DRAINMOD takes Hooghoudt's
    equation with one K, the mean over the saturated thickness.
    """
    wet = np.column_stack([heads.clip(low, high) - low for low, high in pairwise(edges)])
    flow = 4 * heads * (2 * equivalent + heads) / spacing**2
    return np.asarray(flow[:, None] * wet / wet.sum(axis=1, keepdims=True))


def _five_characters(value: float) -> str:
    value = min(value, 9999)
    return next(text for n in (3, 2, 1, 0) if len(text := f"{value:#.{n}f}") <= 5)


def _fit_layers(
    relation: Relation, observed: Floats, below: float, equivalent: float
) -> tuple[float, Floats, list[str]]:
    """Return the largest relative difference, the edges from the bottom up, and K as printed."""
    depth, spacing = relation.depth, relation.curve.spacing
    heads = np.r_[observed, np.linspace(0, depth, 21)[1:]]
    flows, capped = relation.curve.discharge(heads)[0] + 1e-12, relation.discharge(observed) + 1e-12
    # Heads that were not observed, and those at which the pipes are full, only stabilise the fit.
    is_observed = (np.arange(heads.size) < observed.size) & (flows <= capped[-1])
    weights = np.where(is_observed, 1, 0.02) / np.maximum(flows, flows[0])

    def fit(cuts: tuple[float, ...], least: float) -> tuple[float, Floats, list[str]]:
        edges = np.array([-below, *cuts, depth])
        per_k = _unit_discharges(heads, edges, spacing, equivalent) / TO_CM_H
        wanted = (flows - least * per_k.sum(axis=1)) * weights
        fitted = least + scipy.optimize.nnls(per_k * weights[:, None], wanted)[0]
        printed = list(map(_five_characters, fitted))
        modelled = (per_k[: observed.size] @ np.array(printed, float)).clip(0, relation.capacity)
        return float(np.abs(modelled / capped - 1).max()), edges, printed

    options = [fit((), LEAST_K)]
    heights = np.unique(np.linspace(0, observed[-1], 9)[:-1].round(2))
    # A nearly impermeable layer is allowed only where the curve needs it.
    least = max(float(options[0][2][0]) / 4, LEAST_K)
    for floor in (least, LEAST_K):
        options.append(fit((0.0,), floor))
        for count in range(1, MOST_LAYERS):
            fits = (fit(cuts, floor) for cuts in combinations(heights, count))
            options += sorted(fits, key=lambda option: option[0])[:1]

    def cost(option: tuple[float, Floats, list[str]]) -> float:
        difference, _, printed = option
        is_tight = min(map(float, printed)) < 0.9 * least
        return max(difference, TOLERANCE) + COST_OF_LAYER * (len(printed) + is_tight)

    return min(options, key=cost)


def drainmod_inputs(relation: Relation, plot: Plot) -> Drainmod:
    depth, spacing, (low, high) = relation.depth, plot.spacing, relation.observed
    shape = drain_of(plot.drains, depth)
    radius = min(shape.radius, depth / 2)
    below = round(_below_drains(relation, plot, radius), 3)
    equivalent = round(moody_depth(spacing, below, radius), 3)
    low = max(low, high / 10)
    heads = np.linspace(low, high, 60)
    difference, edges, conductivities = _fit_layers(relation, heads, below, equivalent)
    bottoms = [f"{100 * (depth - edge):.1f}" for edge in edges[:-1]]
    layers = list(zip(bottoms, conductivities, strict=True))[::-1]
    factor = kirkham.geometry_factor(spacing, depth, radius, depth + max(below, radius))
    entries = [
        ("Depth of drain from soil surface, B", f"{100 * depth:.1f}", "cm"),
        ("Spacing between drains, L", f"{100 * spacing:.1f}", "cm"),
        ("Effective radius of drains, Re", f"{100 * radius:.2f}", "cm"),
        ("Distance from surface to impermeable layer, H", f"{100 * (depth + below):.1f}", "cm"),
        ("Equivalent depth from drain to impermeable layer, De", f"{100 * equivalent:.1f}", "cm"),
        ("Kirkham's coefficient, G", f"{factor:.2f}", ""),
    ]
    if relation.capacity:
        entries.append(("Drainage coefficient, DC", f"{100 * relation.capacity:.3f}", "cm/day"))
    return Drainmod(entries, layers, (low, high), difference)


@dataclass(frozen=True)
class Exports:
    relation: Relation
    swap: str
    drainmod: Drainmod


def exports(analysis: Analysis) -> Exports | None:
    """Return the inputs of both models, or None for a plot without a fitted curve."""
    if (relation := relation_of(analysis.plot, analysis.calibration)) is None:
        return None
    inputs = drainmod_inputs(relation, analysis.plot)
    return Exports(relation, drainage_file(relation, analysis.name), inputs)
