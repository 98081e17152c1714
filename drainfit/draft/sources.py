"""The keys that name a series in the config, with a question for each that its files leave open."""

import glob
import os
import re
from dataclasses import dataclass
from fnmatch import fnmatchcase
from itertools import takewhile
from pathlib import Path, PurePosixPath
from typing import Any

from drainfit.config.source import Source
from drainfit.draft import questions
from drainfit.draft.downloads import Found
from drainfit.draft.labels import DOWNLOAD
from drainfit.draft.meaning import HEADER
from drainfit.draft.survey import Survey
from drainfit.errors import AmbiguousError, DrainfitError

Keys = dict[Any, Any]
# A folder that is further up than this from the analysis is named by its full path.
MOST_STEPS_UP = 2
_UNITS = {
    "discharge": (("rate", "flow", "length", "volume"), "mm/d, L/s, or mm for each interval"),
    "weather": (("length", "rate"), "mm, in or mm/d"),
    "level": (("length", "pressure"), "m, cm, ft or kPa"),
}
_DOUBTS = {
    "date_format": "In which order are the dates of {}?",
    "decimal": "Which is the decimal mark in {}?",
    "time": "Which column has the time in {}?",
}


def escaped(path: str) -> str:
    """Brackets and stars in a name are no pattern, and {plot} is not the plot's."""
    return glob.escape(path).replace("{plot}", "[{]plot}")


def _opened(part: str) -> str:
    """With a star for what tells its download from the next."""
    return re.sub(r"\*([-_ .]?\*)+", "*", "*".join(map(escaped, DOWNLOAD.split(part))))


def _shared_start(texts: list[str]) -> str:
    alike = takewhile(lambda letters: len(set(letters)) == 1, zip(*texts, strict=False))
    return "".join(letters[0] for letters in alike)


def _common(parts: list[str]) -> str:
    """What all begin and end with, cut between words."""
    if len(set(parts)) == 1:
        return escaped(parts[0])
    start = _shared_start(parts)
    end = _shared_start([part[len(start) :][::-1] for part in parts])[::-1]
    return escaped(start.rstrip("0123456789")) + "*" + escaped(re.sub(r"^[^\W_]+", "", end))


def _matches(pattern: str, files: list[PurePosixPath]) -> set[PurePosixPath]:
    """In any case, since some file systems ignore it."""
    parts = pattern.lower().split("/")
    found = (
        f for f in files if len(f.parts) == len(parts) and fnmatchcase(f.name.lower(), parts[-1])
    )
    return {f for f in found if all(map(fnmatchcase, str(f).lower().split("/"), parts))}


def _candidates(own: list[PurePosixPath]) -> list[list[str]]:
    """The most open first."""
    opened = sorted({"/".join(map(_opened, file.parts)) for file in own})
    found = [opened] if len(opened) == 1 else []
    if len(own) == 1 and "*" not in opened[0] and re.search(r"[^\W\d_]{4}$", own[0].stem):
        found.insert(0, [escaped(str(own[0].with_suffix(""))) + "*" + escaped(own[0].suffix)])
    if len({len(file.parts) for file in own}) == 1:
        found.append(
            ["/".join(_common(list(p)) for p in zip(*(f.parts for f in own), strict=True))]
        )
    return [*found, opened]


def patterns(own: list[PurePosixPath], everything: list[PurePosixPath]) -> list[str]:
    for candidate in _candidates(own):
        if set().union(*(_matches(pattern, everything) for pattern in candidate)) == set(own):
            return candidate
    return [escaped(str(file)) for file in own]


def path_from(analysis: Path, folder: Path) -> str:
    """The start of each file's path in the config."""
    try:
        relative = Path(os.path.relpath(folder, analysis))
    except ValueError:
        relative = folder
    up = relative.parts.count("..")
    text = (folder if up > min(MOST_STEPS_UP, len(analysis.parts) - 2) else relative).as_posix()
    text = "./" + text if text.startswith("~") else text
    return "" if text == "." else escaped(text.rstrip("/")) + "/"


def described(series: Found) -> str:
    """Without its plot's name, so that a question on it serves for the other plots too."""
    name = series.first.name
    for word in series.words:
        name = re.sub(rf"(?<![^\W_]){re.escape(word.spelt)}(?![^\W_])", "…", name)
    if series.why == HEADER and name.strip("… "):
        return f'"{name}"'
    return f"the {series.quantity} in {series.first.file.name}"


def _one_or_list(values: list[str]) -> str | list[str]:
    return values[0] if len(values) == 1 else values


@dataclass(frozen=True)
class Sources:
    survey: Survey
    prefix: str

    def keys(self, series: Found) -> Keys:
        files = list(dict.fromkeys(own.file for own in series.channels))
        globs = [self.prefix + own for own in patterns(files, self.survey.files)]
        keys: Keys = {"file": _one_or_list(globs), "column": series.column}
        if sheets := self._sheets(series):
            keys["sheet"] = _one_or_list(sheets)
        if series.first.where:
            keys["where"] = dict(series.first.where)
        if not series.values.dated:
            keys["time"] = "none"
        return keys | self._unit(series) | self._doubts(series)

    def _sheets(self, series: Found) -> list[str]:
        """Those to name, because other sheets have the same column for something else."""
        own = {channel.table for channel in series.channels}
        files = {channel.file for channel in series.channels}
        rivals = (
            channel
            for channel in (self.survey.channels if series.first.table.sheet else ())
            if channel.file in files and channel.table not in own
            if channel.where == series.first.where
        )
        if not any(other.table.matches(series.column or "") == [other.column] for other in rivals):
            return []
        return list(dict.fromkeys(c.table.sheet for c in series.channels if c.table.sheet))

    def _unit(self, series: Found) -> Keys:
        lacking = [own for own in series.channels if not (own.unit and own.stated_unit)]
        if not lacking or "tips" in series.said:
            return {}
        # The reader takes the 3 of cm3 for an exponent, also where it only counts.
        override = (
            {"override_unit": True}
            if any(c.column.unit for c in lacking if not c.stated_unit)
            else {}
        )
        if len(texts := {own.unit_text if own.unit else "" for own in lacking}) == 1 and all(texts):
            return {"unit": texts.pop()} | override
        group = "weather" if series.quantity in ("rain", "evaporation") else "level"
        group = "discharge" if series.quantity in ("discharge", "irrigation") else group
        return {"unit": questions.of_unit(described(series), *_UNITS[group])} | override

    def _doubts(self, series: Found) -> Keys:
        """What one table leaves open, the others of its series may settle."""
        asked: Keys = {}
        tables = [own.table for own in series.channels]
        while any(own.doubts for own in series.channels):
            first = {key: next(iter(own.options)) for key, own in asked.items()}
            source = Source.model_validate({"file": "-", "column": series.column, **first})
            try:
                self.survey.reader.parts_in(tables, source)
            except AmbiguousError as doubt:
                if doubt.key not in asked:
                    text = _DOUBTS.get(doubt.key, f"What is the {doubt.key} of {{}}?")
                    text = text.format(series.first.file)
                    asked[doubt.key] = questions.choice(text, list(doubt.options))
                    continue
            except DrainfitError:
                pass
            break
        return asked
