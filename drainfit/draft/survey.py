"""Find every column of numbers in a folder, with all that its file says about it."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from drainfit.arrays import Indices, Times, to_days
from drainfit.config.source import Source
from drainfit.config.units import Unit, parse_climate_unit, parse_unit
from drainfit.config.zones import fixed_offset
from drainfit.draft.values import Values
from drainfit.draft.vocabulary import SITE, concept, concepts, objection, unknown_words, words
from drainfit.errors import AmbiguousError, DrainfitError
from drainfit.records.assembly import stated_unit
from drainfit.records.cells.dates import parse_clock, parse_date
from drainfit.records.cells.names import possible_parts, split_header, time_role, unit_in_brackets
from drainfit.records.cells.numbers import is_number
from drainfit.records.part import Part
from drainfit.records.reader import Reader
from drainfit.records.tables.table import Column, Table

# The most distinct values in a column that splits a long table, and in a column of well numbers.
MOST_KEYS, MOST_WELL_NUMBERS = 2000, 12
# A table is in long format if more than this share of its rows repeat a time.
REPEATED = 0.05
MOST_FILES, FEWEST_READINGS = 20_000, 3
PLACES = {"plot", "well", "drain"}
_NO_TABLES = (
    ".md .pdf .doc .docx .odt .rtf .ppt .pptx .png .jpg .jpeg .gif .tif .tiff .svg .zip .gz .7z "
    ".py .r .ipynb .m .yaml .yml .json .toml .log .exe .shp .shx .dbf .prj .mp4 .bak .tmp"
)
_PROSE = re.compile(r"read.?me|licen[cs]e|copying|citation|changelog", re.IGNORECASE)
UNREADABLE = "cannot be read"


def names_plots(column: Column) -> bool:
    header = concepts(column.name) - {"generic", "other"}
    if not (header and header <= PLACES and column.sample):
        return False
    if parse_unit(column.unit) or unknown_words(column.name):
        return False
    numbers = list(filter(is_number, column.sample))
    if not numbers or set(map(concept, words(column.name))) - {"generic", "other"} == {"plot"}:
        return all(map(str.isdigit, numbers))
    # Under "Well 2" or "Plot 2", whole numbers are readings.
    numbered = (
        any(map(str.isdigit, column.name)) or len(column.cells[:2000].unique()) > MOST_WELL_NUMBERS
    )
    return all(map(str.isdigit, column.sample)) and not numbered


def names_sites(column: Column) -> bool:
    return bool(SITE.fullmatch(column.name) and _may_be_key(column))


def _may_be_key(column: Column) -> bool:
    if not column.sample or column.unit or possible_parts(column.name):
        return False
    first = column.sample[0]
    if concepts(column.name) & {"treatment"} or parse_date(first) or parse_clock(first):
        return False
    if not is_number(first):
        return not parse_unit(first) and fixed_offset(first) is None
    return all(map(str.isdigit, column.sample)) and concepts(column.name) <= {"generic", "other"}


def _codes(column: Column, rows: Indices) -> Indices:
    return column.cells.take(rows).dictionary_encode().indices.to_numpy().astype(np.intp)


def _repeated(codes: Indices) -> float:
    return 1 - np.unique(codes).size / max(codes.size, 1)


def _combined(codes: Indices, more: Indices) -> Indices:
    return np.unique(codes * (more.max(initial=0) + 1) + more, return_inverse=True)[1]


def key_columns(table: Table, rows: Indices, times: Times | None) -> list[Column]:
    """Return the columns that split a long table: plot, site, well, and others that times need."""
    named = sorted(filter(names_plots, table.columns), key=lambda c: "plot" not in concepts(c.name))
    keys = named[:1]
    places = _codes(keys[0], rows) if keys else np.zeros(rows.size, dtype=np.intp)
    for column in table.columns if rows.size else ():
        if names_sites(column) or (column in named[1:] and "well" in concepts(column.name)):
            finer = _combined(places, _codes(column, rows))
            if places.max() < finer.max() < rows.size / 3:
                keys, places = [*keys, column], finer
    if times is None or np.all(times[1:] > times[:-1]):
        return keys
    codes = _combined(np.unique(times, return_inverse=True)[1], places)
    others = [c for c in table.columns if c not in keys and (c in named or _may_be_key(c))]
    most = min(MOST_KEYS, rows.size / 3)
    options = {c: coded for c in others if (coded := _codes(c, rows)).max() < most}
    while (repeated := _repeated(codes)) > REPEATED and options:
        best = min(options, key=lambda column: _repeated(_combined(codes, options[column])))
        codes = _combined(codes, options.pop(best))
        if _repeated(codes) < repeated - REPEATED:
            keys.append(best)
    return keys


def groups(keys: list[Column], rows: Indices) -> Iterator[tuple[dict[str, str], Indices]]:
    """Yield each combination of the key columns' values, with its positions among `rows`."""
    codes = np.zeros(rows.size, dtype=np.intp)
    for key in keys:
        codes = _combined(codes, _codes(key, rows))
    order = np.argsort(codes, kind="stable")
    for members in np.split(order, np.flatnonzero(np.diff(codes[order])) + 1) if rows.size else ():
        where = {key.name: key.cells[rows[members[0]]].as_py() for key in keys}
        if all(where.values()):
            yield where, members


@dataclass(frozen=True, eq=False)
class Channel:
    """One column of one table, or in a long table its rows `where` the keys have these values.

    `file` is relative to the folder. `ambiguous_keys` are config keys that the table leaves open.
    """

    file: PurePosixPath
    table: Table
    column: Column
    where: dict[str, str]
    stated_unit: str
    written: Values
    ambiguous_keys: dict[str, Any]

    @cached_property
    def name(self) -> str:
        """The column's name, without its unit or a logger's serial number."""
        if not self.stated_unit:
            return self.column.name.removeprefix(f"{self.unit_text} ")
        if not self.unit:
            return self.column.name
        names = sorted(filter(None, (self.column.name, *self.column.aliases)), key=len)
        # Solinst's ch1 is also called LEVEL.
        return names[names[0].startswith("ch") and names[0][2:].isdigit() and len(names) > 1]

    @cached_property
    def title(self) -> str:
        """The lines just above the header, unless a logger wrote them."""
        lines = self.table.preamble.split("\n")[:-1] if self.table.format == "table" else []
        return " ".join(line for line in lines[-3:] if line.count(",") < 2)

    @cached_property
    def unit_text(self) -> str:
        """The unit that the column states, or else the rows above, the sheet or the file name."""
        if self.stated_unit:
            return self.stated_unit
        leading, _, rest = self.column.name.partition(" ")
        if concepts(rest) - {"generic"} and len(leading) > 1 and parse_unit(leading):
            return leading
        header = concepts(self.column.name) - {"plot", "generic", "modelled"}
        for text in (*self.where.values(), self.column.label, self.title, *self.context[:2]):
            unit = unit_in_brackets(text) or split_header(text)[1]
            # Within a file's name, such a word may as well be part of a title.
            unit = unit if unit_in_brackets(text) or text[-1:] == unit[-1:] else ""
            applies = text in self.where.values() or header <= concepts(text) | {"drain", "well"}
            if applies and (parse_unit(unit) or unit_in_brackets(text)):
                return unit
        return ""

    @cached_property
    def unit(self) -> Unit | None:
        return parse_unit(self.unit_text) or parse_climate_unit(self.unit_text)

    @cached_property
    def values(self) -> Values:
        """The values in metres and days if the unit is known; a pressure in metres of water."""
        unit = self.unit
        factor = unit.factor / (9806.65 if unit.kind == "pressure" else 1) if unit else 1
        return replace(self.written, values=self.written.values * factor)

    @cached_property
    def context(self) -> list[str]:
        """The names of its sheet, its file and its folders, the nearest first."""
        return [self.table.sheet or "", self.file.stem, *reversed(self.file.parent.parts)]

    def __str__(self) -> str:
        chosen = "".join(f", {key} {value}" for key, value in self.where.items())
        return f'"{self.column.name}"{chosen}'


@dataclass
class Survey:
    """What a folder holds. `files` are all those that a glob could match.

    `aside` lists the unused files and series by reason; `unused` gives each unused column's reason.
    """

    folder: Path
    reader: Reader = field(default_factory=Reader)
    files: list[PurePosixPath] = field(default_factory=list)
    channels: list[Channel] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    aside: dict[str, list[str]] = field(default_factory=dict)
    unused: dict[tuple[PurePosixPath, str | None, Column], str] = field(default_factory=dict)

    def set_aside(self, what: object, why: str) -> None:
        self.aside.setdefault(why, []).append(str(what))

    def unreadable(self, error: DrainfitError) -> None:
        self.set_aside(str(error).replace(f"{self.folder}{os.sep}", ""), UNREADABLE)


def _files(folder: Path, analysis: Path) -> Iterator[PurePosixPath]:
    for parent, folders, names in os.walk(folder):
        here = Path(parent)
        if (here / "Snakefile").exists() and here != folder:
            names = folders[:] = []
        skipped = {analysis / "results", analysis / "config"}
        folders[:] = sorted(
            name
            for name in folders
            if name[0] != "." and name != "__MACOSX" and here / name not in skipped
        )
        for name in sorted(names):
            if not name.startswith((".", "~$")) and (here / name).is_file():
                yield PurePosixPath((here / name).relative_to(folder).as_posix())


def _part(reader: Reader, table: Table, column: Column) -> tuple[Part, dict[str, Any]]:
    """Read a column with the first option for each ambiguous key, and return those options too."""
    assumed: dict[str, Any] = {}
    while True:
        source = Source.model_validate(
            {"file": "-", "column": f"#{column.position + 1}", **assumed}
        )
        try:
            return reader.parts_in([table], source)[0], assumed
        except AmbiguousError as error:
            if error.key in assumed:
                raise
            assumed[error.key] = error.options[0]


def _may_be_measured(column: Column) -> bool:
    numbers = sum(is_number(cell.removesuffix(column.unit).strip()) for cell in column.sample)
    counts = len(column.name) > 1 and all(map(str.isdigit, column.sample))
    of_time = time_role(column.name) or (counts and possible_parts(column.name))
    # A well may be "dry" for most of its first rows.
    named = concepts(column.name) & {"discharge", "groundwater", "level", "depth"}
    numeric = 2 * numbers >= len(column.sample) or named
    return bool(numeric and not of_time and column.name != "#")


def _channels(survey: Survey, file: PurePosixPath, table: Table) -> Iterator[Channel]:
    keys: list[Column] | None = None
    for column in filter(_may_be_measured, table.columns):
        if column in (keys or ()):
            continue
        why = objection(concepts(f"{column.name} {column.unit}"))
        try:
            if not why:
                part, assumed = _part(survey.reader, table, column)
                keys = key_columns(table, part.index, part.times) if keys is None else keys
                if column in keys:
                    continue
                channels = list(_split(file, part, keys, assumed))
                why = None if channels else "it holds too few plain numbers"
                yield from channels
        except DrainfitError as error:
            survey.unreadable(error)
        if why and column.sample:
            survey.unused[file, table.sheet, column] = why


def _split(
    file: PurePosixPath, part: Part, keys: list[Column], assumed: dict[str, Any]
) -> Iterator[Channel]:
    table, column = part.table, part.column
    days = part.index.astype(float) if part.times is None else to_days(part.times)
    for where, rows in groups(keys, part.index):
        rows = rows[np.isfinite(part.values[rows])]
        rows = rows[np.argsort(days[rows], kind="stable")]
        if rows.size >= FEWEST_READINGS:
            unit = stated_unit(replace(part, index=part.index[rows]))
            values = Values(days[rows], part.values[rows], part.times is not None)
            yield Channel(file, table, column, where, unit, values, assumed)


def survey_folder(folder: Path, analysis: Path) -> Survey:
    """Survey `folder`, without the results and config of `analysis`. Both paths are absolute."""
    if not folder.is_dir():
        raise DrainfitError(f"{folder} is no folder. Give --from the folder that holds the files.")
    survey = Survey(folder)
    for file in _files(folder, analysis):
        survey.files.append(file)
        if len(survey.files) > MOST_FILES:
            raise DrainfitError(f"{folder} holds over {MOST_FILES:,} files. Name a smaller folder.")
    for file in survey.files:
        prose = file.suffix.lower() in _NO_TABLES.split() or _PROSE.match(file.name)
        if prose or not str(file).isprintable():
            survey.set_aside(file, "no table")
            continue
        try:
            tables = survey.reader.tables(str(folder / file))
        except DrainfitError as error:
            survey.unreadable(error)
            continue
        survey.tables += tables
        unused = len(survey.unused)
        channels = [channel for table in tables for channel in _channels(survey, file, table)]
        survey.channels += channels
        if not channels and len(survey.unused) == unused:
            survey.set_aside(file, "no series of readings")
    return survey
