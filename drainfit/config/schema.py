"""The config's JSON schema, for editors. Run as a module to print it."""

import json
from typing import Any

from drainfit.config.study import Study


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
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}


if __name__ == "__main__":
    print(json.dumps(config_schema(), indent=1, ensure_ascii=False))
