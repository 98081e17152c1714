"""The flow model of docs/model.md, sampled with NUTS: python -m benchmarks.mcmc FOLDER

FOLDER holds `field` and `richards`. The model is written from that page and the result tables, and
shares no code with the fit. It covers storm balances of free drains without bypass flow.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from types import SimpleNamespace

import jax
import jax.numpy as jnp
import numpy as np
import numpyro
import pandas as pd
from numpyro.distributions import InverseGamma, StudentT
from numpyro.infer import MCMC, NUTS

from benchmarks import markdown
from benchmarks.folders import create
from benchmarks.real_plots import UNITS, real_plots
from benchmarks.unsaturated_plots import given_plots
from drainfit.flow.hooghoudt import equivalent_depth

numpyro.enable_x64()
K_HEAD = 0.5
TOGETHER = {"chain_method": "vectorized", "progress_bar": False}


def analyse(shared, folder):
    """Runs drainfit as a user would, and gives the plots' names."""
    real = {
        name: (records, {"drains": drains | {"radius": 0.05}, "impermeable_depth": 3.0})
        for name, (records, drains) in real_plots(shared / "field").items()
    }
    loam = next(plot for plot in given_plots(shared / "richards") if plot.name == "loam_shallow")
    plots = {name: real[name] for name in ("S5", "S2", "Tidewater")}
    plots["S5-2014"] = (real["S5"][0].loc["2014"], real["S5"][1].copy())
    plots["Richards"] = (loam.named_records.drop(columns="evaporation"), loam.keys)
    for name, (records, keys) in plots.items():
        records.rename_axis("time").to_csv(folder / f"{name}.csv")
        keys["series"] = {
            c: {"file": f"{name}.csv", "column": c, "unit": UNITS[c]} for c in records
        }
    config = {"defaults": {"calibration": {"transient": {"fit": False}}}}
    create(folder, config | {"plots": {name: keys for name, (_, keys) in plots.items()}})
    command = [sys.executable, "-m", "drainfit", "update", "--cores", "1"]
    subprocess.run(command, cwd=folder, capture_output=True, check=True)
    return list(plots)


def read(results, name):
    """What the page needs of a plot, under the page's names, with the priors."""
    folder = results / "plots" / name
    keys = json.loads((results / "provenance.json").read_text("utf-8"))["config"]["plots"][name]
    checks = pd.read_csv(results / "checks.csv", index_col=["plot", "check"]).statistic.to_dict()
    p = SimpleNamespace(**keys["calibration"]["priors"], **keys["drains"])
    p.sd = {k: float(v) for k, v in map(str.split, checks[name, "Hierarchical model"].split(","))}
    windows = pd.read_csv(folder / "windows.csv")
    p.block, p.year = (pd.factorize(windows[column])[0] for column in ("block", "year"))
    rows = windows.assign(row=[range(w.first - 1, w.last) for w in windows.itertuples()])
    rows = rows.explode("row").rename_axis("window").reset_index()
    readings = pd.read_csv(folder / "readings.csv", parse_dates=["time"]).iloc[rows.row]
    levels = pd.read_csv(folder / "drain_levels.csv")
    rows["H"], p.fitted = readings["head"].to_numpy(), not levels.empty
    if p.fitted:
        shift = levels.level - levels.segmented.fillna(levels.segmented.median())
        rows["H"] += shift.to_numpy()[rows.period - 1]
    # The mean and Δ are matrices, with a row for each window and a column for each distinct head.
    within = np.diff(rows.window) == 0
    steps = within * np.diff(readings.time) / np.timedelta64(1, "D")
    rows["mean"] = (np.r_[0, steps] + np.r_[steps, 0]) / 2
    rows["change"] = np.r_[0, within] - np.r_[within, 0]
    sums = rows.pivot_table(["mean", "change"], "window", ["period", "H"], "sum", fill_value=0)
    period, p.H = sums["mean"].columns.to_frame().to_numpy().T
    p.period, p.y = period.astype(int) - 1, windows.discharge.to_numpy()
    p.T = sums["mean"].to_numpy().sum(axis=1)
    p.mean, p.change = (sums[column].to_numpy() / p.T[:, None] for column in ("mean", "change"))
    p.q0 = np.average(p.y, weights=p.T * p.y)
    p.h0 = max(np.average(np.maximum(p.mean @ p.H, 0), weights=p.T * p.y), 0.05)
    p.knots = np.arange(8) * max(np.percentile(rows.H, 99.5), p.h0) / 8
    p.d = float(equivalent_depth(p.spacing, keys["impermeable_depth"] - p.depth, p.radius))
    events = len(pd.read_csv(folder / "events.csv"))
    error = p.balance_error if np.median(steps[within]) < 0.5 else p.daily_error
    p.eta = np.hypot(error, p.storm_sd / np.sqrt(events) if events < 5 else 0)
    p.tolerance = 0 if p.fitted else keys["calibration"]["level_tolerance"]
    return p


def curve(p, terms, h):
    """F(h). As g rises, holding h between two knots holds g between its values there."""
    s, scale = jnp.clip(terms["s"], -0.9, 9), jnp.exp(jnp.clip(terms["b"], -5, 5))
    share = jnp.where((s >= 0) & (s <= 1), s, 0)

    def g(h):
        return (1 + s - share) * jnp.log(h / p.h0) + jnp.log1p(share * (h / p.h0 - 1))

    ends = jnp.r_[-jnp.inf, g(p.knots[1:]), jnp.inf]
    rise = g(jnp.where(h > 0, h, p.h0))[:, None].clip(ends[:-1], ends[1:])
    return jnp.where(h > 0, jnp.exp((rise - jnp.clip(0, ends[:-1], ends[1:])) @ scale), 0)


def heads(p, terms):
    return jnp.maximum(p.H - terms["level"][p.period] if p.fitted else p.H, 0)


def predicted(p, terms):
    h = heads(p, terms)
    effect = terms["a"] + terms["A"][p.year] + terms["M"][p.block]
    storage = terms["c"][0] * h + terms["c"][1] * h * (h - 2 * p.h0)
    return p.q0 * jnp.exp(effect) * (p.mean @ curve(p, terms, h)) + p.change @ storage


def priors(p, tau):
    """The centre and the scale of each term."""
    foot = np.where(p.fitted & (p.knots < p.h0), p.foot_share, 1)
    levels = {"level": (0, np.full(p.period.max() + 1, p.level_sd))} if p.fitted else {}
    return levels | {
        "a": (0, p.scale_sd),
        "M": (0, tau["month"] * np.ones(p.block.max() + 1)),
        "A": (0, tau["year"] * np.ones(p.year.max() + 1)),
        "s": (p.h0 / (p.h0 + 3 * p.d), p.share_sd),
        "b": (0, tau["spline"] * foot),
        "c": (0, np.full(2, p.storage_sd)),
    }


def model(p, sample_tau):
    tau, nu, sigma = dict(p.sd), p.degrees_of_freedom, p.sd["noise"]
    if sample_tau:
        # Each over its prior's value: the root of a scaled inverse chi-square with 3 degrees.
        ratio = jnp.sqrt(numpyro.sample("ratio", InverseGamma(1.5, 1.5).expand([3])))
        tau["month"], tau["spline"] = ratio[0] * p.month_sd * sigma, ratio[1] * p.spline_sd * sigma
        tau["year"] = ratio[2] * p.year_sd * tau["month"]
    terms = {}
    for name, (centre, scale) in priors(p, tau).items():
        z = numpyro.sample(f"z_{name}", StudentT(nu).expand(jnp.shape(scale)))
        terms[name] = numpyro.deterministic(name, centre + scale * z)
    numpyro.deterministic("limit", 2 * jnp.hypot(tau["month"], tau["year"]))
    rho = p.sd["autocorrelation"]
    with numpyro.handlers.scale(scale=(1 - rho) / (1 + rho)):
        numpyro.sample("y", StudentT(nu, predicted(p, terms), sigma * p.q0 / np.sqrt(p.T)), obs=p.y)


def sampled(p, sample_tau):
    options = {"dense_mass": True, "target_accept_prob": 0.9, "max_tree_depth": (7, 8)}
    kernel = NUTS(lambda: model(p, sample_tau), **options)
    mcmc = MCMC(kernel, num_warmup=700, num_samples=1000, num_chains=2, **TOGETHER)
    mcmc.run(jax.random.key(0))
    summary = numpyro.diagnostics.summary(mcmc.get_samples(group_by_chain=True))
    summary.pop("limit")
    return mcmc.get_samples(), {
        "divergences": int(mcmc.get_extra_fields()["diverging"].sum()),
        "R-hat": max(np.max(chain["r_hat"]) for chain in summary.values()),
        "effective": int(min(np.min(chain["n_eff"]) for chain in summary.values())),
    }


def designed(p, draws):
    """Draws of the two quantities. The estimates in m are the posterior medians."""
    best = {name: np.median(values, axis=0) for name, values in draws.items()}
    effects = np.clip(best["A"][p.year] + best["M"][p.block], -best["limit"], best["limit"])
    m = np.average(effects, weights=p.T * (p.mean @ curve(p, best, heads(p, best))))
    eta, moved = np.random.default_rng(0).normal(size=(2, draws["a"].size, 1))
    at = np.array([p.h0, K_HEAD]) + p.tolerance * moved
    shape = jax.vmap(lambda terms, h: curve(p, terms, h))(draws, at)
    q = p.q0 * np.exp(draws["a"][:, None] + m + p.eta * eta) * shape
    hooghoudt = (8 * p.d * K_HEAD + 4 * K_HEAD**2) / p.spacing**2
    return {"conductance": q[:, 0] / p.h0, "k_effective": q[:, 1] / hooghoudt}


def compared(results, name, sample_tau):
    p, text = read(results, name), "{1:.3g} ({0:.3g} to {2:.3g})".format
    draws, health = sampled(p, sample_tau)
    parameters = pd.read_csv(results / "parameters.csv").query("adopted and plot == @name")
    for quantity, values in designed(p, draws).items():
        fitted = parameters.set_index("parameter").loc[quantity, ["lower", "estimate", "upper"]]
        fitted, other = fitted.to_numpy(float), np.percentile(values, [5, 50, 95])
        row = {"plot": name, "quantity": quantity, "drainfit": text(*fitted), "MCMC": text(*other)}
        width = np.log(fitted[2] / fitted[0]) / np.log(other[2] / other[0])
        yield row | {"estimates": fitted[1] / other[1], "widths": width} | health


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as place:
        names, results = analyse(Path(sys.argv[1]), Path(place)), Path(place) / "results"
        for sample_tau, title in enumerate(["With the τ of checks.csv", "With the τ sampled"]):
            rows = [row for name in names for row in compared(results, name, sample_tau)]
            print(f"{title}. The ratios are drainfit's over those of MCMC.\n")
            print(markdown(pd.DataFrame(rows).set_index("plot")), end="\n\n", flush=True)
