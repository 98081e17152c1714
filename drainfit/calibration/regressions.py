"""Ratio, two-way and segmented regression, with limits from leaving out whole groups (6.5)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from drainfit import stats
from drainfit.arrays import Floats, Indices, Values
from drainfit.calibration.events.readings import Readings, blocks
from drainfit.stats.resampling import DRAWS, effective_groups, leaving_out

# From so many years on, whole years are left out, and not months.
FEWEST_YEARS = 5
# Under this share of the head that matters, a point says more of the well's datum than of the soil.
LEAST_HEAD_SHARE = 0.6


class BrokenLine(NamedTuple):
    """Through one point, with a slope to either side of it. A straight one has them equal."""

    x: float
    y: float
    left: float
    right: float


def _ratio(x: Floats, y: Floats) -> BrokenLine:
    slope = stats.ratio(x, y).mean.value
    return BrokenLine(0, 0, slope, slope)


def _two_way(x: Floats, y: Floats) -> BrokenLine:
    fit = stats.two_way(x, y)
    return BrokenLine(0, fit.intercept.value, fit.slope.value, fit.slope.value)


def _segmented(x: Floats, y: Floats) -> BrokenLine:
    fit = stats.segmented(x, y, min_points=max(x.size // 10, 2))
    height = float(fit.predict(fit.breakpoint))
    return BrokenLine(fit.breakpoint, height, fit.left_slope.value, fit.right_slope.value)


METHODS = {"ratio": _ratio, "two_way": _two_way, "segmented": _segmented}


@dataclass(frozen=True, eq=False)
class Regression:
    """`lines` has a row with a `BrokenLine` for all points, and one for each set left out.

    x is the head to the power `power`, less the outlet's height to that power.
    """

    method: str
    points: Readings
    power: float
    x: Floats
    y: Floats
    groups: Indices
    lines: Floats

    @property
    def has_interval(self) -> bool:
        return len(self.lines) > 2

    @property
    def breakpoint(self) -> float:
        """On the axis of x; NaN for a straight line."""
        return float(self.lines[0, 0]) if self.method == "segmented" else np.nan

    def predict(self, x: Values) -> Floats:
        """A row for each line."""
        at, height, left, right = self.lines.T[..., None]
        return np.asarray(height + (x - at) * np.where(x < at, left, right))


def regress(
    method: str, points: Readings, x: Floats, y: Floats, power: float = 1.0, limits: bool = True
) -> Regression:
    """Of y on x, which have a value for each of the `points`."""
    many = np.unique(points.years).size >= FEWEST_YEARS
    groups = (
        np.unique(points.years, return_inverse=True)[1]
        if many
        else blocks(points, np.arange(x.size))
    )
    lines = leaving_out(lambda keep: METHODS[method](x[keep], y[keep]), groups * limits)
    return Regression(method, points, power, x, y, groups, np.array(lines, float))


def relative_errors(
    fit: Regression, values: Floats, size: Values, year_sd: float, generator: np.random.Generator
) -> Floats:
    """Draws of the jackknife's error as a share of `size`, with none in the first.

    `values` has a row for each of the fit's lines, and the result one for each draw. Where months
    were left out, years are taken to differ by `year_sd` times as much as those.
    """
    if not fit.has_interval:
        return np.zeros((DRAWS, *values.shape[1:]))
    others, years = values[1:], np.unique(fit.points.years).size
    freedom = len(others) - 1
    spread = (others - others.mean(axis=0)) * np.sqrt(freedom / len(others))
    if fit.points.timed and years < FEWEST_YEARS:
        months = effective_groups(np.bincount(fit.groups, np.abs(fit.y)))
        spread *= np.sqrt(1 + year_sd**2 * months / years)
    scores = generator.standard_normal((DRAWS // 2, len(others)))
    scores /= np.sqrt(generator.chisquare(freedom, (DRAWS // 2, 1)) / freedom)
    errors = np.vstack([0 * scores[0], scores, -scores])[:DRAWS] @ spread
    return np.asarray(errors / size).clip(-3, 3)
