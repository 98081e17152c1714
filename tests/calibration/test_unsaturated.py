"""The plots with unsaturated flow, which share no equation with drainfit."""

import pandas as pd

from benchmarks import unsaturated
from benchmarks.unsaturated_plots import given_plots


def test_spacing_and_conductivity(shared):
    table = pd.DataFrame(map(unsaturated.judge, given_plots(shared / "richards")))
    scores = unsaturated.summarise(table)
    assert (scores["median error"] < [3.5, 5]).all()
    # Two standard errors under 90% for eighteen plots.
    assert (scores["covered"] >= 76).all()
    assert (scores["half-width"] <= [7, 12]).all()
    assert table.k.abs().median() < 0.2
    assert (table.warnings != "").mean() <= 0.25
