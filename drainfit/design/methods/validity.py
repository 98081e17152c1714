"""Where a method does not hold, and where it is at the edge of what it holds for."""

from collections.abc import Iterator

import numpy as np

from drainfit.config.criteria import WellField
from drainfit.config.names import STEADY, WELLS
from drainfit.design.methods.equations import TITLES, drawdown_heads
from drainfit.design.methods.problem import Problem
from drainfit.design.methods.well_fields import well_reach
from drainfit.flow import hooghoudt, recession, strata

_PROFILE_ADVICE = "Use darcy or section."
ENERGY_WARNING = (
    "The energy balance gives heads about a quarter below those of two-dimensional flow. With a "
    "conductivity that was not calibrated under it, the drains come out too far apart."
)


def objection(method: str, problem: Problem) -> str:
    """Why a method does not fit the profile (Ritzema 1994, Section 8.2.3), or nothing."""
    below = [layer for _, layer in problem.below]
    anisotropic = any(layer.kv != layer.kh for layer in below)
    if method in ("hooghoudt", "ernst") or method.startswith("glover_dumm"):
        name = TITLES[method].split(",")[0]
        if anisotropic:
            return f"{name} takes no anisotropy below drain level. {_PROFILE_ADVICE}"
        if method != "ernst" and len(below) > 1:
            return (
                f"{name} takes one layer below drain level, and there are {len(below)}. "
                "Use ernst, darcy or section."
            )
        if method == "ernst" and len(below) > 2:
            return f"Ernst takes two layers below drain level at most. {_PROFILE_ADVICE}"
    if method in ("ernst", "glover_dumm", "wells", "welldrain") and not below:
        return f"{TITLES[method]} needs permeable soil below drain level, and there is none."
    if method == "wells" and not np.isfinite(problem.layers[-1].bottom):
        return "A well field needs the depth of the aquifer's base."
    return ""


def _lies_under_better_soil(p: Problem) -> bool:
    above = strata.between(p.layers, p.drain.depth - p.head, p.drain.depth - p.drain.pipe_radius)
    return len(above) > 1 and max(layer.kh for _, layer in above) > 3 * above[-1][1].kh


def _is_beyond_table_8_2(p: Problem) -> bool:
    below = strata.between(p.layers, p.drain.depth, p.drain.depth + p.spacing / 4)
    if len(below) < 2 or p.scenario.geometry_factor:
        return False
    (upper, top), (lower, bottom) = below[:2]
    contrast, thickness_ratio = bottom.kh / top.kh, lower / (upper + p.head / 2)
    # The first row, for equal layers, also serves those that are nearly equal.
    return 0.1 < contrast <= 50 and not (contrast >= 0.5 and 1 <= thickness_ratio <= 32)


def _steady_cautions(method: str, p: Problem) -> Iterator[str]:
    if method == "ernst" and p.depth_below_drain > p.spacing / 4:
        yield (
            "The impermeable layer is deeper than a quarter of the spacing, "
            "where Ernst's spacing is too narrow."
        )
    if method == "ernst" and _is_beyond_table_8_2(p):
        yield "Table 8.2 has no geometry factor for these layers, so it is estimated. Use section."
    above = strata.between(p.layers, p.drain.depth - p.head, p.drain.depth)
    vertical = p.discharge * sum(thickness / layer.kv for thickness, layer in above) / p.head
    if method in ("hooghoudt", "darcy", "energy") and vertical > 0.1:
        yield (
            f"Vertical flow takes {vertical:.0%} of the head, which this method ignores. "
            "Use ernst or section."
        )
    if method != "section" and _lies_under_better_soil(p):
        yield (
            "The drains lie in tight soil under a more permeable layer. This method ignores the "
            "resistance between the two, and sets the drains too wide. Use section."
        )
    if any(
        layer.kv < p.discharge for _, layer in strata.between(p.layers, 0, p.drain.depth - p.head)
    ):
        yield (
            "A layer above the water table lets less water through than the discharge, so rain "
            "would stand on it at any spacing. Loosen that layer, or drain the surface."
        )


def _drawdown_cautions(method: str, p: Problem) -> Iterator[str]:
    """8.3.1 and 8.3.3. The extended method has the layers and the flow above drain level."""
    first, last = drawdown_heads(p)
    if recession.required_reaction_factor(first, last, 1) < 0.2:
        yield (
            "Glover-Dumm holds only once the head has fallen by 5% (αt over 0.2). "
            "Ask for a larger fall in more days."
        )
    if method != "glover_dumm":
        return
    depth = hooghoudt.equivalent_depth(p.spacing, p.depth_below_drain, p.drain.radius)
    if len({layer.kh for _, layer in strata.between(p.layers, p.drain.depth - first, np.inf)}) > 1:
        yield (
            "Glover-Dumm takes one uniform soil, and ignores the layers above drain level. "
            "Check the spacing with a steady criterion."
        )
    elif recession.thickness_above_drain(first, last) > 0.2 * depth:
        yield (
            "Glover-Dumm ignores the flow above drain level, and so sets these drains at least "
            "9% too close. Check the spacing with a steady criterion."
        )


def _well_cautions(method: str, p: Problem) -> Iterator[str]:
    if method == "wells" and p.head > 0.25 * (p.depth_below_drain + p.head):
        yield (
            "The drawdown is over a quarter of the aquifer's thickness, so it is underestimated. "
            "Use welldrain."
        )
    if method == "wells" and well_reach(p) < 100 * p.drain.radius:
        yield (
            "Each well drains a circle of under 100 times its radius, where the drawdown is "
            "overestimated by over 10%. Use welldrain."
        )
    if (p.scenario.wells or WellField()).aquitard_resistance > 1000:
        yield (
            "The aquitard's resistance is over 1,000 days, so the water table may follow the "
            "pumps too slowly. Consider pipe drains."
        )


def cautions(method: str, p: Problem) -> list[str]:
    """The conditions of Chapters 8 and 22 that a solved problem does not meet."""
    if method in STEADY:
        return list(_steady_cautions(method, p))
    if method in WELLS:
        return list(_well_cautions(method, p))
    return list(_drawdown_cautions(method, p)) if method.startswith("glover_dumm") else []


def well_notes(method: str, p: Problem) -> Iterator[str]:
    """What 22.3 to 22.5 assume of a well field, without making its figures wrong."""
    yield (
        "The pumps are taken to run day and night. If they run for a share of the time, divide "
        "the discharge by that share."
    )
    field, aquifer = p.scenario.wells or WellField(), p.drain.depth - p.head
    kd = sum(depth * layer.kh for depth, layer in strata.between(p.layers, aquifer, np.inf))
    if kd < 600:
        yield f"The transmissivity is {kd:.3g} m²/d. Under 600 m²/d, wells seldom pay."
    near, far = sorted((p.spacing, field.line_spacing or p.spacing))
    if method == "wells" and field.pattern != "triangular" and far < 2 * near:
        yield (
            "Eq. 22.17 is for lines that lie much further apart than their wells. In this pattern "
            "it overestimates the drawdown by about 10%."
        )
