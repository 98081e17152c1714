"""From soil parameters and criteria to drain spacings.

`calculate` is the public interface. For a plot's scenario, start reading at `answer.py`.
"""

from drainfit.design.calculation import Solution, calculate

__all__ = ["Solution", "calculate"]
