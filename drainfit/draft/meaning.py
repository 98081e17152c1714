"""Decide which quantity a channel holds, from its words and unit. Values can only rule one out."""

import re
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from drainfit.draft.survey import PLACES, Channel
from drainfit.draft.vocabulary import (
    SITE,
    SYMBOL,
    Concepts,
    concepts,
    objection,
    unknown_words,
    without_unit,
)
from drainfit.records.cells.text import MISSING_WORDS
from drainfit.records.tables.table import Column

_AMOUNTS = ("length", "rate", "volume", "flow")
# The quantities, with the kinds of unit that each may have. If a name fits several, the first wins.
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
HEADER, UNIT, UNSAID = "its header", "its unit", "nothing says what it holds"


class Evidence(IntEnum):
    """What shows that a level is a well's: only a unit, a word like "level", or one like "well"."""

    POSSIBLE = 0
    VAGUE = 1
    NAMED = 2


class Meaning(NamedTuple):
    """A channel's quantity and the reason for it. `quantity` is None for an unused channel.

    The meaning holds only if the words in `must_name_plot` prove to be the name of a plot.
    """

    quantity: str | None
    why: str
    evidence: Evidence = Evidence.NAMED
    must_name_plot: frozenset[str] = frozenset()


def _header_text(channel: Channel, but_for: set[str]) -> str:
    """Join a channel's name and the key values that choose its rows, except sites and `but_for`."""
    chosen_by = (
        without_unit(value)
        for key, value in channel.where.items()
        if not (concepts(key) & but_for or SITE.fullmatch(key))
    )
    return " ".join([channel.name, *chosen_by])


def header_concepts(channel: Channel) -> Concepts:
    in_unit = concepts(f"in {channel.stated_unit}") - {"head", "generic"}
    in_unit &= {"depth", "elevation", "casing"} if channel.unit else in_unit
    return concepts(_header_text(channel, {"plot"})) | in_unit


def _is_setting(channel: Channel) -> bool:
    values = channel.written
    changes = (values.values[1:] != values.values[:-1]).mean()
    return values.step > 14 or bool(changes < _RARELY and not values.like_amounts)


def _is_lone_q(channel: Channel) -> bool:
    """Whether it is a "Q" without a unit or a word of drainage nearby, which may be radiation."""
    if channel.name not in ("q", "Q") or channel.unit or not channel.written.dated:
        return False
    others = [column.name for column in channel.table.columns if column is not channel.column]
    return not concepts(" ".join(channel.context[:2] + others)) & (OF_WELLS | {"discharge"})


def _fitting(stated: Concepts, channel: Channel) -> list[str]:
    """Return the quantities that fit both the concepts and the channel's unit, likeliest first."""
    unit = channel.unit
    kind, fits = unit.kind if unit else None, set(stated)
    if stated & LEVELS:
        fits.add("level")
    if {"air", "pressure"} <= stated:
        fits.add("barometer")
    if stated & {"outlet", "stage"} and "depth" in stated and _is_setting(channel):
        fits.add("outlet_depth")
    if {"extreme", "temperature"} <= stated:
        fits.add("temperature_min" if "min" in channel.name.lower() else "temperature_max")
    of_drain = kind in ("rate", "flow", "volume") or "tips" in stated
    if "drain" in stated and (of_drain or (kind == "length" and channel.written.like_amounts)):
        fits.add("discharge")
    if unit and kind == "rate" and unit.factor > _FASTEST:
        fits &= {"wind"}
    if kind is None and stated & _CLIMATE:
        fits &= _CLIMATE
    if kind is None and ("discharge" in stated or "weir" not in stated):
        fits.discard("stage")
    contested = (kind in (None, "length") and stated & LEVELS) or _is_lone_q(channel)
    if contested and not channel.written.like_amounts:
        fits.discard("discharge")
    return [name for name, kinds in KINDS.items() if name in fits and kind in (None, *kinds)]


def _is_filled(column: Column) -> bool:
    cells = column.cells[:200].to_pylist()
    return 2 * sum(bool(c) and c.casefold() not in MISSING_WORDS for c in cells) > len(cells)


@dataclass(frozen=True)
class _Neighbours:
    """The channels of one table, and what the table as a whole says of each."""

    channels: list[Channel]

    @cached_property
    def named(self) -> dict[Channel, str | None]:
        """The quantity that each channel's header names."""
        if self.channels[0].table.format.startswith("KNMI"):
            return {c: _KNMI.get(c.column.name.upper()) for c in self.channels}
        return {c: next(iter(_fitting(header_concepts(c), c)), None) for c in self.channels}

    @cached_property
    def quantities(self) -> set[str | None]:
        return set(self.named.values())

    @cached_property
    def headers(self) -> list[Concepts]:
        return [
            concepts(f"{column.label} {column.name} {column.unit}")
            | ({"substance"} if SYMBOL.fullmatch(column.name) else set())
            for column in self.channels[0].table.columns
        ]

    @cached_property
    def in_headers(self) -> Concepts:
        return frozenset().union(*self.headers)

    @cached_property
    def in_preamble(self) -> Concepts:
        lines = self.channels[0].table.preamble.split("\n")[:-1]
        return frozenset().union(*map(concepts, lines[:60]))

    @cached_property
    def objection(self) -> str | None:
        first = self.channels[0]
        table, sparse = first.table, first.written.step > 1.5
        if table.from_logger:
            return None
        columns = zip(table.columns, self.headers, strict=True)
        kinds = {_header_text(c, PLACES): c for c in self.channels}.values()
        substances = sum("substance" in header for header in self.headers)
        substances += sum("substance" in header_concepts(c) for c in kinds if c.where)
        usable = sum(bool(self.named[c]) and not objection(header_concepts(c)) for c in kinds)
        if (
            "sample" in concepts(first.context[0] or first.context[1])
            or any("sample" in header and _is_filled(column) for column, header in columns)
            or (sparse and substances > usable)
        ):
            return "in a table of samples"
        of_summary = {"substance", "foreign", "spacing", "area"}
        summary = self.in_headers & of_summary or table.matches("year")
        return "in a table without dates" if summary and not first.written.dated else None


def _surroundings(channel: Channel) -> list[tuple[str, Concepts]]:
    """Return the texts around a channel as concepts, nearest first. Folders need a unit or hint."""
    sheet, file, *folders = channel.context
    texts = [("the row above", channel.column.label), ("the title", channel.title)]
    texts += [("the sheet's name", sheet), ("the file's name", file)]
    hinted = channel.unit or header_concepts(channel) & (LEVELS | {"generic"})
    texts += [("the folder's name", folder) for folder in folders if hinted]
    return [(where, concepts(text)) for where, text in texts if text]


def _from_surroundings(channel: Channel, beside: _Neighbours) -> Meaning | None:
    """Infer the quantity where the header names only a place, such as "A1 (mm/d)" or "Well 2"."""
    around = _surroundings(channel)
    elsewhere = {"substance", "stream", "foreign", "other"}
    mixed = "substance" in beside.in_headers or any(stated & elsewhere for _, stated in around)
    if mixed and not channel.unit:
        return Meaning(None, "without a unit, among other quantities")
    for where, stated in around:
        fitting = _fitting(stated, channel)
        rivals = {"discharge", "rain", "evaporation", "level"}.intersection(fitting)
        if stated & elsewhere and not (fitting and stated & (OF_WELLS | {"discharge", "rain"})):
            return Meaning(None, f"{where} is about something else")
        if fitting and len(rivals) < 2 and fitting[0] not in beside.quantities:
            return Meaning(fitting[0], where)
    return None


def _from_unit(channel: Channel) -> Meaning:
    kind = channel.unit.kind if channel.unit else None
    if kind == "flow":
        return Meaning("discharge", UNIT)
    if kind in ("length", "rate") and channel.name in ("P", "RR") and channel.written.like_amounts:
        return Meaning("rain", HEADER)
    # In "S1 25 cm", the length is that of a place.
    of_place = re.search(r"\d[ _]?(c?m|in)$", channel.column.name)
    if kind == "length" and not (of_place or channel.written.like_amounts):
        return Meaning("level", UNIT)
    return Meaning(None, UNSAID)


def _as_level(channel: Channel, why: str, beside: _Neighbours) -> Meaning:
    """Judge whether a level is a well's. Loggers call any level LEVEL, and much has a depth."""
    header, values = header_concepts(channel), channel.written.values
    unknown = unknown_words(_header_text(channel, PLACES))
    if np.ptp(values) == 0:
        return Meaning(None, "a level that never changes")
    if header & OF_WELLS and (channel.unit or len(channel.name) > 2):
        return Meaning("level", why, must_name_plot=frozenset() if channel.unit else unknown)
    nearest = [stated for _, stated in _surroundings(channel)]
    nearest.insert(0, concepts(" ".join(channel.where)) & OF_WELLS)
    if "weir" in beside.in_preamble:
        nearest.append(frozenset({"stage"}))
    for around in nearest:
        if "barometer" in around - beside.quantities:
            return Meaning("barometer", "the file's name")
        if around & {"substance", "stream", "foreign"} and not around & {"groundwater", "drain"}:
            return Meaning(None, "a depth or level of something else")
        if around & OF_WELLS:
            evidence = Evidence.NAMED
            if not (channel.unit or header & LEVELS or around & LEVELS - {"well"}):
                # Anything may be measured in a well.
                topic = unknown_words(channel.context[0] or channel.context[1])
                evidence = Evidence.POSSIBLE if topic else Evidence.VAGUE
            return Meaning("level", why, evidence, frozenset() if channel.unit else unknown)
        if "stage" in around - beside.quantities and why == HEADER and not unknown:
            return Meaning("stage", "the weir that its file names")
    by_flow = "discharge" in beside.quantities
    by_air = any("air" in around for around in nearest)
    outdoors = by_air or beside.quantities & {"wind", "humidity", "radiation"}
    if outdoors and header - {"generic"} == {"pressure"} and not unknown:
        return Meaning("barometer", "the weather beside it")
    mixed = not by_flow and (outdoors or beside.in_headers & {"substance", "foreign"})
    fixed = np.unique(values[:5000]).size <= min(5, values.size / 2)
    if (
        fixed
        or (mixed and "level" not in header)
        or not (channel.unit or by_flow or "level" in header)
    ):
        return Meaning(None, "nothing says that it is a well")
    weak = mixed or why == UNIT or header & ({"drain", "outlet", "open_water"} | _CLIMATE)
    by_file = channel.unit and why not in (HEADER, UNIT)
    evidence = Evidence.POSSIBLE if weak else Evidence.VAGUE
    return Meaning("level", why, evidence, frozenset() if by_file else unknown)


def _meaning(channel: Channel, beside: _Neighbours) -> Meaning:
    header, quantity = header_concepts(channel), beside.named[channel]
    if channel.table.format.startswith("KNMI"):
        return Meaning(quantity, HEADER if quantity else "no quantity that drainfit uses")
    above = concepts(channel.column.label) & {"substance", "sample", "stream"}
    extreme = "extreme" in header and not (quantity or "").startswith("temperature_")
    if why := objection(header | above | ({"other"} if extreme else set())) or beside.objection:
        return Meaning(None, why)
    meaning = Meaning(quantity, HEADER)
    # "Well 2" says where something was measured, and not what.
    if not quantity or (header & LEVELS == {"well"} and quantity == "level" and not channel.unit):
        if header & (KINDS.keys() | LEVELS - {"well"}) or (
            channel.stated_unit and not channel.unit
        ):
            return Meaning(None, "it has no unit that fits")
        alone = meaning if quantity else _from_unit(channel)
        meaning = _from_surroundings(channel, beside) or alone
    if meaning.quantity in (*FLOWS, "level") and channel.written.ambiguous:
        return Meaning(None, "it has several values for one time")
    if meaning.quantity == "level":
        return _as_level(channel, meaning.why, beside)
    unknown = unknown_words(_header_text(channel, PLACES))
    if meaning.quantity not in FLOWS:
        bare = unknown and meaning.why != HEADER and not channel.stated_unit
        if "foreign" in header:
            return Meaning(None, "no quantity that drainfit uses")
        return Meaning(None, UNSAID) if bare else meaning
    around = frozenset().union(*(stated for _, stated in _surroundings(channel)[:3]))
    if "drain" not in header | around and "drain" not in channel.name.lower():
        if "stream" in around:
            return Meaning(None, "water that does not come from a drain")
        of_gas = "air" in header or (header | around | beside.in_headers) & {"gas", "chamber"}
        if of_gas and channel.unit and channel.unit.kind == "flow":
            return Meaning(None, "it may be a flow of air or gas, and nothing names a drain")
    kind = channel.unit.kind if channel.unit and channel.stated_unit else None
    by_name = meaning.why == HEADER and channel.unit and "foreign" not in header
    by_file = meaning.why not in (HEADER, UNIT) and kind in ("rate", "flow")
    certain = (by_name and meaning.quantity == "discharge") or by_file or header & {"weir", "drain"}
    return meaning if certain and channel.unit else meaning._replace(must_name_plot=unknown)


def meanings(channels: list[Channel]) -> dict[Channel, Meaning]:
    """Find each channel's meaning. An unknown word names a plot if a drain and well share it."""
    tables: dict[object, list[Channel]] = {}
    for channel in channels:
        tables.setdefault(channel.table, []).append(channel)
    by_channel = {
        channel: _meaning(channel, beside)
        for beside in map(_Neighbours, tables.values())
        for channel in beside.channels
    }
    names: dict[bool, set[str]] = {True: set(), False: set()}
    for channel, meaning in by_channel.items():
        says_what = meaning.why == HEADER or (channel.unit and meaning.why != UNIT)
        if meaning.quantity in (*FLOWS, "level") and says_what:
            for text in (channel.name, *channel.where.values(), *channel.context):
                names[meaning.quantity in FLOWS] |= unknown_words(text)
    for channel, meaning in by_channel.items():
        if meaning.must_name_plot - names[meaning.quantity not in FLOWS]:
            by_channel[channel] = Meaning(None, "a word in its name may mean another quantity")
    return by_channel
