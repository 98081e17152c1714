"""The exact least-squares breakpoint (Hudson 1966), and tests that allow for the search.

Every way to split the sorted data in two gives a pair of separate fits. Joining them at c adds
gap(c)² / variance(c) to their sum of squares, so between two neighbouring x the best c is where
the separate fits cross, or else one of the two ends.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike

from drainfit.arrays import Floats, Indices
from drainfit.errors import NoAnswerError
from drainfit.stats.sample import ROUNDING, checked_pairs

SIMULATIONS = 399


class Form(NamedTuple):
    """Which sides of a shape have a slope, and whether they are joined at the breakpoint."""

    left_slopes: bool
    right_slopes: bool
    joined: bool

    @property
    def parameters(self) -> int:
        """Coefficients fitted, the breakpoint included."""
        return 3 + self.left_slopes + self.right_slopes - self.joined


FORMS = {
    "broken": Form(True, True, True),
    "plateau_then_slope": Form(False, True, True),
    "slope_then_plateau": Form(True, False, True),
    "two_levels": Form(False, False, False),
    "two_lines": Form(True, True, False),
}


class Side(NamedTuple):
    """The separate fit to one side, for every split."""

    n: Floats
    mean_x: Floats
    mean_y: Floats
    slope: Floats
    # 1/Σ(x − mean)², or zero where the side is level.
    leverage: Floats
    sse: Floats

    def take(self, index: Indices | slice) -> "Side":
        return Side(*(column[index] for column in self))

    def at(self, x: Floats) -> Floats:
        return self.mean_y + self.slope * (x - self.mean_x)

    def variance(self, x: Floats) -> Floats:
        return 1 / self.n + self.leverage * (x - self.mean_x) ** 2


def _growing_fits(x: Floats, y: Floats, slopes: bool) -> Side:
    """Fits to the first 1, 2, ... n points. Welford's increments keep tight clusters exact."""
    n = np.arange(1.0, x.size + 1)
    from_x, from_y = x - x[0], y - y[0]
    mean_x, mean_y = np.cumsum(from_x) / n, np.cumsum(from_y) / n
    dx = from_x - np.concatenate([[0.0], mean_x[:-1]])
    dy = from_y - np.concatenate([[0.0], mean_y[:-1]])
    share = (n - 1) / n
    sxx, sxy, syy = (np.cumsum(share * product) for product in (dx * dx, dx * dy, dy * dy))
    leverage = np.divide(1, sxx, out=np.zeros_like(sxx), where=(sxx > 1e-280) & slopes)
    slope = sxy * leverage
    return Side(n, mean_x + x[0], mean_y + y[0], slope, leverage, np.maximum(syy - slope * sxy, 0))


@dataclass(frozen=True)
class Splits:
    """All admissible splits. Each allows breakpoints from `low` to `high`."""

    form: Form
    left: Side
    right: Side
    low: Floats
    high: Floats

    def take(self, index: int) -> "Splits":
        """One split alone."""
        one = slice(index, index + 1)
        return Splits(
            self.form, self.left.take(one), self.right.take(one), self.low[one], self.high[one]
        )

    @property
    def _separate(self) -> Floats:
        return self.left.sse + self.right.sse

    def _gap(self, x: Floats) -> Floats:
        return self.left.at(x) - self.right.at(x)

    def _variance(self, x: Floats) -> Floats:
        return self.left.variance(x) + self.right.variance(x)

    @cached_property
    def best(self) -> tuple[Floats, Floats]:
        """The best breakpoint of each split, and its sum of squares."""
        if not self.form.joined:
            return (self.low + self.high) / 2, self._separate
        gap_low, gap_high = self._gap(self.low), self._gap(self.high)
        at_low = gap_low**2 / self._variance(self.low)
        at_high = gap_high**2 / self._variance(self.high)
        places = np.where(at_low <= at_high, self.low, self.high)
        added = np.minimum(at_low, at_high)
        cross = np.flatnonzero(np.sign(gap_low) * np.sign(gap_high) < 0)
        share = gap_low[cross] / (gap_low[cross] - gap_high[cross])
        places[cross] = self.low[cross] + share * (self.high[cross] - self.low[cross])
        added[cross] = 0
        return places, self._separate + added

    def extent(self, limit: float) -> tuple[float, float]:
        """The lowest and highest breakpoint whose sum of squares is within `limit`."""
        places, sums = self.best
        within = np.flatnonzero(sums <= max(limit, sums.min()))
        first, last = int(within[0]), int(within[-1])
        return (
            self.take(first)._edge(places[first], self.low[first], limit),
            self.take(last)._edge(places[last], self.high[last], limit),
        )

    def _edge(self, inside: float, outside: float, limit: float) -> float:
        """Where a single split's sum of squares passes the limit, on the way to `outside`."""
        if not self.form.joined:
            return float(outside)
        trial = np.array([inside, (inside + outside) / 2, outside])
        # Times the variance, the excess is a parabola, which three points fix.
        start, middle, end = (
            self._gap(trial) ** 2 - (limit - self._separate) * self._variance(trial)
        ).tolist()
        if end <= 0 or start >= 0:
            return float(outside if end <= 0 else inside)
        start, middle, end = (value / max(end, -start) for value in (start, middle, end))
        curve, slope = 2 * (start + end) - 4 * middle, 4 * middle - 3 * start - end
        root = max(slope**2 - 4 * curve * start, 0) ** 0.5
        share = -2 * start / (slope + root) if slope >= 0 else (root - slope) / (2 * curve)
        return float(inside + min(share, 1) * (outside - inside))


def all_splits(x: Floats, y: Floats, form: Form, min_points: int = 1) -> Splits:
    """The splits of data sorted by x. Equal x always stay on one side."""
    last = np.flatnonzero(np.diff(x) > 0)
    last = last[(last + 1 >= min_points) & (x.size - last - 1 >= min_points)]
    # A sloping side with a single x has no slope of its own.
    keep = np.ones(last.size, dtype=bool)
    if form.left_slopes:
        keep &= x[last] > x[0]
    if form.right_slopes:
        keep &= x[last + 1] < x[-1]
    if not keep.any():
        return _only_corner(x, y, form, last)
    last = last[keep]
    # Without ties the splits follow one another, and a slice spares copying them.
    chosen = slice(last[0], last[-1] + 1) if last[-1] - last[0] < last.size else last
    left = _growing_fits(x, y, form.left_slopes)
    right = _growing_fits(x[::-1], y[::-1], form.right_slopes).take(slice(-2, None, -1))
    return Splits(form, left.take(chosen), right.take(chosen), x[chosen], x[1:][chosen])


def _only_corner(x: Floats, y: Floats, form: Form, last: Indices) -> Splits:
    """With few distinct x, the one joined fit left passes through the mean at each of them."""
    distinct, group = np.unique(x, return_inverse=True)
    if not (form.joined and last.size and distinct.size == form.parameters - 1):
        raise NoAnswerError(
            f"{x.size} pairs with {distinct.size} distinct x are too few to place a breakpoint "
            "for this shape."
        )
    means = np.bincount(group, y) / np.bincount(group)
    corner = distinct[[1 if form.left_slopes else 0]]
    half = np.array([np.sum((y - means[group]) ** 2) / 2])
    side = Side(np.ones(1), corner, np.zeros(1), np.zeros(1), np.zeros(1), half)
    return Splits(form, side, side, corner, corner)


def standardised(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Both variables sorted by x, with x measured from `origin` and y from its mean."""
    order = np.argsort(x, kind="stable")
    if not np.diff(x[order]).all():
        # Ties are put in order of y, so that the order of the rows cannot change a sum.
        order = np.lexsort((y, x))
    return x[order] - origin(x), y[order] - y.mean()


def origin(x: Floats) -> float:
    """The x from which `standardised` measures: zero, unless the data lie far from it."""
    low, high = float(x.min()), float(x.max())
    return low if low > high - low or high < low - high else 0.0


def about_line(x: Floats, y: Floats) -> Floats:
    """Residuals from the least-squares line."""
    dx, dy = x - x.mean(), y - y.mean()
    return dy - dx * (dx @ dy) / (dx @ dx)


@dataclass(frozen=True)
class BreakTest:
    """The result of a test of one straight line against a line with a breakpoint.

    Attributes
    ----------
    p_value : float or None
        A small one speaks for a breakpoint. It is None where the test is undefined.
    note : str
        Why the test is undefined; else "".

    Examples
    --------
    >>> from drainfit import stats
    >>> print(stats.davies_test([1, 2, 3], [1, 4, 9]).note)
    The test for a breakpoint is undefined: it needs 6 pairs and 4 distinct x.
    """

    p_value: float | None
    note: str = ""


def undefined_because(x: Floats, y: Floats) -> str:
    """Return why no breakpoint can be tested for, or "" if one can."""
    if x.size < 6 or np.unique(x).size < 4:
        return "The test for a breakpoint is undefined: it needs 6 pairs and 4 distinct x."
    if np.abs(about_line(x, y)).max() <= 100 * ROUNDING * np.abs(y).max():
        return "The test for a breakpoint is undefined: one line fits without any residual."
    return ""


def davies_test(x: ArrayLike, y: ArrayLike, *, points: int = 10) -> BreakTest:
    r"""Davies's test for a change of slope at an unknown breakpoint.

    Parameters
    ----------
    x, y : array_like
        The paired values, in any units, without missing ones.
    points : int, default 10
        Number of evenly spaced breakpoints to try, from the second x to the last but one; at
        least 3 are tried.

    Returns
    -------
    BreakTest
        An upper bound on the two-sided p-value.

    Notes
    -----
    The bound of Davies (2002). At each trial breakpoint, θ is the arcsine of the absolute partial
    correlation of y with the change of slope. With M the greatest θ, V the sum of its absolute
    changes, ν = n − 3, and T Student's distribution function:

    .. math:: p \le 2 \, T_\nu(-\sqrt\nu \tan M) + V \cos^{\nu - 1} M \,
        \frac{\Gamma((\nu + 1) / 2)}{\sqrt\pi \, \Gamma(\nu / 2)}

    Examples
    --------
    A V has a breakpoint beyond doubt:

    >>> from drainfit import stats
    >>> stats.davies_test(range(11), [5, 4, 3, 2, 1, 0, 1, 2, 3, 4, 5]).p_value < 0.001
    True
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
    """Monte Carlo test of one line against a change of slope or a jump anywhere, on sorted data.

    With normal errors the share of the sum of squares that a break removes does not depend on
    the true line or on the variance, so noise alone gives its distribution.
    """
    if note := undefined_because(x, y):
        return BreakTest(None, note)

    def unexplained_shares(values: Floats) -> list[float]:
        residual = about_line(x, values)
        return [
            all_splits(x, residual, FORMS[shape], min_points).best[1].min() / (residual @ residual)
            for shape in ("broken", "two_lines")
        ]

    observed = unexplained_shares(y)
    # Bonferroni's bound over all splits spares the simulation where the break is beyond doubt.
    f_ratio = (1 / max(observed[1], 1e-200) - 1) * (x.size - 4) / 2
    bound = x.size * float(scipy.special.fdtrc(2, x.size - 4, max(f_ratio, 0)))
    if bound < 1e-4:
        return BreakTest(bound)
    generator = np.random.default_rng(seed)
    shares = np.array(
        [
            observed,
            *(unexplained_shares(generator.standard_normal(x.size)) for _ in range(SIMULATIONS)),
        ]
    )
    # The statistic is the smaller p-value of the two shapes, in the data and in each simulation.
    ranks = np.min([np.searchsorted(np.sort(s), s, side="right") for s in shares.T], axis=0)
    return BreakTest(float(np.mean(ranks <= ranks[0])))
