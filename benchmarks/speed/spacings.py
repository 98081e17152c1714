"""Hooghoudt's spacing for many draws at once, against a loop over them."""

from collections.abc import Callable, Iterator
from functools import partial
from math import exp, log, pi

import numpy as np
from scipy.optimize import brentq

from benchmarks.speed.rows import Row, faster
from benchmarks.speed.timing import call, in_turn
from drainfit.flow import hooghoudt
from drainfit.flow.hooghoudt import equivalent_depth

DRAWS, DISCHARGE, HEAD, BELOW, RADIUS = 10_000, 0.007, 0.6, 3.0, 0.05


def _plain_depth(spacing: float) -> float:
    """Ritzema (1994), Eqs. 8.9 to 8.13, without the cost that NumPy has for single numbers."""
    x = 2 * pi * BELOW / spacing
    if x < 0.5:
        images = pi**2 / (4 * x) + log(x / (2 * pi))
    else:
        images, n = 0.0, 1
        while (power := exp(-2 * n * x)) > 1e-9:
            images += 4 * power / (n * (1 - power))
            n += 2
    return pi * spacing / 8 / (log(spacing / (pi * RADIUS)) + images)


def _package_depth(spacing: float) -> float:
    return float(equivalent_depth(spacing, BELOW, RADIUS))


def measure() -> Iterator[Row]:
    draws = np.random.default_rng(0).lognormal(np.log(0.5), 0.5, (2, DRAWS))
    spacings: dict[str, object] = {}

    def at_once() -> None:
        spacings["at once"] = hooghoudt.spacing(DISCHARGE, HEAD, *draws, BELOW, RADIUS)

    def loop(depth: Callable[[float], float]) -> None:
        def surplus(spacing: float, above: float, below: float) -> float:
            return (8 * below * depth(spacing) + 4 * above * HEAD) * HEAD - DISCHARGE * spacing**2

        # The same tolerance as drainfit's.
        spacings["loop"] = [brentq(surplus, 1, 200, (a, b), rtol=1e-7) for a, b in draws.T.tolist()]

    at_once()
    for words, depth in (("drainfit's", _package_depth), ("a plain-Python", _plain_depth)):
        ours, theirs = in_turn(3, partial(call, at_once), partial(call, partial(loop, depth)))
        np.testing.assert_allclose(spacings["at once"], spacings["loop"], rtol=1e-5)
        yield faster(
            f"Hooghoudt spacings for {DRAWS:,} draws",
            30,
            f"a `brentq` loop on {words} equivalent depth",
            theirs.cpu / ours.cpu,
            f"{ours} against {theirs}",
        )
