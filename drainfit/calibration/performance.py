"""Entrance resistance, and whether the soil or the drain limits flow (Ritzema 1994, 21.8)."""

import numpy as np

from drainfit.arrays import Floats, Mask
from drainfit.calibration.readings import Readings, blocks
from drainfit.calibration.result import Calibration, Line, Parameter
from drainfit.checks import Check
from drainfit.stats import resampling

# Table 21.13: the upper bounds of he/h and of K·W for each class, and the drain's performance.
CLASSES = (
    (0.3, 0.4, "normal", "good"),
    (0.6, 1.5, "high", "moderate to poor"),
    (np.inf, np.inf, "excessive", "very poor"),
)


def _measured(readings: Readings) -> Mask:
    """Flowing readings with an entrance head, without the trickles whose head is mostly noise."""
    chosen = readings.with_entrance_head
    if chosen.sum() > 100:
        chosen &= readings.discharge >= np.median(readings.discharge[chosen])
    return chosen


def entrance_resistance(
    readings: Readings,
    spacing: float,
    confidence: float,
    generator: np.random.Generator,
    result: Calibration,
) -> Floats:
    """Draws of W = he/(qL) [d/m]; zeros where no entrance head was measured."""
    chosen = _measured(readings)
    if chosen.sum() < 2:
        return np.zeros(resampling.DRAWS)
    groups = blocks(readings, chosen)
    count = int(groups.max()) + 1
    weights = resampling.group_weights(count, generator)
    loss, flow = readings.entrance_head[chosen], readings.discharge[chosen]
    draws = resampling.group_sums(loss, groups, weights) / resampling.group_sums(
        flow * spacing, groups, weights
    )
    draws = resampling.widened(draws, resampling.few_groups_widening(count, confidence)).clip(0)
    note = "Entrance head for each m²/d that enters a metre of drain."
    found = resampling.summary(draws, confidence)
    result.parameters.append(
        Parameter.of("entrance_resistance", "head_loss", found, flow.size, True, note)
    )
    x = np.array([0, flow.max() * 1.05])
    belt = (found.lower * spacing * x, found.upper * spacing * x)
    result.draw("entrance", Line.of("Fitted resistance", x, found.value * spacing * x, belt))
    return draws


def resistance_class(value: float, column: int) -> tuple[str, str]:
    """The class and performance for he/h (column 0) or for K·W (column 1)."""
    return next(row[2:] for row in CLASSES if value <= row[:2][column])


def check_performance(readings: Readings, result: Calibration) -> list[Check]:
    resistance, chosen = result.adopted("entrance_resistance"), _measured(readings)
    if resistance is None or readings.head[chosen].sum() <= 0:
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
    around = [
        p.estimate for key in ("k_below", "k_above") if (p := result.adopted(key)) and p.estimate
    ]
    if around:
        product = around[0] * resistance.estimate
        name, performance = resistance_class(product, 1)
        checks.append(
            Check(
                "Entrance resistance against the soil",
                "pass" if name == "normal" else "note",
                f"For a soil of this conductivity the entrance resistance is {name} (Table 21.13).",
                f"K·W = {product:.2f}",
                "normal up to 0.4, excessive over 1.5",
            )
        )
    return checks
