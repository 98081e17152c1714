"""The instruments that may stand between a column and its quantity."""

from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from drainfit.config.base import (
    DAYS,
    LENGTH,
    Days,
    Level,
    Moment,
    NonNegative,
    Positive,
    Settings,
    number_and_unit,
    unit_of,
)
from drainfit.config.source import Source
from drainfit.config.units import parse_unit

VolumeUnit = Annotated[str, unit_of("volume", example="L, mL or gal")]


class Pressure(Settings):
    """The column is a pressure, or a water column, at a submerged sensor."""

    barometer: Source | None = None
    """The air pressure to take off. It takes the keys of a column, from `file` to `trace`."""
    vented: bool = False
    """The readings are already free of air pressure. Give this or `barometer`."""
    sea_level: bool | None = None
    """The barometer is reduced to sea level, and is to be brought back to the plot's
    `elevation`."""
    sensor_depth: Level | Annotated[dict[Moment, Level], Field(min_length=1)] | None = None
    """Depth of the sensor below the surface [m]: one value, or one from each date on. It is not
    used for the stage at a weir, which counts from the sensor."""
    density: Annotated[float, Field(ge=950, le=1300)] = 1000.0
    """Density of the water [kg/m³]."""

    @model_validator(mode="after")
    def _compensated_once(self) -> Self:
        if self.vented == (self.barometer is not None):
            raise ValueError(
                "give either a barometer, or vented: true if air pressure is already taken off"
            )
        return self


class VNotch(Settings):
    """The column is the stage at a sharp V-notch."""

    angle: Annotated[float, Field(ge=5, le=150)]
    """Angle of the whole notch [degrees]."""
    crest: Level = 0.0
    """Stage at which flow starts [m]."""
    coefficient: Annotated[float, Field(gt=0.3, le=1)] | None = None
    """A discharge coefficient [-] in place of [Shen's](screening.md#instruments). The head is then
    not corrected."""


class Rating(Settings):
    """The column is a stage, rated by coefficient·(stage − crest)^exponent or by a table."""

    unit: Annotated[str, unit_of("flow", "rate", example="L/s or m3/d")]
    """Unit of the discharge that the formula or the table gives."""
    stage_unit: Annotated[str, unit_of("length", example="m, cm or ft")] = "m"
    """Unit of the stage in the formula, the crest and the table."""
    coefficient: Positive | None = None
    """Coefficient of the formula: the discharge, in `unit`, at one `stage_unit` above the crest."""
    exponent: Positive | None = None
    """Exponent of the formula [-]."""
    crest: float = 0.0
    """Stage at which flow starts, in `stage_unit`."""
    table: Annotated[list[tuple[float, NonNegative]], Field(min_length=2)] | None = None
    """Pairs of stage above `crest` and discharge, in place of the formula."""

    @model_validator(mode="before")
    @classmethod
    def _crest_in_stage_unit(cls, keys: Any) -> Any:
        if not isinstance(keys, dict) or not number_and_unit(keys.get("crest")):
            return keys
        unit = parse_unit(str(keys.get("stage_unit", "m")))
        return keys | {"crest": LENGTH.converted(keys["crest"]) / (unit.factor if unit else 1)}

    @model_validator(mode="after")
    def _one_rising_rating(self) -> Self:
        self.require_one("coefficient", "table")
        self.require_one("exponent", "table")
        rows = self.table or []
        for below, above in pairwise(rows):
            if above[0] <= below[0] or above[1] < below[1]:
                raise ValueError(f"the table must rise, but {list(above)} follows {list(below)}")
        return self


def _split_off_unit(keys: Any, key: str) -> Any:
    """Move the unit of a number such as 0.2 mm to `unit`. No bucket holds megalitres."""
    if not isinstance(keys, dict):
        return keys
    if parts := number_and_unit(keys.get(key)):
        keys = keys | {key: parts[0], "unit": parts[1]}
    return keys | {"unit": "mL"} if keys.get("unit") in ("ML", "Ml") else keys


class Tips(Settings):
    """The column counts the tips of a bucket, in each interval or with a row for each tip."""

    size: Positive
    """Volume or depth of one tip: in `unit`, or written with its unit, as in `0.2 mm`."""
    unit: Annotated[str, unit_of("volume", "length", example="L or mm")]
    """Unit of `size`. It is not needed where `size` carries one."""

    @model_validator(mode="before")
    @classmethod
    def _size_with_unit(cls, keys: Any) -> Any:
        return _split_off_unit(keys, "size")


class Meter(Settings):
    """The column is a running total."""

    rollover: Positive | None = None
    """Reading at which the counter returns to zero, in the column's unit."""
    window: Days | None = None
    """The column is instead a rolling sum over this time [d], such as `24 h`."""


class Bucket(Settings):
    """The column is the time to fill `volume`, or the volume caught in a known time."""

    volume: Positive | None = None
    """Volume that is filled, in `unit`. Give this, `seconds` or `seconds_column`."""
    unit: VolumeUnit = "L"
    """Unit of the volume."""
    seconds: Positive | None = None
    """Time for which water was caught [s]."""
    seconds_column: str | None = None
    """The column with the time for which water was caught."""

    @model_validator(mode="before")
    @classmethod
    def _with_units(cls, keys: Any) -> Any:
        if isinstance(keys, dict) and number_and_unit(keys.get("seconds")):
            keys = keys | {"seconds": round(86400 * DAYS.converted(keys["seconds"]), 6)}
        return _split_off_unit(keys, "volume")

    @model_validator(mode="after")
    def _one_known(self) -> Self:
        self.require_one("volume", "seconds", "seconds_column")
        return self
