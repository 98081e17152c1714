"""Entrance resistance, and whether the soil or the drain limits flow (Ritzema 1994, 21.8)."""

from dataclasses import dataclass, replace

import numpy as np

from drainfit.arrays import Floats, Mask
from drainfit.calibration.conductivity.result import Conductivity
from drainfit.calibration.events.readings import Readings, blocks
from drainfit.calibration.events.sample import Pairs
from drainfit.findings import Check, Findings, Parameter
from drainfit.stats.resampling import (
    DRAWS,
    Resampling,
    few_groups_widening,
    group_sums,
    group_weights,
    summary,
    widened,
)
from drainfit.stats.sample import widened_by

# Table 21.13: the upper bounds of he/h and of K·W for each class, and the drain's performance.
CLASSES = (
    (0.3, 0.4, "normal", "good"),
    (0.6, 1.5, "high", "moderate to poor"),
    (np.inf, np.inf, "excessive", "very poor"),
)


@dataclass(frozen=True, eq=False)
class Entrance:
    """Draws of W = he/(qL) [d/m]; zeros where no entrance head was measured."""

    draws: Floats
    findings: Findings = Findings()


def _measured(readings: Readings) -> Mask:
    """Mark the flowing readings with an entrance head; of many, only the half with most flow."""
    chosen = readings.with_entrance_head
    # The entrance head of a trickle is mostly noise.
    if chosen.sum() > 100:
        chosen &= readings.discharge >= np.median(readings.discharge[chosen])
    return chosen


def fit_entrance(
    pairs: Pairs, spacing: float, resampling: Resampling, head_error: float = 0.0
) -> Entrance:
    """Estimate W by a Bayesian bootstrap of blocks of readings.

    `head_error` [m] widens the reported interval but not the draws, because in a design an error in
    W is offset by one in the soil.
    """
    readings, chosen = pairs.readings, _measured(pairs.readings)
    if pairs.insufficient or chosen.sum() < 2:
        return Entrance(np.zeros(DRAWS))
    groups = blocks(readings, chosen)
    count = int(groups.max()) + 1
    weights = group_weights(count, resampling.generator)
    loss, flow = readings.entrance_head[chosen], readings.discharge[chosen]
    draws = group_sums(loss, groups, weights) / group_sums(flow * spacing, groups, weights)
    confidence = resampling.confidence
    draws = widened(draws, few_groups_widening(count, confidence)).clip(0)
    error = head_error / (flow.mean() * spacing)
    estimate = widened_by(summary(draws, confidence), error, confidence)
    estimate = replace(estimate, lower=max(estimate.lower, 0))
    note = "Entrance head for each m²/d that enters a metre of drain."
    row = Parameter.of("entrance_resistance", "head_loss", estimate, flow.size, True, note)
    return Entrance(draws, Findings.of(row))


def resistance_class(value: float, column: int) -> tuple[str, str]:
    """The class and performance for he/h (column 0) or for K·W (column 1)."""
    return next(row[2:] for row in CLASSES if value <= row[:2][column])


def judge_performance(
    readings: Readings, soil: Conductivity, entrance: Entrance, known: Findings
) -> list[Check]:
    """Class the drain by Table 21.13, without the checks that a row of wells has made `known`."""
    resistance, chosen = entrance.findings.adopted("entrance_resistance"), _measured(readings)
    if soil.insufficient or resistance is None or readings.head[chosen].sum() <= 0:
        return []
    head, loss = readings.head[chosen].mean(), max(readings.entrance_head[chosen].mean(), 0)
    share = loss / head
    name, performance = resistance_class(share, 0)
    checks = [
        Check(
            "Drain performance",
            "pass" if name == "normal" else "warning",
            f"On average {head - loss:.2f} m of head is lost in the soil and {loss:.2f} m on "
            f"entering the drain, so the {'drain' if share > 0.5 else 'soil'} limits the flow "
            f"most. The entrance resistance is {name} and the drain's performance "
            f"{performance} (Table 21.13).",
            f"he/h = {share:.2f}",
            "normal up to 0.3, excessive over 0.6",
        )
    ]
    around = (soil.findings.adopted(name) for name in ("k_below", "k_above"))
    if k := next((row.estimate for row in around if row and row.estimate), None):
        product = k * resistance.estimate
        name = resistance_class(product, 1)[0]
        checks.append(
            Check(
                "Entrance resistance against the soil",
                "pass" if name == "normal" else "note",
                f"For a soil of this conductivity the entrance resistance is {name} (Table 21.13).",
                f"K·W = {product:.2f}",
                "normal up to 0.4, excessive over 1.5",
            )
        )
    judged = {check.name for check in known.checks}
    return [check for check in checks if check.name not in judged]
