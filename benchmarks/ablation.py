"""The hierarchical model without each of its terms: python -m benchmarks.ablation FOLDER

FOLDER has the folders `field` and `richards`. Each row sets one prior so that its term is gone,
and measures the real plots and simulated ones, in the form of record that the term is for.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import accuracy, disturbed, markdown
from benchmarks.real_plots import LIMIT, fitted, real_plots, scores, whole_and_years
from benchmarks.simulated import as_plot, as_records, design_draws
from benchmarks.unsaturated_plots import CACHE, DESIGNS, drawn_plot, given_plots
from drainfit.calibration.calibrate import calibrate
from drainfit.calibration.transient.prediction import nash_sutcliffe
from drainfit.config.priors import Priors

SEEDS = range(100, 130)
# By the form of the simulated records, the priors whose terms are taken out.
TERMS = {
    "hourly": (
        *("degrees_of_freedom", "month_sd", "year_sd", "share_sd", "spline_sd", "storage_sd"),
        *("balance_error", "least_bypass"),
        *("fall_month_sd", "fall_year_sd", "power_sd", "loss_sd", "drain_weight"),
    ),
    "level fitted": ("level_sd", "foot_share"),
    "bypass": ("bypass_sd", "bypass_error"),
    "daily means": ("daily_error",),
    "daily": ("spot_error",),
    "weekly": ("recession_error", "one_sided_error"),
    "three weeks": ("storm_sd",),
    "shallower drains": ("contrast_sd",),
    "ratio": ("regression_error", "fall_regression_error"),
    "weir, half the year": ("crest_sd",),
    "weir, all year": ("hidden_share_sd",),
    "Boussinesq, daily means": ("storage_sd", "fall_error"),
    "Boussinesq, weekly": ("share_sd",),
}
ON_REAL_PLOTS = ("hourly", "level fitted", "bypass", "ratio")
# What takes a term out, if 0 does not.
GONE = {"degrees_of_freedom": 1e6, "foot_share": 1, "contrast_sd": 10}
GONE["hidden_share_sd"] = Priors().share_sd


def _estimator(form):
    return "ratio" if form == "ratio" else "hierarchical"


def _real(priors, estimator, task):
    name, period, records, drains = task
    plot = fitted(records, drains, estimator=estimator, priors=priors)
    rows = plot.parameters.query("adopted").rename(columns={"parameter": "quantity"})
    days = plot.hindcast.dropna() if period == "all" else None
    efficiency = np.nan if days is None else nash_sutcliffe(days.predicted, days.discharge)
    return rows.assign(plot=name, period=period, efficiency=efficiency)


def _unsaturated(priors, form, plot):
    table = plot.named_records.assign(entrance_head=np.nan)
    table[["discharge", "rain"]] /= 1000
    if form == "bypass":
        table["discharge"] += table.rain.rolling(12, min_periods=1).sum().clip(upper=0.01)
    elif form == "three weeks":
        table = table.loc[: table.discharge.rolling(504).mean().idxmax()].iloc[-504:]
    keys = as_plot(
        plot,
        "fit" if form == "level fitted" else "design",
        calibration={"estimator": _estimator(form), "priors": priors},
        impermeable_depth=plot.keys["impermeable_depth"],
    )
    sampling = form if form in ("daily means", "daily", "weekly") else "hourly"
    result = calibrate(as_records(table, sampling), keys, 0.9, 0)
    if result.soil.insufficient:
        return {}
    design = list(DESIGNS)[form == "shallower drains"]
    discharge, depth, raised = DESIGNS[design]
    drain_depth = plot.drain_depth - raised
    draws = design_draws(
        keys, result, discharge=discharge, water_table_depth=depth, drain_depth=drain_depth
    )
    errors = draws.quick_spacings("hooghoudt") / plot.true_spacings[design] - 1
    lower, upper = np.quantile(errors, [0.05, 0.95])
    porosity = result.adopted("drainable_porosity")
    return {
        "error": abs(errors[0]),
        "covered": float(lower <= 0 <= upper),
        "half-width": (upper - lower) / 2,
        "μ error": abs(porosity.estimate / plot.porosity - 1) if porosity else np.nan,
    }


def _boussinesq(priors, form, seed):
    scores = accuracy.judge(seed, form.partition(", ")[2], priors=priors)
    names = {"covered": "covered", "half-width": "half width", "α covered": "alpha covered"}
    return {"error": abs(scores["error"])} | {new: scores[old] for new, old in names.items()}


def _weir(priors, form, seed):
    months = range(1, 13 if "all" in form else 7)
    errors = disturbed.weir(seed, "daily means", "fit_by_year", list(months), priors)
    return {"error": abs(errors.get("flow", np.nan)), "level": abs(errors.get("level", np.nan))}


def main(folder):
    tasks = whole_and_years(real_plots(folder / "field"))
    plots = [*given_plots(folder / "richards")]
    plots += [drawn_plot(folder / "richards", seed, CACHE) for seed in SEEDS]

    @cache
    def real(estimator, *priors):
        fits = pool.map(partial(_real, dict(priors), estimator), tasks)
        table = pd.concat(fits, ignore_index=True)
        measures = {"hindcast": table.groupby("plot").efficiency.first().mean()}
        for symbol, quantity in (("K", "k_effective"), ("α", "reaction_factor")):
            years = scores(table, quantity)
            spread = (years.log - years.groupby("plot").log.transform("median")).abs().mean()
            measures |= {
                f"{symbol} spread": spread,
                f"{symbol} within": (years.z.abs() <= LIMIT).mean(),
            }
        return measures

    def row(form, *priors):
        judges = {"Boussinesq": (_boussinesq, SEEDS), "weir": (_weir, SEEDS)}
        judge, cases = judges.get(form.partition(",")[0], (_unsaturated, plots))
        table = pd.DataFrame(pool.map(partial(judge, dict(priors), form), cases))
        shares = table.filter(like="covered").mean()
        on_real = real(_estimator(form), *priors) if form in ON_REAL_PLOTS else {}
        return on_real | table.median().to_dict() | shares.to_dict()

    rows = {}
    with ProcessPoolExecutor() as pool:
        for form, names in TERMS.items():
            rows[f"{form}: all"] = row(form)
            for name in names:
                rows[f"{form}: without {name}"] = row(form, (name, GONE.get(name, 0)))
    print(markdown(100 * pd.DataFrame(rows).T))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
