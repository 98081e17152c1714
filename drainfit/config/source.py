"""Where a column of readings is, and what its file cannot say about it."""

import re
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from drainfit.config.base import Settings, Texts, as_list, unit_of
from drainfit.config.zones import parse_zone


def _zone(text: str) -> str:
    if parse_zone(text) is None:
        raise ValueError(
            f'"{text}" is not a time zone. Write +01:00 for a clock that is fixed all year, '
            "or Europe/Amsterdam for one that follows summer time"
        )
    return text


def _date_format(text: str) -> str:
    if not re.search(r"%[yY]|yy|^(dmy|mdy|ymd)$", text, re.IGNORECASE):
        raise ValueError(f'"{text}" has no year. Write it like "%d/%m/%Y" or DD/MM/YYYY')
    return text


class Source(Settings):
    """One column of one or more files."""

    file: Annotated[Texts, Field(min_length=1)]
    """A path, a glob or a list of them."""
    column: str
    """Name of the column. Case and stray spaces do not matter."""
    unit: Annotated[str, unit_of(example="m, cm, ft, mm/d, L/s, m3/h or kPa")] | None = None
    """Unit of the column, where the file states none."""
    override_unit: bool = False
    """Use `unit` even where the file states another."""
    time: Annotated[Texts, Field(min_length=1)] | None = None
    """The column or columns with the time, or `none` for paired readings without times."""
    date_format: Annotated[str, AfterValidator(_date_format)] | None = None
    """Format of the dates, such as `DD/MM/YYYY`, `%d/%m/%Y` or `dmy`. With several columns in
    `time`, give their parts in that order, as in `YYYY DDD hhmm`."""
    timezone: Annotated[str, AfterValidator(_zone)] | None = None
    """Time zone of the clock: `+01:00` for a fixed clock, or `Europe/Amsterdam` for one with summer
    time. Dates without a time are never shifted."""
    stamp: Literal["start", "end"] | None = None
    """Whether the time of a total or a mean is the start or the end of its interval. A date without
    a time then means 00:00."""
    sheet: Texts | None = None
    """The sheet of a workbook: one name or a list."""
    where: dict[str, Texts] = {}
    """Keep only the rows with these values in these columns, as in `{plotid: S5}`."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark."""
    missing: Annotated[list[str], BeforeValidator(as_list)] = []
    """Further codes for a missing value."""
    trace: float | None = None
    """A code that counts as zero, such as −1 for a trace of rain."""

    def skips(self, test: str) -> bool:
        """Whether the user has switched off this test of the screening."""
        return False


class Sheet(Settings):
    """A table without times, of which several columns are read."""

    file: Annotated[Texts, Field(min_length=1)]
    """A path, a glob or a list of them."""
    sheet: Texts | None = None
    """The sheet of a workbook: one name or a list."""
    where: dict[str, Texts] = {}
    """Keep only the rows with these values in these columns."""
    unit: Literal["m", "cm", "mm", "in", "ft"] | None = None
    """Unit of the lengths whose header states none."""

    def source(self, column: str, unit: str | None = None) -> Source:
        chosen = self.model_dump(include={"file", "sheet", "where"})
        return Source(**chosen, column=column, unit=unit, time=["none"])
