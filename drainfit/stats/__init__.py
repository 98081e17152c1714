"""Regression of one variable on another, after Ritzema (1994), Section 6.5.

Each function takes two array-likes and returns an immutable result.
"""

from drainfit.stats.breakpoint_tests import BreakTest, davies_test
from drainfit.stats.least_squares import Linear, linear
from drainfit.stats.ratio_method import Ratio, ratio
from drainfit.stats.sample import Estimate
from drainfit.stats.segmented_regression import Segmented, segmented
from drainfit.stats.two_way_regression import MajorAxis, TwoWay, major_axis, two_way

__all__ = [
    "BreakTest",
    "Estimate",
    "Linear",
    "MajorAxis",
    "Ratio",
    "Segmented",
    "TwoWay",
    "davies_test",
    "linear",
    "major_axis",
    "ratio",
    "segmented",
    "two_way",
]
