"""Layers with which DRAINMOD's drainage equation follows the fitted curve."""

from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np
import scipy

from drainfit.arrays import Floats
from drainfit.calibration.drain_shape import drain_of
from drainfit.config.plot import Plot
from drainfit.flow import kirkham
from drainfit.report.exports.relation import Relation

# DRAINMOD needs an impermeable layer. A deep one is put at this share of the spacing, beyond which
# it no longer matters, and an unknown one at one of these distances under the drains [m].
DEEP_SHARE, UNKNOWN = 0.25, (0.01, 0.1, 0.25, 0.5, 1.0, 1.5, 2.0)
# The equation need come no nearer to the curve than this; and a further layer must gain so much.
NEAR_ENOUGH, WORTH_A_LAYER, MOST_LAYERS = 0.04, 0.015, 4
# From m/d to cm/h; and the least that five characters can hold.
TO_CM_H, LEAST_K = 100 / 24, 0.001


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
    if plot.impermeable_depth == "deep":
        return DEEP_SHARE * plot.spacing
    if plot.impermeable_depth is not None:
        return max(plot.impermeable_depth - relation.depth, UNKNOWN[0])
    # As deep as makes the soil under the drains most like that above them.
    curve = relation.curve
    above = curve.k_above[0] + curve.k_gradient[0] * curve.design_head
    carried = above * np.array([moody_depth(plot.spacing, below, radius) for below in UNKNOWN])
    contrasts = np.log((carried + 1e-9) / (curve.transmissivity[0] + 1e-9))
    return UNKNOWN[int(np.abs(contrasts).argmin())]


def _shares(heads: Floats, edges: Floats, spacing: float, equivalent: float) -> Floats:
    """Discharge for each m/d of each layer's K: a row a head. `edges` count up from the drains.

    DRAINMOD takes Hooghoudt's equation with one K, the mean over the saturated thickness.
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
    """The largest difference, the layers' edges from the bottom up, and their K as printed."""
    depth, spacing = relation.depth, relation.curve.spacing
    heads = np.r_[observed, np.linspace(0, depth, 21)[1:]]
    flows, capped = relation.curve.discharge(heads)[0] + 1e-12, relation.discharge(observed) + 1e-12
    # Heads that were not observed, and those at which the pipes are full, only steady the fit.
    counts = (np.arange(heads.size) < observed.size) & (flows <= capped[-1])
    weights = np.where(counts, 1, 0.02) / np.maximum(flows, flows[0])

    def fit(cuts: tuple[float, ...], least: float) -> tuple[float, Floats, list[str]]:
        edges = np.array([-below, *cuts, depth])
        shares = _shares(heads, edges, spacing, equivalent) / TO_CM_H
        wanted = (flows - least * shares.sum(axis=1)) * weights
        fitted = least + scipy.optimize.nnls(shares * weights[:, None], wanted)[0]
        printed = list(map(_five_characters, fitted))
        found = (shares[: observed.size] @ np.array(printed, float)).clip(0, relation.capacity)
        return float(np.abs(found / capped - 1).max()), edges, printed

    options = [fit((), LEAST_K)]
    heights = np.unique(np.linspace(0, observed[-1], 9)[:-1].round(2))
    # No layer is all but tight, unless the curve asks for that.
    least = max(float(options[0][2][0]) / 4, LEAST_K)
    for floor in (least, LEAST_K):
        options.append(fit((0.0,), floor))
        for count in range(1, MOST_LAYERS):
            fits = (fit(cuts, floor) for cuts in combinations(heights, count))
            options += sorted(fits, key=lambda option: option[0])[:1]

    def cost(option: tuple[float, Floats, list[str]]) -> float:
        difference, _, printed = option
        is_tight = min(map(float, printed)) < 0.9 * least
        return max(difference, NEAR_ENOUGH) + WORTH_A_LAYER * (len(printed) + is_tight)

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
