"""Lines for two variables that both carry error (Ritzema 1994, Section 6.5.4)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from drainfit.arrays import Floats
from drainfit.errors import NoAnswerError
from drainfit.stats.least_squares import Linear, linear
from drainfit.stats.sample import Estimate, checked_pairs, is_constant, student_t, symmetric

Limits = tuple[float, float]


@dataclass(frozen=True)
class TwoWay:
    """The result of `two_way`: the two-way line, also called the standard major axis.

    Attributes
    ----------
    slope, intercept : Estimate
        The slope [unit of y per unit of x] and the line at x = 0 [unit of y], with the handbook's
        symmetric intervals. That of the intercept leaves out the error of the mean y (Eq. 6.69), so
        it is too narrow if the mean x is near zero; ``confidence_belt(0)`` includes that error.
    slope_limits, intercept_limits : tuple of float
        The slope's interval by Jolicoeur and Mosimann (1968), and the intercepts of the lines with
        those two slopes through the means.
    y_upon_x, x_upon_y : Linear
        The two ordinary regressions.
    r : float
        The correlation coefficient.
    p_value : float
        Of the two-sided test that x and y are uncorrelated.
    n : int
        Number of pairs.
    confidence : float
        Probability that each interval is to cover.

    Examples
    --------
    >>> from drainfit import stats
    >>> fit = stats.two_way([0, 1, 2, 3], [1, 2, 2, 3])
    >>> round(fit.y_upon_x.slope.value, 3), round(fit.x_upon_y.slope.value, 3)
    (0.6, 1.5)
    """

    slope: Estimate
    intercept: Estimate
    slope_limits: Limits
    intercept_limits: Limits
    y_upon_x: Linear
    x_upon_y: Linear
    r: float
    p_value: float
    n: int
    confidence: float

    @property
    def significant(self) -> bool:
        """Whether x and y are correlated at the chosen confidence.

        Returns
        -------
        bool
            If False, the slope means nothing.

        Examples
        --------
        >>> from drainfit import stats
        >>> stats.two_way([0, 1, 2, 3], [1, 2, 1, 2]).significant
        False
        """
        return self.p_value < 1 - self.confidence

    @property
    def warning(self) -> str:
        """Why the slope must not be used.

        Returns
        -------
        str
            A sentence, or "" if the correlation is significant.

        Examples
        --------
        >>> from drainfit import stats
        >>> print(stats.two_way([0, 1, 2, 3], [1, 2, 1, 2]).warning)  # doctest: +ELLIPSIS
        The correlation is not significant (r = 0.45, p = 0.55), ...
        """
        if self.significant:
            return ""
        return (
            f"The correlation is not significant (r = {self.r:.2f}, p = {self.p_value:.2f}), "
            "so the two-way slope means nothing, however narrow its interval."
        )

    def predict(self, x: ArrayLike) -> Floats:
        """Evaluate the line.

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
        The line passes through the two means:

        >>> from drainfit import stats
        >>> stats.two_way([0, 1, 2, 3], [1, 2, 2, 3]).predict([1.5])
        array([2.])
        """
        return self.slope.value * np.asarray(x, dtype=float) + self.intercept.value

    def confidence_belt(self, x: ArrayLike) -> tuple[Floats, Floats]:
        """The confidence interval of the line (Ritzema 1994, Eqs. 6.65 to 6.68).

        Parameters
        ----------
        x : array_like
            Where to evaluate it [unit of x].

        Returns
        -------
        lower, upper : numpy.ndarray
            The ends of the interval at each x [unit of y].

        Examples
        --------
        At the mean x it is that of y upon x:

        >>> from drainfit import stats
        >>> lower, upper = stats.two_way([0, 1, 2, 3], [1, 2, 2, 3]).confidence_belt(1.5)
        >>> print(f"{lower:.2f} to {upper:.2f}")
        1.54 to 2.46
        """
        ordinary = self.y_upon_x
        lever = (np.asarray(x, dtype=float) - ordinary._pivot) * self.slope.se
        half_width = ordinary._t * np.hypot(ordinary._se_at_pivot, lever)
        return self.predict(x) - half_width, self.predict(x) + half_width


@dataclass(frozen=True)
class MajorAxis:
    """The result of `major_axis`: the line of least perpendicular distance.

    Attributes
    ----------
    slope, intercept : float
        The slope [-], and the line at x = 0 [unit of x and y].
    slope_limits, intercept_limits : tuple of float, or None
        The slope's confidence interval, and the intercepts of the lines with those two slopes
        through the means; None where the slope is unbounded.
    n : int
        Number of pairs.
    confidence : float
        Probability that each interval is to cover.

    Examples
    --------
    Points with hardly any direction bound no slope:

    >>> from drainfit import stats
    >>> print(stats.major_axis([0, 1, 2, 3], [1, 3, 0, 2.1]).slope_limits)
    None
    """

    slope: float
    intercept: float
    slope_limits: Limits | None
    intercept_limits: Limits | None
    n: int
    confidence: float


def _varying_pairs(x: ArrayLike, y: ArrayLike, confidence: float) -> tuple[Floats, Floats]:
    xs, ys = checked_pairs(x, y, 3, confidence)
    if is_constant(xs) or is_constant(ys):
        raise NoAnswerError("All x or all y are equal, so a two-way line has no slope.")
    return xs, ys


def _limits(xs: Floats, ys: Floats, *slopes: float) -> tuple[Limits, Limits]:
    """Return the intervals of the slope, and of the intercept of such lines through the means."""
    intercepts = [float(ys.mean() - slope * xs.mean()) for slope in slopes]
    return (float(min(slopes)), float(max(slopes))), (min(intercepts), max(intercepts))


def two_way(x: ArrayLike, y: ArrayLike, *, confidence: float = 0.9) -> TwoWay:
    r"""Two-way regression, for x and y that both carry error.

    Parameters
    ----------
    x, y : array_like
        The paired values, in any units, without missing ones.
    confidence : float, default 0.9
        Probability that each interval is to cover.

    Returns
    -------
    TwoWay
        The line with its confidence intervals. Read its ``warning`` before you use the slope.

    Raises
    ------
    DrainfitError
        If a value is missing, the lengths differ, there are under three pairs, or all x or all y
        are equal.

    Notes
    -----
    Ritzema (1994), Eqs. 6.56 to 6.71. The slope is the geometric mean of those that the two
    ordinary regressions give. It takes the sign of r, which Eq. 6.58 omits:

    .. math:: a^* = \operatorname{sign}(r) \, \frac{s_y}{s_x}, \qquad b^* = \bar y - a^* \bar x

    Examples
    --------
    The handbook's Example 6.3, of q/h upon h, which finds the slope 0.0083:

    >>> import numpy as np
    >>> from drainfit import stats
    >>> head = np.array([17, 19, 28, 30, 40, 40, 42, 45, 48, 51, 66]) / 100
    >>> discharge = np.array([0.9, 1.1, 2.2, 2.0, 3.4, 3.2, 3.1, 3.5, 4.4, 4.2, 5.7]) / 1000
    >>> round(stats.two_way(head, discharge / head).slope.value, 4)
    0.0083
    """
    xs, ys = _varying_pairs(x, y, confidence)
    ordinary = linear(xs, ys, confidence=confidence)
    slope = float(np.copysign(ys.std() / xs.std(), ordinary.r))
    t = student_t(confidence, xs.size - 2)
    # Eq. 6.64, with a = r·a*.
    se = ordinary.slope.se / abs(ordinary.r) if ordinary.r else np.inf
    margin = t * ordinary.slope.se / abs(slope)
    root = np.hypot(1, margin)
    slope_limits, intercept_limits = _limits(
        xs, ys, slope * (root - margin), slope * (root + margin)
    )
    return TwoWay(
        slope=symmetric(slope, se, t),
        intercept=symmetric(
            ys.mean() - slope * xs.mean(), abs(xs.mean()) * se if xs.mean() else 0.0, t
        ),
        slope_limits=slope_limits,
        intercept_limits=intercept_limits,
        y_upon_x=ordinary,
        x_upon_y=linear(ys, xs, confidence=confidence),
        r=ordinary.r,
        p_value=ordinary.p_value,
        n=xs.size,
        confidence=confidence,
    )


def major_axis(x: ArrayLike, y: ArrayLike, *, confidence: float = 0.9) -> MajorAxis:
    r"""The major axis, for x and y that are in one unit and have equal errors.

    Parameters
    ----------
    x, y : array_like
        The paired values, in the same unit, without missing ones.
    confidence : float, default 0.9
        Probability that each interval is to cover.

    Returns
    -------
    MajorAxis
        The line with its confidence intervals.

    Raises
    ------
    DrainfitError
        If a value is missing, the lengths differ, there are under three pairs, or all x or all y
        are equal.

    Notes
    -----
    The line passes through the means, at the angle θ below. The intervals are those of Jolicoeur
    and Mosimann (1968).

    .. math:: \tan 2 \theta = \frac{2 s_{xy}}{s_x^2 - s_y^2}

    Examples
    --------
    With equal variances the angle is 45°:

    >>> from drainfit import stats
    >>> round(stats.major_axis([0, 1, 2, 3], [0, 2, 1, 3]).slope, 3)
    1.0
    """
    xs, ys = _varying_pairs(x, y, confidence)
    covariance = np.cov(xs, ys)
    minor, major = np.linalg.eigvalsh(covariance)
    angle = np.arctan2(2 * covariance[0, 1], covariance[0, 0] - covariance[1, 1]) / 2
    margin = student_t(confidence, xs.size - 2) * np.sqrt(max(minor, 0) * major / (xs.size - 2))
    slope_limits = intercept_limits = None
    if margin < major - minor:
        swing = np.arcsin(margin / (major - minor))
        if abs(angle) + swing < np.pi / 2:
            slope_limits, intercept_limits = _limits(
                xs, ys, np.tan(angle - swing), np.tan(angle + swing)
            )
    slope = float(np.tan(angle))
    intercept = float(ys.mean() - slope * xs.mean())
    return MajorAxis(slope, intercept, slope_limits, intercept_limits, xs.size, confidence)
