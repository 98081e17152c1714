"""The config's JSON schema, for editors, and the tables of keys in docs/config.md.

To write both, run this in a checkout: python -m drainfit.config.schema
"""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from drainfit.config.base import Settings
from drainfit.config.reference import config_keys, description, without_links
from drainfit.config.study import Study

SCHEMA, PAGE = "workflow/schemas/config.schema.json", "docs/config.md"
# A comment in the page, such as <!-- keys: Plot drains -->, and the table under it.
_TABLE = re.compile(r"(<!-- keys: (\w+)([\w ]*) -->\n)(?:\n(?:\|.*\n)+)?")


def _subclasses(base: type[Settings]) -> Iterator[type[Settings]]:
    for model in base.__subclasses__():
        yield from (model, *_subclasses(model))


def _models() -> dict[str, type[Settings]]:
    return {model.__name__: model for model in _subclasses(Settings)}


def config_schema() -> dict[str, Any]:
    """Any key of a plot may come from `defaults`, so the schema requires none of them."""
    schema = Study.model_json_schema()
    for name in ("SeriesSet", "SeriesSettings"):
        schema["$defs"][name].pop("required")
    for name, key in (("Tips", "size"), ("Bucket", "volume"), ("Rating", "crest")):
        schema["$defs"][name]["properties"][key] = {"type": ["number", "string"]}
    schema["$defs"]["Tips"]["required"] = ["size"]
    plot = {"$ref": "#/$defs/Plot"}
    schema["properties"]["defaults"] = plot
    schema["properties"]["plots"] = {
        "anyOf": [
            {"type": "object", "additionalProperties": {"anyOf": [plot, {"type": "null"}]}},
            {"type": "array", "items": {"type": "string"}},
            {"type": "string", "description": "The path of a sheet with one row a plot."},
        ]
    }
    models = _models()
    for name, definition in {"Study": schema, **schema["$defs"]}.items():
        for field, info in models[name].model_fields.items():
            key = info.alias or field
            if text := without_links(description(models[name], field)):
                definition["properties"][key] = definition["properties"][key] | {
                    "description": text
                }
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}


def with_tables(page: str) -> str:
    """Return the page with a fresh table under each of its comments.

    A comment names a model, and the keys for its table. Without keys, it takes those that no
    other comment names.
    """
    claimed = {(model, key) for _, model, keys in _TABLE.findall(page) for key in keys.split()}

    def table(match: re.Match[str]) -> str:
        comment, model, chosen = match.groups()
        rows = ["| Key | Default | Allowed | Meaning |", "|---|---|---|---|"]
        for key in config_keys(_models()[model]):
            outer = re.split(r"\W", key.name)[0]
            if outer in chosen.split() or not (chosen or (model, outer) in claimed):
                rows.append(f"| `{key.name}` | {key.default} | {key.allowed} | {key.meaning} |")
        return "\n".join([comment, *rows, ""])

    return _TABLE.sub(table, page)


def generated_files(root: Path) -> dict[Path, str]:
    """Return the text that the schema and the page of a checkout should have."""
    return {
        root / SCHEMA: json.dumps(config_schema(), indent=1, ensure_ascii=False) + "\n",
        root / PAGE: with_tables((root / PAGE).read_text(encoding="utf-8")),
    }


if __name__ == "__main__":
    for path, content in generated_files(Path()).items():
        path.write_text(content, encoding="utf-8", newline="\n")
