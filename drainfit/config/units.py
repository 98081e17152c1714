"""Units as people and loggers write them, and their factors to the units used inside.

Units of the weather are parsed apart, since a header that ends in C or K mostly names a well.
"""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

Kind = (
    Literal["length", "rate", "volume", "flow", "pressure", "duration", "area"]
    | Literal["temperature", "irradiance", "insolation", "speed", "humidity"]
)
GRAVITY = 9.80665
_ENERGIES = {"j": 1e-6, "kj": 1e-3, "mj": 1, "wh": 0.0036, "kwh": 3.6, "cal": 4.184e-6}
_AREAS = {"m2": 1, "cm2": 1e-4}


@dataclass(frozen=True)
class Unit:
    """`factor` converts to m, m/d, m³, m³/d, Pa, d or m², according to `kind`."""

    kind: Kind
    factor: float
    # Added after the factor, for temperatures.
    offset: float = 0.0


def _family(kind: Kind, factors: dict[str, float]) -> dict[str, Unit]:
    return {name: Unit(kind, factor) for names, factor in factors.items() for name in names.split()}


def _metric(prefix: str) -> str:
    return " ".join(prefix + word for word in ("meter", "meters", "metre", "metres"))


GALLON = 0.003785411784
CUBIC_FOOT = 0.3048**3
_SIMPLE = {
    **_family(
        "length",
        {
            f"m mh2o mwc mws {_metric('')}": 1,
            "dm": 0.1,
            f"cm cmh2o cmwc cmwk {_metric('centi')}": 0.01,
            f"mm mmh2o {_metric('milli')}": 0.001,
            "ft foot feet fth2o": 0.3048,
            "in inch inches inh2o": 0.0254,
        },
    ),
    **_family(
        "volume",
        {
            "m3": 1,
            "l liter liters litre litres dm3": 1e-3,
            "ml cm3": 1e-6,
            "megalitre megalitres megaliter megaliters": 1000,
            "ft3 cf": CUBIC_FOOT,
            "gal gallon gallons": GALLON,
        },
    ),
    **_family(
        "flow",
        {
            "cfs cusec": CUBIC_FOOT * 86400,
            "gpm": GALLON * 1440,
            "gph": GALLON * 24,
            "gpd": GALLON,
            "lps": 86.4,
            "lpm": 1.44,
            "cumec": 86400,
        },
    ),
    **_family(
        "pressure",
        {
            "pa": 1,
            "hpa mbar mb millibar": 100,
            "kpa": 1000,
            "bar": 1e5,
            "psi psia psig": 6894.757293,
            "mmhg": 133.322387,
            "inhg": 3386.389,
        },
    ),
    **_family(
        "duration",
        {
            "s sec second seconds": 1 / 86400,
            "min minute minutes": 1 / 1440,
            "h hr hrs hour hours uur": 1 / 24,
            "d day days dag tag jour dia": 1,
            "wk week": 7,
        },
    ),
    **_family("area", {"m2": 1, "ha": 1e4, "ac acre acres": 4046.8564224, "ft2": 0.3048**2}),
}
_QUOTIENTS: dict[tuple[Kind, Kind], Kind] = {
    ("length", "duration"): "rate",
    ("volume", "duration"): "flow",
    ("volume", "area"): "length",
    ("flow", "area"): "rate",
}
# Words after a length that only say where it is measured from.
_DATUM = re.compile(
    r"(?<=[a-z])[ +-]+(below|above|b\.?[gl]\.?[ls]|a\.?m?\.?s\.?l|msl|nap|taw|mv|nn|nhn|aod|ss|toc"
    r"|u\.? ?gok|ü\.? ?nh?n|ngf|s\.?n\.?m)\b.*|(?<=m)(bg[ls]|am?sl|aod|nap|snm)$"
)


def _term(text: str) -> Unit | None:
    match = re.fullmatch(r"(\d*[.,]?\d+)? ?([a-z][a-z0-9]*)\.?", text.strip())
    if not match or match[2] not in _SIMPLE:
        return None
    unit, multiple = _SIMPLE[match[2]], float((match[1] or "1").replace(",", "."))
    return Unit(unit.kind, unit.factor * multiple) if multiple else None


def parse_unit(text: str) -> Unit | None:
    """The unit that `text` spells, such as mm/d, m³ h⁻¹, L/s/ha or 0.1 mm; None if unknown."""
    # A capital M is mega, except for a flow by the second or minute in a header all in capitals.
    text = re.sub(r"\bM[Ll]\b(?!/(S|SEC|MIN)\b)", "megalitre", text[:60])
    text = unicodedata.normalize("NFKC", text).casefold().replace("−", "-").replace("^", "")
    text = _DATUM.sub("", text.strip(" ()[]"))
    text = re.sub(r"(?<=[a-z]) (h2o|hg)\b", r"\1", text).replace(" per ", "/")
    text = re.sub(r"[ .·*]([a-z][a-z0-9]*)-1", r"/\1", text)
    unit, *divisors = (_term(part) for part in text.split("/"))
    for divisor in divisors:
        if unit is None or divisor is None or (unit.kind, divisor.kind) not in _QUOTIENTS:
            return None
        unit = Unit(_QUOTIENTS[unit.kind, divisor.kind], unit.factor / divisor.factor)
    return unit


_SPELLINGS = {
    "c celsius celcius centigrade": Unit("temperature", 1),
    "f fahrenheit": Unit("temperature", 5 / 9, -160 / 9),
    "k kelvin": Unit("temperature", 1, -273.15),
    "w/m2": Unit("irradiance", 0.0864),
    "kw/m2": Unit("irradiance", 86.4),
    "ly langley langleys": Unit("insolation", 0.04184),
    "km/h km/hr kmh kph": Unit("speed", 1 / 3.6),
    "km/d km/day": Unit("speed", 1 / 86.4),
    "mph mp/h mi/h miles/hour": Unit("speed", 0.44704),
    "mi/d miles/day": Unit("speed", 0.44704 / 24),
    "kn kt knot knots": Unit("speed", 1852 / 3600),
    "% %rh rh percent percents pct procent procenten prozent": Unit("humidity", 1),
    "fraction": Unit("humidity", 100),
}
_NAMED = {name: unit for names, unit in _SPELLINGS.items() for name in names.split()} | {
    f"{energy}/{area}": Unit("insolation", joules / size)
    for energy, joules in _ENERGIES.items()
    for area, size in _AREAS.items()
}


def _plain(text: str) -> Unit | None:
    if text in _NAMED:
        return _NAMED[text]
    if (speed := parse_unit(text)) and speed.kind == "rate":
        return Unit("speed", speed.factor / 86400)
    amount, _, per = text.rpartition("/")
    energy, time = _NAMED.get(amount), parse_unit(per)
    if energy and time and (energy.kind, time.kind) == ("insolation", "duration"):
        return Unit("irradiance", energy.factor / time.factor)
    return None


def parse_climate_unit(text: str) -> Unit | None:
    """The unit that `text` spells, such as °F, MJ m⁻² d⁻¹ or 0.1 m/s; None if unknown."""
    text = unicodedata.normalize("NFKC", re.sub("[º˚]", "°", text[:60])).casefold().strip(" ()[]")
    text = text.replace("−", "-").replace("^", "").replace(" per ", "/")
    text = re.sub(r"[ .·*]([a-z]+)-([12])", r"/\1\2", text)
    text = re.sub(r"(?<=[a-z])1\b|°|^[*o](?=[cf]$)|(deg(rees?)?|dg|graden|grad)\.?|[ _]", "", text)
    match = re.fullmatch(r"(\d*[.,]?\d+)?(.*)", text, re.DOTALL)
    assert match is not None
    unit, multiple = _plain(match[2]), float((match[1] or "1").replace(",", "."))
    return Unit(unit.kind, unit.factor * multiple, unit.offset) if unit and multiple else None
