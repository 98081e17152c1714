"""Several wells in a plot: one midway head, and where head is lost (Ritzema 1994, 21.8)."""

from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from drainfit.arrays import Floats, Mask
from drainfit.calibration.drain_shape import SHALLOW_LAYER, drain_of
from drainfit.calibration.entrance import resistance_class
from drainfit.calibration.events.readings import outlet_heights
from drainfit.config.names import upward
from drainfit.config.plot import Plot
from drainfit.config.series import BESIDE_TRENCH
from drainfit.findings import Check, Findings, Parameter, Verdict
from drainfit.flow.between_drains import WaterTable
from drainfit.records.result import PIPE, Records, design_level
from drainfit.records.series import Flag, Series
from drainfit.records.times.pairing import values_at
from drainfit.stats.resampling import jackknife
from drainfit.stats.sample import student_t, widened_by

# From this share of the spacing on, a further well counts towards the midway head.
IN_THE_FIELD = 0.15
# A correction for a well's place is off by this share of itself, since no soil is uniform.
CORRECTION_ERROR = 0.3
# Soils are tighter downward than sideways, and a pipe is seldom wet all round. So in unsaturated
# flow the soil near a drain takes this many times the head of a uniform one, with this error.
NEAR_THE_DRAIN, NEAR_ERROR = 1.2, 0.2
# Vertical flow is at fault if it takes more than this share of the head.
VERTICAL_SHARE = 0.3
# A drain may be under water for a few days in a season (21.3.5): this share of the time it runs.
OCCASIONAL = 0.05
# Heads that are lower than this [m], or that rise so much downstream, show a wrong datum.
DATUM_SLACK = 0.05
_STAGES = {
    "vertical": "sinking to drain depth",
    "soil": "in the soil",
    "entrance": "on entering the drain",
    "pipe": "in the pipe",
}
_FAULTS = {
    "vertical": "Look for a tight layer above the drains.",
    "entrance": "The drain is clogged, or its trench or envelope is tight.",
    "pipe": "The drain is drowned: look for a blocked pipe, or high water at its outlet.",
}
_SOUND = "The drain works. If the land is too wet, its soil is too tight for this spacing."
_NO_DATUM = (
    "The wells' heads do not fall towards the drain, so they give no head losses. Level all wells "
    "to one datum, and check their distances and the drains' depth."
)
# Discharge grows about as this power of the head.
POWER = 1.2


class Well(NamedTuple):
    """`distance` is to the nearest drain, and `head` is at the times of the plot's own well."""

    distance: float
    piezometer: bool
    head: Floats


@dataclass(frozen=True, eq=False)
class Row:
    """The plot's own well comes first. `shapes` span what the impermeable layer may be."""

    wells: list[Well]
    flowing: Mask
    shapes: list[WaterTable]

    def in_the_field(self, piezometers: bool = False) -> list[Well]:
        nearest = IN_THE_FIELD * self.shapes[0].spacing
        further = [own for own in self.wells[1:] if own.distance >= nearest]
        return [own for own in (self.wells[0], *further) if own.piezometer == piezometers]

    @property
    def beside_trench(self) -> list[Well]:
        return [own for own in self.wells if 0 < own.distance < BESIDE_TRENCH]

    @property
    def in_pipe(self) -> Floats | None:
        return mean_of([own.head.clip(0) for own in self.wells if own.distance == 0])

    def midway(self, well: Well, wall: Floats | float) -> Floats:
        """`wall` is the head at the drain's wall."""
        found = [own.midway(well.head - wall, well.distance) for own in self.shapes]
        return np.asarray(wall + np.mean(found, axis=0))

    def ideal_share(self, well: Well) -> float:
        """Of the midway head, what an ideal drain would leave at a well beside the trench."""
        usual = np.array([self.shapes[0].usual_head])
        share = np.mean([own.at(well.distance, usual) / usual for own in self.shapes])
        return min(NEAR_THE_DRAIN * float(share), 0.7)

    def at_wall(self, middle: Floats) -> Floats | None:
        """What the wells beside the trench read, less what the soil takes from there on."""
        shares = [(well.head, self.ideal_share(well)) for well in self.beside_trench]
        return mean_of([(head - share * middle) / (1 - share) for head, share in shares])


def mean_of(heads: list[Floats]) -> Floats | None:
    """Where one has a gap the others stand in, by its usual offset from them."""
    if not heads:
        return None
    table = np.ma.masked_invalid(heads)
    offsets = (table - table[0]).mean(axis=1).filled(0)[:, None]
    return np.asarray(((table - offsets).mean(axis=0) + offsets.mean()).filled(np.nan))


def on_times_of(base: Series, series: Series) -> Floats:
    if base.timed and series is not base:
        return values_at(series, base)[0]
    return np.where(series.good, series.values, np.nan)


def row_of(records: Records, plot: Plot) -> Row:
    assert plot.series is not None
    base, spacing = records.head(plot), plot.spacing

    def nearest(distance: float | None) -> float:
        return spacing / 2 if distance is None else min(distance, spacing - distance)

    own = plot.series.named()[records.level_name]
    wells = [Well(nearest(own.distance), False, on_times_of(base, base))]
    wells += [
        Well(nearest(keys.distance), keys.piezometer, on_times_of(base, records.head(plot, name)))
        for name, keys in plot.series.wells.items()
    ]
    flowing = on_times_of(base, records.series["discharge"]) >= plot.calibration.events.least_flow
    heads = wells[0].head[flowing & (wells[0].head > 0)]
    usual = max(float(heads.mean()) if heads.size else 0, 0.05)
    known, radius = plot.depth_below_drains, drain_of(plot.drains, 0).radius
    depths = (SHALLOW_LAYER, np.inf) if known is None else (known,)
    return Row(wells, flowing, [WaterTable(spacing, own, radius, usual) for own in depths])


def _mean_where(values: Floats, keep: Mask) -> float:
    return float(values[keep].mean())


def _entrance_class(entrance: float, soil: float, ideal_share: float) -> tuple[Verdict, str]:
    """By Table 21.13. At a well far from the pipe even an ideal drain exceeds its normal class."""
    ratio = entrance / max(entrance + soil, 1e-9)
    name, performance = resistance_class(ratio, 0)
    text = f"With h3/(h2 + h3) = {ratio:.2f}, the entrance resistance is {name}"
    if name == "normal":
        return "pass", f"{text} (Table 21.13)."
    if entrance <= (1 + NEAR_ERROR) * soil * ideal_share / (1 - ideal_share):
        return "note", (
            f"{text} (Table 21.13). But an ideal drain would give about {ideal_share:.2f} at this "
            "well. A well nearer to the pipe would tell whether the drain works."
        )
    return "warning", f"{text} and the drain's performance {performance} (Table 21.13)."


def _diagnosis(losses: dict[str, float], ideal_share: float, drowned: bool) -> Check:
    total, verdicts = sum(losses.values()), []
    verdict: Verdict = "pass"
    if "entrance" in losses:
        verdict, text = _entrance_class(max(losses["entrance"], 0), losses["soil"], ideal_share)
        verdicts.append(text)
    faults = {
        "vertical": losses.get("vertical", 0) > VERTICAL_SHARE * total,
        "pipe": drowned,
        "entrance": verdict == "warning",
    }
    verdicts += [_FAULTS[stage] for stage, failed in faults.items() if failed]
    if faults["entrance"] and "pipe" not in losses:
        verdicts.append("Or it is drowned: a well in the pipe would tell.")
    if any(faults.values()):
        verdict = "warning"
    elif verdict == "pass" and "entrance" in losses:
        verdicts.append(_SOUND)
    parts = ", ".join(f"{max(own, 0) / total:.0%} {_STAGES[name]}" for name, own in losses.items())
    message = " ".join([f"Of a mean head of {total:.2f} m, the water loses {parts}.", *verdicts])
    return Check("Drain performance", verdict, message)


def head_losses(
    heads: dict[str, Floats],
    ideal_share: float,
    overpressure: Mask,
    flowing: Mask,
    days: Floats,
    well_error: float,
    confidence: float,
) -> Findings:
    """`heads` has that at the start of each stage that a well shows, each off by `well_error`.

    `ideal_share` is the h3/(h2 + h3) that an ideal drain would give at these wells.
    """
    used = flowing & np.isfinite(np.sum(list(heads.values()), axis=0))
    if len(heads) < 2 or used.sum() < 3:
        return Findings()
    levels = [own[used] for own in heads.values()]
    stretches = (days[used] // max(np.ptp(days[used]) / 10, 1)).astype(np.intp)
    losses = {
        stage: jackknife(partial(_mean_where, start - end), stretches, confidence)
        for stage, (start, end) in zip(heads, pairwise([*levels, 0 * levels[0]]), strict=True)
    }
    values = {stage: own.value for stage, own in losses.items()}
    if sum(values.values()) < DATUM_SLACK or min(values.values()) < -DATUM_SLACK:
        return Findings.of(Check("Wells", "warning", _NO_DATUM))
    note, error = "The mean while the drains run.", np.sqrt(2) * well_error
    rows = (
        Parameter.of(
            f"head_loss_{stage}",
            "wells",
            widened_by(own, error, confidence),
            used.sum(),
            True,
            note,
        )
        for stage, own in losses.items()
    )
    drowned = overpressure[used].mean() > OCCASIONAL
    return Findings.of(*rows, _diagnosis(values, ideal_share, drowned))


@dataclass(frozen=True, eq=False)
class PlotWells:
    """What a plot's wells show together; nothing, for one well in the middle."""

    # In place of the records' own, or beside them.
    series: dict[str, Series] = field(default_factory=dict)
    # The standard errors that they leave: of the flow at a head, as a share; and of the entrance
    # head [m].
    flow_error: float = 0.0
    entrance_error: float = 0.0
    # Each well's distance from the drain, and its mean head while the drains run.
    profile: list[tuple[float, float]] = field(default_factory=list)
    findings: Findings = Findings()

    def applied_to(self, records: Records) -> Records:
        return replace(records, series=records.series | self.series)


def _mean(values: Floats, row: Row) -> float:
    known = values[row.flowing & np.isfinite(values)]
    return float(known.mean()) if known.size else np.nan


def _midway_error(row: Row, midway: list[Floats], confidence: float) -> tuple[float, list[Check]]:
    """As a share of the head: from the replicates' scatter, and from the wells' places."""
    pairs = [
        (found, well.head)
        for found, well in zip(midway, row.in_the_field(), strict=True)
        if np.isfinite(_mean(found + midway[0], row))
    ]
    if not pairs:
        return 0.0, []
    size = max(_mean(midway[0], row), DATUM_SLACK)
    raised = float(np.mean([_mean(found - read, row) for found, read in pairs]))
    offsets = [_mean(found - midway[0], row) for found, _ in pairs]
    size = max(size + float(np.mean(offsets)), DATUM_SLACK)
    error, notes = CORRECTION_ERROR * raised / size, []
    if raised > 0.005 * size:
        notes.append(f"Heads read away from the middle were raised by {raised / size:.0%}.")
    if (count := len(pairs)) > 1:
        scatter = min(float(np.std(offsets, ddof=1)) / size, 0.5)
        widening = student_t(confidence, count - 1) / student_t(confidence, 1000)
        error = float(np.hypot(error, widening * scatter / np.sqrt(count)))
        notes.append(
            f"The heads of {count} wells scatter by {scatter:.0%}; the ranges allow for it."
        )
    return error, [Check("Wells", "note", own) for own in notes]


def _as_series(base: Series, values: Floats) -> Series:
    flags = np.where(np.isnan(values), Flag.MISSING, Flag.GOOD).astype(np.uint8)
    return replace(base, values=values, flags=flags)


def _middle_and_wall(row: Row, given: Floats | None) -> tuple[list[Floats], Floats | None, Floats]:
    """Each field well's midway head, the head at the drain's wall, and that without gaps.

    They depend a little on each other.
    """
    wall, filled = given, np.zeros(row.flowing.size)
    for _ in range(3):
        midway = [row.midway(well, filled) for well in row.in_the_field()]
        middle = mean_of(midway)
        assert middle is not None
        wall = row.at_wall(middle) if given is None else given
        if wall is not None:
            share = np.nan_to_num(_mean(wall, row) / max(_mean(middle, row), DATUM_SLACK))
            filled = np.nan_to_num(np.where(np.isnan(wall), share * middle, wall)).clip(0)
    return midway, wall, filled


def combine_wells(records: Records, plot: Plot, confidence: float) -> PlotWells:
    assert plot.series is not None
    name, base = records.level_name, records.head(plot)
    if not plot.series.wells and plot.series.named()[name].distance is None:
        return PlotWells()
    row, given = row_of(records, plot), None
    if "entrance_head" in records.series:
        given = on_times_of(base, records.series["entrance_head"])
    midway, wall, filled = _middle_and_wall(row, given)
    middle, pipe = mean_of(midway), row.in_pipe
    assert middle is not None
    error, notes = _midway_error(row, midway, confidence)

    trench = mean_of([own.head for own in row.beside_trench]) if given is None else given
    of_soil = 0 * middle if trench is None or wall is None else trench - wall
    deep = mean_of([row.midway(well, filled) for well in row.in_the_field(piezometers=True)])
    heads = {"soil": middle} if deep is None else {"vertical": middle, "soil": deep}
    heads |= {k: own for k, own in (("entrance", trench), ("pipe", pipe)) if own is not None}
    days = base.days if base.timed else np.arange(len(base), dtype=float)
    tolerance = plot.calibration.level_tolerance
    ideal = [row.ideal_share(well) for well in row.beside_trench if given is None] or [0]
    # A sound pipe is at most full, or holds the water that a weir keeps back.
    full = outlet_heights(records, plot, days)[0] + max(plot.drains.radius or 0, DATUM_SLACK)
    overpressure = heads.get("pipe", 0) > full + 2 * tolerance
    losses = head_losses(
        heads, float(np.mean(ideal)), overpressure, row.flowing, days, tolerance, confidence
    )

    datum = design_level(plot, name) or 0
    level = upward(name) * np.where(base.good, middle, base.values) + datum
    series = {name: replace(records.series[name], values=level)}
    entrance_error = 0.0
    if losses.parameters and pipe is not None:
        series[PIPE] = _as_series(base, pipe)
    if losses.parameters and wall is not None and given is None:
        series["entrance_head"] = _as_series(base, wall)
        left = 1 - max(ideal)
        entrance_error = float(np.hypot(NEAR_ERROR * _mean(of_soil, row), tolerance)) / left
    profile = [(own.distance, _mean(own.head, row)) for own in row.wells]
    profile = [own for own in profile if np.isfinite(own[1])]
    return PlotWells(series, POWER * error, entrance_error, profile, Findings.of(*notes, losses))
