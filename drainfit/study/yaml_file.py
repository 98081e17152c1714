"""YAML as plain dicts, lists and text, with the line of every key.

Every value stays text until its key gives it a type. So a plot `01`, a group `no` and a zone
`+01:00` are not turned into a number, a truth value or 60.
"""

import re
from pathlib import Path
from typing import Any

import yaml

from drainfit.errors import DrainfitError
from drainfit.records.cells.text import as_utf8

LARGEST_BYTES = 20_000_000
MOST_VALUES = 1_000_000
DEEPEST = 30
OPEN = "???"
_NO_BREAK = re.compile(r"[ -]*([\w.]+:)?[\u00a0\u202f\u2007]")
_NO_BREAK_REMEDY = (
    "this has a no-break space, as text pasted from a page does. Type an ordinary space there."
)
Lines = dict[tuple[str | int, ...], int]


class OpenQuestion(str):
    """A key or value that a drafted config leaves open. `asked` has its file, line and comment."""

    asked = ("", 0, "")


class _Builder:
    def __init__(self, name: str, text: str) -> None:
        self.name = name
        self._text = text.split("\n")
        self.lines: Lines = {}
        self._sizes: dict[int, int] = {}

    def error(self, node: yaml.Node, text: str) -> DrainfitError:
        return DrainfitError(f"{self.name}, line {node.start_mark.line + 1}: {text}")

    def text_of(self, node: yaml.ScalarNode) -> str:
        line = node.start_mark.line
        if not node.style and _NO_BREAK.match(node.value):
            raise self.error(node, _NO_BREAK_REMEDY)
        if node.value != OPEN or not (
            comment := "".join(self._text[line : line + 1]).partition(" # ")[2]
        ):
            return str(node.value)
        question = OpenQuestion(OPEN)
        question.asked = self.name, line + 1, comment.strip()
        return question

    def size(self, node: yaml.Node, depth: int = 0) -> int:
        """Count the values that a node has once aliases are expanded, without expanding them."""
        if id(node) not in self._sizes:
            if depth > DEEPEST:
                raise self.error(
                    node, "this is nested too deeply, or an alias holds itself. Write it out."
                )
            children = node.value if isinstance(node, yaml.SequenceNode) else []
            if isinstance(node, yaml.MappingNode):
                children = [child for pair in node.value for child in pair]
            self._sizes[id(node)] = 1 + sum(self.size(child, depth + 1) for child in children)
            if self._sizes[id(node)] > MOST_VALUES:
                raise self.error(
                    node,
                    f"aliases expand to over {MOST_VALUES:,} values. "
                    "Use `defaults` or a sheet of plots.",
                )
        return self._sizes[id(node)]

    def build(self, node: yaml.Node, path: tuple[str | int, ...]) -> Any:
        self.lines.setdefault(path, node.start_mark.line + 1)
        if len(path) > DEEPEST:
            raise self.error(node, "this is nested too deeply.")
        if isinstance(node, yaml.ScalarNode):
            return None if node.tag.endswith(":null") else self.text_of(node)
        if isinstance(node, yaml.SequenceNode):
            return [self.build(child, (*path, index)) for index, child in enumerate(node.value)]
        assert isinstance(node, yaml.MappingNode)
        keys: dict[str, Any] = {}
        inherited: dict[str, Any] = {}
        for key, value in node.value:
            if not isinstance(key, yaml.ScalarNode):
                raise self.error(key, "a key must be plain text. Put it in quotes.")
            if key.tag.endswith(":merge"):
                for source in value.value if isinstance(value, yaml.SequenceNode) else [value]:
                    if not isinstance(source, yaml.MappingNode):
                        raise self.error(key, "<< takes keys with values.")
                    inherited = self.build(source, path) | inherited
                continue
            if key.value in keys:
                raise self.error(key, f'"{key.value}" is given twice. Remove or rename one.')
            self.lines[*path, key.value] = key.start_mark.line + 1
            keys[self.text_of(key)] = self.build(value, (*path, key.value))
        # Without quotes, YAML reads {plot} as a key without a value.
        return "{plot}" if keys == {"plot": None} and node.flow_style else inherited | keys


def read_yaml(path: Path) -> tuple[dict[str, Any], Lines]:
    try:
        if path.stat().st_size > LARGEST_BYTES:
            raise DrainfitError(
                f"{path} is over {LARGEST_BYTES // 10**6} MB. List the plots in a sheet."
            )
        text = as_utf8(path.read_bytes(), str(path)).decode()
    except OSError as error:
        raise DrainfitError(
            f"{path} cannot be read: {error.strerror}. Run drainfit in an analysis folder, or make "
            "one with `drainfit init DIR`."
        ) from None
    builder = _Builder(str(path), text)
    try:
        root = yaml.compose(text, yaml.SafeLoader)
    except yaml.YAMLError as error:
        for number, line in enumerate(text.split("\n"), 1):
            if _NO_BREAK.match(line):
                raise DrainfitError(f"{path}, line {number}: {_NO_BREAK_REMEDY}") from None
        mark = getattr(error, "problem_mark", None)
        raise DrainfitError(
            f"{path}{f', line {mark.line + 1}' if mark else ''}: this is not valid YAML "
            f"({getattr(error, 'problem', error)}). Indent with spaces, and put text that has "
            "{, *, : or \\ in single quotes."
        ) from None
    except RecursionError:
        raise DrainfitError(f"{path} is nested too deeply.") from None
    if not isinstance(root, yaml.MappingNode):
        raise DrainfitError(f"{path} must hold keys with values, among them `plots`.")
    builder.size(root)
    return builder.build(root, ()), builder.lines
