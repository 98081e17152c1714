"""The adopted spacing against two-dimensional flow: python -m benchmarks.layered [SOILS [SEED]]"""

import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd

from benchmarks import markdown
from drainfit.design.calculation import calculate
from drainfit.errors import DrainfitError


def random_design(seed):
    """Two or three layers of 0.03 to 5 m/d, a third of them anisotropic, and a usual criterion."""
    generator = np.random.default_rng(seed)
    depth = generator.uniform(0.9, 2)
    base = depth + generator.uniform(0.2, 5)
    bottoms = [*np.sort(generator.uniform(0.3, base - 0.1, generator.integers(1, 3))), base]
    layers = []
    for bottom in bottoms:
        k = float(np.exp(generator.uniform(np.log(0.03), np.log(5))))
        layers.append((float(bottom), k, k / generator.choice([1, 1, generator.uniform(1, 8)])))
    keys = {
        "drain_depth": depth,
        "radius": 0.05,
        "discharge": generator.uniform(0.002, 0.012),
        "water_table_depth": generator.uniform(0.3, depth - 0.4),
    }
    return layers, keys


def judge(seed):
    layers, keys = random_design(seed)
    outcome = {"method": "refused"}
    try:
        adopted = calculate(layers, **keys)
        outcome = {"method": adopted.method, "ratio": np.nan}
        outcome["ratio"] = adopted.spacing / calculate(layers, method="section", **keys).spacing
    except DrainfitError:
        pass
    return outcome


def main(soils=300, first_seed=10_000):
    with ProcessPoolExecutor() as pool:
        table = pd.DataFrame(pool.map(judge, range(first_seed, first_seed + soils)))
    print(markdown(table.groupby("method").ratio.agg(["size", "count", "min", "max"]).round(2)))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
