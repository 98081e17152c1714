"""Numbers as the pages show them: their digits, and metric units or feet, inches and acres."""

import math
import re
from dataclasses import dataclass

from drainfit.findings import Cell

MINUS = "−"
FEET, INCHES, ACRES = 1 / 0.3048, 1 / 25.4, 1e4 / 4046.8564224
# Each metric unit with its US unit and the factor to it. Longer names must match first.
_US = {
    "mm/d per m of head": ("in/d per ft of head", INCHES / FEET),
    "mm/d per m": ("in/d per ft", INCHES / FEET),
    "m/d per m": ("ft/d per ft", 1.0),
    "mm/year": ("in/year", INCHES),
    "mm a year": ("in a year", INCHES),
    "metre-days": ("foot-days", FEET),
    "mm/d": ("in/d", INCHES),
    "m³/d": ("ft³/d", FEET**3),
    "m²/d": ("ft²/d", FEET**2),
    "m/ha": ("ft/acre", FEET / ACRES),
    "m·d": ("ft·d", FEET),
    "m/d": ("ft/d", FEET),
    "d/m": ("d/ft", 1 / FEET),
    "/ha": ("/acre", 1 / ACRES),
    "mm": ("in", INCHES),
    "ha": ("acres", ACRES),
    "m": ("ft", FEET),
}
_UNIT = "|".join(map(re.escape, _US))
_NUMBER = rf"[{MINUS}+-]?\d+(?:[\u202f,]\d{{3}})*(?:\.\d+)?(?:e[-+]\d+)?"
# What the user wrote stays as it is: text in quotes, and the name of a scenario.
_IN_TEXT = re.compile(
    rf'"[^"]*"|^Scenarios? .*?: |\((?P<alone>{_UNIT})\)'
    rf"|(?<![\w.])(?:(?P<first>{_NUMBER})(?P<between> to | and ))?"
    rf"(?P<last>{_NUMBER}) (?P<unit>{_UNIT})(?![\w/²³])"
)


def _fixed(value: float, decimals: int) -> str:
    return f"{round(value, decimals) + 0.0:,.{max(decimals, 0)}f}".replace("-", MINUS).replace(
        ",", "\u202f"
    )


def plain(value: float | None, digits: int = 3) -> str:
    """Format a number with at most `digits` significant digits, without an exponent."""
    if value is None or not math.isfinite(value):
        return "–"
    if abs(value) < 1e-9:
        return "0"
    text = _fixed(value, min(max(digits - 1 - math.floor(math.log10(abs(value))), 0), 6))
    return text.rstrip("0").rstrip(".") if "." in text else text


def with_interval(
    value: float, lower: float | None, upper: float | None, factor: float = 1
) -> tuple[str, str]:
    """Format `factor` times a value and its interval, to about a tenth of the interval's width."""
    if lower is None or upper is None or upper - lower <= 1e-9 * abs(value):
        return plain(value * factor), ""
    value, lower, upper = value * factor, lower * factor, upper * factor
    decimals = math.ceil(-math.log10((upper - lower) / 5))
    if lower < 0 < upper:
        decimals = math.ceil(-math.log10((upper - lower) / 20))
    elif value:
        magnitude = math.floor(math.log10(abs(value)))
        decimals = min(max(decimals, 1 - magnitude), 3 - magnitude)
    decimals = min(decimals, 6)
    return _fixed(value, decimals), f"{_fixed(lower, decimals)} to {_fixed(upper, decimals)}"


def _converted(number: str, factor: float) -> str:
    """Convert a printed number, and keep two or three digits, as the original has."""
    value = float(re.sub("[\u202f,]", "", number).replace(MINUS, "-"))
    digits = len(re.sub(r"e.*|\D", "", number).lstrip("0"))
    return plain(value * factor, min(max(digits, 2), 3))


def _in_us_units(match: re.Match[str]) -> str:
    if match["alone"]:
        return f"({_US[match['alone']][0]})"
    if not match["unit"]:
        return match[0]
    unit, factor = _US[match["unit"]]
    lead = _converted(match["first"], factor) + match["between"] if match["first"] else ""
    return f"{lead}{_converted(match['last'], factor)} {unit}"


@dataclass(frozen=True)
class Units:
    """Converts metric units, numbers and sentences to the `system` that a page shows."""

    system: str = "metric"

    @property
    def us(self) -> bool:
        return self.system == "us"

    def name(self, unit: str) -> str:
        return _US[unit][0] if self.us and unit in _US else unit

    def factor(self, unit: str) -> float:
        return _US[unit][1] if self.us and unit in _US else 1.0

    def factor_of(self, label: str) -> float:
        """Return the factor for the values under a label such as "Head (m)"."""
        return self.factor(label.rpartition("(")[2].removesuffix(")"))

    def of(self, value: float, unit: str, digits: int = 3) -> str:
        return f"{plain(value * self.factor(unit), digits)} {self.name(unit)}"

    def row(self, columns: list[str], cells: list[Cell]) -> list[Cell]:
        """Convert a row of a table that has its units in its headings, or in a last column."""
        unit = str(cells[-1]) if columns[-1] == "unit" else ""
        return [
            cell * self.factor_of(column) * self.factor(unit)
            if isinstance(cell, float | int)
            else cell and self.name(cell)
            for column, cell in zip(columns, cells, strict=True)
        ]

    def rounded_down(self, metres: float) -> float:
        """Round a spacing [m] down to a step that suits its size in the unit shown."""
        shown = metres * self.factor("m")
        step = 0.1 if shown < 3 else 0.5 if shown < 15 and not self.us else 1 if shown < 300 else 5
        return math.floor(shown / step + 1e-9) * step / self.factor("m")

    def text(self, text: str) -> str:
        if not self.us:
            return text
        return _IN_TEXT.sub(_in_us_units, text).replace("for each metre", "for each foot")
