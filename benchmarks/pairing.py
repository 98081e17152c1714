"""Pairing unnamed wells with their drains by values alone: python -m benchmarks.pairing FOLDER

FOLDER holds the Iowa records. A pair that the values do not settle becomes a question.
"""

import sys
from collections import Counter
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import iowa, markdown
from benchmarks.accuracy import random_plot
from benchmarks.simulated import daily
from drainfit.arrays import to_days
from drainfit.draft.matching import FEWEST_STORMS, by_values
from drainfit.draft.values import Values, correlation


def _values(series):
    known = series.dropna()
    return Values(to_days(known.index.to_numpy()), known.to_numpy())


def outcomes(tables):
    flows, wells = (
        {name: _values(table[column]) for name, table in tables.items()}
        for column in ("discharge", "water_table_depth")
    )
    pairs = by_values(
        list(flows), list(wells), lambda p, w: correlation(flows[p], wells[w], FEWEST_STORMS)
    )
    return Counter(
        "asked" if name not in pairs else "right" if pairs[name] == name else "wrong"
        for name in tables
    )


def simulated_site(seed):
    _, _, weather, generator = random_plot(seed)
    numbers = generator.integers(1000, 10_000, 4)
    return {n: random_plot(int(n))[0].records(weather, generator)[: 24 * 365] for n in numbers}


def main(site):
    sites = [simulated_site(seed) for seed in range(10_000, 10_025)]
    real = {name: iowa.daily_records(site, name) for name in iowa.PLOTS}
    cases = {
        "Four simulated plots, hourly": sites,
        "The same as daily means": [{n: daily(hourly) for n, hourly in s.items()} for s in sites],
        "Any two or three Iowa plots": [
            {name: real[name] for name in names} for k in (2, 3) for names in combinations(real, k)
        ],
    }
    rows = {name: sum(map(outcomes, of_case), Counter()) for name, of_case in cases.items()}
    table = pd.DataFrame(rows).reindex(["right", "asked", "wrong"]).fillna(0).T
    print(markdown(np.round(100 * table.div(table.sum(axis=1), axis=0))))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
