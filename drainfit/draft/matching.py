"""Decide which plot a series belongs to: by its name, its table, or its correlation."""

import re
from collections.abc import Callable, Mapping

import numpy as np

from drainfit.draft.series import DraftSeries

Names = Mapping[str, frozenset[str]]
# A pair is accepted only if every pairing without it raises the product of 1 − r² by this factor.
CLEARLY_WORSE = 1.5
# On real plots a weaker correlation is as often with the well of a neighbouring plot.
LEAST_CORRELATION = 0.9
# Within one recession every well correlates with every drain, so several storms are needed.
FEWEST_STORMS = 3
# With more plots than this, too many pairs would be alike.
MOST_BY_VALUES = 30


def by_name(plots: Names, tokens: frozenset[str]) -> str | None:
    """Return the plot with the most words, of those whose words are all among the tokens."""
    fitting = sorted(
        (len(words), name) for name, words in plots.items() if words and words <= tokens
    )
    clear = len(fitting) == 1 or (len(fitting) > 1 and fitting[-1][0] > fitting[-2][0])
    return fitting[-1][1] if clear else None


def _numbers(tokens: frozenset[str]) -> frozenset[str]:
    return frozenset(number for token in tokens for number in re.findall(r"\d+", token))


def by_number(plots: Names, wells: list[DraftSeries]) -> dict[str, DraftSeries]:
    """Pair plots and wells by their numbers, as D1 with W1, if that gives each plot one well."""
    shared = frozenset.intersection(*(well.tokens for well in wells)) if wells[1:] else frozenset()
    numbered = {name: _numbers(tokens) for name, tokens in plots.items()}
    matches = [(by_name(numbered, _numbers(well.tokens - shared)), well) for well in wells]
    named = [(name, well) for name, well in matches if name]
    return dict(named) if len(dict(named)) == len(named) == len(plots) else {}


def by_values(
    plots: list[str], wells: list[DraftSeries], correlation: Callable[[str, DraftSeries], float]
) -> dict[str, DraftSeries]:
    """Pair plots and wells by correlation, keeping only pairs that are clearly the best."""
    from scipy.optimize import linear_sum_assignment

    if not wells or max(len(plots), len(wells)) > MOST_BY_VALUES:
        return {}
    fits = np.abs([[correlation(plot, well) for well in wells] for plot in plots])
    costs = np.log(1.0005 - fits**2)
    rows, columns = linear_sum_assignment(costs)
    pairs = {}
    for row, column in zip(rows, columns, strict=True):
        without = costs.copy()
        without[row, column] = 100
        margin = without[linear_sum_assignment(without)].sum() - costs[rows, columns].sum()
        if margin > np.log(CLEARLY_WORSE) and fits[row, column] > LEAST_CORRELATION:
            pairs[plots[row]] = wells[column]
    return pairs
