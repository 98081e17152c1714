"""What a header says: the words that give a column its role, and its unit."""

import re

from drainfit.config.units import parse_climate_unit, parse_unit
from drainfit.records.cells.text import folded

_ROLES = {
    "date": "date dates datum data fecha datetime timestamp yyyymmdd peilmoment dato datumtijd",
    "time": "time tijd tijdstip zeit uhrzeit heure hora ora hhmm hourminute hrmin clock",
    "year": "year yr yyyy jaar jahr année annee año ano",
    "month": "month mon mo maand monat mois mes mês",
    "day": "day dd dag tag jour dia día",
    "day_of_year": "doy dayofyear yday jday julianday julian jd daynumber",
    "hour": "hour hr hh uur stunde",
    "minute": "minute min minuut",
    "second": "second sec",
}
_ROLE_OF = {word: role for role, words in _ROLES.items() for word in words.split()}
# Names that may also mean something else, such as mm, so that the values must agree.
_HINTS = {
    "year": "y yy yyy jr an anno jjjj aaaa",
    "month": "m mm mn mth mnth mnd mese mies",
    "day": "d dy mday dom dayofmonth giorno tt jj",
    "day_of_year": "day dag tag jour dia día dy",
    "hour": "h hrs hours heure hora ora std",
    "minute": "m mm mi mn mins minutes minuten minuto minutos",
    "second": "s ss secs seconds",
    "time": "hm hrmn hourmin",
}
# Names of columns whose small whole numbers count something, and are not a part of a time.
_COUNTERS = (
    "plot plotid field parcel perceel veld vak parzelle feld parcelle parcela site siteid station "
    "stn well id no nr n rep block record rec row reading week filter"
)
# With these words, a column holds a duration or the time of something other than the reading.
_OTHER_TIME = re.compile(
    r"sun(rise|set|shine)|(?<![a-z])(t?max|t?min|peak|gust|high|low)(imum)?(?![a-z])"
    r"|duration|elapsed|length|fill|run[ _-]?time|(?<![a-z])(lag|pump|travel|residence)"
)
_SUMMARY = re.compile(
    r"(grand |sub)?(total|totals|totaal|totale|sum|summe|som|somme|gesamt|mean|average|avg|median"
    r"|gemiddelde?|mittel|mittelwert|moyenne|media|média|min|max|minimum|maximum|sd|std|stdev"
    r"|st\.? ?dev|standard deviation|count|aantal|anzahl)\b.{0,30}"
)
_BRACKETED = re.compile(r"[(\[{<]([^()\[\]{}<>]*)[)\]}>]")
_PIECE = re.compile(r"(?:[,;:|]|\s[-–/]\s)\s*((?:(?!\s[-–/]\s)[^,;:|])+)")
# What sets words apart: spaces, underscores, commas, and the points that R puts in their place.
_WORD = re.compile(r"(?:[^\s_,.]|(?<=\d)\.(?=\d))+")
_STATISTIC = re.compile(r"(?i)tot|total|sum|avg|mean|min|max|smp")


def time_role(name: str) -> str | None:
    """The part of a time that a column of this name holds, if any."""
    name = re.sub(r"[(\[].*", "", folded(name))
    words = re.findall(r"[^\W\d_]+", name)
    if "".join(words) in _ROLE_OF:
        return _ROLE_OF["".join(words)]
    roles = {_ROLE_OF.get(word) for word in words if word != "data"}
    return "date" if "date" in roles else "time" if "time" in roles else None


def possible_parts(name: str) -> set[str]:
    """The parts of a time that a name such as Day_RTM or mm hints at."""
    if role := time_role(name):
        return {role, "day_of_year"} if role == "day" else {role}
    words = re.findall(r"[^\W\d_]+", re.sub(r"[(\[].*", "", folded(name)))
    parts = {_ROLE_OF[word] for word in words if word in _ROLE_OF}
    if {"hour", "minute"} <= parts:
        return {"time"}
    if "day" in parts:
        return {"day", "day_of_year"}
    return parts or {part for part, hints in _HINTS.items() if "".join(words) in hints.split()}


def is_other_time(name: str) -> bool:
    """Whether a column of this name, such as sunrise, holds a time other than the reading's."""
    name = re.sub(r"[(\[].*", "", folded(name))
    is_clock = re.fullmatch(r"((hours?|hr|h)[\W_]*)?min(_rtm)?", name.strip())
    return bool(_OTHER_TIME.search(name)) and not is_clock


def is_counter(name: str) -> bool:
    """Whether a column of this name numbers plots or readings."""
    return not set(re.findall(r"[^\W\d_]+", folded(name))).isdisjoint(_COUNTERS.split())


def is_summary_label(text: str) -> bool:
    """Whether a cell labels a row of totals or means."""
    return bool(_SUMMARY.fullmatch(folded(text[:60])))


def is_unit(text: str) -> bool:
    return bool(parse_unit(text) or parse_climate_unit(text))


def unit_in_brackets(text: str) -> str:
    """Return the first known unit that stands in brackets in a description."""
    return next(filter(is_unit, re.findall(r"[(\[](?:in )?([^()\[\]]+)[)\]]", text)), "")


def split_header(header: str) -> tuple[str, str]:
    """A column's bare name and its unit, as in `h (cm)`, `h, cm, east` and `q_mm_d`."""
    header = header[:300]
    for known in (parse_unit, parse_climate_unit):
        for match in _BRACKETED.finditer(header):
            if known(unit := match[1].strip().removeprefix("in ")) and _is_no_height(unit):
                return (header[: match.start()] + header[match.end() :]).strip(), unit
    for match in _PIECE.finditer(header):
        name, unit = header[: match.start()].strip(), _BRACKETED.sub("", match[1]).strip()
        if name and (unit == "in" or _reads_as_unit(name, unit)):
            return name, unit
    if bracketed := re.fullmatch(r"(.+?)\s*[(\[]([^()\[\]]*)[)\]]", header):
        name, unit = _among_words(bracketed[1])
        return (name, unit) if unit else (bracketed[1], bracketed[2].strip())
    name, unit = _among_words(header)
    if not unit and (joined := re.fullmatch(r"([^\W\d][\w ]*?)[-/](.+)", header)):
        return (joined[1], joined[2]) if _reads_as_unit(*joined.groups()) else (header, "")
    return name, unit


def _is_no_height(unit: str) -> bool:
    """Whether the text is a unit such as 0.1 mm, and not a sensor's height such as 10 m."""
    return not re.match(r"[1-9]\d*([.,]\d+)? ?[cm]?(m|ft)$", unit.casefold())


def _among_words(header: str) -> tuple[str, str]:
    """Split off the last and longest run of words that is a unit, as mm/d in `q_mm_d`."""
    words = list(_WORD.finditer(header))
    for stop in range(len(words), 0, -1):
        rest = header[words[stop - 1].end() :].rstrip(".")
        for first in range(max(stop - 4, 0), stop):
            name, spelt = header[: words[first].start()].rstrip(" _,."), words[first:stop]
            # Within a name, cm may be a sensor's depth and m a plot.
            vague = len(spelt) == len(spelt[0][0]) == 1 and not _STATISTIC.fullmatch(rest[1:])
            if rest and (vague or not name or name[-1].isdigit()):
                continue
            for spelling in (mark.join(word[0] for word in spelt) for mark in " /"):
                if _reads_as_unit(name, spelling):
                    return re.sub(r"\s+in$", "", name) + rest or header, spelling
    return header, ""


def _reads_as_unit(name: str, spelling: str) -> bool:
    """Rule out `flow_in`, `well_L`, `well C`, `plot 2 m` (a unit of 2 m) and a column named `m`."""
    folded = spelling.casefold()
    if not folded or folded[0].isdigit() or folded.startswith("in "):
        return False
    if folded in ("in", "l", "pa", "mb", "rh", "fraction"):
        return False
    if unit := parse_unit(spelling):
        has_name = bool(name) or unit.kind in ("flow", "rate") or len(spelling) > 1
        return has_name and unit.kind not in ("duration", "area")
    is_distinct = len(folded) > 2 or folded[0] in "°º*%" or re.search("(?i)te?mp", name)
    return bool(name and is_distinct and parse_climate_unit(spelling))


def numbered_units(names: list[str]) -> dict[str, str]:
    """Return the unit of names such as `depth_cm3`, whose 3 is no exponent beside `depth_cm1`."""
    matches = [re.fullmatch(r"(?i)(|.*[\W_])([cdm]?m|ft)(\d\d?)", name) for name in names]
    numbered = {match.group(1, 2) for match in matches if match and match[3] not in "23"}
    return {match[0]: match[2] for match in matches if match and match.group(1, 2) in numbered}
