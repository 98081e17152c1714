"""Discharge from the stage at a weir or in a rated channel."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from drainfit.config.instruments import Rating, VNotch
from drainfit.config.units import GRAVITY, parse_unit
from drainfit.findings import Verdict
from drainfit.records.series import Flag, Series

# Shen (1981), for a fully contracted notch: its angle [degrees], Ce, and the head correction [m].
SHEN = np.array(
    [
        (20, 0.59, 0.0028),
        (40, 0.58, 0.0017),
        (60, 0.575, 0.0012),
        (80, 0.575, 0.001),
        (100, 0.58, 0.001),
    ]
)
# Under this head [m] the nappe may cling to the plate.
LEAST_HEAD = 0.05
# If a larger share of the flow passes under that head, the note becomes a warning.
MOSTLY_LOW = 0.75


def over_v_notch(stage: Series, notch: VNotch) -> Series:
    """Q = (8/15) Ce √(2g) tan(θ/2) (h + k)^2.5, for free flow over a sharp notch [m³/d]."""
    coefficient, correction = notch.coefficient, 0.0
    if coefficient is None:
        coefficient, correction = (np.interp(notch.angle, SHEN[:, 0], row) for row in SHEN.T[1:])
    per_second = 8 / 15 * coefficient * np.sqrt(2 * GRAVITY) * np.tan(np.radians(notch.angle / 2))
    head = np.maximum(stage.values - notch.crest, 0)
    flow = 86400 * per_second * (head + correction * (head > 0)) ** 2.5
    return replace(stage, values=flow, kind="flow")


def v_notch_findings(stage: Series, flow: Series, notch: VNotch) -> Iterator[tuple[Verdict, str]]:
    if notch.coefficient is None and not SHEN[0, 0] <= notch.angle <= SHEN[-1, 0]:
        yield "note", "Shen's coefficients are for notches of 20 to 100°; the nearest was used."
    flows, heads = flow.values[flow.good], stage.values[flow.good] - notch.crest
    if (share := flows[heads < LEAST_HEAD].sum() / max(flows.sum(), 1e-30)) > 0:
        message = (
            f"{share:.0%} of the flow passed the notch at a head under {LEAST_HEAD} m, where its "
            "formula is not assured."
        )
        advice = " Check it with a bucket, and give the result as a `rating`."
        yield ("warning", message + advice) if share > MOSTLY_LOW else ("note", message)


def by_rating(stage: Series, rating: Rating) -> Series:
    """Return discharge by a power law, or by monotone cubic interpolation in a table."""
    unit, stage_unit = parse_unit(rating.unit), parse_unit(rating.stage_unit)
    assert unit is not None and stage_unit is not None
    head = stage.values / stage_unit.factor - rating.crest
    if rating.table is None:
        assert rating.coefficient is not None and rating.exponent is not None
        flow = rating.coefficient * np.maximum(head, 0) ** rating.exponent
    else:
        from scipy.interpolate import PchipInterpolator

        stages, flows = np.array(rating.table).T
        flow = PchipInterpolator(stages, flows)(np.clip(head, stages[0], stages[-1]))
        beyond = (head > stages[-1] + 1e-9) | ((head < stages[0] - 1e-9) & (flows[0] > 0))
        flow[beyond] = np.nan
        stage = stage.flagged(beyond, Flag.BEYOND_RATING)
    return replace(stage, values=flow * unit.factor, kind=unit.kind)
