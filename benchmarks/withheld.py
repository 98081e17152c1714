"""The transient model on days that it never saw: python -m benchmarks.withheld FOLDER [PLOTS]

FOLDER holds `field/serf` and `richards`. The model's form was chosen on the Iowa years to 2012, on
the solver's own plots and on seeds under 1,000.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import drainfit
from benchmarks import iowa, markdown
from benchmarks.simulated import daily
from benchmarks.unsaturated_plots import CACHE, drawn_plot, given_plots
from drainfit.calibration.transient.prediction import nash_sutcliffe

PREDICTED = {"water_table_depth": "depth", "discharge": "discharge"}
UNITS = {"discharge": "mm/d", "water_table_depth": "m", "rain": "mm", "evaporation": "mm"}
FIRST_SEED = 10_000


def fitted(records, **keys):
    return drainfit.calibrate(records, units={name: UNITS[name] for name in records}, **keys)


def predicted(records, withheld, **keys):
    """The model that is fitted without the readings of the rows `withheld`."""
    known = records.copy()
    known.loc[withheld, list(PREDICTED)] = np.nan
    return fitted(known, **keys)._analysis.calibration.transient


def scores(model, observed):
    """Of daily values: the Nash-Sutcliffe efficiency, and the share of the days in the band."""
    run, scores = model.simulation, {}
    dates = run.edges[: -1 : run.per_day].round().astype("datetime64[D]")
    for (name, label), band, scale in zip(
        PREDICTED.items(), (run.depth, run.discharge), (1, 1000), strict=True
    ):
        if (seen := observed[name].dropna()).std() > 0:
            value, lower, upper = (
                pd.Series(scale * run.daily(bound).round(7), dates)[seen.index] for bound in band
            )
            scores[label] = nash_sutcliffe(value.to_numpy(), seen.to_numpy())
            scores[f"{label} in band"] = seen.between(lower, upper).mean()
    return scores | {"validated": float(model.validation.passed)}


def real_plot(site, name, years=(2013, 2014, 2015), last="2015"):
    """From rain alone. The weirs of S3 and S4 are left out, since few settings are recorded."""
    records = iowa.daily_records(site, name)[:last]
    withheld = records.index.year.isin(years)
    return scores(predicted(records, withheld, drains=iowa.drains(name)), records[withheld])


def unsaturated_plot(plot, evaporation=True):
    """The last third is withheld, from the middle of May on."""
    records = plot.named_records.drop(columns=[] if evaporation else "evaporation")
    withheld = np.arange(len(records)) >= len(records) // 72 * 48
    model = predicted(records, withheld, **plot.keys)
    peak = 1000 * model.simulation.discharge.value[withheld].max()
    later = records[withheld]
    return scores(model, daily(later)) | {"peak": peak / later.discharge.max()}


def main(folder, plots=64):
    solver = folder / "richards"
    with ProcessPoolExecutor() as pool:
        real = pool.map(partial(real_plot, folder / "field/serf"), iowa.PLOTS)
        real = pd.DataFrame(real, iowa.PLOTS)
        real.loc["median"] = real.median()
        print(markdown(real.round(2)), end="\n\n")
        seeds = range(FIRST_SEED, FIRST_SEED + plots)
        drawn = list(pool.map(partial(drawn_plot, solver, cache=CACHE), seeds))
        rows = {}
        for name, chosen, evaporation in (
            (f"{plots} drawn plots", drawn, True),
            ("the same without evaporation", drawn, False),
            ("the solver's own", given_plots(solver), True),
        ):
            table = pd.DataFrame(
                pool.map(partial(unsaturated_plot, evaporation=evaporation), chosen)
            )
            shares = {
                "validated": table.validated.mean(),
                "peak within": table.peak.between(0.7, 1.4).mean(),
            }
            rows[name] = table.median().to_dict() | shares
    print(markdown(pd.DataFrame(rows).T.round(2)))


if __name__ == "__main__":
    main(Path(sys.argv[1]), *map(int, sys.argv[2:]))
