"""Faults put into simulated records, and how many are found: python -m benchmarks.screening"""

import sys
from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks import markdown
from benchmarks.accuracy import DEPTH, random_plot
from benchmarks.simulated import as_plot, as_records
from drainfit.records.read import screened
from drainfit.records.screening.flags import flag_out_of_range
from drainfit.simulation.plots import Sensor

LEVEL, FLOW = "water_table_depth", "discharge"


def _put_in(table, generator):
    """Each fault as its kind, series and rows. Every one gets three weeks to itself."""
    depth, flow = table[LEVEL].to_numpy(copy=True), table[FLOW].to_numpy(copy=True)
    faults = []
    kinds = ("spike", "flow spike", "stuck", "flow stuck", "out of range", "step")
    for number, slot in enumerate(
        generator.permutation(np.arange(100, len(table) - 600, 500))[:24]
    ):
        kind, at = kinds[number % len(kinds)], slot + generator.integers(300)
        rows = np.arange(
            at, at + (generator.integers(18, 120) if "stuck" in kind else generator.integers(1, 3))
        )
        values = flow if "flow" in kind else depth
        if np.isnan(values[at - 6 : rows[-1] + 7]).any() or (
            kind == "flow stuck" and flow[at] < 2e-4
        ):
            continue
        if kind == "spike":
            depth[rows] += generator.choice([-1, 1]) * generator.uniform(0.1, 0.8)
        elif kind == "flow spike":
            flow[rows] += flow[at] + generator.uniform(0.003, 0.03)
        elif kind == "out of range":
            depth[rows] = generator.choice([-50, 99])
        elif kind == "step":
            # Each step turns back toward the true level, so they do not add up.
            off = np.nanmedian(depth[at:] - table["true_depth"].to_numpy()[at:])
            depth[at:] += generator.uniform(0.12, 0.3) * (1 if off < 0 else -1)
            rows = rows[:1]
        else:
            values[rows] = values[at - 1]
        faults.append((kind, FLOW if "flow" in kind else LEVEL, rows))
    return table.assign(**{LEVEL: depth, FLOW: flow}), faults


def _dry_well(table, generator):
    """A well that ends a little under the drains, in a soil that dries out further."""
    bottom = DEPTH + generator.uniform(0.22, 0.4)
    dry = table["true_depth"].to_numpy() > bottom
    depth = table[LEVEL] - (table["true_depth"] - bottom).clip(lower=0)
    spells = np.split(np.flatnonzero(dry), np.flatnonzero(np.diff(np.flatnonzero(dry)) > 1) + 1)
    return table.assign(**{LEVEL: depth}), [
        ("dry well", LEVEL, rows) for rows in spells if rows.size
    ]


def screen_one(seed, with_rain=True):
    """Whether each fault was found, and for the good readings: how many, flagged, peaks flagged."""
    simulated, _, weather, generator = random_plot(seed)
    well = Sensor(
        noise=generator.uniform(0.001, 0.006),
        resolution=generator.choice([0.001, 0.003]),
        gaps=0.02,
    )
    simulated = replace(simulated, well=well, well_offset=0.0)
    table = simulated.records(weather, generator).iloc[: 730 * 24]
    if seed % 4 == 0:
        table, faults = _dry_well(table, generator)
    else:
        table, faults = _put_in(table, generator)
    records, plot = as_records(table, names=("rain",) * with_rain), as_plot(simulated.field)
    for name in (LEVEL, FLOW):
        records.series[name] = flag_out_of_range(
            name, records.series[name], getattr(plot.series, name)
        )
    records = screened(records, plot)
    flagged, faulty = {}, {name: table[name].isna().to_numpy(copy=True) for name in (LEVEL, FLOW)}
    for name in (LEVEL, FLOW):
        flagged[name] = np.zeros(len(table), dtype=bool)
        flagged[name][~faulty[name]] = ~records.series[name].good
    detections = []
    for kind, name, rows in faults:
        present = rows[table[name].notna().to_numpy()[rows]]
        faulty[name][rows] = True
        # A well that is dry for under two days cannot be told from the turn of a recession.
        if present.size >= (48 if kind == "dry well" else 1):
            detections.append((kind, flagged[name][present].mean() > 0.5))
    truth = table["true_discharge"]
    peaks = ((truth == truth.rolling(49, center=True).max()) & (truth > 0.002)).to_numpy()
    counts = [
        (~faulty[n], flagged[n] & ~faulty[n], peaks & ~faulty[n], peaks & flagged[n] & ~faulty[n])
        for n in faulty
    ]
    return detections, np.sum(counts, axis=(0, 2))


def measure(seeds):
    results = [screen_one(seed, with_rain=seed % 5 > 0) for seed in seeds]
    detections = pd.DataFrame(
        [fault for of_plot, _ in results for fault in of_plot], columns=["fault", "found"]
    )
    return detections, np.sum([counts for _, counts in results], axis=0)


if __name__ == "__main__":
    detections, (good, flagged, peaks, flagged_peaks) = measure(
        range(10_000, 10_000 + int((sys.argv[1:] or [120])[0]))
    )
    print(markdown(detections.groupby("fault")["found"].agg(["size", "mean"]), 4))
    print(f"\nFound {detections['found'].mean():.1%} of {len(detections)} faults.")
    print(
        f"Flagged {flagged / good:.3%} of {good:,} good readings, "
        f"and {flagged_peaks} of {peaks:,} storm peaks."
    )
