"""Find the wells of each drain, and whether each gives a depth, a head or a height."""

from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from drainfit.config.units import parse_unit
from drainfit.draft import matching, questions
from drainfit.draft.drains import DraftDrain, drain_of, needs_area
from drainfit.draft.meaning import Evidence
from drainfit.draft.pressure import Barometers, is_pressure
from drainfit.draft.questions import Keys
from drainfit.draft.series import DISTANCE, DraftSeries, merit
from drainfit.draft.sources import Sources, described
from drainfit.draft.values import correlation

# A weaker correlation with the discharge does not show which way a level counts.
SHOWS_DIRECTION = 0.25
# Levels beside a logger are its manual dips if they are at least this far apart [d].
BY_HAND = 2.0
# A level that follows a metered flow this well may be the stage at the meter.
ALIKE = 0.95
# If more drains than this have no well of their name, renaming is quicker than answering.
MOST_ASKED = 12


class LevelSeries(NamedTuple):
    """A plot's level series: one, or several to choose from."""

    series: list[DraftSeries]
    why: str
    by_name: bool = False
    # Whether they may as well be those of another drain.
    ambiguous: bool = False


@dataclass(frozen=True)
class WellFinder:
    drains: dict[str, DraftDrain]
    barometers: Barometers

    def follows(self, plot: str, well: DraftSeries, storms: int = 0) -> float:
        return correlation(self.drains[plot].flow, self.barometers.water_column(well), storms)

    def _can_pair(self, plot: str, well: DraftSeries) -> bool:
        """Whether a well and a drain overlap in time, or share a table if either is undated."""
        flow = self.drains[plot]
        if not (flow.flow.dated and well.values.dated):
            return well.first.table is flow.series.first.table
        return flow.flow.overlaps(well.values)

    def assign(self, wells: list[DraftSeries]) -> dict[str, LevelSeries]:
        by_plot: dict[str, LevelSeries] = {}
        for well in wells:
            if (plot := drain_of(well, self.drains)) and self._can_pair(plot, well):
                named = LevelSeries([], "has the drain's name or table", by_name=True)
                by_plot.setdefault(plot, named).series.append(well)
        plots = [name for name in self.drains if name not in by_plot]
        taken = {well for named in by_plot.values() for well in named.series}
        for plot, named in by_plot.items():
            if not any(self.is_certain(plot, well, by_name=True) for well in named.series):
                spare = [w for w in wells if w not in taken and self._can_pair(plot, w)]
                by_plot[plot] = LevelSeries(named.series + spare, named.why, ambiguous=True)
        free = [w for w in wells if w not in taken and any(self._can_pair(p, w) for p in plots)]
        return by_plot | (self._unnamed(plots, free) if free else {})

    def _unnamed(self, plots: list[str], wells: list[DraftSeries]) -> dict[str, LevelSeries]:
        if len(self.drains) == 1:
            return {plots[0]: LevelSeries(wells, "goes with the only drain")}
        levels = [well for well in wells if well.evidence > Evidence.POSSIBLE]
        follows = partial(self.follows, storms=matching.FEWEST_STORMS)
        shown = matching.by_values(plots, levels, follows)
        numbered = matching.by_number({name: self.drains[name].tokens for name in plots}, wells)
        if numbered and all(numbered[plot] is well for plot, well in shown.items()):
            why = "has the drain's number"
            return {plot: LevelSeries([well], why, True) for plot, well in numbered.items()}
        why = "moves most like this drain"
        by_plot = {plot: LevelSeries([well], why, True) for plot, well in shown.items()}
        left = [well for well in wells if well not in shown.values()]
        last_pair = bool(shown) and len(plots) == len(wells) == len(shown) + 1
        for plot in plots if len(plots) - len(shown) <= MOST_ASKED else ():
            if plot not in by_plot and (spare := [w for w in left if self._can_pair(plot, w)]):
                by_plot[plot] = LevelSeries(spare, "is the last one left", last_pair, not last_pair)
        return by_plot

    def is_certain(self, plot: str, well: DraftSeries, by_name: bool) -> bool:
        """Whether it is surely a well. A "level" that follows a metered flow may be a stage."""
        if well.evidence != Evidence.VAGUE:
            return well.evidence == Evidence.NAMED
        metered = needs_area(flow := self.drains[plot].series) or not flow.first.unit
        return by_name and not (metered and self.follows(plot, well) > ALIKE)

    def kind(self, plot: str, well: DraftSeries) -> tuple[Any, str]:
        """Return the config key of a well's series, or a question for it, and the reason."""
        if is_pressure(well):
            return "water_table_depth", "a pressure"
        datums = {"depth", "head", "elevation"}
        stated = well.concepts & datums or well.nearby_concepts & datums
        rises, median = self.follows(plot, well), well.values.median
        if rises < -SHOWS_DIRECTION and "elevation" not in stated and median > 0:
            return "water_table_depth", "a depth, since it falls as the flow rises"
        highest_head = 3 if well.first.unit else 300
        if "head" in stated and rises > -SHOWS_DIRECTION and abs(median) < highest_head:
            return "head", "a head, by its name"
        if rises > SHOWS_DIRECTION:
            return "water_level", "a height, since it rises with the flow"
        if "depth" in stated:
            return "water_table_depth" if median > 0 else "water_level", "a depth, by its name"
        if "elevation" in stated:
            return "water_level", "a height, by its name"
        text = f"Is {described(well)} a depth below the surface, or a height?"
        return questions.choice(text, ["water_table_depth", "water_level"]), "a depth or a height"


def counts_up_from_surface(well: DraftSeries) -> bool:
    """Whether a well's depths are written as negative heights."""
    stated = well.concepts | well.nearby_concepts
    return "depth" in stated and "elevation" not in stated and well.values.median < 0


def is_midway(well: DraftSeries) -> bool:
    return "midway" in well.concepts | well.nearby_concepts


def stated_distance(well: DraftSeries) -> Keys:
    first = well.first
    header = " ".join([first.column.name, first.column.label, *first.where.values()])
    stated = DISTANCE.search(header)
    return {"distance": f"{stated[1].replace(',', '.')} {stated[2].lower()}"} if stated else {}


def _metres_from_drain(well: DraftSeries) -> float:
    unit = parse_unit(stated_distance(well).get("distance", ""))
    return unit.factor if unit else 0.0


def candidates(wells: LevelSeries) -> list[DraftSeries]:
    """Return the best record of each well, in the order of the files, without manual dips.

    Beside a series that is named as a well, only a logger that reads more often may be meant.
    """
    levels = wells.series
    step = min((w.values.step for w in levels if w.evidence == Evidence.NAMED), default=None)
    likely = [
        well
        for well in levels
        if step is None
        or wells.ambiguous
        or well.evidence == Evidence.NAMED
        or (well.evidence == Evidence.VAGUE and 2 * well.values.step <= step)
    ]
    dips = {dips_of(well, levels, alone=True) for well in likely}
    ranked = sorted((well for well in likely if well not in dips), key=merit, reverse=True)
    kept: list[DraftSeries] = []
    for well in ranked:
        if not any(_same_well(better, well) for better in kept):
            kept.append(well)
    return sorted(kept, key=levels.index)


def midway_one(wells: list[DraftSeries]) -> DraftSeries | None:
    """Return the only well, the first that is called midway, or the farthest from the drain."""
    if len(wells) == 1:
        return wells[0]
    called = [well for well in wells if is_midway(well)]
    if 0 < len(called) < len(wells) or (called and "midway" in called[0].concepts):
        return called[0]
    return max(wells, key=_metres_from_drain) if all(map(stated_distance, wells)) else None


def _same_well(one: DraftSeries, other: DraftSeries) -> bool:
    """Whether both record one well. Their names must agree, since nearby wells correlate too."""
    differ = is_midway(one) != is_midway(other) or one.evidence != other.evidence
    if differ or not one.is_named_like(other):
        return False
    steps = sorted((one.values.step, other.values.step))
    coarser = one.first.table is not other.first.table and steps[1] >= 2 * steps[0]
    renamed = one.tokens == other.tokens and one.first.name != other.first.name
    return coarser or renamed or abs(correlation(one.values, other.values)) > 0.9999


def dips_of(well: DraftSeries, others: list[DraftSeries], alone: bool) -> DraftSeries | None:
    """Return the depths that were read by hand beside a pressure sensor, which fix its datum."""
    by_hand = [
        dips
        for dips in (others if is_pressure(well) else ())
        if dips.values.step >= BY_HAND > well.values.step and dips.first.unit
        if "depth" in dips.concepts | dips.nearby_concepts and dips.evidence > Evidence.POSSIBLE
        if dips.values.median > 0 and dips.values.overlaps(well.values)
    ]
    named = [dips for dips in by_hand if dips.tokens == well.tokens]
    return next(iter(named or (by_hand if alone and len(by_hand) == 1 else [])), None)


def level_keys(
    well: DraftSeries,
    dips: DraftSeries | None,
    sensor_depth: Any,
    sources: Sources,
    barometers: Barometers,
) -> Keys:
    keys = sources.keys(well) | stated_distance(well)
    if is_pressure(well):
        keys["pressure"] = barometers.keys(well, sources)
        if dips:
            return keys | {"dips": sources.keys(dips)}
        keys["pressure"]["sensor_depth"] = sensor_depth
    return keys
