"""The well of each drain, and whether it gives a depth or a height."""

from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from drainfit.config.units import parse_unit
from drainfit.draft import matching, questions
from drainfit.draft.downloads import Found, merit
from drainfit.draft.drains import DraftDrain, needs_area
from drainfit.draft.labels import DISTANCE
from drainfit.draft.meaning import Evidence
from drainfit.draft.pressure import Barometers, is_pressure
from drainfit.draft.sources import Keys, Sources, described
from drainfit.draft.values import correlation

# A weaker correlation with the discharge does not show which way a level counts.
SHOWS_DIRECTION = 0.25
# Levels that are read this seldom [d] beside a logger are its dips.
BY_HAND = 2.0
# A level that follows a metered flow this well may be the stage at the meter.
ALIKE = 0.95
# With more drains than this whose wells nothing names, renaming is quicker than answering.
MOST_ASKED = 12


class LevelSeries(NamedTuple):
    """A plot's level series: one, or several to choose from."""

    series: list[Found]
    why: str
    by_name: bool = False
    # Whether they may as well be those of another drain.
    in_doubt: bool = False


@dataclass(frozen=True)
class WellFinder:
    drains: dict[str, DraftDrain]
    barometers: Barometers

    def follows(self, plot: str, well: Found, storms: int = 0) -> float:
        return correlation(self.drains[plot].flow, self.barometers.water_column(well), storms)

    def _can_pair(self, plot: str, well: Found) -> bool:
        """Rows without times pair only within their table."""
        flow = self.drains[plot]
        if not (flow.flow.dated and well.values.dated):
            return well.first.table is flow.series.first.table
        return flow.flow.overlaps(well.values)

    def _by_place(self, well: Found) -> str | None:
        """By its name, or as the only drain in its table."""
        plot = matching.by_name({name: own.keys for name, own in self.drains.items()}, well.keys)
        beside = [n for n, own in self.drains.items() if own.series.first.table is well.first.table]
        plot = plot or (beside[0] if len(beside) == 1 else None)
        return plot if plot and self._can_pair(plot, well) else None

    def assign(self, wells: list[Found]) -> dict[str, LevelSeries]:
        found: dict[str, LevelSeries] = {}
        for well in wells:
            if plot := self._by_place(well):
                named = LevelSeries([], "has the drain's name or table", by_name=True)
                found.setdefault(plot, named).series.append(well)
        plots = [name for name in self.drains if name not in found]
        taken = {well for own in found.values() for well in own.series}
        for plot, named in found.items():
            if not any(self.is_certain(plot, well, by_name=True) for well in named.series):
                spare = [w for w in wells if w not in taken and self._can_pair(plot, w)]
                found[plot] = LevelSeries(named.series + spare, named.why, in_doubt=True)
        free = [w for w in wells if w not in taken and any(self._can_pair(p, w) for p in plots)]
        return found | (self._unnamed(plots, free) if free else {})

    def _unnamed(self, plots: list[str], wells: list[Found]) -> dict[str, LevelSeries]:
        if len(self.drains) == 1:
            return {plots[0]: LevelSeries(wells, "goes with the only drain")}
        levels = [well for well in wells if well.evidence > Evidence.POSSIBLE]
        shown = matching.by_values(
            plots, levels, partial(self.follows, storms=matching.FEWEST_STORMS)
        )
        numbered = matching.by_number({name: self.drains[name].keys for name in plots}, wells)
        if numbered and all(numbered[plot] is well for plot, well in shown.items()):
            return {
                plot: LevelSeries([own], "has the drain's number", True)
                for plot, own in numbered.items()
            }
        found = {
            plot: LevelSeries([own], "moves most like this drain", True)
            for plot, own in shown.items()
        }
        left = [well for well in wells if well not in shown.values()]
        last_pair = bool(shown) and len(plots) == len(wells) == len(shown) + 1
        for plot in plots if len(plots) - len(shown) <= MOST_ASKED else ():
            if plot not in found and (own := [well for well in left if self._can_pair(plot, well)]):
                found[plot] = LevelSeries(own, "is the last one left", last_pair, not last_pair)
        return found

    def is_certain(self, plot: str, well: Found, by_name: bool) -> bool:
        """A "level" that rises with a metered flow may be the stage from which that was found."""
        if well.evidence != Evidence.VAGUE:
            return well.evidence == Evidence.NAMED
        metered = needs_area(flow := self.drains[plot].series) or not flow.first.unit
        return by_name and not (metered and self.follows(plot, well) > ALIKE)

    def kind(self, plot: str, well: Found) -> tuple[Any, str]:
        """The series' name in the config, and why."""
        if is_pressure(well):
            return "water_table_depth", "a pressure"
        said = next(
            (
                found
                for own in (well.said, well.around)
                if (found := own & {"depth", "head", "elevation"})
            ),
            frozenset(),
        )
        rises = self.follows(plot, well)
        if rises < -SHOWS_DIRECTION and "elevation" not in said and well.values.median > 0:
            return "water_table_depth", "a depth, since it falls as the flow rises"
        if (
            "head" in said
            and rises > -SHOWS_DIRECTION
            and abs(well.values.median) < (3 if well.first.unit else 300)
        ):
            return "head", "a head, by its name"
        if rises > SHOWS_DIRECTION:
            return "water_level", "a height, since it rises with the flow"
        if "depth" in said:
            return (
                "water_table_depth" if well.values.median > 0 else "water_level",
                "a depth, by its name",
            )
        if "elevation" in said:
            return "water_level", "a height, by its name"
        text = f"Is {described(well)} a depth below the surface, or a height?"
        return questions.choice(text, ["water_table_depth", "water_level"]), "a depth or a height"


def counts_up_from_surface(well: Found) -> bool:
    """A depth that is written as a negative height."""
    said = well.said | well.around
    return "depth" in said and "elevation" not in said and well.values.median < 0


def is_midway(well: Found) -> bool:
    return "midway" in well.said | well.around


def stated_distance(well: Found) -> Keys:
    first = well.first
    stated = DISTANCE.search(
        " ".join([first.column.name, first.column.label, *first.where.values()])
    )
    return {"distance": f"{stated[1].replace(',', '.')} {stated[2].lower()}"} if stated else {}


def _metres_from_drain(well: Found) -> float:
    unit = parse_unit(stated_distance(well).get("distance", ""))
    return unit.factor if unit else 0.0


def candidates(wells: LevelSeries) -> list[Found]:
    """The best record of each well, in the order of the files. Dips serve their logger.

    Beside a well that is named as one, only a logger that reads more often may be meant instead.
    """
    levels = wells.series
    step = min((w.values.step for w in levels if w.evidence == Evidence.NAMED), default=None)
    likely = [
        well
        for well in levels
        if step is None
        or wells.in_doubt
        or well.evidence == Evidence.NAMED
        or (well.evidence == Evidence.VAGUE and 2 * well.values.step <= step)
    ]
    dips = {dips_of(well, levels, alone=True) for well in likely}
    ranked = sorted((well for well in likely if well not in dips), key=merit, reverse=True)
    kept: list[Found] = []
    for well in ranked:
        kept += [] if any(_same_well(better, well) for better in kept) else [well]
    return sorted(kept, key=levels.index)


def midway_one(wells: list[Found]) -> Found | None:
    """The only one, the first that is called midway, or the farthest from the drain."""
    if len(wells) == 1:
        return wells[0]
    called = [well for well in wells if is_midway(well)]
    if 0 < len(called) < len(wells) or (called and "midway" in called[0].said):
        return called[0]
    return max(wells, key=_metres_from_drain) if all(map(stated_distance, wells)) else None


def _same_well(one: Found, other: Found) -> bool:
    """By their names, or as one column in two units. Wells side by side move alike too."""
    differ = is_midway(one) != is_midway(other) or one.evidence != other.evidence
    if differ or not one.is_named_like(other):
        return False
    steps = sorted((one.values.step, other.values.step))
    coarser = one.first.table is not other.first.table and steps[1] >= 2 * steps[0]
    renamed = one.keys == other.keys and one.first.name != other.first.name
    return coarser or renamed or abs(correlation(one.values, other.values)) > 0.9999


def dips_of(well: Found, others: list[Found], alone: bool) -> Found | None:
    """Depths that were read by hand beside a pressure sensor, and that fix its datum."""
    by_hand = [
        dips
        for dips in (others if is_pressure(well) else ())
        if dips.values.step >= BY_HAND > well.values.step and dips.first.unit
        if "depth" in dips.said | dips.around and dips.evidence > Evidence.POSSIBLE
        if dips.values.median > 0 and dips.values.overlaps(well.values)
    ]
    named = [dips for dips in by_hand if dips.keys == well.keys]
    return next(iter(named or (by_hand if alone and len(by_hand) == 1 else [])), None)


def level_keys(
    well: Found, dips: Found | None, sensor_depth: Any, sources: Sources, barometers: Barometers
) -> Keys:
    keys = sources.keys(well) | stated_distance(well)
    if is_pressure(well):
        keys["pressure"] = barometers.keys(well, sources)
        if dips:
            return keys | {"dips": sources.keys(dips)}
        keys["pressure"]["sensor_depth"] = sensor_depth
    return keys
