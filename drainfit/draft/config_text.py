"""Write a draft as a person would write a config: short, commented, with its questions marked."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from copy import deepcopy
from dataclasses import replace
from typing import Any

from drainfit.draft.questions import Keys, Question, open_questions
from drainfit.study.yaml_file import OPEN

# Stands for a value that the plots do not share.
_DIFFERS = object()
WIDTH = 100
_HEAD = """\
# Drafted by `drainfit init --from`. The manual's page docs/config.md lists every key.
# A number without a unit is in metres and days; depths are below the soil surface.
# Worth adding if you know them: drains.radius, impermeable_depth and latitude.
"""
_ASKS = f"# Write your answer over each {OPEN}, then run `drainfit check`.\n"
_ALIASES = "# Keep each &answer: it repeats your answer wherever *answer has the same number.\n"
_SHARED = "# For every plot; {plot} stands for its name. A plot may give its own value instead."
_FURTHER = "To use further wells, remove the # before `wells` and before each but the midway one."
_DESIGN = """\
design:
  # A starting point, not advice: set the criterion of your own crop and climate.
  starting-point:
    discharge: 7 mm/d
    water_table_depth: 0.5 m
    probability: 0.9
"""
_NOTES = {
    "level": "The files give no datum for the well. A surveyed one narrows the interval.",
    "surface_elevation": "The depths are written as negative heights.",
    "meter": "The column is a running total.",
}


def _one_question(asked: dict[str, Question]) -> Any:
    """Join the plots' questions into one, if they differ only in the plot's name."""
    first = next(iter(asked.values()))
    if any(q.apart or len(q.options) != len(first.options) for q in asked.values()):
        return _DIFFERS
    rows = zip(*([q.text, *q.options.values()] for q in asked.values()), strict=True)
    text, *choices = (_template(dict(zip(asked, row, strict=True))) for row in rows)
    # One answer must not give all plots the same well.
    if not all(isinstance(part, str) and "{plot}" in part for part in (text, *choices)):
        return _DIFFERS
    return replace(first, text=text, options={choice: choice for choice in choices})


def _template(values: dict[str, Any]) -> Any:
    """Return one value, with {plot} for the name where needed, that gives every plot's value."""
    (name, first), *_ = values.items()
    if all(text == first for text in values.values()):
        return _DIFFERS if any(q.apart for q in open_questions(first)) else first
    if all(isinstance(value, Question) for value in values.values()):
        return _one_question(values)
    if not all(isinstance(value, str) for value in values.values()):
        return _DIFFERS
    places = [match.start() for match in re.finditer(re.escape(name), first)]
    singly = [first[:at] + "{plot}" + first[at + len(name) :] for at in places]
    in_words = re.sub(rf"(?<![^\W_]){re.escape(name)}(?![^\W_])", "{plot}", first)
    for template in (first.replace(name, "{plot}"), in_words, *singly):
        if all(template.replace("{plot}", plot) == text for plot, text in values.items()):
            return template
    return _DIFFERS


def _split_defaults(plots: dict[str, Keys]) -> tuple[Keys, dict[str, Keys]]:
    """Split the plots' keys into those that all share and those that are left for each."""
    shared: Keys = {}
    remaining = {name: dict(keys) for name, keys in plots.items()}
    for key in next(iter(plots.values())):
        if any(key not in keys for keys in plots.values()):
            continue
        values = {name: keys[key] for name, keys in plots.items()}
        rest: dict[str, Any] = {}
        default = _template(values)
        if default is _DIFFERS and all(isinstance(value, dict) for value in values.values()):
            default, rest = _split_defaults(values)
            default = default or _DIFFERS
        if default is not _DIFFERS:
            shared[key] = default
            for name, keys in remaining.items():
                keys.pop(key)
                keys |= {key: rest[name]} if rest.get(name) else {}
    return shared, remaining


def _scalar(value: Any) -> str:
    if not isinstance(value, str):
        return json.dumps(value)
    word = re.fullmatch(
        r"[^\W\d][\w ./-]*(?<! )|[\d.]+ ?[cfim][\w/]*|[\d.]+ [\w/]+|-?[1-9]\d*\.?\d*", value
    )
    special = value.lower() in ("null", "true", "false", "yes", "no", "on", "off", "y", "n")
    if word and not special:
        return value
    return "".join(
        c if c.isprintable() else json.dumps(c)[1:-1] for c in json.dumps(value, ensure_ascii=False)
    )


def _inline(value: Any) -> str | None:
    """Write a value on one line. Return None if a question or note in it needs its own line."""
    if isinstance(value, Question):
        return None
    if isinstance(value, list):
        return f"[{', '.join(map(_scalar, value))}]"
    if not isinstance(value, dict):
        return _scalar(value)
    inner = {key: _inline(value[key]) for key in value}
    commented = any(isinstance(key, Question) or key in (*_NOTES, _FURTHER) for key in inner)
    if commented or None in inner.values():
        return None
    return "{" + ", ".join(f"{_scalar(key)}: {text}" for key, text in inner.items()) + "}"


def _comment(text: str) -> str:
    return "  # " + "".join(c if c.isprintable() else " " for c in text) if text else ""


def _leaves(keys: Keys) -> Iterator[tuple[tuple[Any, ...], Any]]:
    for key, value in keys.items():
        inner = _leaves(value) if isinstance(value, dict) and value else [((), value)]
        yield from (((key, *path), leaf) for path, leaf in inner)


def _narrowed(question: Question) -> Keys:
    """Write a choice of series. If they differ in one value, the question stands in its place."""
    options = [dict(keys) for keys in question.options.values() if keys]
    further = {name: well for keys in options for name, well in keys.pop("wells", {}).items()}
    remark = {_FURTHER: {"wells": dict(sorted(further.items()))}} if further else {}
    leaves = [dict(_leaves(keys)) for keys in options]
    differing = {p for one in leaves for p in one if any(o.get(p) != one[p] for o in leaves)}
    path, *more = differing or [(next(iter(options[0])), "column")]
    values = [one.get(path) for one in leaves]
    if more or not all(isinstance(value, str) for value in values):
        whole = replace(question, options=dict(zip(question.options, options, strict=False)))
        role, *others = {role for keys in options for role in keys}
        entry: Keys = {role: whole} if isinstance(role, str) and not others else {whole: {}}
        return entry | remark
    written = parent = deepcopy(options[0])
    for key in path[:-1]:
        parent = parent[key]
    parent[path[-1]] = replace(question, options={str(value): value for value in values})
    return written | remark


def _offers_keys(value: Any) -> bool:
    return isinstance(value, Question) and dict in map(type, value.options.values())


def _asked(question: Question, plot: str) -> str:
    values = [_scalar(value) for value in question.options.values() if isinstance(value, str)]
    how = f"One of: {', '.join(values)}" + "." * bool(question.otherwise) if values else ""
    if _offers_keys(question):
        how = "Delete this line, and the # before one of the choices below."
    lead = f"{plot}:" if question.may_differ and plot else ""
    return " ".join(filter(None, (lead, question.text, how, question.otherwise)))


def _uncommented(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    return {key: _uncommented(inner) for key, inner in value.items() if key != _FURTHER}


class _Writer:
    """A question that stands in several places is asked in the first, and an alias in the rest."""

    def __init__(self, keys: Keys) -> None:
        counts = Counter(q for q in open_questions(_uncommented(keys)) if not q.may_differ)
        self.repeated = [question for question, count in counts.items() if count > 1]
        self.anchored: set[Question] = set()

    def _open(self, question: Question, plot: str) -> tuple[str, str]:
        """Return the placeholder for an answer, and the comment on its line."""
        if question not in self.repeated or _offers_keys(question):
            return OPEN, _asked(question, plot)
        anchor = f"answer{self.repeated.index(question) + 1}"
        if question in self.anchored:
            return f"*{anchor} ", ""
        self.anchored.add(question)
        return f"&{anchor} {OPEN}", _asked(question, plot)

    def lines(self, keys: Keys, indent: str, plot: str = "") -> Iterator[str]:
        for key, value in keys.items():
            if key == _FURTHER:
                yield f"{indent}# {key}"
                yield from _commented([value], indent)
                continue
            name, note = self._open(key, plot) if isinstance(key, Question) else (_scalar(key), "")
            is_open, nested = isinstance(value, Question), isinstance(value, dict) and value
            text, asked = self._open(value, plot) if is_open else (_inline(value), "")
            start, note = f"{indent}{name}:", _comment(asked or note or _NOTES.get(key, ""))
            if whole := next(filter(_offers_keys, (key, value)), None):
                yield f"{start} {OPEN if whole is value else ''}".rstrip() + note
                yield from _commented(whole.options.values(), indent)
            elif nested and (text is None or key == "series" or len(start + text) >= WIDTH):
                yield start + note
                yield from self.lines(value, indent + "  ", plot)
            else:
                yield f"{start} {text}{note}".rstrip()

    def plots(self, plots: dict[str, Keys]) -> Iterator[str]:
        for name, keys in plots.items():
            start, text = f"  {_scalar(name)}:", _inline(keys)
            if keys and text and len(start + text) < WIDTH:
                yield f"{start} {text}"
            else:
                yield start
                yield from self.lines(keys, "    ", name if len(plots) > 1 else "")


def _commented(choices: Iterable[Keys], indent: str) -> Iterator[str]:
    return (f"{indent}# {line}" for keys in choices for line in _Writer({}).lines(keys, ""))


def _as_written(keys: Keys) -> Keys:
    series: Keys = {}
    for key, value in keys["series"].items():
        is_choice = isinstance(key, Question) and key.chooses_series
        series |= _narrowed(key) if is_choice else {key: value}
    no_datum = "water_level" in series and "surface_elevation" not in keys
    drains = keys["drains"] | ({"level": "fit"} if no_datum else {})
    return keys | {"drains": drains, "series": series}


def config_text(title: str, plots: dict[str, Keys]) -> str:
    plots = {name: _as_written(keys) for name, keys in plots.items()}
    shared, rest = _split_defaults(plots) if len(plots) > 1 else ({}, plots)
    writer = _Writer({"defaults": shared, "plots": rest})
    lines = ["version: 1", f"title: {_scalar(title)}", ""]
    if shared:
        lines += [_SHARED, "defaults:", *writer.lines(shared, "  "), ""]
    body = "\n".join([*lines, "plots:", *writer.plots(rest), "", _DESIGN])
    return _HEAD + _ASKS * (OPEN in body) + _ALIASES * ("*answer" in body) + body
