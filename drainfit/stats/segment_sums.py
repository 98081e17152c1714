"""Least squares on either side of a known breakpoint, condensed to five rows.

A fit that is straight on each side sees a side only through its mean and its own slope. Those
two rows a side, and one for any points on the breakpoint, give the same fit as all the data.
"""

from typing import NamedTuple

import numpy as np

from drainfit.arrays import Floats


class Condensed(NamedTuple):
    """The columns that a shape can choose from, and y. No shape can remove `left_over`."""

    level: Floats
    left_slope: Floats
    right_slope: Floats
    jump: Floats
    at_break: Floats
    y: Floats
    left_over: float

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
            self.left_over + float(residual @ residual),
            inverse @ inverse.T if determined.all() else None,
        )


def _rows(x: Floats, y: Floats) -> tuple[float, Floats, Floats, float]:
    """√n; x and y along the group's mean and along its slope; and the scatter about its line."""
    if not x.size:
        return 0.0, np.zeros(2), np.zeros(2), 0.0
    root, mean_x, mean_y = np.sqrt(x.size), x[0] + np.mean(x - x[0]), y.mean()
    dx, dy = x - mean_x, y - mean_y
    length = np.sqrt(dx @ dx)
    direction = dx / length if length else dx
    along = direction @ dy
    scatter = dy - along * direction
    return root, np.r_[root * mean_x, length], np.r_[root * mean_y, along], scatter @ scatter


def condensed(dx: Floats, y: Floats) -> Condensed:
    """From x measured from the breakpoint."""
    groups = (np.flatnonzero(own) for own in (dx < 0, dx > 0, dx == 0))
    (left, right, on), xs, ys, scatter = zip(*(_rows(dx[i], y[i]) for i in groups), strict=True)
    return Condensed(
        level=np.array([left, 0, right, 0, on]),
        left_slope=np.array([*xs[0], 0, 0, 0]),
        right_slope=np.array([0, 0, *xs[1], 0]),
        jump=np.array([0, 0, right, 0, 0]),
        at_break=np.array([0, 0, 0, 0, on]),
        y=np.concatenate(ys)[:5],
        left_over=float(sum(scatter)),
    )
