"""Time zones as people and loggers write them."""

import re
from datetime import timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

ABBREVIATIONS: dict[str, float] = {
    **{"Z": 0, "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2},
    **{"MET": 1, "MEST": 2, "MSK": 3, "BRT": -3, "KST": 9, "ACST": 9.5, "ACDT": 10.5},
    **{"EET": 2, "EEST": 3, "EST": -5, "EDT": -4, "CST": -6, "CDT": -5},
    **{"MST": -7, "MDT": -6, "PST": -8, "PDT": -7, "UT": 0, "BST": 1},
    **{"AKST": -9, "AKDT": -8, "HST": -10, "AST": -4, "ADT": -3, "JST": 9, "SAST": 2},
    **{"AWST": 8, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13},
}
# A clock that follows summer time, by its two names.
_PAIRS = {
    **{"EST/EDT": "America/New_York", "CST/CDT": "America/Chicago", "MST/MDT": "America/Denver"},
    **{"PST/PDT": "America/Los_Angeles", "AKST/AKDT": "America/Anchorage"},
    **{"AST/ADT": "America/Halifax", "GMT/BST": "Europe/London", "WET/WEST": "Europe/Lisbon"},
    **{"CET/CEST": "Europe/Berlin", "MEZ/MESZ": "Europe/Berlin", "EET/EEST": "Europe/Helsinki"},
    **{"AEST/AEDT": "Australia/Sydney", "NZST/NZDT": "Pacific/Auckland"},
    **{"MET/MEST": "Europe/Berlin", "ACST/ACDT": "Australia/Adelaide"},
}
_PAIRS |= {"/".join(names.split("/")[::-1]): zone for names, zone in _PAIRS.items()}
OFFSET = r"(?:UTC|GMT)? ?([+−-]) ?(\d{1,2})(?::?(\d\d))?(?::00)?"


def fixed_offset(text: str) -> int | None:
    """Seconds ahead of UTC for `+01:00`, `UTC-5` or `CET`; None for anything else."""
    text = text.strip().upper()
    # One clock may go by two names, as in MET/CET.
    hours = {ABBREVIATIONS.get(name) for name in text.split("/")}
    if len(hours) == 1 and (ahead := hours.pop()) is not None:
        return int(ahead * 3600)
    match = re.fullmatch(OFFSET, text)
    if not match or int(match[2]) > 14 or int(match[3] or 0) > 59:
        return None
    return (int(match[2]) * 3600 + int(match[3] or 0) * 60) * (1 if match[1] == "+" else -1)


def parse_zone(text: str) -> tzinfo | None:
    """A fixed offset, or a zone with summer time such as Europe/Amsterdam; None if unknown."""
    if (seconds := fixed_offset(text)) is not None:
        return timezone(timedelta(seconds=seconds))
    try:
        return ZoneInfo(_PAIRS.get(text.strip().upper(), text.strip()))
    except (KeyError, ValueError, OSError):
        return None


def offset_text(seconds: int) -> str:
    """An offset from UTC as ISO 8601 writes it."""
    return f"{'-' if seconds < 0 else '+'}{abs(seconds) // 3600:02}:{abs(seconds) // 60 % 60:02}"
