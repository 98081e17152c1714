"""The public surface as lines of text. A release stores them: python -m tests.released.surface"""

import argparse
import dataclasses
import inspect
import re

import drainfit
from drainfit import design, equations, stats
from drainfit.api.finished_run import FinishedRun
from drainfit.api.fitted_plot import FittedPlot
from drainfit.api.fitted_site import FittedSite
from drainfit.cli import build_parser
from drainfit.config.schema import config_schema


def _arguments(name, function):
    for place, argument in enumerate(inspect.signature(function).parameters.values()):
        position = f" at {place}" if argument.kind <= argument.POSITIONAL_OR_KEYWORD else ""
        default = "" if argument.default is argument.empty else f" = {argument.default!r}"
        yield f"python {name}({argument.name}{position}{default})"


def _members(name, kind, members):
    for member in (member for member in members if not member.startswith("_")):
        yield f"python {name}.{member}"
        if inspect.isfunction(method := getattr(kind, member, None)):
            yield from _arguments(f"{name}.{member}", method)


def _python():
    for module in (drainfit, stats, design, equations):
        for key in module.__all__:
            name, value = f"{module.__name__}.{key}", getattr(module, key)
            yield f"python {name}"
            if inspect.isfunction(value):
                yield from _arguments(name, value)
            elif dataclasses.is_dataclass(value):
                members = {*vars(value), *(field.name for field in dataclasses.fields(value))}
                yield from _members(name, value, members)
    for name, kind in {"plot": FittedPlot, "site": FittedSite, "run": FinishedRun}.items():
        yield from _members(name, kind, vars(kind))


def _commands(parser, command):
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, inner in action.choices.items():
                yield from _commands(inner, f"{command} {name}")
            continue
        for flag in action.option_strings or [action.dest]:
            yield f"{command} {flag}"
            yield from (f"{command} {flag} {choice}" for choice in action.choices or ())


def _keys(schema, path, definitions):
    if "$ref" in schema:
        yield from _keys(definitions[schema["$ref"].rpartition("/")[2]], path, definitions)
    for value in schema.get("enum", [schema["const"]] if "const" in schema else []):
        yield f"{path}: {value}"
    for key, inner in schema.get("properties", {}).items():
        yield f"{path}.{key}"
        # Every series has the same keys, and every plot those of `defaults`.
        if key != "plots" and not (path.endswith((".series", ".weather")) and key != "rain"):
            yield from _keys(inner, f"{path}.{key}", definitions)
    parts = [*schema.get("anyOf", ()), *schema.get("oneOf", ())]
    for inner in (*parts, schema.get("items"), schema.get("additionalProperties")):
        if isinstance(inner, dict):
            yield from _keys(inner, path, definitions)


def _rules():
    for file in drainfit.workflow_file().parent.rglob("*"):
        if file.name == "Snakefile" or file.suffix == ".smk":
            yield from re.findall(r"^rule \w+", file.read_text(encoding="utf-8"), re.MULTILINE)


def surface():
    schema = config_schema()
    keys = _keys(schema, "config", schema["$defs"])
    return sorted({*_python(), *_commands(build_parser(), "drainfit"), *keys, *_rules()})


if __name__ == "__main__":
    print(*surface(), sep="\n")
