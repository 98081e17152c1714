"""Draft the config keys of each plot in a folder, with the reasons for them."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from drainfit.config.names import WEATHER
from drainfit.draft import questions, weather, wells
from drainfit.draft.drains import (
    DraftDrain,
    amount_keys,
    discharge_keys,
    find_drains,
    needs_area,
    stated_facts,
)
from drainfit.draft.meaning import FLOWS, Evidence, meanings
from drainfit.draft.pressure import Barometers, with_barometers
from drainfit.draft.questions import Keys
from drainfit.draft.series import DraftSeries, join_downloads
from drainfit.draft.sources import Sources, path_from
from drainfit.draft.survey import Survey, survey_folder

# More wells than this are a monitoring network, and are not drafted as further wells.
MOST_WELLS = 8


@dataclass
class PlotDraft:
    """A plot's config keys. `reasons` lists each role, the series that may fill it, and why."""

    keys: Keys
    reasons: list[tuple[str, tuple[DraftSeries, ...], str]] = field(default_factory=list)

    def add(self, role: str, series: DraftSeries, keys: Keys | None = None, why: str = "") -> None:
        self.keys["series"] |= {role: keys} if keys else {}
        self.reasons.append((role, (series,), why or f"by {series.why}"))

    def ask(self, role: str, text: str, options: dict[DraftSeries, Keys], otherwise: str) -> None:
        """Add a question on which series is meant. `options` has the keys that each would add."""
        labelled = {str(series): keys for series, keys in options.items()}
        self.keys["series"][questions.which_series(text, labelled, otherwise)] = {}
        self.reasons.append((role, tuple(options), "you choose"))


def _further(
    main: DraftSeries, keys: dict[DraftSeries, Keys], kinds: dict[DraftSeries, Any]
) -> dict[DraftSeries, Keys]:
    """Return the other wells on the main well's datum. Those not midway need a distance."""
    further = {}
    for well in keys if len(keys) <= MOST_WELLS else ():
        one_datum = kinds[well] == kinds[main] and "casing" not in well.concepts | main.concepts
        if kinds[main] == "water_level":
            one_table = well.first.table is main.first.table
            one_datum &= one_table or "elevation" in well.concepts & main.concepts
        if well is not main and one_datum:
            asked = {} if wells.is_midway(well) else {"distance": questions.of_distance(str(well))}
            further[well] = keys[well] | asked | wells.stated_distance(well)
    return further


def _names(candidates: list[DraftSeries], drain: DraftSeries) -> dict[DraftSeries, str]:
    """Name each well by its words without the plot's, or by number if those are not distinct."""
    shared = drain.tokens | frozenset.intersection(*(well.tokens for well in candidates))
    short = [
        " ".join(word.spelt for word in well.words if word.token not in shared) or well.first.name
        for well in candidates
    ]
    names = short if len(set(short)) == len(short) else [f"well {n + 1}" for n in range(len(short))]
    return dict(zip(candidates, names, strict=True))


def _add_level(
    plot: PlotDraft,
    name: str,
    finder: wells.WellFinder,
    level: wells.LevelSeries,
    sources: Sources,
    sensor_depth: str | None,
) -> None:
    candidates = wells.candidates(level)
    kinds = {well: finder.kind(name, well)[0] for well in candidates}
    keys = {}
    for well in candidates:
        depth: Any = sensor_depth or questions.SENSOR_DEPTH
        if len(candidates) > 1:
            depth = replace(questions.SENSOR_DEPTH, text=f"{well}: {questions.SENSOR_DEPTH.text}")
        dips = wells.dips_of(well, level.series, alone=len(candidates) == 1)
        keys[well] = wells.level_keys(well, dips, depth, sources, finder.barometers)
        for role, series in {"dips": dips, "barometer": finder.barometers.of(well)}.items():
            if series:
                plot.add(role, series)
    in_plot = {
        well: keys[well]
        for well in candidates
        if level.by_name or (well.evidence == Evidence.NAMED and not level.ambiguous)
    }
    further = {well: _further(well, in_plot, kinds) for well in candidates}
    names = _names(candidates, finder.drains[name].series)
    options = {well: {kinds[well]: keys[well]} for well in candidates}
    for well in filter(further.get, candidates):
        options[well]["wells"] = {names[other]: further[well][other] for other in further[well]}
    main = wells.midway_one(candidates)
    if main and not level.ambiguous and finder.is_certain(name, main, level.by_name):
        role = kinds[main] if isinstance(kinds[main], str) else "well"
        plot.keys["series"] |= options[main]
        plot.add(role, main, why=f"{finder.kind(name, main)[1]}; {level.why}")
        for well in further[main]:
            plot.add("further well", well, why=level.why)
        candidates = [main]
    else:
        plot.ask("well", f"Which well lies midway beside drain {name}?", options, "remove the plot")
    heights = [well for well in candidates if kinds[well] == "water_level"]
    if heights and all(map(wells.counts_up_from_surface, heights)):
        plot.keys["surface_elevation"] = 0
    if any("casing" in well.concepts for well in candidates):
        plot.keys["drains"]["level"] = "fit"


def _drains(flow: DraftSeries, facts: dict[str, str]) -> Keys:
    asked = {"spacing": questions.SPACING, "depth": questions.DEPTH}
    if needs_area(flow):
        size = "length" if facts.get("length") and not facts.get("area") else "area"
        asked[size] = questions.AREA
    # Each plot is asked apart if plots are likely to differ: by treatment, or as the files state.
    return {
        key: facts.get(key) or replace(question, apart="group" in facts or key in facts)
        for key, question in asked.items()
    }


def draft_plot(
    name: str,
    finder: wells.WellFinder,
    level: wells.LevelSeries,
    sources: Sources,
    facts: dict[str, str],
) -> PlotDraft:
    flow, barometers = finder.drains[name].series, finder.barometers
    group = {"group": facts["group"]} if facts.get("group") else {}
    plot = PlotDraft(group | {"drains": _drains(flow, facts), "series": {}})
    plot.add("discharge", flow, discharge_keys(flow, sources, barometers))
    if air := barometers.of(flow):
        plot.add("barometer", air)
    _add_level(plot, name, finder, level, sources, facts.get("sensor_depth"))
    return plot


@dataclass(frozen=True)
class Draft:
    """A drafted study, with every series recognised and the `facts` stated of each plot."""

    plots: dict[str, PlotDraft]
    survey: Survey
    series: list[DraftSeries]
    facts: dict[str, dict[str, str]]


def draft_study(folder: Path, analysis: Path, drains_given: dict[str, str]) -> Draft:
    """Draft a config for the folder `analysis` that reads the files where they are."""
    folder, analysis = folder.resolve(), analysis.resolve()
    survey = survey_folder(folder, analysis)
    meant = meanings(survey.channels)
    series = with_barometers(join_downloads(meant))
    barometers = Barometers([air for air in series if air.quantity == "barometer"])
    sources = Sources(survey, path_from(analysis, folder))

    drains = find_drains(series, barometers, survey)
    finder = wells.WellFinder(drains, barometers)
    levels = finder.assign([well for well in series if well.quantity == "level"])
    for name in (name for name in drains if name not in levels):
        survey.set_aside(drains[name].series, "a drain that has no well of its name")
    drains = {name: drain for name, drain in drains.items() if name in levels}
    facts = stated_facts(survey.tables, drains, drains_given)
    plots = {
        name: draft_plot(name, finder, levels[name], sources, drains_given | facts[name])
        for name in drains
    }
    _add_optional(plots, drains, weather.usable(series), sources)
    for channel, meaning in meant.items():
        if meaning.quantity is None:
            survey.unused[channel.file, channel.table.sheet, channel.column] = meaning.why
    used = {s for plot in plots.values() for _, options, _ in plot.reasons for s in options}
    for unused in (s for s in series if s not in used and s.quantity not in FLOWS):
        level = "a level that goes with no drain, or that has a better record"
        survey.set_aside(unused, level if unused.quantity == "level" else "not needed")
    return Draft(plots, survey, series, facts)


def _add_optional(
    plots: dict[str, PlotDraft],
    drains: dict[str, DraftDrain],
    series: list[DraftSeries],
    sources: Sources,
) -> None:
    keys: dict[DraftSeries, Keys] = {}
    for quantity, name in weather.OPTIONAL.items():
        alike = [sensor for sensor in series if sensor.quantity == quantity]
        for plot, chosen in weather.for_plots(alike, drains).items() if alike else ():
            for new in set(chosen) - keys.keys():
                keys[new] = amount_keys(new, sources) if name in WEATHER else sources.keys(new)
            if len(chosen) > 1:
                options = {gauge: {name: keys[gauge]} for gauge in chosen}
                plots[plot].ask(name, questions.GAUGE, options, "remove this series")
            elif chosen:
                plots[plot].add(name, chosen[0], keys[chosen[0]])
                plots[plot].keys |= weather.place_of(chosen[0])
