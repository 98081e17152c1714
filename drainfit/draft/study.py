"""From a folder to the keys of each plot, with the reasons for them."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from drainfit.config.names import WEATHER
from drainfit.draft import questions, weather, wells
from drainfit.draft.downloads import Found, join_downloads
from drainfit.draft.drains import DraftDrain, amount_keys, discharge_keys, find_drains, needs_area
from drainfit.draft.facts import stated_facts
from drainfit.draft.meaning import FLOWS, Evidence, meanings
from drainfit.draft.pressure import Barometers, with_barometers
from drainfit.draft.sources import Keys, Sources, path_from
from drainfit.draft.survey import Survey, survey_folder

# More wells than this are a network, and not those of one plot.
MOST_WELLS = 8


@dataclass
class PlotDraft:
    """`reasons` has, for each role in the config, the series that it may take and why."""

    keys: Keys
    reasons: list[tuple[str, tuple[Found, ...], str]] = field(default_factory=list)

    def add(self, role: str, series: Found, keys: Keys | None = None, why: str = "") -> None:
        self.keys["series"] |= {role: keys} if keys else {}
        self.reasons.append((role, (series,), why or f"by {series.why}"))

    def ask(self, role: str, text: str, options: dict[Found, Keys], otherwise: str) -> None:
        """Which of these series is meant. Each has the keys that it would add."""
        labelled = {str(series): keys for series, keys in options.items()}
        self.keys["series"][questions.which_series(text, labelled, otherwise)] = {}
        self.reasons.append((role, tuple(options), "you choose"))


def _further(main: Found, keys: dict[Found, Keys], kinds: dict[Found, Any]) -> dict[Found, Keys]:
    """The other wells that count as the main one does. Without a distance they would be midway."""
    further = {}
    for well in keys if len(keys) <= MOST_WELLS else ():
        one_datum = kinds[well] == kinds[main] and "casing" not in well.said | main.said
        if kinds[main] == "water_level":
            one_datum &= (
                well.first.table is main.first.table or "elevation" in well.said & main.said
            )
        if well is not main and one_datum:
            asked = {} if wells.is_midway(well) else {"distance": questions.of_distance(str(well))}
            further[well] = keys[well] | asked | wells.stated_distance(well)
    return further


def _names(candidates: list[Found], drain: Found) -> dict[Found, str]:
    """What is left of each well's name without its plot's, if that tells them apart."""
    shared = drain.keys | frozenset.intersection(*(well.keys for well in candidates))
    short = [
        " ".join(word.spelt for word in well.words if word.key not in shared) or well.first.name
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
        if level.by_name or (well.evidence == Evidence.NAMED and not level.in_doubt)
    }
    further = {well: _further(well, in_plot, kinds) for well in candidates}
    names = _names(candidates, finder.drains[name].series)
    options = {well: {kinds[well]: keys[well]} for well in candidates}
    for well in filter(further.get, candidates):
        options[well]["wells"] = {names[other]: its for other, its in further[well].items()}
    main = wells.midway_one(candidates)
    if main and not level.in_doubt and finder.is_certain(name, main, level.by_name):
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
    if any("casing" in well.said for well in candidates):
        plot.keys["drains"]["level"] = "fit"


def _drains(flow: Found, facts: dict[str, str]) -> Keys:
    asked = {"spacing": questions.SPACING, "depth": questions.DEPTH}
    if needs_area(flow):
        asked["length" if facts.get("length") and not facts.get("area") else "area"] = (
            questions.AREA
        )
    # Treatments often differ in just these, and so may plots for which the files state something.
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
    """`series` are all that were recognised, and `facts` what the files state of each plot."""

    plots: dict[str, PlotDraft]
    survey: Survey
    series: list[Found]
    facts: dict[str, dict[str, str]]


def draft_study(folder: Path, analysis: Path, drains_given: dict[str, str]) -> Draft:
    """The config in `analysis` will read the files where they are."""
    folder, analysis = folder.resolve(), analysis.resolve()
    survey = survey_folder(folder, analysis)
    meant = meanings(survey.channels)
    series = with_barometers(join_downloads(meant))
    barometers = Barometers([own for own in series if own.quantity == "barometer"])
    sources = Sources(survey, path_from(analysis, folder))

    drains = find_drains(series, barometers, survey)
    finder = wells.WellFinder(drains, barometers)
    levels = finder.assign([own for own in series if own.quantity == "level"])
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
    used = {one for plot in plots.values() for _, options, _ in plot.reasons for one in options}
    for one in series:
        if one not in used and one.quantity not in FLOWS:
            level = "a level that goes with no drain, or that has a better record"
            survey.set_aside(one, level if one.quantity == "level" else "not needed")
    return Draft(plots, survey, series, facts)


def _add_optional(
    plots: dict[str, PlotDraft],
    drains: dict[str, DraftDrain],
    series: list[Found],
    sources: Sources,
) -> None:
    keys: dict[Found, Keys] = {}
    for quantity, name in weather.OPTIONAL.items():
        alike = [own for own in series if own.quantity == quantity]
        for plot, chosen in weather.for_plots(alike, drains).items() if alike else ():
            for own in set(chosen) - keys.keys():
                keys[own] = amount_keys(own, sources) if name in WEATHER else sources.keys(own)
            if len(chosen) > 1:
                options = {gauge: {name: keys[gauge]} for gauge in chosen}
                plots[plot].ask(name, questions.GAUGE, options, "remove this series")
            elif chosen:
                plots[plot].add(name, chosen[0], keys[chosen[0]])
                plots[plot].keys |= weather.place_of(chosen[0])
