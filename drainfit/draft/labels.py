"""What is left of a name once its quantity, unit and download are taken out: the plot or well."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from drainfit.config.units import parse_unit
from drainfit.draft.survey import Channel
from drainfit.draft.vocabulary import MAY_NAME_PLOTS, concept, plain, words
from drainfit.records.cells.names import split_header
from drainfit.records.tables.table import Column, Table

_MONTHS = (
    "jan feb mar apr may jun jul aug sep sept oct okt nov dec dez january february march april "
    "june july august september october november december spring summer autumn fall winter"
)
# What tells one download from another.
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


class Word(NamedTuple):
    """`key` compares across spellings. A `loose` number may count downloads rather than plots."""

    key: str
    spelt: str
    loose: bool = False


def _words(text: str, of_file: bool) -> Iterable[Word]:
    found = words(text)
    for before, word in zip(("", *found), found, strict=False):
        numbered = concept(before) in ("plot", "well", "drain")
        # A letter after "plot" is its name, whatever else it may mean.
        known = concept(word) not in MAY_NAME_PLOTS
        if (known and not (numbered and len(word) == 1)) or plain(word) in _OF_DOWNLOADS:
            continue
        spelt = word
        if concept(before) == "plot" and (both := re.search(rf"{before}.?{word}", text)):
            spelt = both[0]
        key = re.sub(r"(?<!\d)0+(?=\d)", "", plain(word))
        yield Word(key, spelt, of_file and word.isdigit() and not numbered)


def without_unit(text: str) -> str:
    bare, unit = split_header(text)
    return bare if parse_unit(unit) and len(unit) > 1 and bare != text else text


def name_words(text: str) -> list[Word]:
    """Of a cell that names a plot, which keeps its spelling."""
    found = list(_words(text, False)) or [Word(plain(text), text)]
    return [word._replace(spelt=text) for word in found]


def _is_one_of_a_row(column: Column, table: Table) -> bool:
    """Whether its last character only counts, as in cm1, cm2, cm3 or in flow_L and flow_R."""
    stem, last = column.name[:-1], column.name[-1:]
    ends = {other.name[-1:] for other in table.columns if other.name[:-1] == stem} - {last}
    return any(end.isalnum() and end.isdigit() == last.isdigit() for end in ends)


def label(channel: Channel) -> tuple[Word, ...]:
    found: list[Word] = []
    for key, value in channel.where.items():
        is_plot = any(concept(word) in ("plot", "well", "drain") for word in words(key))
        found += name_words(value) if is_plot else _words(without_unit(value), False)
    if channel.table.format in ("table", "Campbell TOA5"):
        # "2 m from the drain" does not name plot 2.
        name = DISTANCE.sub(lambda stated: re.sub(r"\W", "", stated[1]) + "m ", channel.name)
        if not _is_one_of_a_row(channel.column, channel.table):
            name = re.sub(r"(?<=\w\w\w)_[lL]$", "", without_unit(name))
        elif channel.stated_unit:
            name = without_unit(name)
        lettered = (
            len(name) == 1
            and sum(len(without_unit(own.name)) == 1 for own in channel.table.columns[:30]) > 4
        )
        if name != channel.unit_text:
            found += name_words(name) if lettered else _words(name, False)
        found += _words(without_unit(channel.column.label), False)
    for number, text in enumerate(channel.context):
        found += _words(without_unit(DOWNLOAD.sub(" ", text)), of_file=number < 2)
    return tuple({word.key: word for word in reversed(found)}.values())[::-1]
