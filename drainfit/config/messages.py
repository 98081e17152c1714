"""Validation errors as sentences that name the place and suggest a remedy."""

import types
from collections.abc import Callable, Iterator
from typing import Annotated, Any, TypeVar, Union, get_args, get_origin

from pydantic import BaseModel, ValidationError

from drainfit.errors import DrainfitError, suggestion

Model = TypeVar("Model", bound=BaseModel)
Path = tuple[str | int, ...]
MOST_ERRORS = 12
# What a value that is out of range most likely was meant to be.
_HINTS = {
    "confidence": "For 90%, write 0.90",
    "discharge": "It is in m/d: 7 mm/d is 0.007. Or write the unit beside it",
    "capacity": "It is in m/d: 19 mm/d is 0.019. Or write the unit beside it",
    "radius": "It is in m: a pipe 100 mm across has radius 0.05",
    "drainable_porosity": "For 5%, write 0.05",
    **dict.fromkeys(
        ("depth", "drain_depth", "water_table_depth", "impermeable_depth"),
        "It is in m below the surface",
    ),
}


def _alternatives(annotation: Any) -> Iterator[Any]:
    origin = get_origin(annotation)
    if origin in (Union, types.UnionType, Annotated):
        for inner in get_args(annotation)[: 1 if origin is Annotated else None]:
            yield from _alternatives(inner)
    else:
        yield annotation


def keys_of(model: type[BaseModel]) -> dict[str, Any]:
    """A model's keys as the config spells them, with their types."""
    return {info.alias or name: info.annotation for name, info in model.model_fields.items()}


def _follow(model: type[BaseModel], location: Path) -> tuple[Path, list[str]]:
    """Return an error's path without the labels of unions, and the keys allowed at its end."""
    path: list[str | int] = []
    options: list[Any] = [model]
    siblings: list[str] = []
    for part in location:
        models = [o for o in options if isinstance(o, type) and issubclass(o, BaseModel)]
        containers = [o for o in options if get_origin(o) in (dict, list, tuple)]
        if isinstance(part, str) and (
            part.startswith(("<", "[key]")) or (len(options) > 1 and not models and "[" in part)
        ):
            continue
        if models:
            fields = keys_of(models[0])
            siblings, inner = list(fields), fields.get(str(part))
        elif containers and not (len(options) > 1 and part in ("float", "str", "int")):
            inner = get_args(containers[0])[-1]
        else:
            continue
        path.append(part)
        options = [option for option in _alternatives(inner) if option is not type(None)]
    return tuple(path), siblings


def _sentence(error: Any, path: Path, siblings: list[str]) -> str:
    kind, value, key = error["type"], error["input"], str(path[-1]) if path else ""
    if kind == "extra_forbidden":
        return f'unknown key "{key}".' + (
            suggestion(key, siblings) or f" The keys here are: {', '.join(siblings)}."
        )
    if kind == "missing":
        return "this is required. Add it."
    if kind == "value_error":
        return f"{error['ctx']['error']}."
    if kind in ("model_type", "dict_type"):
        return f"this takes keys with values, not {_shown(value)}."
    text = (
        error["msg"]
        .replace("Input should", "it must")
        .replace(", unable to parse string as a number", "")
    )
    text = f"{_shown(value)} is not allowed: {text[0].lower()}{text[1:]}."
    if kind == "literal_error":
        return text + suggestion(
            str(value), error["ctx"]["expected"].replace(" or ", ", ").replace("'", "").split(", ")
        )
    if isinstance(value, str) and kind == "float_parsing":
        return text + " Write it as a number with a decimal point."
    return f"{text} {_HINTS[key]}." if key in _HINTS else text


def _shown(value: Any) -> str:
    if value is None:
        return "an empty value"
    return (
        f'"{str(value)[:60]}"'
        if isinstance(value, str | float | int)
        else f"a {type(value).__name__}"
    )


def validated(
    model: type[Model],
    data: Any,
    locate: Callable[[Path], str] = lambda path: ".".join(map(str, path)),
) -> Model:
    """Return the model, or raise an error that lists all faults. `locate` words a key's path."""
    try:
        return model.model_validate(data)
    except ValidationError as failure:
        by_path: dict[Path, list[str]] = {}
        errors = failure.errors(include_url=False)
        misspelt = {error["loc"][:-1] for error in errors if error["type"] == "extra_forbidden"}
        for error in errors:
            if error["type"] != "missing" or error["loc"][:-1] not in misspelt:
                path, siblings = _follow(model, error["loc"])
                by_path.setdefault(path, []).append(_sentence(error, path, siblings))
    lines = []
    for path, sentences in by_path.items():
        # Of a union's complaints, the one that has a suggestion helps most.
        sentence = max(sentences, key=lambda text: "Did you mean" in text)
        lines.append(
            f"{locate(path)}: {sentence}" if locate(path) else sentence[0].upper() + sentence[1:]
        )
    lines = list(dict.fromkeys(lines))
    more = [f"... and {len(lines) - MOST_ERRORS} more."] * (len(lines) > MOST_ERRORS)
    raise DrainfitError("\n".join(lines[:MOST_ERRORS] + more))
