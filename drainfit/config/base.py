"""The base class of all settings, and their field types, such as a length that may carry a unit."""

import re
import unicodedata
from datetime import datetime
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetCoreSchemaHandler,
    GetJsonSchemaHandler,
)
from pydantic_core import CoreSchema, core_schema

from drainfit.config.units import Kind, parse_climate_unit, parse_unit

_WITH_UNIT = re.compile(
    r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)(?:/([1-9]\d*))?\s*([^\W\d_eE].*|['\"])", re.DOTALL
)
_EXAMPLES = {
    "length": "15 m, 120 cm or 60 ft",
    "rate": "7 mm/d, 0.5 in/d or 1 L/s/ha",
    "flow": "545 m3/d, 6.3 L/s or 100 gpm",
    "area": "3000 m2, 0.3 ha or 2 acres",
    "duration": "3 d or 48 h",
}


class Settings(BaseModel):
    """The base of all settings: immutable, with unknown keys refused.

    The string under each field is its description, with its unit. `reference.py` reads it.
    """

    model_config = ConfigDict(
        # Each job then builds only the models that it uses.
        defer_build=True,
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        populate_by_name=True,
    )

    def given(self, *keys: str) -> list[str]:
        """Return those of `keys` that have a value."""
        return [key for key in keys if getattr(self, key) is not None]

    def require_one(self, *keys: str, optional: bool = False) -> None:
        """Refuse more than one of `keys`, and none unless `optional`."""
        given = self.given(*keys)
        if len(given) > 1:
            raise ValueError(f"give only one of {' and '.join(given)}")
        if not given and not optional:
            raise ValueError(f"give one of: {', '.join(keys)}")


def as_list(value: Any) -> Any:
    """Let one item stand for a list of one."""
    return value if isinstance(value, list | tuple) else ["" if value is None else value]


def unit_of(*kinds: Kind, example: str) -> AfterValidator:
    """Accept only a known unit, and of these kinds if any are named."""

    def check(text: str) -> str:
        unit = parse_unit(text) or parse_climate_unit(text)
        if unit is None or (kinds and unit.kind not in kinds):
            raise ValueError(f'"{text}" is not a unit that fits here. Write it like {example}')
        return text

    return AfterValidator(check)


def _moment(value: Any) -> str:
    text = str(value)
    try:
        if datetime.fromisoformat(text).tzinfo is None:
            return text
    except ValueError:
        pass
    raise ValueError(f'"{text}" is not a date. Write 2021-04-30 or 2021-04-30 14:00, with no zone')


Texts = Annotated[list[str], BeforeValidator(as_list, json_schema_input_type=str | list[str])]
Moment = Annotated[str, BeforeValidator(_moment)]
Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]


def number_and_unit(value: Any) -> tuple[float, str] | None:
    """Split a text such as 60 ft or 3/8 in/d into number and unit; None for anything else."""
    if not isinstance(value, str):
        return None
    if not (match := _WITH_UNIT.fullmatch(unicodedata.normalize("NFKC", value[:80]).strip())):
        return None
    return float(match[1]) / int(match[2] or 1), {"'": "ft", '"': "in"}.get(match[3], match[3])


class Measure:
    """Lets a number carry a unit of one of these kinds, and converts it to metres and days."""

    def __init__(self, *kinds: Kind) -> None:
        self.kinds = kinds

    def converted(self, value: Any) -> Any:
        if (parts := number_and_unit(value)) is None:
            return value
        if (unit := parse_unit(parts[1])) is None or unit.kind not in self.kinds:
            raise ValueError(
                f'"{value[:60]}" has no unit that fits here. '
                f"Write it like {_EXAMPLES[self.kinds[0]]}"
            )
        # So that 7 mm/d and 0.007 are one number, and give one result.
        return float(f"{parts[0] * unit.factor:.12g}")

    def __get_pydantic_core_schema__(
        self, source: Any, handler: GetCoreSchemaHandler
    ) -> CoreSchema:
        return core_schema.no_info_before_validator_function(self.converted, handler(source))

    def __get_pydantic_json_schema__(
        self, schema: CoreSchema, handler: GetJsonSchemaHandler
    ) -> Any:
        return {"anyOf": [handler(schema), {"type": "string", "pattern": r"^[-+.\d].*[^.]$"}]}


LENGTH, RATE, AREA, DAYS = Measure("length"), Measure("rate"), Measure("area"), Measure("duration")
# A length that may also be zero or negative.
Level = Annotated[float, LENGTH]
Length = Annotated[float, Field(gt=0), LENGTH]
Days = Annotated[float, Field(gt=0), DAYS]
