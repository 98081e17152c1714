"""Error and coverage of the spacing on simulated plots: python -m benchmarks.accuracy [PLOTS]"""

import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from benchmarks import markdown
from benchmarks.simulated import as_plot, as_records, daily, design_draws
from drainfit.area.ranking import ranked_warnings
from drainfit.calibration.calibrate import calibrate
from drainfit.calibration.recession.falls import REACTION_HEAD
from drainfit.calibration.transient.prediction import nash_sutcliffe
from drainfit.design.uncertainty.extrapolation import extrapolation_checks
from drainfit.flow.hooghoudt import equivalent_depth
from drainfit.simulation.boussinesq import Field
from drainfit.simulation.plots import SimulatedPlot, simulate_weather

DEPTH, RADIUS, DISCHARGE, HEAD = 1.2, 0.05, 0.007, 0.6
CASES = {
    "hourly": {},
    "hourly, no rain record": {"names": ()},
    "hourly, level fitted": {"level": "fit"},
    "daily means": {"sampling": "daily means"},
    "daily means, no rain record": {"sampling": "daily means", "names": ()},
    "daily readings": {"sampling": "daily"},
    "weekly readings": {"sampling": "weekly"},
    "weekly, no rain record": {"sampling": "weekly", "names": ()},
    "permeable topsoil": {"fault": "topsoil"},
    "seepage": {"fault": "seepage"},
    "entrance resistance, measured": {"fault": "entrance", "names": ("rain", "entrance_head")},
    "entrance resistance, not measured": {"fault": "entrance"},
}


def random_plot(seed, fault=None):
    """Flow below drain level, above it and on both sides, in turn. Also gives the base's depth."""
    generator = np.random.default_rng(seed)
    spacing, above = generator.uniform(12, 40), (0, 1, generator.uniform(0.3, 0.7))[seed % 3]
    # The discharge that the plot's own drains carry at the design head.
    carried = np.exp(generator.uniform(np.log(0.004), np.log(0.016)))
    field = Field(
        spacing,
        DEPTH,
        k_above=above * carried * spacing**2 / (4 * HEAD**2),
        transmissivity=(1 - above) * carried * spacing**2 / (8 * HEAD),
        porosity=generator.uniform(0.03, 0.1),
    )
    base = DEPTH + (generator.uniform(1, 6) if above < 1 else 0)
    plot = SimulatedPlot(
        field,
        root_store=generator.choice([0, 0.02, 0.06]),
        share_from_water_table=generator.choice([0, 0.5, 1]),
        # No well is set to the millimetre.
        well_offset=generator.normal(0, 0.007),
    )
    if fault == "topsoil":
        extra = generator.uniform(3, 10) * carried * spacing**2 / (4 * HEAD**2)
        plot = replace(
            plot,
            field=field._replace(topsoil_depth=generator.uniform(0.3, 0.8), topsoil_extra_k=extra),
        )
    elif fault == "seepage":
        plot = replace(plot, seepage=generator.uniform(-0.001, 0.0015))
    elif fault == "entrance":
        resistance = generator.uniform(0.1, 0.4) * HEAD / (carried * spacing)
        plot = replace(plot, field=field._replace(entrance_resistance=resistance))
    weather = simulate_weather(
        generator, 1096, generator.uniform(0.7, 1.1), generator.uniform(3, 7)
    )
    return plot, base, weather, generator


def steady_spacing(field, base, k_gradient=0.0):
    """Solved here, apart from drainfit's design code."""

    def depth(spacing):
        return float(equivalent_depth(spacing, base - DEPTH, RADIUS))

    def potential(head, spacing):
        top = max(head - DEPTH + field.topsoil_depth, 0)
        kd = field.transmissivity and field.transmissivity * depth(spacing) / max(
            depth(field.spacing), 1e-9
        )
        return (
            kd * head
            + ((field.k_above + k_gradient * head) * head**2 + field.topsoil_extra_k * top**2) / 2
        )

    def excess(spacing):
        edge = field.entrance_resistance * DISCHARGE * spacing
        return 8 * (potential(HEAD, spacing) - potential(edge, spacing)) - DISCHARGE * spacing**2

    if excess(0.5) < 0 or excess(5000) > 0:
        return 0.5 if excess(0.5) < 0 else 5000
    return brentq(excess, 0.5, 5000)


def _handbook(result, field, base):
    """The spacing from the procedure that the data support, with the handbook's limits."""
    rows = [
        row
        for row in result.findings.parameters
        if "independent" in row.note and row.parameter != "k_below"
    ]
    spacings = []
    for key in ("estimate", "lower", "upper"):
        value = {row.parameter: max(getattr(row, key), 1e-6) for row in rows}
        fitted = Field(
            field.spacing, DEPTH, value.get("k_above", 0), value.get("transmissivity", 0), 1
        )
        spacings.append(
            steady_spacing(fitted, base, value.get("k_gradient", 0)) if rows else np.nan
        )
    return spacings


def judge(seed, sampling="hourly", names=("rain",), level="design", fault=None, priors=None):
    simulated, base, weather, generator = random_plot(seed, fault)
    if level == "fit":
        simulated = replace(simulated, well_offset=generator.uniform(-0.1, 0.3))
    table = simulated.records(weather, generator).iloc[: 730 * 24]
    field = simulated.field
    plot = as_plot(field, level, calibration={"priors": priors or {}}, impermeable_depth=base)
    result = calibrate(as_records(table, sampling, names), plot, 0.9, 0)
    if result.soil.insufficient:
        return {"no answer": 1}
    case = design_draws(plot, result, discharge=DISCHARGE, head=HEAD)
    truth, spacings = steady_spacing(field, base), case.quick_spacings("hooghoudt")
    lower, upper = np.quantile(spacings / truth - 1, [0.05, 0.95])
    reach = extrapolation_checks(case, "hooghoudt")
    warned = bool(ranked_warnings([*result.findings.checks, *reach]))
    porosity, handbook = (
        result.adopted("drainable_porosity"),
        np.array(_handbook(result, field, base)) / truth - 1,
    )
    alpha = result.adopted("reaction_factor")
    # Eq. 8.29 with Boussinesq's recession for the flow above drain level, at the stated head.
    kd = field.transmissivity + field.k_above * REACTION_HEAD * 4.461 / np.pi**2
    resistance = 2 * np.pi * field.entrance_resistance * kd / field.spacing
    true_alpha = np.pi**2 * kd / (1 + resistance) / (field.porosity * field.spacing**2)
    return {
        "no answer": 0,
        "error": spacings[0] / truth - 1,
        "covered": float(lower <= 0 <= upper),
        "half width": (upper - lower) / 2,
        "warned": float(warned),
        "silent miss": float(not (warned or lower <= 0 <= upper)),
        "silently too wide": float(not warned and lower > 0),
        "porosity": porosity.estimate / field.porosity - 1 if porosity else np.nan,
        "alpha": alpha.estimate / true_alpha - 1 if alpha else np.nan,
        "alpha covered": float(alpha.lower < true_alpha < alpha.upper) if alpha else np.nan,
        "alpha width": np.log(alpha.upper / alpha.lower) / 2 if alpha else np.nan,
        "handbook error": handbook[0],
        "handbook covered": float(handbook[1] <= 0 <= handbook[2]),
    }


def summarise(results):
    """In percent."""
    table = pd.DataFrame(results)
    return 100 * pd.Series(
        {
            "median error": table["error"].abs().median(),
            "worst": table["error"].abs().max(),
            "covered": table["covered"].mean(),
            "half-width": table["half width"].median(),
            "warned": table["warned"].mean(),
            "missed, no warning": table["silent miss"].mean(),
            "of which too wide": table["silently too wide"].mean(),
            "no answer": table["no answer"].mean(),
            "porosity error": table["porosity"].abs().median(),
            "α error": table["alpha"].abs().median(),
            "α covered": table["alpha covered"].mean(),
            "handbook: median error": table["handbook error"].abs().median(),
            "handbook: worst": table["handbook error"].abs().max(),
            "handbook: covered": table["handbook covered"].mean(),
        }
    )


def withheld_year(seed):
    """Nash-Sutcliffe efficiency of the true daily depths in a third year that the fit never saw."""
    simulated, base, weather, generator = random_plot(seed)
    table = simulated.records(weather, generator)
    table.loc[table.index[730 * 24 :], ["discharge", "water_table_depth"]] = np.nan
    plot, records = (
        as_plot(simulated.field, transient=True, impermeable_depth=base),
        as_records(table, names=("rain", "evaporation")),
    )
    run = calibrate(records, plot, 0.9, 0).transient.simulation
    return nash_sutcliffe(
        run.daily(run.depth.value)[730:], daily(table["true_depth"]).to_numpy()[730:]
    )


def _judge_case(task):
    return judge(task[1], **CASES[task[0]])


def main(plots, first_seed):
    seeds = range(first_seed, first_seed + plots)
    with ProcessPoolExecutor() as pool:
        rows = {
            name: summarise(pool.map(_judge_case, [(name, seed) for seed in seeds]))
            for name in CASES
        }
        print(markdown(pd.DataFrame(rows).T.round(1)))
        scores = np.array(list(pool.map(withheld_year, seeds[:60])))
    print(
        f"\nWithheld year, {scores.size} plots: median efficiency {np.median(scores):.3f}, lowest "
        f"{scores.min():.3f}, {np.mean(scores >= 0.95):.0%} at 0.95 or more."
    )


if __name__ == "__main__":
    main(
        int(sys.argv[1]) if len(sys.argv) > 1 else 120,
        int(sys.argv[2]) if len(sys.argv) > 2 else 10_000,
    )
