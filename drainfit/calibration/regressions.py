"""Ratio, two-way and segmented regression with a grouped jackknife (Ritzema 1994, 6.5)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from drainfit import stats
from drainfit.arrays import Floats, Indices, Values
from drainfit.calibration.events.readings import Readings, blocks
from drainfit.stats.resampling import DRAWS, effective_groups, leaving_out

# With at least this many years, the jackknife leaves out whole years instead of months.
FEWEST_YEARS = 5
# Points under this share of the reference head are dominated by errors in the well's datum.
LEAST_HEAD_SHARE = 0.6


class BrokenLine(NamedTuple):
    """Two lines that meet at (x, y). `left` and `right` are their slopes, and may be equal."""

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
    """A fitted regression. x is the head to the `power`, less the outlet's height to that power.

    Each row of `lines` is a `BrokenLine`: that of all points, then the jackknife's replicates.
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
        """The x at which the two lines meet; NaN for a straight line."""
        return float(self.lines[0, 0]) if self.method == "segmented" else np.nan

    def predict(self, x: Values) -> Floats:
        """Return the fitted y at each x, with a row for each of `lines`."""
        break_x, break_y, left, right = self.lines.T[..., None]
        return np.asarray(break_y + (x - break_x) * np.where(x < break_x, left, right))


def regress(
    method: str, points: Readings, x: Floats, y: Floats, power: float = 1.0, interval: bool = True
) -> Regression:
    """Regress y on x, which have one value for each of the `points`."""
    by_year = np.unique(points.years).size >= FEWEST_YEARS
    groups = (
        np.unique(points.years, return_inverse=True)[1]
        if by_year
        else blocks(points, np.arange(x.size))
    )
    lines = leaving_out(lambda keep: METHODS[method](x[keep], y[keep]), groups * interval)
    return Regression(method, points, power, x, y, groups, np.array(lines, float))


def relative_errors(
    fit: Regression, values: Floats, size: Values, year_sd: float, generator: np.random.Generator
) -> Floats:
    """Draw the jackknife's error as a share of `size`. The first draw has no error.

    `values` has a row for each of `fit.lines`. With few years the jackknife sees only months, so
    a random effect of the year is added, with `year_sd` times the standard deviation of a month.
    """
    if not fit.has_interval:
        return np.zeros((DRAWS, *values.shape[1:]))
    replicates, years = values[1:], np.unique(fit.points.years).size
    dof = len(replicates) - 1
    deviations = (replicates - replicates.mean(axis=0)) * np.sqrt(dof / len(replicates))
    if fit.points.timed and years < FEWEST_YEARS:
        months = effective_groups(np.bincount(fit.groups, np.abs(fit.y)))
        deviations *= np.sqrt(1 + year_sd**2 * months / years)
    scores = generator.standard_normal((DRAWS // 2, len(replicates)))
    scores /= np.sqrt(generator.chisquare(dof, (DRAWS // 2, 1)) / dof)
    errors = np.vstack([0 * scores[0], scores, -scores])[:DRAWS] @ deviations
    return np.asarray(errors / size).clip(-3, 3)
