"""Join channels into one series for each sensor, by the words of their names and their values."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from drainfit.draft.meaning import HEADER, Evidence, Meaning, header_concepts
from drainfit.draft.survey import PLACES, Channel
from drainfit.draft.values import Values, agreement
from drainfit.draft.vocabulary import (
    MAY_NAME_PLOTS,
    Concepts,
    concept,
    concepts,
    plain,
    without_unit,
    words,
)
from drainfit.records.tables.table import Column, Table

_MONTHS = (
    "jan feb mar apr may jun jul aug sep sept oct okt nov dec dez january february march april "
    "june july august september october november december spring summer autumn fall winter"
)
# The parts of a file name that tell one download from another.
DOWNLOAD = re.compile(
    r"(?<!\d)(?:(?:\d\d?[-_.]){2})?(?:19|20)\d\d(?:[-_.]?\d\d){0,5}(?!\d)|\d{6,}| ?\(\d+\)"
    rf"|(?<![^\W\d_])(?:(?:{_MONTHS.replace(' ', '|')})(?:[-_ ]?\d\d(?!\d))?"
    r"|copy|kopie|copie|copia)(?![^\W\d_])"
    r"|(?:(?<=download)|(?<=part)|(?<=export)|(?<=readout))[-_ ]?\d+|(?<![^\W_])v\d+(?![^\W_])",
    re.IGNORECASE,
)
DISTANCE = re.compile(
    r"(?<![\d.,])(\d+(?:[.,]\d+)?) ?(c?m|ft)[ _](?:from|van|vo[mn]|du|del?)[ _](?:the[ _]|de[ _])?"
    r"(?=dr|tile|pipe|lateral)",
    re.IGNORECASE,
)
_OF_DOWNLOADS = ("download", "downloads", "part", "readout")
# These are measured in each plot, so equal values may join downloads that have different names.
_PER_PLOT = ("discharge", "stage", "level", "entrance")


class Word(NamedTuple):
    """A word of a name. `token` ignores spelling. A `loose` number may count downloads."""

    token: str
    spelt: str
    loose: bool = False


def _words(text: str, of_file: bool) -> Iterable[Word]:
    split = words(text)
    for before, word in zip(("", *split), split, strict=False):
        numbered = concept(before) in PLACES
        # A letter after "plot" is its name, whatever else it may mean.
        known = concept(word) not in MAY_NAME_PLOTS
        if (known and not (numbered and len(word) == 1)) or plain(word) in _OF_DOWNLOADS:
            continue
        spelt = word
        if concept(before) == "plot" and (both := re.search(rf"{before}.?{word}", text)):
            spelt = both[0]
        token = re.sub(r"(?<!\d)0+(?=\d)", "", plain(word))
        yield Word(token, spelt, of_file and word.isdigit() and not numbered)


def name_words(text: str) -> list[Word]:
    """Return the words of a cell that names a plot. Each keeps the whole cell as its spelling."""
    naming = list(_words(text, False)) or [Word(plain(text), text)]
    return [word._replace(spelt=text) for word in naming]


def _is_numbered(column: Column, table: Table) -> bool:
    """Whether a column's last character only numbers it, as in cm1, cm2 or in flow_L, flow_R."""
    stem, last = column.name[:-1], column.name[-1:]
    ends = {other.name[-1:] for other in table.columns if other.name[:-1] == stem} - {last}
    return any(end.isalnum() and end.isdigit() == last.isdigit() for end in ends)


def label(channel: Channel) -> tuple[Word, ...]:
    """Return the words that name a channel's plot or well: not its quantity, unit or download."""
    naming: list[Word] = []
    for key, value in channel.where.items():
        is_plot = any(concept(word) in PLACES for word in words(key))
        naming += name_words(value) if is_plot else _words(without_unit(value), False)
    if channel.table.format in ("table", "Campbell TOA5"):
        # "2 m from the drain" does not name plot 2.
        name = DISTANCE.sub(lambda stated: re.sub(r"\W", "", stated[1]) + "m ", channel.name)
        if not _is_numbered(channel.column, channel.table):
            name = re.sub(r"(?<=\w\w\w)_[lL]$", "", without_unit(name))
        elif channel.stated_unit:
            name = without_unit(name)
        letters = (len(without_unit(column.name)) == 1 for column in channel.table.columns[:30])
        lettered = len(name) == 1 and sum(letters) > 4
        if name != channel.unit_text:
            naming += name_words(name) if lettered else _words(name, False)
        naming += _words(without_unit(channel.column.label), False)
    for number, text in enumerate(channel.context):
        naming += _words(without_unit(DOWNLOAD.sub(" ", text)), of_file=number < 2)
    return tuple({word.token: word for word in reversed(naming)}.values())[::-1]


@dataclass(frozen=True, eq=False)
class DraftSeries:
    """One sensor's series, with a channel for each of its downloads."""

    quantity: str
    why: str
    channels: tuple[Channel, ...]
    words: tuple[Word, ...]
    evidence: Evidence = Evidence.NAMED
    # Whether its values show the air's pressure on top of the water's.
    includes_air: bool = False

    @property
    def first(self) -> Channel:
        return self.channels[0]

    @cached_property
    def tokens(self) -> frozenset[str]:
        return frozenset(word.token for word in self.words)

    @cached_property
    def values(self) -> Values:
        return Values.joined([channel.values for channel in self.channels])

    @cached_property
    def concepts(self) -> Concepts:
        """The concepts in its header."""
        return header_concepts(self.first) | concepts(self.first.column.label)

    @cached_property
    def nearby_concepts(self) -> Concepts:
        """The concepts in the title above it, and in the names of its sheet, file and folders."""
        return concepts(" ".join([self.first.title, *self.first.context]))

    @cached_property
    def column(self) -> str | None:
        """A name that selects its column in each of its tables, or None."""
        column = self.first.column
        plain_first = self.first.table.format != "table"
        names = (self.first.name, column.name)[:: 1 if plain_first else -1]
        for name in filter(None, (*names, *column.aliases, f"#{column.position + 1}")):
            alike = not name.startswith("#") or len({c.column.name for c in self.channels}) == 1
            if alike and all(c.table.matches(name) == [c.column] for c in self.channels):
                return name
        return None

    def is_named_like(self, other: "DraftSeries") -> bool:
        return self.tokens <= other.tokens or other.tokens <= self.tokens

    def joined(self, other: "DraftSeries") -> "DraftSeries | None":
        """Return both as one series, or None if one source in the config could not name both."""
        words = tuple(word for word in self.words if word.token in other.tokens)
        both = replace(self, channels=self.channels + other.channels, words=words)
        alike = self.first.where == other.first.where and self.values.dated and other.values.dated
        apart = {c.table for c in self.channels}.isdisjoint(c.table for c in other.channels)
        pair = DraftSeries("", "", (self.first, other.first), ())
        return both if alike and apart and pair.column else None

    def __str__(self) -> str:
        files = len({channel.file for channel in self.channels})
        return f"{self.first} in {self.first.file}" + f" and {files - 1} more" * (files > 1)


def _agreement(one: DraftSeries, other: DraftSeries) -> bool | None:
    """Whether both are one sensor's; None if unknown. Equal twins with different names are not."""
    unsure = ["date_format" in c.ambiguous_keys for c in (*one.channels, *other.channels)]
    same = agreement(one.values, other.values)
    if same and not one.is_named_like(other):
        return bool(np.any(one.values.days[[0, -1]] != other.values.days[[0, -1]]))
    return None if any(unsure) and not all(unsure) and not same else same


def _chained(pieces: list[DraftSeries], only_proven: bool = False) -> list[DraftSeries]:
    """Join each piece to the first series that it does not contradict."""
    series: list[DraftSeries] = []
    for piece in pieces:
        for number, chain in enumerate(series):
            same = _agreement(chain, piece)
            fits = same or (same is None and (chain.is_named_like(piece) or not only_proven))
            if fits and (both := chain.joined(piece)):
                series[number] = both
                break
        else:
            series.append(piece)
    return series


def _grouped(pieces: list[DraftSeries], with_loose: bool) -> list[list[DraftSeries]]:
    groups: dict[object, list[DraftSeries]] = {}
    for piece in pieces:
        tokens = frozenset(word.token for word in piece.words if with_loose or not word.loose)
        groups.setdefault((piece.quantity, tokens, piece.evidence == Evidence.POSSIBLE), []).append(
            piece
        )
    return list(groups.values())


def join_downloads(meanings: dict[Channel, Meaning]) -> list[DraftSeries]:
    """Join channels with the same name, then the same but for a number, then with equal values."""
    pieces = [
        DraftSeries(quantity, why, (channel,), label(channel), evidence)
        for channel, (quantity, why, evidence, _) in meanings.items()
        if quantity
    ]
    named = [chain for group in _grouped(pieces, True) for chain in _chained(group)]
    numbered = []
    for group in _grouped(named, False):
        side_by_side = any(_agreement(*pair) is False for pair in combinations(group, 2))
        numbered += group if side_by_side else _chained(group)
    series = [chain for chain in numbered if chain.quantity not in _PER_PLOT]
    for quantity in _PER_PLOT:
        alike = [chain for chain in numbered if chain.quantity == quantity]
        series += _chained(alike, only_proven=True)
    return series


def merit(series: DraftSeries) -> tuple[float, ...]:
    """Rank records of one thing: measured first, then needing no question, then the longest."""
    known = all(channel.unit and not channel.ambiguous_keys for channel in series.channels)
    flaws = (series.concepts | series.nearby_concepts) & {"modelled", "raw"}
    direct, named = series.quantity != "stage", series.why == HEADER
    unit = series.first.unit
    needs_datum = "casing" in series.concepts or (unit and unit.kind == "pressure")
    flawless = not flaws and not needs_datum
    measured = "modelled" not in series.concepts
    return measured, direct, known, named, flawless, series.values.days.size
