"""Decoding bytes, comparing names however they were typed, and the words for a missing value."""

import codecs
import re
import unicodedata
from functools import lru_cache

from drainfit.errors import DrainfitError

MISSING_WORDS = frozenset(
    {"", "nan", "-nan", "na", "n/a", "n.a.", "n.a", "nd", "n.d.", "null", "none", "missing"}
    | {"no data", "nodata", "-", "--", "---", "–", "—", ".", "?", "inf", "-inf", "+inf", "\\n"}
    | {"#n/a", "#na", "#nv", "#n/b", "#n/d", "#value!", "#div/0!", "#ref!", "#num!", "<na>"}
)
MISSING_CODES = (
    *(6999, 7999, 9999, 99999, 999999, 999.9, 9999.9),
    *(-6999, -7999, -9999, -99999, -999999, -999, -99.9, -99.99, -999.9, -999.99, -9999.9),
    *(-9999.99, -888.88),
)
# Too little rain to measure.
TRACE = r"(?i)^(t|tr|trace|traces|sp|spur|spoor|traza|ip|< ?0[.,][01]\d*)\.?$"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Windows-1252, with its five unassigned bytes kept so that any file decodes.
_WESTERN = "".join(bytes([n]).decode("cp1252", errors="ignore") or chr(n) for n in range(256))
_CODE_PAGES = (
    *(f"cp{n}" for n in (1250, 1251, 1253, 1254, 1255, 1256, 1257, 850, 932, 936, 949, 950)),
    *("mac_roman", "utf-8"),
)


def _western(data: bytes) -> str:
    return codecs.charmap_decode(data, "strict", _WESTERN)[0]


def _decoded(data: bytes) -> str:
    """Decode text that is not clean UTF-8: UTF-8 with a few stray bytes, or a Windows code page."""
    text = data.decode(errors="surrogateescape")
    stray = re.compile("[\udc80-\udcff]")
    if len(re.findall("[\x80-\ud7ff]", text)) <= 2 * len(stray.findall(text)):
        return _western(data)
    return stray.sub(lambda match: _WESTERN[ord(match[0]) - 0xDC00], text)


def as_utf8(data: bytes, place: str) -> bytes:
    """A text file's content as UTF-8 with plain line ends."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    for first, name in ((1, "utf-16-le"), (0, "utf-16-be")):
        high_bytes, low_bytes = data[first:400:2], data[1 - first : 400 : 2]
        if not encoding and high_bytes.count(0) > len(high_bytes) / 2 > 2 * low_bytes.count(0):
            encoding = name
    if encoding:
        data = data.decode(encoding, errors="replace").encode()
    elif not data.isascii():
        try:
            codecs.utf_8_decode(data, "strict", False)
        except UnicodeDecodeError:
            data = _decoded(data.removeprefix(codecs.BOM_UTF8)).encode()
        else:
            data = data.decode(errors="ignore").encode()
        # Files joined end to end keep their marks in the middle.
        data = data.replace(codecs.BOM_UTF8, b"")
    data = data.removeprefix(codecs.BOM_UTF8).rstrip(b"\0\x1a")
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return _without_nuls(data, place) if b"\0" in data else data


def _without_nuls(data: bytes, place: str) -> bytes:
    """Remove the NULs that a power cut leaves. A number that had one inside stays unreadable."""
    opening = re.sub(rb"\0+", b"\0", data[:100_000])
    controls = len(re.findall(rb"[\0-\x08\x0e-\x19]", opening))
    if controls > opening.count(b"\n") + 1 or b"\n" not in opening:
        line = data.count(b"\n", 0, data.find(b"\0")) + 1
        raise DrainfitError(
            f"{place}, row {line} holds binary data. If this is a logger's own binary format, "
            "export it as text; if the file is damaged, download it again."
        )

    def replacement(match: re.Match[bytes]) -> bytes:
        before, after = data[match.start() - 1 : match.start()], data[match.end() : match.end() + 1]
        if before in b"\n" or after == b"\n":
            return b""
        if len(match[0]) > 8:
            return "\ufffd\n".encode()
        return "\ufffd".encode() if re.fullmatch(rb"[\d.]{2}", before + after) else b""

    return re.sub(rb"\0+", replacement, data)


def folded(name: str) -> str:
    """A name without its case, stray spaces and invisible characters."""
    name = unicodedata.normalize("NFKC", name).casefold()
    return " ".join(re.sub("[\u200b-\u200f\ufeff]", "", name).split())


@lru_cache(maxsize=256)
def spellings(name: str) -> frozenset[str]:
    """A folded name, and how it looks after another code page was read as Windows-1252.

    A file does not say which code page it is in, but the name that the user typed settles it.
    """
    forms = {folded(name)}
    if not name.isascii():
        for code_page in _CODE_PAGES:
            try:
                forms.add(folded(_western(name.encode(code_page))))
            except UnicodeEncodeError:
                continue
    return frozenset(forms)
