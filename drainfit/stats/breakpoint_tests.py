"""Tests for a breakpoint that allow for having searched for it."""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from drainfit.arrays import Floats
from drainfit.stats.breakpoint_search import FORMS, about_line, all_splits, standardised
from drainfit.stats.sample import ROUNDING, checked_pairs

SIMULATIONS = 399


@dataclass(frozen=True)
class BreakTest:
    """A test of one line against a break. If undefined, `p_value` is None and `note` says why."""

    p_value: float | None
    note: str = ""


def undefined_because(x: Floats, y: Floats) -> str:
    """Why no break can be tested for, or nothing."""
    if x.size < 6 or np.unique(x).size < 4:
        return "The test for a breakpoint is undefined: it needs 6 pairs and 4 distinct x."
    if np.abs(about_line(x, y)).max() <= 100 * ROUNDING * np.abs(y).max():
        return "The test for a breakpoint is undefined: one line fits without any scatter."
    return ""


def davies_test(x: ArrayLike, y: ArrayLike, *, points: int = 10) -> BreakTest:
    """Upper bound on the p-value for a change of slope (Davies 2002), two-sided.

    The change is tried at `points` evenly spaced places, from the second x to the last but one.
    """
    xs, ys = checked_pairs(x, y, 1)
    if note := undefined_because(xs, ys):
        return BreakTest(None, note)
    xs, ys = standardised(xs, ys)
    residual = about_line(xs, ys)
    places = np.linspace(xs[1], xs[-2], max(points, 3))
    correlations = []
    for place in places[(places > xs[0]) & (places < xs[-1])]:
        hinge = about_line(xs, np.maximum(xs - place, 0))
        correlations.append(hinge @ residual / np.sqrt((hinge @ hinge) * (residual @ residual)))
    angles = np.arcsin(np.clip(np.abs(correlations), 0, 1))
    freedom = xs.size - 3
    single = scipy.special.stdtr(freedom, -np.sqrt(freedom) * np.tan(angles.max()))
    density = np.exp(
        scipy.special.gammaln((freedom + 1) / 2) - scipy.special.gammaln(freedom / 2)
    ) / (2 * np.sqrt(np.pi))
    search = np.abs(np.diff(angles)).sum() * np.cos(angles.max()) ** (freedom - 1) * density
    return BreakTest(float(min(1.0, 2 * (single + search))))


def break_test(x: Floats, y: Floats, min_points: int, seed: int) -> BreakTest:
    """Monte Carlo test of one line against a bend or a jump anywhere, on sorted data.

    With normal errors the share of the sum of squares that a break removes does not depend on
    the true line or on the scatter, so noise alone gives its distribution.
    """
    if note := undefined_because(x, y):
        return BreakTest(None, note)

    def left_over(values: Floats) -> list[float]:
        residual = about_line(x, values)
        return [
            all_splits(x, residual, FORMS[shape], min_points).best[1].min() / (residual @ residual)
            for shape in ("broken", "two_lines")
        ]

    observed = left_over(y)
    # Bonferroni's bound over all splits spares the simulation where the break is beyond doubt.
    f_ratio = (1 / max(observed[1], 1e-200) - 1) * (x.size - 4) / 2
    bound = x.size * float(scipy.special.fdtrc(2, x.size - 4, max(f_ratio, 0)))
    if bound < 1e-4:
        return BreakTest(bound)
    generator = np.random.default_rng(seed)
    shares = np.array(
        [observed, *(left_over(generator.standard_normal(x.size)) for _ in range(SIMULATIONS))]
    )
    # The more striking of the two shapes counts, in the data and in each simulation alike.
    ranks = np.min([np.searchsorted(np.sort(s), s, side="right") for s in shares.T], axis=0)
    return BreakTest(float(np.mean(ranks <= ranks[0])))
