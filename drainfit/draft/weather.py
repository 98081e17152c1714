"""The weather and the other series that a plot can do without."""

import re

from drainfit.config.names import CLIMATE
from drainfit.draft import matching
from drainfit.draft.downloads import Found, merit
from drainfit.draft.drains import DraftDrain
from drainfit.draft.sources import Keys
from drainfit.draft.values import agreement
from drainfit.draft.vocabulary import concepts

# The config's name for each quantity. The last two are never shared between plots.
OPTIONAL = {
    **{name: name for name in ("rain", "irrigation", "evaporation", *CLIMATE, "outlet_depth")},
    "entrance": "entrance_head",
}
_OWN = ("outlet_depth", "entrance")
_ONLY_FOR_EVAPORATION = ("radiation", "wind", "humidity")


def _of_the_air(series: Found, everything: list[Found]) -> bool:
    """Most loggers in wells also record the water's temperature."""
    if not series.quantity.startswith("temperature") or "air" in series.said:
        return True
    beside = {own.quantity for own in everything if own.first.table is series.first.table}
    wet = re.search(r"(?i)soil|water|wasser|bodem|boden|\bsol\b|eau|suelo|agua", series.first.name)
    outdoors = "air" in series.around or beside & {"rain", "evaporation", "radiation"}
    return bool(outdoors and not wet and not beside & {"level", "stage"})


def usable(everything: list[Found]) -> list[Found]:
    """Weather that only refines the model is not worth a question."""
    measured = any(own.quantity == "evaporation" for own in everything)
    return [
        own
        for own in everything
        if own.quantity in OPTIONAL and not (measured and own.quantity in _ONLY_FOR_EVAPORATION)
        if own.quantity not in CLIMATE or (own.first.unit and _of_the_air(own, everything))
    ]


def for_plots(series: list[Found], drains: dict[str, DraftDrain]) -> dict[str, list[Found]]:
    """Of one quantity: each plot's own, or else those that belong to no plot, the best first."""
    names = {name: drain.keys for name, drain in drains.items()}
    owners = {own: matching.by_name(names, own.keys) for own in series}
    for own in series:
        beside = [n for n, drain in drains.items() if drain.series.first.table is own.first.table]
        owners[own] = owners[own] or (beside[0] if len(beside) == 1 else None)
    shared = [
        own
        for own in series
        if not owners[own] and "plot" not in concepts(" ".join(own.first.where))
    ]
    if series[0].quantity in _OWN:
        shared = shared if len(drains) == 1 else []
    elif not shared and series[0].quantity != "irrigation" and len(series) == 1:
        shared = series
    found = {}
    for name, drain in drains.items():
        its_own = [one for one in series if owners[one] == name]
        running = [one for one in its_own or shared if _serves(one, drain)]
        # A station of the drain's own site shares a word with it.
        most = max((len(one.keys & drain.series.keys) for one in running), default=0)
        nearest = [one for one in running if len(one.keys & drain.series.keys) == most]
        ranked = sorted(running if its_own else nearest, key=merit, reverse=True)
        found[name] = ranked[:1] if its_own else _distinct(ranked)
    return found


def _serves(series: Found, drain: DraftDrain) -> bool:
    if not drain.flow.dated:
        return series.quantity == "entrance" and series.first.table is drain.series.first.table
    return series.values.overlaps(drain.flow) or (
        series.quantity == "outlet_depth" and series.values.dated
    )


def _distinct(ranked: list[Found]) -> list[Found]:
    """Only rain differs enough between stations to ask which is meant."""
    if not ranked or ranked[0].quantity != "rain":
        return ranked[:1]
    best = ranked[0]
    rivals = [
        own for own in ranked[1:] if merit(own)[:-1] == merit(best)[:-1] and own.keys != best.keys
    ]
    return [best, *(own for own in rivals if not agreement(own.values, best.values))]


def place_of(series: Found) -> Keys:
    """The latitude that a weather file states, in degrees and perhaps minutes."""
    stated = re.search(
        r"(?i)\b(?:lat|latitude?|breedtegraad|breitengrad|breite)\b\.?(?: \(\D*?\))?[ \t:=,]+"
        r"(-?\d\d?(?:[.,]\d+)?)(?![.,]? ?\d) ?(?:°|º|dg|deg(?:rees?)?)? ?"
        r"(?:(\d\d?(?:\.\d+)?) ?['′](?: ?[\d.]+ ?[\"″])?)? ?(s(?:outh|ud|üd|ur)?\b|z(?:uid)?\b)?",
        series.first.table.preamble,
    )
    if not stated:
        return {}
    degrees = abs(float(stated[1].replace(",", "."))) + float(stated[2] or 0) / 60
    south = stated[3] or stated[1].startswith("-")
    return {"latitude": round(-degrees if south else degrees, 4)} if degrees <= 90 else {}
