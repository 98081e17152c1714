"""The keys of the settings with their descriptions, for the manual, the schema and `help()`.

Pydantic can read the strings under the fields too, but it does so at import, in every job.
"""

import ast
import inspect
import re
import sys
import textwrap
from collections.abc import Callable, Iterator, Sequence
from fnmatch import fnmatchcase
from functools import cache
from itertools import pairwise
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, NamedTuple, TypeVar, Union, get_args, get_origin

from pydantic.fields import FieldInfo

from drainfit.config.base import Settings

Function = TypeVar("Function", bound=Callable[..., Any])
# The keys of these settings are listed once, and not under every key that takes them.
LISTED_APART = ("Plot", "Scenario", "SeriesSettings", "WellSeries", "Source", "Priors")
_BOUNDS = {"gt": "> ", "ge": "≥ ", "lt": "< ", "le": "≤ "}


class ConfigKey(NamedTuple):
    """One key as a user reads of it, in Markdown. A nested key has dots in its name."""

    name: str
    default: str
    allowed: str
    meaning: str


@cache
def _descriptions_in(module: str) -> dict[tuple[str, str], str]:
    """Return the string under each field of a module, by class and field."""
    try:
        tree = ast.parse(inspect.getsource(sys.modules[module]))
    except OSError:
        # An installation without source files still works, without the descriptions.
        return {}
    return {
        (model.name, ast.unparse(field.target)): " ".join(ast.literal_eval(text.value).split())
        for model in tree.body
        if isinstance(model, ast.ClassDef)
        for field, text in pairwise(model.body)
        if isinstance(field, ast.AnnAssign) and isinstance(text, ast.Expr)
    }


def description(model: type[Settings], field: str) -> str:
    """Return the description of a field, which may be inherited; "" if it has none."""
    owner = next(base for base in model.__mro__ if field in inspect.get_annotations(base))
    return _descriptions_in(owner.__module__).get((owner.__name__, field), "")


def without_links(markdown: str) -> str:
    return re.sub(r"\[([^\]]+)\]\([^)]+\)", r"\1", markdown)


def _options(annotation: Any, marks: Sequence[Any] = ()) -> Iterator[tuple[Any, Sequence[Any]]]:
    """Yield each type that an annotation allows, with its constraints."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        for mark in arguments[1:]:
            marks = [*marks, *(mark.metadata if isinstance(mark, FieldInfo) else [mark])]
        yield from _options(arguments[0], marks)
    elif origin in (Union, UnionType):
        for argument in arguments:
            yield from _options(argument, marks)
    elif annotation is not NoneType:
        yield annotation, marks


def _allowed(annotation: Any, marks: Sequence[Any] = ()) -> str:
    """Word the values that an annotation allows. Nested keys have rows of their own."""
    words = []
    for option, constraints in _options(annotation, marks):
        limits = {key: getattr(c, key) for c in constraints for key in _BOUNDS if hasattr(c, key)}
        if get_origin(option) is Literal:
            words += [f"`{choice}`" for choice in get_args(option)]
        elif option in (float, int):
            if limits.keys() == {"ge", "le"}:
                span = f"{limits['ge']:g} to {limits['le']:g}"
            else:
                span = " and ".join(f"{_BOUNDS[key]}{limit:g}" for key, limit in limits.items())
            words.append(f"integer {span}" if option is int else span or "number")
        elif option in (bool, str):
            words.append("text" if option is str else "`true`, `false`")
        elif get_origin(option) is tuple:
            words.append("pairs")
        elif get_origin(option) is list and (inner := _allowed(get_args(option)[0])):
            words.append("text or list" if inner == "text" else f"list: {inner}")
    return ", ".join(dict.fromkeys(words))


def _written(default: Any) -> str:
    """Write a default as the config does; "" where there is none to show."""
    if isinstance(default, bool):
        return str(default).lower()
    if isinstance(default, float | int):
        return f"{default:f}".rstrip("0").rstrip(".")
    if isinstance(default, list) and default:
        items = [_written(number) for number in default]
        return f"[{', '.join(items if len(items) < 6 else [*items[:2], '…', items[-1]])}]"
    return default if isinstance(default, str) else ""


def _nested(annotation: Any) -> Iterator[tuple[str, type[Settings]]]:
    """Yield the settings inside an annotation, each with what joins its keys to the outer key."""
    for option, _ in _options(annotation):
        if (container := get_origin(option)) in (list, dict):
            joint = "[]." if container is list else ".NAME."
            yield from ((joint, model) for _, model in _nested(get_args(option)[-1]))
        elif container is None and issubclass(option, Settings):
            yield ".", option


def config_keys(model: type[Settings], prefix: str = "") -> Iterator[ConfigKey]:
    """Yield every key of a model, each followed by the keys under it."""
    for field, info in model.model_fields.items():
        name, default = prefix + (info.alias or field), _written(info.default)
        yield ConfigKey(
            name,
            "required" if info.is_required() else default and f"`{default}`",
            _allowed(info.annotation, info.metadata),
            description(model, field),
        )
        for joint, inner in _nested(info.annotation):
            if inner.__name__ not in LISTED_APART:
                yield from config_keys(inner, name + joint)


def lists_keys(model: type[Settings], *, but: str = "") -> Callable[[Function], Function]:
    """Put a model's keys in place of `{keys}` in a function's docstring.

    `but` names the keys that the function does not take, with * for any ending.
    """

    def entry(key: ConfigKey) -> str:
        default = f"default {key.default}" if key.default.startswith("`") else key.default
        kind = "; ".join(filter(None, (key.allowed or "keys", default))).replace("`", "")
        meaning = without_links(key.meaning).replace("`", "``")
        return f"{key.name} : {kind}\n{textwrap.indent(textwrap.fill(meaning, 90), '    ')}"

    def decorate(function: Function) -> Function:
        # There is no docstring under `python -OO`.
        if function.__doc__:
            entries = (
                entry(key)
                for key in config_keys(model)
                if not any(fnmatchcase(key.name, pattern) for pattern in but.split())
            )
            docstring = inspect.cleandoc(function.__doc__)
            function.__doc__ = docstring.replace("{keys}", "\n".join(entries))
        return function

    return decorate
