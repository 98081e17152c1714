"""The config keys that locate a series, with a question for each that its files leave open."""

import glob
import os
import re
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath

from drainfit.config.source import Source
from drainfit.draft import questions
from drainfit.draft.meaning import HEADER
from drainfit.draft.questions import Keys
from drainfit.draft.series import DOWNLOAD, DraftSeries
from drainfit.draft.survey import Survey
from drainfit.errors import AmbiguousError, DrainfitError

# A folder that is further up than this from the analysis is named by its full path.
MOST_STEPS_UP = 2
_UNITS = {
    "discharge": (("rate", "flow", "length", "volume"), "mm/d, L/s, or mm for each interval"),
    "weather": (("length", "rate"), "mm, in or mm/d"),
    "level": (("length", "pressure"), "m, cm, ft or kPa"),
}
_AMBIGUITIES = {
    "date_format": "In which order are the dates of {}?",
    "decimal": "Which is the decimal mark in {}?",
    "time": "Which column has the time in {}?",
}


def escaped(path: str) -> str:
    """Escape a path, so that its brackets, stars and any {plot} are taken literally."""
    return glob.escape(path).replace("{plot}", "[{]plot}")


def _opened(part: str) -> str:
    """Make a glob of a name, with a star for what tells one download from the next."""
    return re.sub(r"\*([-_ .]?\*)+", "*", "*".join(map(escaped, DOWNLOAD.split(part))))


def _common(parts: list[str]) -> str:
    """Make a glob of what all names begin and end with, cut between words."""
    if len(set(parts)) == 1:
        return escaped(parts[0])
    start = os.path.commonprefix(parts)  # noqa: RUF071
    end = os.path.commonprefix([part[len(start) :][::-1] for part in parts])[::-1]  # noqa: RUF071
    return escaped(start.rstrip("0123456789")) + "*" + escaped(re.sub(r"^[^\W_]+", "", end))


def _matches(pattern: str, files: list[PurePosixPath]) -> set[PurePosixPath]:
    """Return the files that match, in upper or lower case, since some file systems ignore case."""
    parts = pattern.lower().split("/")
    name = parts[-1]
    named = (f for f in files if len(f.parts) == len(parts) and fnmatchcase(f.name.lower(), name))
    return {f for f in named if all(map(fnmatchcase, str(f).lower().split("/"), parts))}


def _candidates(files: list[PurePosixPath]) -> list[list[str]]:
    """Return lists of globs that match the files, the most general first."""
    opened = sorted({"/".join(map(_opened, file.parts)) for file in files})
    globs = [opened] if len(opened) == 1 else []
    if len(files) == 1 and "*" not in opened[0] and re.search(r"[^\W\d_]{4}$", files[0].stem):
        globs.insert(0, [escaped(str(files[0].with_suffix(""))) + "*" + escaped(files[0].suffix)])
    if len({len(file.parts) for file in files}) == 1:
        levels = zip(*(file.parts for file in files), strict=True)
        globs.append(["/".join(_common(list(names)) for names in levels)])
    return [*globs, opened]


def patterns(files: list[PurePosixPath], everything: list[PurePosixPath]) -> list[str]:
    for candidate in _candidates(files):
        if set().union(*(_matches(pattern, everything) for pattern in candidate)) == set(files):
            return candidate
    return [escaped(str(file)) for file in files]


def path_from(analysis: Path, folder: Path) -> str:
    """Return the prefix of each file's path in the config."""
    try:
        relative = Path(os.path.relpath(folder, analysis))
    except ValueError:
        relative = folder
    up = relative.parts.count("..")
    text = (folder if up > min(MOST_STEPS_UP, len(analysis.parts) - 2) else relative).as_posix()
    text = "./" + text if text.startswith("~") else text
    return "" if text == "." else escaped(text.rstrip("/")) + "/"


def described(series: DraftSeries) -> str:
    """Describe a series without its plot's name, so that one question serves all plots."""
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

    def keys(self, series: DraftSeries) -> Keys:
        files = list(dict.fromkeys(channel.file for channel in series.channels))
        globs = [self.prefix + pattern for pattern in patterns(files, self.survey.files)]
        keys: Keys = {"file": _one_or_list(globs), "column": series.column}
        if sheets := self._sheets(series):
            keys["sheet"] = _one_or_list(sheets)
        if series.first.where:
            keys["where"] = dict(series.first.where)
        if not series.values.dated:
            keys["time"] = "none"
        return keys | self._unit(series) | self._ambiguities(series)

    def _sheets(self, series: DraftSeries) -> list[str]:
        """Return the sheets to name, if other sheets have the same column for something else."""
        tables = {channel.table for channel in series.channels}
        files = {channel.file for channel in series.channels}
        rivals = (
            channel
            for channel in (self.survey.channels if series.first.table.sheet else ())
            if channel.file in files and channel.table not in tables
            if channel.where == series.first.where
        )
        if not any(other.table.matches(series.column or "") == [other.column] for other in rivals):
            return []
        return list(dict.fromkeys(c.table.sheet for c in series.channels if c.table.sheet))

    def _unit(self, series: DraftSeries) -> Keys:
        lacking = [c for c in series.channels if not (c.unit and c.stated_unit)]
        if not lacking or "tips" in series.concepts:
            return {}
        # The reader takes the 3 of cm3 for an exponent, also where it only numbers a column.
        misread = any(c.column.unit for c in lacking if not c.stated_unit)
        override = {"override_unit": True} if misread else {}
        if len(texts := {c.unit_text if c.unit else "" for c in lacking}) == 1 and all(texts):
            return {"unit": texts.pop()} | override
        group = "weather" if series.quantity in ("rain", "evaporation") else "level"
        group = "discharge" if series.quantity in ("discharge", "irrigation") else group
        return {"unit": questions.of_unit(described(series), *_UNITS[group])} | override

    def _ambiguities(self, series: DraftSeries) -> Keys:
        """Ask for the keys that stay ambiguous when all tables of the series are read together."""
        asked: Keys = {}
        tables = [channel.table for channel in series.channels]
        while any(channel.ambiguous_keys for channel in series.channels):
            first = {key: next(iter(question.options)) for key, question in asked.items()}
            source = Source.model_validate({"file": "-", "column": series.column, **first})
            try:
                self.survey.reader.parts_in(tables, source)
            except AmbiguousError as error:
                if error.key not in asked:
                    text = _AMBIGUITIES.get(error.key, f"What is the {error.key} of {{}}?")
                    text = text.format(series.first.file)
                    asked[error.key] = questions.choice(text, list(error.options))
                    continue
            except DrainfitError:
                pass
            break
        return asked
