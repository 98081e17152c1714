"""Regression and frequency analysis, after Ritzema (1994), Chapter 6.

Each function takes array-likes and returns an immutable result. All intervals assume independent
values, which the readings of a logger are not.
"""

# The modules import `scipy` bare, which loads its parts on first use. So a job that only draws
# results does not pay for them.
from drainfit.stats.breakpoints import BreakTest, davies_test
from drainfit.stats.frequency_analysis import Frequency, Rank, frequency
from drainfit.stats.least_squares import Linear, linear
from drainfit.stats.ratio_method import Ratio, ratio
from drainfit.stats.sample import Estimate
from drainfit.stats.segmented_regression import Segmented, segmented
from drainfit.stats.two_way_regression import MajorAxis, TwoWay, major_axis, two_way

__all__ = [
    "BreakTest",
    "Estimate",
    "Frequency",
    "Linear",
    "MajorAxis",
    "Rank",
    "Ratio",
    "Segmented",
    "TwoWay",
    "davies_test",
    "frequency",
    "linear",
    "major_axis",
    "ratio",
    "segmented",
    "two_way",
]
