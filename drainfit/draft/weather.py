"""Assign to the plots the weather and the other optional series."""

import re

from drainfit.config.names import CLIMATE
from drainfit.draft.drains import DraftDrain, drain_of
from drainfit.draft.questions import Keys
from drainfit.draft.series import DraftSeries, merit
from drainfit.draft.values import agreement
from drainfit.draft.vocabulary import concepts

# The config's name for each quantity.
OPTIONAL = {
    **{name: name for name in ("rain", "irrigation", "evaporation", *CLIMATE, "outlet_depth")},
    "entrance": "entrance_head",
}
_NEVER_SHARED = ("outlet_depth", "entrance")
_ONLY_FOR_EVAPORATION = ("radiation", "wind", "humidity")


def _of_the_air(series: DraftSeries, everything: list[DraftSeries]) -> bool:
    """Return False for a temperature that may be of soil or water, as most well loggers record."""
    if not series.quantity.startswith("temperature") or "air" in series.concepts:
        return True
    beside = {other.quantity for other in everything if other.first.table is series.first.table}
    wet = re.search(r"(?i)soil|water|wasser|bodem|boden|\bsol\b|eau|suelo|agua", series.first.name)
    outdoors = "air" in series.nearby_concepts or beside & {"rain", "evaporation", "radiation"}
    return bool(outdoors and not wet and not beside & {"level", "stage"})


def usable(everything: list[DraftSeries]) -> list[DraftSeries]:
    """Return the optional series worth drafting. Climate without a unit is not worth a question."""
    measured = any(series.quantity == "evaporation" for series in everything)
    wanted = OPTIONAL.keys() - (_ONLY_FOR_EVAPORATION if measured else ())
    return [
        series
        for series in everything
        if series.quantity in wanted
        if series.quantity not in CLIMATE or (series.first.unit and _of_the_air(series, everything))
    ]


def for_plots(
    sensors: list[DraftSeries], drains: dict[str, DraftDrain]
) -> dict[str, list[DraftSeries]]:
    """Choose each plot's series of one quantity: the plot's, or else shared ones, best first."""
    quantity, owners = sensors[0].quantity, {series: drain_of(series, drains) for series in sensors}
    shared = [s for s in sensors if not (owners[s] or "plot" in concepts(" ".join(s.first.where)))]
    if quantity in _NEVER_SHARED:
        shared = shared if len(drains) == 1 else []
    elif quantity != "irrigation" and len(sensors) == 1:
        shared = sensors
    chosen = {}
    for name, drain in drains.items():
        in_plot = [series for series in sensors if owners[series] == name]
        running = [series for series in in_plot or shared if _serves(series, drain)]
        # A station at the drain's site shares a word with the drain.
        common = {series: len(series.tokens & drain.series.tokens) for series in running}
        most = max(common.values(), default=0)
        nearest = [series for series in running if common[series] == most]
        ranked = sorted(running if in_plot else nearest, key=merit, reverse=True)
        chosen[name] = ranked[:1] if in_plot else _distinct(ranked)
    return chosen


def _serves(series: DraftSeries, drain: DraftDrain) -> bool:
    if not drain.flow.dated:
        return series.quantity == "entrance" and series.first.table is drain.series.first.table
    return series.values.overlaps(drain.flow) or (
        series.quantity == "outlet_depth" and series.values.dated
    )


def _distinct(ranked: list[DraftSeries]) -> list[DraftSeries]:
    """Keep the best series. Only rain differs enough between stations to offer a choice."""
    if not ranked or ranked[0].quantity != "rain":
        return ranked[:1]
    best = ranked[0]
    as_good = [gauge for gauge in ranked[1:] if merit(gauge)[:-1] == merit(best)[:-1]]
    rivals = [gauge for gauge in as_good if gauge.tokens != best.tokens]
    return [best, *(gauge for gauge in rivals if not agreement(gauge.values, best.values))]


def place_of(series: DraftSeries) -> Keys:
    """Return the latitude that a weather file states, in degrees, as a key of the plot."""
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
