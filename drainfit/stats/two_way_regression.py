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
    """The two-way line, also called the standard major axis.

    `slope` and `intercept` carry the handbook's symmetric limits; `slope_limits` and
    `intercept_limits` are those of Jolicoeur and Mosimann (1968).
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
        """Whether x and y are correlated at the chosen confidence."""
        return self.p_value < 1 - self.confidence

    @property
    def warning(self) -> str:
        """Why the slope must not be used, or nothing."""
        if self.significant:
            return ""
        return (
            f"The correlation is not significant (r = {self.r:.2f}, p = {self.p_value:.2f}), "
            "so the two-way slope means nothing, however narrow its limits."
        )

    def predict(self, x: ArrayLike) -> Floats:
        """The line at `x`."""
        return self.slope.value * np.asarray(x, dtype=float) + self.intercept.value

    def confidence_belt(self, x: ArrayLike) -> tuple[Floats, Floats]:
        """Lower and upper limits of the line at `x` (Eqs. 6.65 to 6.68)."""
        ordinary = self.y_upon_x
        lever = (np.asarray(x, dtype=float) - ordinary._pivot) * self.slope.se
        half_width = ordinary._t * np.hypot(ordinary._se_at_pivot, lever)
        return self.predict(x) - half_width, self.predict(x) + half_width


@dataclass(frozen=True)
class MajorAxis:
    """The line of least perpendicular distance. Limits are None where they are unbounded."""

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
    """Limits of the slope, and of the intercept of lines through the centre with those slopes."""
    intercepts = [float(ys.mean() - slope * xs.mean()) for slope in slopes]
    return (float(min(slopes)), float(max(slopes))), (min(intercepts), max(intercepts))


def two_way(x: ArrayLike, y: ArrayLike, *, confidence: float = 0.9) -> TwoWay:
    """Geometric mean of the regressions of y upon x and x upon y (Eqs. 6.56 to 6.71).

    The slope takes the sign of r, which Eq. 6.58 omits.
    """
    xs, ys = _varying_pairs(x, y, confidence)
    ordinary = linear(xs, ys, confidence=confidence)
    slope = float(np.copysign(ys.std() / xs.std(), ordinary.r))
    t = student_t(confidence, xs.size - 2)
    # Eq. 6.64, with a = r·a*.
    se = ordinary.slope.se / abs(ordinary.r) if ordinary.r else np.inf
    spread = t * ordinary.slope.se / abs(slope)
    root = np.hypot(1, spread)
    slope_limits, intercept_limits = _limits(
        xs, ys, slope * (root - spread), slope * (root + spread)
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
    """Major axis, for x and y in one unit and with equal error (Jolicoeur and Mosimann 1968)."""
    xs, ys = _varying_pairs(x, y, confidence)
    covariance = np.cov(xs, ys)
    minor, major = np.linalg.eigvalsh(covariance)
    angle = np.arctan2(2 * covariance[0, 1], covariance[0, 0] - covariance[1, 1]) / 2
    reach = student_t(confidence, xs.size - 2) * np.sqrt(max(minor, 0) * major / (xs.size - 2))
    slope_limits = intercept_limits = None
    if reach < major - minor:
        swing = np.arcsin(reach / (major - minor))
        if abs(angle) + swing < np.pi / 2:
            slope_limits, intercept_limits = _limits(
                xs, ys, np.tan(angle - swing), np.tan(angle + swing)
            )
    slope = float(np.tan(angle))
    intercept = float(ys.mean() - slope * xs.mean())
    return MajorAxis(slope, intercept, slope_limits, intercept_limits, xs.size, confidence)
