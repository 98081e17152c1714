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
from drainfit.flow.hooghoudt import equivalent_depth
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
# Discharge grows about as this power of the head.
POWER = 1.2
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


@dataclass(frozen=True)
class WaterTable:
    """The steady water table between two ideal drains in a uniform soil, in metres.

    `usual_head` is the mean midway head, half of which adds to the layer that carries the flow.
    """

    spacing: float
    depth_below_drain: float
    radius: float
    usual_head: float

    @property
    def _depth(self) -> float:
        return float(equivalent_depth(self.spacing, self.depth_below_drain, self.radius))

    def _share_left(self, distance: float) -> float:
        """Return the share of the midway potential that is left at a distance from the drain.

        The loss is that of a row of line sinks, as a Fourier series. The whole loss is Hooghoudt's.
        """
        extra = max(self.usual_head / 2, 0.01)
        n, angle = np.arange(1, 4000), 2 * np.pi * distance / self.spacing
        nearer = 1 / np.tanh(2 * np.pi * n * (self.depth_below_drain + extra) / self.spacing) - 1
        lost = np.sum(nearer * (np.cos(n * angle) - (-1.0) ** n) / n) - np.log(np.sin(angle / 2))
        return float(max(1 - 8 * (self._depth + extra) * lost / (np.pi * self.spacing), 0.01))

    def _scaled(self, head: Floats, factor: float) -> Floats:
        """Multiply the potential by a factor. At drain level and below, the water table is flat."""
        above, depth = head.clip(0), self._depth
        return np.sqrt(depth**2 + factor * above * (2 * depth + above)) - depth + head - above

    def midway(self, head: Floats, distance: float) -> Floats:
        """Return the midway head, from the head at a distance from the drain."""
        return self._scaled(head, 1 / self._share_left(distance))

    def at(self, distance: float, midway: Floats) -> Floats:
        return self._scaled(midway, self._share_left(distance))


class Well(NamedTuple):
    """`distance` [m] is to the nearest drain, and `head` [m] is at the times of the main well."""

    distance: float
    piezometer: bool
    head: Floats


@dataclass(frozen=True, eq=False)
class Row:
    """A plot's wells, the main one first. `shapes` has a water table for each possible base."""

    wells: list[Well]
    flowing: Mask
    shapes: list[WaterTable]

    def in_the_field(self, piezometers: bool = False) -> list[Well]:
        nearest = IN_THE_FIELD * self.shapes[0].spacing
        further = [well for well in self.wells[1:] if well.distance >= nearest]
        return [well for well in (self.wells[0], *further) if well.piezometer == piezometers]

    @property
    def beside_trench(self) -> list[Well]:
        return [well for well in self.wells if 0 < well.distance < BESIDE_TRENCH]

    @property
    def in_pipe(self) -> Floats | None:
        return mean_of([well.head.clip(0) for well in self.wells if well.distance == 0])

    def midway(self, well: Well, wall: Floats | float) -> Floats:
        """Correct a well's heads to the middle. `wall` is the head at the drain's wall [m]."""
        heads = [shape.midway(well.head - wall, well.distance) for shape in self.shapes]
        return np.asarray(wall + np.mean(heads, axis=0))

    def ideal_share(self, well: Well) -> float:
        """Return the share of the midway head that an ideal drain would leave at this well."""
        usual = np.array([self.shapes[0].usual_head])
        share = np.mean([shape.at(well.distance, usual) / usual for shape in self.shapes])
        return min(NEAR_THE_DRAIN * float(share), 0.7)

    def at_wall(self, middle: Floats) -> Floats | None:
        """Return the head at the drain's wall: that beside the trench, less the soil's loss."""
        shares = [(well.head, self.ideal_share(well)) for well in self.beside_trench]
        return mean_of([(head - share * middle) / (1 - share) for head, share in shares])


def mean_of(heads: list[Floats]) -> Floats | None:
    """Average several wells. In a well's gap the others stand in, shifted by their mean offset."""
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

    main = plot.series.named()[records.level_name]
    wells = [Well(nearest(main.distance), False, on_times_of(base, base))]
    wells += [
        Well(nearest(keys.distance), keys.piezometer, on_times_of(base, records.head(plot, name)))
        for name, keys in plot.series.wells.items()
    ]
    flowing = on_times_of(base, records.series["discharge"]) >= plot.calibration.events.least_flow
    heads = wells[0].head[flowing & (wells[0].head > 0)]
    usual = max(float(heads.mean()) if heads.size else 0, 0.05)
    known, radius = plot.depth_below_drains, drain_of(plot.drains, 0).radius
    depths = (SHALLOW_LAYER, np.inf) if known is None else (known,)
    return Row(wells, flowing, [WaterTable(spacing, depth, radius, usual) for depth in depths])


def _mean_where(values: Floats, keep: Mask) -> float:
    return float(values[keep].mean())


def _entrance_class(entrance: float, soil: float, ideal_share: float) -> tuple[Verdict, str]:
    """Class the entrance by Table 21.13, which even an ideal drain can fail at a distant well."""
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
    parts = ", ".join(
        f"{max(loss, 0) / total:.0%} {_STAGES[name]}" for name, loss in losses.items()
    )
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
    """Estimate the mean loss of head [m] in each stage of the flow, and diagnose the drain.

    `heads` has the head at the start of each stage, with the standard error `well_error`.
    `ideal_share` is the h3/(h2 + h3) that an ideal drain would give at these wells.
    """
    used = flowing & np.isfinite(np.sum(list(heads.values()), axis=0))
    if len(heads) < 2 or used.sum() < 3:
        return Findings()
    levels = [head[used] for head in heads.values()]
    stretches = (days[used] // max(np.ptp(days[used]) / 10, 1)).astype(np.intp)
    losses = {
        stage: jackknife(partial(_mean_where, start - end), stretches, confidence)
        for stage, (start, end) in zip(heads, pairwise([*levels, 0 * levels[0]]), strict=True)
    }
    means = {stage: loss.value for stage, loss in losses.items()}
    if sum(means.values()) < DATUM_SLACK or min(means.values()) < -DATUM_SLACK:
        return Findings.of(Check("Wells", "warning", _NO_DATUM))
    note, error = "The mean while the drains run.", np.sqrt(2) * well_error
    widened = {stage: widened_by(loss, error, confidence) for stage, loss in losses.items()}
    rows = (
        Parameter.of(f"head_loss_{stage}", "wells", loss, used.sum(), True, note)
        for stage, loss in widened.items()
    )
    drowned = overpressure[used].mean() > OCCASIONAL
    return Findings.of(*rows, _diagnosis(means, ideal_share, drowned))


@dataclass(frozen=True, eq=False)
class PlotWells:
    """What a plot's wells show together. It is empty for a single well in the middle."""

    # Series that replace those of the records, or are added to them.
    series: dict[str, Series] = field(default_factory=dict)
    # The standard errors that the wells leave in ln q and in the entrance head [m].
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
    """Return the relative standard error of the midway head, from the wells' spread and places."""
    pairs = [
        (corrected, well.head)
        for corrected, well in zip(midway, row.in_the_field(), strict=True)
        if np.isfinite(_mean(corrected + midway[0], row))
    ]
    if not pairs:
        return 0.0, []
    size = max(_mean(midway[0], row), DATUM_SLACK)
    raised = float(np.mean([_mean(corrected - read, row) for corrected, read in pairs]))
    offsets = [_mean(corrected - midway[0], row) for corrected, _ in pairs]
    size = max(size + float(np.mean(offsets)), DATUM_SLACK)
    error, notes = CORRECTION_ERROR * raised / size, []
    if raised > 0.005 * size:
        notes.append(f"Heads read away from the middle were raised by {raised / size:.0%}.")
    if (count := len(pairs)) > 1:
        relative_sd = min(float(np.std(offsets, ddof=1)) / size, 0.5)
        widening = student_t(confidence, count - 1) / student_t(confidence, 1000)
        error = float(np.hypot(error, widening * relative_sd / np.sqrt(count)))
        notes.append(
            f"The heads of {count} wells have a standard deviation of {relative_sd:.0%} of their "
            "mean. The intervals allow for it."
        )
    return error, [Check("Wells", "note", note) for note in notes]


def _as_series(base: Series, values: Floats) -> Series:
    flags = np.where(np.isnan(values), Flag.MISSING, Flag.GOOD).astype(np.uint8)
    return replace(base, values=values, flags=flags)


def _middle_and_wall(row: Row, given: Floats | None) -> tuple[list[Floats], Floats | None, Floats]:
    """Return each field well's midway head, the head at the wall, and the latter without gaps.

    They depend a little on each other, so they are iterated.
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

    trench = mean_of([well.head for well in row.beside_trench]) if given is None else given
    of_soil = 0 * middle if trench is None or wall is None else trench - wall
    deep = mean_of([row.midway(well, filled) for well in row.in_the_field(piezometers=True)])
    heads = {"soil": middle} if deep is None else {"vertical": middle, "soil": deep}
    heads |= {k: head for k, head in (("entrance", trench), ("pipe", pipe)) if head is not None}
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
    profile = [(well.distance, _mean(well.head, row)) for well in row.wells]
    profile = [(distance, head) for distance, head in profile if np.isfinite(head)]
    return PlotWells(series, POWER * error, entrance_error, profile, Findings.of(*notes, losses))
