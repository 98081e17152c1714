"""Segmented regression with one breakpoint (Ritzema 1994, Section 6.5.5).

The mean and the slope of each side are sufficient statistics for a straight segment. So two rows
for each side, and one for any points on the breakpoint, give the same fit as all the data.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike

from drainfit.arrays import Floats
from drainfit.errors import DrainfitError, NoAnswerError, suggestion
from drainfit.stats.breakpoints import (
    FORMS,
    BreakTest,
    Form,
    about_line,
    all_splits,
    break_test,
    origin,
    standardised,
)
from drainfit.stats.sample import Estimate, checked_pairs, is_constant, student_t, symmetric

SHAPES = ("flat", "line", *FORMS)
ZERO = Estimate(0.0, 0.0, 0.0, 0.0)


class Condensed(NamedTuple):
    """The columns that a shape can choose from, and y. No shape can remove `base_sse`."""

    level: Floats
    left_slope: Floats
    right_slope: Floats
    jump: Floats
    at_break: Floats
    y: Floats
    base_sse: float

    def least_squares(self, columns: list[Floats]) -> tuple[Floats, float, Floats | None]:
        """Coefficients, sum of squares, and the inverse of XᵀX if there is one."""
        design = np.column_stack(columns)
        scale = np.abs(design).max(axis=0)
        scale[scale == 0] = 1
        left, singular, right = np.linalg.svd(design / scale, full_matrices=False)
        determined = singular > 1e-13 * singular[0]
        inverse = right[determined].T / singular[determined] / scale[:, None]
        projection = left[:, determined].T @ self.y
        residual = self.y - left[:, determined] @ projection
        return (
            inverse @ projection,
            self.base_sse + float(residual @ residual),
            inverse @ inverse.T if determined.all() else None,
        )


def _rows(x: Floats, y: Floats) -> tuple[float, Floats, Floats, float]:
    """Return √n, x and y along the group's mean and slope, and its residual sum of squares."""
    if not x.size:
        return 0.0, np.zeros(2), np.zeros(2), 0.0
    root, mean_x, mean_y = np.sqrt(x.size), x[0] + np.mean(x - x[0]), y.mean()
    dx, dy = x - mean_x, y - mean_y
    length = np.sqrt(dx @ dx)
    direction = dx / length if length else dx
    along = direction @ dy
    residual = dy - along * direction
    return root, np.r_[root * mean_x, length], np.r_[root * mean_y, along], residual @ residual


def condensed(dx: Floats, y: Floats) -> Condensed:
    """Condense the data to five rows. `dx` is x measured from the breakpoint."""
    groups = (np.flatnonzero(side) for side in (dx < 0, dx > 0, dx == 0))
    (left, right, on), xs, ys, sums_of_squares = zip(
        *(_rows(dx[i], y[i]) for i in groups), strict=True
    )
    return Condensed(
        level=np.array([left, 0, right, 0, on]),
        left_slope=np.array([*xs[0], 0, 0, 0]),
        right_slope=np.array([0, 0, *xs[1], 0]),
        jump=np.array([0, 0, right, 0, 0]),
        at_break=np.array([0, 0, 0, 0, on]),
        y=np.concatenate(ys)[:5],
        base_sse=float(sum(sums_of_squares)),
    )


@dataclass(frozen=True)
class Segmented:
    """The result of `segmented`: two segments that meet or jump at a breakpoint.

    Attributes
    ----------
    shape : str
        The shape that was fitted.
    breakpoint : float
        The x at which the segments change [unit of x]; NaN for ``flat`` and ``line``.
    breakpoint_limits : tuple of float, or None
        Its confidence interval, from the profile of the sum of squares. It is None if no breakpoint
        was searched for, or no degree of freedom is left.
    breakpoint_se : float or None
        Its standard error by the delta method, if it was searched for in a joined shape.
    left_slope, right_slope : Estimate
        The slopes [unit of y per unit of x]. That of a level segment is exactly zero.
    sse : float
        Sum of the squared residuals [unit of y, squared].
    n : int
        Number of pairs.
    confidence : float
        Probability that each interval is to cover.
    test : BreakTest or None
        The test for a breakpoint, if the shape was chosen by ``auto``.

    Examples
    --------
    >>> from drainfit import stats
    >>> fit = stats.segmented(range(6), [1, 3, 5, 6.5, 7.5, 8.5])
    >>> fit.shape, round(fit.left_slope.value, 3), round(fit.right_slope.value, 3)
    ('broken', 2.0, 1.0)
    """

    shape: str
    breakpoint: float
    breakpoint_limits: tuple[float, float] | None
    breakpoint_se: float | None
    left_slope: Estimate
    right_slope: Estimate
    sse: float
    n: int
    confidence: float
    _pivot: float
    _left_height: float
    _right_height: float
    test: BreakTest | None = None

    @property
    def left_intercept(self) -> float:
        """The left segment at x = 0.

        Returns
        -------
        float
            In the unit of y.

        Examples
        --------
        >>> from drainfit import stats
        >>> round(stats.segmented(range(6), [1, 3, 5, 6.5, 7.5, 8.5]).left_intercept, 3)
        1.0
        """
        return self._left_height - self.left_slope.value * self._pivot

    @property
    def right_intercept(self) -> float:
        """The right segment, extended to x = 0.

        Returns
        -------
        float
            In the unit of y.

        Examples
        --------
        >>> from drainfit import stats
        >>> round(stats.segmented(range(6), [1, 3, 5, 6.5, 7.5, 8.5]).right_intercept, 3)
        3.5
        """
        return self._right_height - self.right_slope.value * self._pivot

    def predict(self, x: ArrayLike) -> Floats:
        """Evaluate the fit. The breakpoint itself belongs to the left segment.

        Parameters
        ----------
        x : array_like
            Where to evaluate it [unit of x].

        Returns
        -------
        numpy.ndarray
            The fitted y [unit of y].

        Examples
        --------
        >>> from drainfit import stats
        >>> stats.segmented(range(6), [1, 3, 5, 6.5, 7.5, 8.5]).predict([0.5, 10])
        array([ 2. , 13.5])
        """
        dx = np.asarray(x, dtype=float) - self._pivot
        left = self._left_height + self.left_slope.value * dx
        return np.where(dx <= 0, left, self._right_height + self.right_slope.value * dx)


def segmented(
    x: ArrayLike,
    y: ArrayLike,
    shape: str = "broken",
    *,
    confidence: float = 0.9,
    breakpoint: float | None = None,
    min_points: int = 1,
    seed: int = 0,
) -> Segmented:
    r"""Segmented regression with one breakpoint, which is the exact least-squares one.

    Parameters
    ----------
    x, y : array_like
        The paired values, in any units, without missing ones.
    shape : str, default "broken"
        One of ``flat``, ``line``, ``broken`` (two joined lines), ``plateau_then_slope``,
        ``slope_then_plateau``, ``two_levels`` and ``two_lines`` (both with a jump). ``auto`` takes
        a shape with a breakpoint only if a Monte Carlo test finds one, and then the one with the
        lowest BIC.
    confidence : float, default 0.9
        Probability that each interval is to cover.
    breakpoint : float, optional
        A known breakpoint [unit of x], in place of the search.
    min_points : int, default 1
        The fewest pairs that the search leaves on either side.
    seed : int, default 0
        Seed of the Monte Carlo test.

    Returns
    -------
    Segmented
        The segments and the breakpoint, with their confidence intervals.

    Raises
    ------
    DrainfitError
        If a value is missing, the lengths differ, there are too few distinct x for the shape, the
        shape is unknown, or a breakpoint is given with ``flat``, ``line`` or ``auto``.

    Notes
    -----
    Ritzema (1994), Section 6.5.5. The breakpoint c is found exactly, also between data points
    (Hudson 1966), in a time of O(n log n). The joined shapes are

    .. math:: y = b + a_1 \min(x - c, 0) + a_2 \max(x - c, 0)

    Examples
    --------
    Points on y = 1 + 2x and on y = 3.5 + x, which cross at 2.5:

    >>> from drainfit import stats
    >>> round(stats.segmented(range(6), [1, 3, 5, 6.5, 7.5, 8.5]).breakpoint, 3)
    2.5
    """
    if shape not in (*SHAPES, "auto"):
        raise DrainfitError(
            f'There is no shape "{shape}". Choose from: auto, {", ".join(SHAPES)}.'
            + suggestion(shape, SHAPES)
        )
    if breakpoint is not None and shape not in FORMS:
        raise DrainfitError(f'The shape "{shape}" takes no given breakpoint.')
    xs, ys = checked_pairs(x, y, 2, confidence)
    if shape == "auto":
        return _choose(xs, ys, confidence, min_points, seed)
    if shape not in FORMS:
        return _unbroken(xs, ys, shape, confidence)
    if breakpoint is not None:
        return _at_breakpoint(xs, ys, shape, breakpoint, confidence, searched=False)

    form, shift = FORMS[shape], origin(xs)
    near_x, near_y = standardised(xs, ys)
    if form.left_slopes and form.right_slopes and np.ptp(near_x) > 0:
        # A steep common trend would swamp the sums of squares.
        near_y = about_line(near_x, near_y)
    splits = all_splits(near_x, near_y, form, min_points)
    places, sums = splits.best
    place = float(places[np.argmin(sums)])
    fit = _at_breakpoint(xs - shift, ys, shape, place, confidence, searched=True)
    limits = None
    if (freedom := xs.size - form.parameters) > 0:
        # The likelihood ratio of a jump is not chi-squared (Hansen 2000).
        critical = (
            student_t(confidence, freedom) ** 2
            if form.joined
            else -2 * np.log(1 - np.sqrt(confidence))
        )
        lower, upper = splits.extent(sums.min() * (1 + critical / freedom))
        limits = (lower + shift, upper + shift)
    return replace(fit, breakpoint=place + shift, breakpoint_limits=limits, _pivot=place + shift)


def _estimate(value: float, variance: float, freedom: int, confidence: float) -> Estimate:
    if freedom < 1 or not np.isfinite(variance):
        return Estimate(float(value), np.inf, -np.inf, np.inf)
    return symmetric(value, np.sqrt(variance), student_t(confidence, freedom))


def _unbroken(x: Floats, y: Floats, shape: str, confidence: float) -> Segmented:
    pivot, level = float(x.mean()), float(y.mean())
    slope, sse = ZERO, float(np.sum((y - level) ** 2))
    if shape == "line":
        if is_constant(x):
            raise NoAnswerError("All x are equal, so no slope can be fitted.")
        dx = x - pivot
        sse = float(np.sum(about_line(x, y) ** 2))
        sxx = np.float64(dx @ dx)
        variance = sse / max(x.size - 2, 1) / sxx
        slope = _estimate(np.float64(dx @ (y - level)) / sxx, variance, x.size - 2, confidence)
    return Segmented(
        shape, np.nan, None, None, slope, slope, sse, x.size, confidence, pivot, level, level
    )


def _at_breakpoint(
    x: Floats, y: Floats, shape: str, place: float, confidence: float, searched: bool
) -> Segmented:
    form = FORMS[shape]
    sides = condensed(x - place, y - y.mean())
    slopes = {"left": sides.left_slope, "right": sides.right_slope}
    columns = {"level": sides.level}
    columns |= {side: slopes[side] for side, free in zip(slopes, form[:2], strict=True) if free}
    with_jump = columns | {"jump": sides.jump}
    fitted = columns if form.joined else with_jump
    values, sse, inverse = sides.least_squares(list(fitted.values()))
    if inverse is None and not searched:
        raise NoAnswerError(f"A breakpoint at {place:g} leaves too few distinct x on one side.")
    coefficient = dict(zip(fitted, map(float, values), strict=True))
    if searched and form.joined:
        # Moving a joined breakpoint acts, to first order, as a jump (Muggeo 2003). On a data
        # point it can move either way, and the less certain way counts.
        jumps = [sides.jump, *([sides.jump + sides.at_break] if sides.at_break.any() else [])]
        ways = [sides.least_squares([*columns.values(), jump])[2] for jump in jumps]
        inverse = max(
            (way for way in ways if way is not None), key=lambda m: m[-1, -1], default=None
        )
    freedom = x.size - form.parameters + (not searched)
    variance = dict.fromkeys(with_jump, np.inf)
    if inverse is not None and freedom > 0:
        variance |= dict(zip(with_jump, np.diag(inverse) * sse / freedom, strict=False))
    left, right = (
        _estimate(coefficient[side], variance[side], freedom, confidence)
        if side in coefficient
        else ZERO
        for side in slopes
    )
    change_of_slope = abs(right.value - left.value)
    has_se = searched and form.joined and change_of_slope > 0 and np.isfinite(variance["jump"])
    height = float(y.mean()) + coefficient["level"]
    return Segmented(
        shape=shape,
        breakpoint=float(place),
        breakpoint_limits=None,
        breakpoint_se=float(np.sqrt(variance["jump"]) / change_of_slope) if has_se else None,
        left_slope=left,
        right_slope=right,
        sse=sse,
        n=x.size,
        confidence=confidence,
        _pivot=float(place),
        _left_height=height,
        _right_height=height + coefficient.get("jump", 0.0),
    )


def _penalty(form: Form) -> int:
    # A jump can chase noise between any two points, so its place costs two parameters.
    return form.parameters + (not form.joined)


def _choose(x: Floats, y: Floats, confidence: float, min_points: int, seed: int) -> Segmented:
    try:
        test = break_test(*standardised(x, y), min_points, seed)
    except NoAnswerError as error:
        test = BreakTest(None, f"The test for a breakpoint is undefined: {error}")
    flat = _unbroken(x, y, "flat", confidence)
    negligible = 1e-20 * flat.sse
    if test.p_value is not None and test.p_value <= 1 - confidence + 1e-12:
        best = min(
            (segmented(x, y, name, confidence=confidence, min_points=min_points) for name in FORMS),
            key=lambda fit: (
                x.size * np.log(max(fit.sse, negligible))
                + _penalty(FORMS[fit.shape]) * np.log(x.size)
            ),
        )
        return replace(best, test=test)
    if x.size < 3 or is_constant(x) or is_constant(y):
        return replace(flat, test=test)
    line = _unbroken(x, y, "line", confidence)
    f_ratio = max(flat.sse - line.sse, 0) / max(line.sse, negligible) * (x.size - 2)
    return replace(
        line if scipy.special.fdtrc(1, x.size - 2, f_ratio) < 1 - confidence else flat, test=test
    )
