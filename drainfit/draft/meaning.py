"""Which quantity a channel holds. Its words and its unit say so; its values can only object."""

import re
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from drainfit.draft.labels import without_unit
from drainfit.draft.survey import Channel
from drainfit.draft.vocabulary import SITE, SYMBOL, concepts, objection, unknown_words
from drainfit.records.cells.text import MISSING_WORDS
from drainfit.records.tables.table import Column

_AMOUNTS = ("length", "rate", "volume", "flow")
# In the order in which they count where a name has several, with the units that they may have.
KINDS = {
    "barometer": ("pressure", "length"),
    "outlet_depth": ("length",),
    "stage": ("length", "pressure"),
    "entrance": ("length",),
    "irrigation": _AMOUNTS,
    "evaporation": ("length", "rate"),
    "rain": ("length", "rate"),
    "discharge": _AMOUNTS,
    "temperature_min": ("temperature",),
    "temperature_max": ("temperature",),
    "temperature": ("temperature",),
    "radiation": ("irradiance", "insolation"),
    "wind": ("speed", "rate"),
    "humidity": ("humidity",),
    "level": ("length", "pressure"),
}
FLOWS = ("discharge", "stage")
OF_WELLS = frozenset({"groundwater", "well"})
LEVELS = OF_WELLS | {"level", "depth", "head", "pressure"}
_CLIMATE = {"temperature", "temperature_min", "temperature_max", "radiation", "wind", "humidity"}
# The Dutch weather service has its own short names, of which RH is rain.
_KNMI = {
    **dict.fromkeys(("RH", "RD"), "rain"),
    **dict.fromkeys(("TG", "T"), "temperature"),
    **{"TN": "temperature_min", "TX": "temperature_max", "EV24": "evaporation", "Q": "radiation"},
}
# The share of an outlet's settings that may differ from the one before, in a regular record.
_RARELY = 0.05
# A unit larger than this [m/d], such as m/s, is that of a velocity.
_FASTEST = 100
HEADER, UNSAID = "its header", "nothing says what it holds"


class Evidence(IntEnum):
    """That a level is a well's: a length alone, a word such as "level", or one such as "well"."""

    POSSIBLE = 0
    VAGUE = 1
    NAMED = 2


class Meaning(NamedTuple):
    """`quantity` is None for a channel that is not used, and `why` then says so.

    It holds only if the words in `unless_names` prove to be the name of a plot.
    """

    quantity: str | None
    why: str
    evidence: Evidence = Evidence.NAMED
    unless_names: frozenset[str] = frozenset()


def _header(channel: Channel, but_for: set[str]) -> str:
    """With the values that choose its rows, but for those under keys of these concepts."""
    chosen_by = (
        without_unit(value)
        for key, value in channel.where.items()
        if not (concepts(key) & but_for or SITE.fullmatch(key))
    )
    return " ".join([channel.name, *chosen_by])


def header_concepts(channel: Channel) -> frozenset[str]:
    in_unit = concepts(f"in {channel.stated_unit}") - {"head", "generic"}
    in_unit &= {"depth", "elevation", "casing"} if channel.unit else in_unit
    return concepts(_header(channel, {"plot"})) | in_unit


def _is_setting(channel: Channel) -> bool:
    values = channel.written
    changes = (values.values[1:] != values.values[:-1]).mean()
    return values.step > 14 or bool(changes < _RARELY and not values.like_amounts)


def _is_lone_q(channel: Channel) -> bool:
    """Without a unit, and with no word of flow or wells near it, Q is as often radiation."""
    if channel.name not in ("q", "Q") or channel.unit or not channel.written.dated:
        return False
    others = [column.name for column in channel.table.columns if column is not channel.column]
    return not concepts(" ".join(channel.context[:2] + others)) & (OF_WELLS | {"discharge"})


def _fitting(said: frozenset[str], channel: Channel) -> list[str]:
    """The quantities that these concepts and the channel's unit agree on, the likeliest first."""
    unit = channel.unit
    kind, found = unit.kind if unit else None, set(said)
    if said & LEVELS:
        found.add("level")
    if {"air", "pressure"} <= said:
        found.add("barometer")
    if said & {"outlet", "stage"} and "depth" in said and _is_setting(channel):
        found.add("outlet_depth")
    if {"extreme", "temperature"} <= said:
        found.add("temperature_min" if "min" in channel.name.lower() else "temperature_max")
    of_drain = kind in ("rate", "flow", "volume") or "tips" in said
    if "drain" in said and (of_drain or (kind == "length" and channel.written.like_amounts)):
        found.add("discharge")
    if unit and kind == "rate" and unit.factor > _FASTEST:
        found &= {"wind"}
    if kind is None and said & _CLIMATE:
        found &= _CLIMATE
    if kind is None and ("discharge" in said or "weir" not in said):
        found.discard("stage")
    contested = (kind in (None, "length") and said & LEVELS) or _is_lone_q(channel)
    if contested and not channel.written.like_amounts:
        found.discard("discharge")
    return [name for name, kinds in KINDS.items() if name in found and kind in (None, *kinds)]


def _is_filled(column: Column) -> bool:
    cells = column.cells[:200].to_pylist()
    return 2 * sum(bool(c) and c.casefold() not in MISSING_WORDS for c in cells) > len(cells)


@dataclass(frozen=True)
class _Neighbours:
    """The channels of one table, and what the table as a whole says of each."""

    channels: list[Channel]

    @cached_property
    def named(self) -> dict[Channel, str | None]:
        """The quantity in each one's header."""
        if self.channels[0].table.format.startswith("KNMI"):
            return {each: _KNMI.get(each.column.name.upper()) for each in self.channels}
        return {c: next(iter(_fitting(header_concepts(c), c)), None) for c in self.channels}

    @cached_property
    def quantities(self) -> set[str | None]:
        return set(self.named.values())

    @cached_property
    def headers(self) -> list[frozenset[str]]:
        return [
            concepts(f"{column.label} {column.name} {column.unit}")
            | ({"substance"} if SYMBOL.fullmatch(column.name) else set())
            for column in self.channels[0].table.columns
        ]

    @cached_property
    def said(self) -> frozenset[str]:
        return frozenset().union(*self.headers)

    @cached_property
    def above(self) -> frozenset[str]:
        lines = self.channels[0].table.preamble.split("\n")[:-1]
        return frozenset().union(*map(concepts, lines[:60]))

    @cached_property
    def objection(self) -> str | None:
        first = self.channels[0]
        table, sparse = first.table, first.written.step > 1.5
        if table.from_logger:
            return None
        columns = zip(table.columns, self.headers, strict=True)
        kinds = {_header(c, {"plot", "well", "drain"}): c for c in self.channels}.values()
        substances = sum("substance" in header for header in self.headers)
        substances += sum("substance" in header_concepts(c) for c in kinds if c.where)
        usable = sum(bool(self.named[c]) and not objection(header_concepts(c)) for c in kinds)
        if (
            "sample" in concepts(first.context[0] or first.context[1])
            or any("sample" in header and _is_filled(column) for column, header in columns)
            or (sparse and substances > usable)
        ):
            return "in a table of samples"
        summary = self.said & {"substance", "foreign", "spacing", "area"} or table.matches("year")
        return "in a table without dates" if summary and not first.written.dated else None


def _surroundings(channel: Channel) -> list[tuple[str, frozenset[str]]]:
    """The nearest first. A folder holds too many kinds of thing to speak for a bare number."""
    sheet, file, *folders = channel.context
    texts = [("the row above", channel.column.label), ("the title", channel.title)]
    texts += [("the sheet's name", sheet), ("the file's name", file)]
    speaks = channel.unit or header_concepts(channel) & (LEVELS | {"generic"})
    texts += [("the folder's name", folder) for folder in folders if speaks]
    return [(where, concepts(text)) for where, text in texts if text]


def _from_surroundings(channel: Channel, beside: _Neighbours) -> Meaning | None:
    """For a header that names only a place, such as "A1 (mm/d)" or "Well 2"."""
    around = _surroundings(channel)
    elsewhere = {"substance", "stream", "foreign", "other"}
    if not channel.unit and (
        "substance" in beside.said or any(said & elsewhere for _, said in around)
    ):
        return Meaning(None, "without a unit, among other quantities")
    for where, said in around:
        fitting = _fitting(said, channel)
        rivals = {"discharge", "rain", "evaporation", "level"}.intersection(fitting)
        if said & elsewhere and not (fitting and said & (OF_WELLS | {"discharge", "rain"})):
            return Meaning(None, f"{where} is about something else")
        if fitting and len(rivals) < 2 and fitting[0] not in beside.quantities:
            return Meaning(fitting[0], where)
    return None


def _from_unit(channel: Channel) -> Meaning:
    kind = channel.unit.kind if channel.unit else None
    if kind == "flow":
        return Meaning("discharge", "its unit")
    if kind in ("length", "rate") and channel.name in ("P", "RR") and channel.written.like_amounts:
        return Meaning("rain", HEADER)
    # In "S1 25 cm", the length is that of a place.
    of_place = re.search(r"\d[ _]?(c?m|in)$", channel.column.name)
    if kind == "length" and not (of_place or channel.written.like_amounts):
        return Meaning("level", "its unit")
    return Meaning(None, UNSAID)


def _as_level(channel: Channel, why: str, beside: _Neighbours) -> Meaning:
    """A logger calls its channel LEVEL wherever it hangs, and many things have a depth."""
    said, values = header_concepts(channel), channel.written.values
    unknown = unknown_words(_header(channel, {"plot", "well", "drain"}))
    if np.ptp(values) == 0:
        return Meaning(None, "a level that never changes")
    if said & OF_WELLS and (channel.unit or len(channel.name) > 2):
        return Meaning("level", why, unless_names=frozenset() if channel.unit else unknown)
    nearest = [found for _, found in _surroundings(channel)]
    nearest.insert(0, concepts(" ".join(channel.where)) & OF_WELLS)
    if "weir" in beside.above:
        nearest.append(frozenset({"stage"}))
    for around in nearest:
        if "barometer" in around - beside.quantities:
            return Meaning("barometer", "the file's name")
        if around & {"substance", "stream", "foreign"} and not around & {"groundwater", "drain"}:
            return Meaning(None, "a depth or level of something else")
        if around & OF_WELLS:
            evidence = Evidence.NAMED
            if not (channel.unit or said & LEVELS or around & LEVELS - {"well"}):
                # Anything may be measured in a well.
                topic = unknown_words(channel.context[0] or channel.context[1])
                evidence = Evidence.POSSIBLE if topic else Evidence.VAGUE
            return Meaning("level", why, evidence, frozenset() if channel.unit else unknown)
        if "stage" in around - beside.quantities and why == HEADER and not unknown:
            return Meaning("stage", "the weir that its file names")
    by_flow = "discharge" in beside.quantities
    outdoors = beside.quantities & {"wind", "humidity", "radiation"} or any(
        "air" in around for around in nearest
    )
    if outdoors and said - {"generic"} == {"pressure"} and not unknown:
        return Meaning("barometer", "the weather beside it")
    mixed = not by_flow and (outdoors or beside.said & {"substance", "foreign"})
    fixed = np.unique(values[:5000]).size <= min(5, values.size / 2)
    if fixed or (mixed and "level" not in said) or not (channel.unit or by_flow or "level" in said):
        return Meaning(None, "nothing says that it is a well")
    doubtful = mixed or why == "its unit" or said & ({"drain", "outlet", "open_water"} | _CLIMATE)
    by_file = channel.unit and why not in (HEADER, "its unit")
    evidence = Evidence.POSSIBLE if doubtful else Evidence.VAGUE
    return Meaning("level", why, evidence, frozenset() if by_file else unknown)


def _meaning(channel: Channel, beside: _Neighbours) -> Meaning:
    said, quantity = header_concepts(channel), beside.named[channel]
    if channel.table.format.startswith("KNMI"):
        return Meaning(quantity, HEADER if quantity else "no quantity that drainfit uses")
    above = concepts(channel.column.label) & {"substance", "sample", "stream"}
    extreme = "extreme" in said and not (quantity or "").startswith("temperature_")
    if why := objection(said | above | ({"other"} if extreme else set())) or beside.objection:
        return Meaning(None, why)
    meaning = Meaning(quantity, HEADER)
    # "Well 2" says where something was measured, and not what.
    if not quantity or (said & LEVELS == {"well"} and quantity == "level" and not channel.unit):
        if said & (KINDS.keys() | LEVELS - {"well"}) or (channel.stated_unit and not channel.unit):
            return Meaning(None, "it has no unit that fits")
        alone = meaning if quantity else _from_unit(channel)
        meaning = _from_surroundings(channel, beside) or alone
    if meaning.quantity in (*FLOWS, "level") and channel.written.ambiguous:
        return Meaning(None, "it has several values for one time")
    if meaning.quantity == "level":
        return _as_level(channel, meaning.why, beside)
    unknown = unknown_words(_header(channel, {"plot", "well", "drain"}))
    if meaning.quantity not in FLOWS:
        bare = unknown and meaning.why != HEADER and not channel.stated_unit
        if "foreign" in said:
            return Meaning(None, "no quantity that drainfit uses")
        return Meaning(None, UNSAID) if bare else meaning
    around = frozenset().union(*(found for _, found in _surroundings(channel)[:3]))
    if "stream" in around and "drain" not in said | around and "drain" not in channel.name.lower():
        return Meaning(None, "water that does not come from a drain")
    kind = channel.unit.kind if channel.unit and channel.stated_unit else None
    by_name = meaning.why == HEADER and channel.unit and "foreign" not in said
    by_file = meaning.why not in (HEADER, "its unit") and kind in ("rate", "flow")
    certain = (by_name and meaning.quantity == "discharge") or by_file or said & {"weir", "drain"}
    return meaning if certain and channel.unit else meaning._replace(unless_names=unknown)


def meanings(channels: list[Channel]) -> dict[Channel, Meaning]:
    """An unknown word is the name of a plot if a drain and a well both have it."""
    tables: dict[object, list[Channel]] = {}
    for channel in channels:
        tables.setdefault(channel.table, []).append(channel)
    found = {
        channel: _meaning(channel, beside)
        for beside in map(_Neighbours, tables.values())
        for channel in beside.channels
    }
    names: dict[bool, set[str]] = {True: set(), False: set()}
    for channel, meaning in found.items():
        says_what = meaning.why == HEADER or (channel.unit and meaning.why != "its unit")
        if meaning.quantity in (*FLOWS, "level") and says_what:
            for text in (channel.name, *channel.where.values(), *channel.context):
                names[meaning.quantity in FLOWS] |= unknown_words(text)
    for channel, meaning in found.items():
        if meaning.unless_names - names[meaning.quantity not in FLOWS]:
            found[channel] = Meaning(None, "a word in its name may mean another quantity")
    return found
