"""One date or clock time, in the spellings that people and loggers use."""

import re
import unicodedata
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from drainfit.config.zones import fixed_offset

ORDERS = ("dmy", "mdy", "ymd")
# By their letters in strftime.
_PARTS = {
    **dict.fromkeys("Yy", "year"),
    **dict.fromkeys("mbB", "month"),
    **{"d": "day", "j": "day_of_year", "H": "hour", "M": "minute", "S": "second"},
}
_EPOCH = date(1970, 1, 1).toordinal()
_SPREADSHEET_EPOCH = date(1899, 12, 30).toordinal() - _EPOCH
# English, Dutch, German, French, Spanish, Portuguese, Italian and Scandinavian, without accents.
_MONTHS = (
    "january januari janvier enero janeiro gennaio",
    "february februari fevrier febrero fevereiro febbraio",
    "march maart mrt marz mrz mars marts marzo marco",
    "april avril abril aprile",
    "may mei mayo maio maggio maj",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "augustus augusti aout agosto",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dezembro dicembre desember",
)
# Within a date, a month's first letters are enough.
_MONTH_STARTS = [tuple(name[: 3 + name.startswith("jui")] for name in n.split()) for n in _MONTHS]
# In Chinese, Japanese, Korean and Greek: the halves of the day, and the marks after h, min and s.
_HALVES = {"am": "上午 午前 오전 π.μ. πμ", "pm": "下午 午後 오후 μ.μ. μμ"}
_HALF_OF = {word: half for half, words in _HALVES.items() for word in words.split()}
_MARKED_CLOCK = re.compile(r"(\d+) ?[时時시] ?(\d+) ?[分분](?: ?(\d+) ?[秒초])?")
_FILLER = re.compile(r"\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*\b|(?<=\d)(st|nd|rd|th)\b|\b(de|at)\b")
_CLOCK = re.compile(
    r"(\d{1,2})(?:[:.h] ?(\d\d)(?:(?:[:.]|min|m) ?(\d\d(?:[.,]\d+)?)s?)?)?"
    r" ?(?:([ap])\.? ?m\b\.?)? ?(.*)",
    re.ASCII,
)
_COMPACT = re.compile(
    r"((?:18|19|20)\d\d)(\d\d)(\d\d)(?:[ t_]?(\d\d)(\d\d)?(\d\d)?(z)?)?", re.ASCII
)
_THREE_FIELDS = re.compile(
    r"(\d{1,4}|[a-z]{3,10})[-/. ,]{0,2}?(?:(?<=\D)|(?=\D))"
    r"(\d{1,2}|[a-z]{3,10})[-/. ,]{0,2}?(?:(?<=\D)|(?=\D))"
    r"(\d{4}|\d{1,2})(?!\d)\.?[ ,t_]*(.*)",
    re.ASCII,
)


class Clock(NamedTuple):
    """Seconds after midnight, and seconds ahead of UTC if stated."""

    seconds: float
    offset: int | None = None


class Date(NamedTuple):
    """Days since 1970 under each of `ORDERS` (None where impossible), and any time of day."""

    days: tuple[int | None, ...]
    clock: Clock | None = None
    # The spelling itself fixes the order, as with a named month or a leading four-digit year.
    certain: bool = True
    short_year: bool = False


def with_western_clock(text: str) -> str:
    """Rewrite 下午01时30分 as 01:30:00 pm, so that the half of the day is not lost."""
    if text.isascii():
        return text
    text = _MARKED_CLOCK.sub(lambda m: f"{m[1]}:{m[2]:0>2}:{m[3] or '':0>2}", text[:80])
    word = next((word for word in _HALF_OF if word in text), None)
    return f"{text.replace(word, ' ').strip()} {_HALF_OF[word]}" if word else text


def parse_clock(text: str) -> Clock | None:
    """Parse a time such as 9:30, 24:00, 09.30.15, 1:00 PM or 12:00:00+01:00."""
    match = _CLOCK.fullmatch(" ".join(with_western_clock(text)[:60].casefold().split()))
    if not match or not (match[2] or match[4]):
        return None
    hour, minute = int(match[1]), int(match[2] or 0)
    second = float((match[3] or "0").replace(",", "."))
    if match[4]:
        if hour > 12:
            return None
        hour = hour % 12 + 12 * (match[4] == "p")
    seconds = hour * 3600 + minute * 60 + second
    offset = fixed_offset(match[5]) if match[5] else None
    if minute > 59 or second >= 61 or seconds > 86400 or (match[5] and offset is None):
        return None
    return Clock(seconds, offset)


def day_number(year: int, month: int, day: int) -> int | None:
    """Days since 1970, or None for a date that does not exist or that no field record has."""
    try:
        return date(year, month, day).toordinal() - _EPOCH if 1800 <= year <= 2200 else None
    except (ValueError, OverflowError):
        return None


def _full_year(text: str) -> int:
    return int(text) + (0 if len(text) != 2 else 1900 if int(text) >= 69 else 2000)


def month_named(word: str) -> int:
    """Return 1 to 12 for a month's name or its abbreviation, and 0 for another word."""
    named = (n for n, names in enumerate(_MONTHS, 1) if f" {word}" in f" {names}")
    return next(named, 0) if len(word) >= 3 else 0


def _month_in_date(word: str) -> int:
    return next((n for n, starts in enumerate(_MONTH_STARTS, 1) if word.startswith(starts)), 0)


def _certain(day: int | None, clock: Clock | None, short_year: bool = False) -> Date | None:
    return None if day is None else Date((day,) * len(ORDERS), clock, True, short_year)


def _from_number(text: str) -> Date | None:
    """A spreadsheet's serial date, or seconds or milliseconds since 1970."""
    if not re.fullmatch(r"\d{5}([.,]\d+)?|\d{9,10}|1\d{12}", text, re.ASCII):
        return None
    number = float(text.replace(",", "."))
    if number > 1e8:
        number /= 1000 if number > 1e11 else 1
        return _certain(int(number // 86400), Clock(number % 86400, 0))
    if not 15000 < number < 75000:
        return None
    # Serial dates are saved with few decimals, so only the nearest second or minute is meant.
    decimals = len(text) - 6
    fraction = number % 1 * 86400
    to_minute = round(fraction / 60) * 60
    exact = abs(to_minute - fraction) > 86400 * 0.5001 * 10.0**-decimals
    clock = Clock(round(fraction) if exact else to_minute) if fraction else None
    return _certain(int(number) + _SPREADSHEET_EPOCH, clock)


@lru_cache(maxsize=4096)
def parse_date(text: str, numbers: bool = False) -> Date | None:
    """Parse a date with an optional time. Bare serial numbers count only if `numbers` is set."""
    text = unicodedata.normalize("NFKD", with_western_clock(text)[:80].casefold().lstrip("'"))
    text = re.sub("[年月‐–]", "-", text.replace("日", " ")).encode("ascii", "ignore").decode()
    text = " ".join(_FILLER.sub("", text).split()).strip(" ,-")
    if match := _COMPACT.fullmatch(text):
        clock = match[4] and parse_clock(
            f"{match[4]}:{match[5] or '00'}:{match[6] or '00'}{match[7] or ''}"
        )
        day = day_number(*map(int, match.group(1, 2, 3)))
        if day is not None and (clock or not match[4]):
            return _certain(day, clock or None)
    match = _THREE_FIELDS.fullmatch(text)
    if not match:
        return _from_number(text) if numbers else None
    first, second, third, rest = match.groups()
    clock = parse_clock(re.sub(r"^(\d\d)(\d\d)$", r"\1:\2", rest)) if rest else None
    if (rest and not clock) or (first.isalpha() and second.isalpha()):
        return None
    short = len(third) < 4
    if first.isalpha():
        day = day_number(_full_year(third), _month_in_date(first), int(second))
        return _certain(day, clock, short)
    month = _month_in_date(second) if second.isalpha() else int(second)
    if len(first) == 4:
        return _certain(day_number(int(first), month, int(third)), clock)
    day_first = day_number(_full_year(third), month, int(first))
    if second.isalpha():
        return _certain(day_first, clock, short)
    days = (
        day_first,
        day_number(_full_year(third), int(first), month),
        day_number(_full_year(first), month, int(third)),
    )
    return Date(days, clock, False, short) if any(day is not None for day in days) else None


def order_of(date_format: str) -> str | None:
    """Which of `ORDERS` a pattern such as %d/%m/%Y or MM/DD/YYYY stands for."""
    if "%" in date_format:
        letters = "".join(re.findall(r"%-?([dmyYbB])", date_format)).lower().replace("b", "m")
    else:
        match = re.search(r"(dd|mm|yy)+[-/. ]?(dd|mm)+[-/. ]?(dd|yy)+", date_format.lower())
        letters = re.sub(r"(.)\1+|[^dmy]", r"\1", match[0]) if match else date_format.lower()
    return letters if letters in ORDERS else None


def parts_of(date_format: str) -> list[str]:
    """The parts of a time in the order of a pattern such as %Y %j %H%M or DD MM YYYY hh mm."""
    if date_format.lower() in ORDERS:
        return [_PARTS[letter] for letter in date_format.lower()]
    if "%" in date_format:
        return [_PARTS[letter] for letter in re.findall(r"%-?([YymbBdjHMS])", date_format)]
    parts: list[str] = []
    for word in re.findall(r"doy|ddd|y+|m+|d+|h+|s+", date_format.lower()):
        letter = {"doy": "j", "ddd": "j"}.get(word, word[0])
        as_clock = letter in "hs" or (letter == "m" and "hour" in parts)
        parts.append(_PARTS[letter.upper() if as_clock else letter])
    return parts
