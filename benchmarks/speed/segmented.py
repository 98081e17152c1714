"""Two joined lines through 10,000 simulated points, against two other packages."""

from collections.abc import Callable, Iterator

import numpy as np

from benchmarks.speed.rows import Row, faster
from benchmarks.speed.timing import Cost, call, typical
from drainfit.arrays import Floats
from drainfit.stats import segmented

POINTS, SAMPLES = 10_000, 3


def _sample(seed: int) -> tuple[Floats, Floats]:
    generator = np.random.default_rng(seed)
    x = generator.uniform(0, 10, POINTS)
    bend = generator.uniform(3, 7)
    return x, 1 + 0.3 * x + 1.2 * np.maximum(x - bend, 0) + generator.normal(0, 1, POINTS)


def _drainfit(x: Floats, y: Floats) -> float:
    """The full public call, which also checks the input and finds every interval."""
    return segmented(x, y, "broken").sse


def _pwlf(x: Floats, y: Floats) -> float:
    import pwlf

    model = pwlf.PiecewiseLinFit(x, y, seed=0)
    model.fit(2)
    return float(model.ssr)


def _piecewise_regression(x: Floats, y: Floats) -> float:
    import piecewise_regression

    # The package draws its restarts from the global generator.
    np.random.seed(0)  # noqa: NPY002
    return float(piecewise_regression.Fit(x, y, n_breakpoints=1).get_results()["rss"])


def _timed(fit: Callable[[Floats, Floats], float], x: Floats, y: Floats) -> tuple[Cost, float]:
    """A fit that is too quick to time once is repeated."""
    sums: list[float] = []
    costs: list[Cost] = []
    while sum(cost.cpu for cost in costs) < 0.2:
        costs.append(call(lambda: sums.append(fit(x, y))))
    return typical(costs), sums[0]


def measure() -> Iterator[Row]:
    fits = {"drainfit": _drainfit, "pwlf": _pwlf, "piecewise-regression": _piecewise_regression}
    for fit in fits.values():
        # Loads each package, which is no part of a fit.
        fit(*(values[:100] for values in _sample(0)))
    costs: dict[str, list[Cost]] = {name: [] for name in fits}
    sums: dict[str, list[float]] = {name: [] for name in fits}
    for seed in range(SAMPLES):
        for name, fit in fits.items():
            cost, squares = _timed(fit, *_sample(seed))
            costs[name].append(cost)
            sums[name].append(squares)
    ours = typical(costs["drainfit"])
    work = f"Segmented fit with its intervals, {POINTS:,} simulated points"
    for name, least in (("pwlf", 50), ("piecewise-regression", 1000)):
        other = typical(costs[name])
        yield faster(work, least, name, other.cpu / ours.cpu, f"{ours} against {other}")
    excess = np.max(sums["drainfit"] / np.minimum(sums["pwlf"], sums["piecewise-regression"])) - 1
    yield Row(
        f"Its sum of squares, worst of {SAMPLES} samples",
        "never above either's, but for rounding (1e-12)",
        f"{excess:+.1e} relative",
        bool(excess <= 1e-12),
    )
