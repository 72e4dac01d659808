"""Valid codes from what agencies write. The same words always give the same code."""

import re
import unicodedata
from zlib import crc32

from dispatch.rules.notation import normal_code

LONGEST = 20
_NUMBERED = r"(?:NO|NUM|NUMBER|NBR)"
_STATION = rf"(?:STATION|STA|STN|FIREHOUSE)(?: {_NUMBERED})? ?0*(\d+[A-Z]?)\b"
_NOT_A_STATION = r"\b(DISTRICT|DIST|BATTALION|ROUTE|RT|HIGHWAY|HWY|ESD|FPD)\b"
_FILLER = {"THE", "OF", "AND", "AT", "NO", "INC", "FIRE", "DEPARTMENT", "DEPT", "STATION"}
_FILLER |= {"VOLUNTEER", "COMPANY", "HOSPITAL", "MEDICAL", "CENTER"}
_APPARATUS = {"ENGINE": "E", "LADDER": "L", "MEDIC": "M", "RESCUE": "R", "BATTALION": "BC"}


def is_code(text: str) -> bool:
    """Or a number as a spreadsheet writes it, which is repaired or refused where it is read."""
    typed = normal_code(text)
    mangled = r"\d+[.,]0{1,2}|\d([.,]\d+)?E\+\d+|\d\d?[/.]\d\d?[/.]\d{2,4}.*|\d{4}-\d\d-\d\d.*"
    return bool(re.fullmatch(rf"[A-Z0-9][A-Z0-9_-]{{0,{LONGEST - 1}}}|{mangled}", typed))


def words_of(text: str) -> list[str]:
    plain = re.sub(r"['\u2019\u0300-\u036f]", "", unicodedata.normalize("NFKD", normal_code(text)))
    return re.findall(r"[A-Z0-9]+", plain)


def coined(text: str, noun: str) -> str:
    """`VFD 7` is VFD-7, the station `Station 7` is 7, and the unit `Engine 7` is E7."""
    words = words_of(text)
    line = " ".join(words)
    if noun == "station" and (bare := re.fullmatch(rf"(?:FIRE )?{_STATION}|(\d+)", line)):
        return (bare[1] or bare[2])[:LONGEST]
    if noun == "unit" and len(words) == 2 and words[0].isalpha() and words[1].isdigit():
        words = [_APPARATUS.get(words[0], words[0]) + words[1]]
    if len("-".join(words)) > LONGEST:
        words = [word for word in words if word not in _FILLER] or words
    code = "-".join(words)
    return code if 0 < len(code) <= LONGEST else marked(text)


def marked(text: str, more: str = "") -> str:
    """For words whose plain code is too long or is another's: its start, and a checksum."""
    words = [word for word in words_of(text) if word not in _FILLER]
    start = "-".join(words)[: LONGEST - 5].rstrip("-")
    checksum = crc32((" ".join(normal_code(text).split()) + more).encode()) & 0xFFFF
    return f"{start}-{checksum:04X}".lstrip("-")


def station_number(name: str) -> str:
    """The 7 of "Fire Station #7" or "Village Fire Department No. 7", but not of "District 7"."""
    line = " ".join(words_of(name))
    if len(numbers := re.findall(rf"\b{_STATION}", line)) == 1:
        return str(numbers[0])[:LONGEST]
    last = re.fullmatch(r"(\D*)0*(\d{1,4}[A-Z]?)", line)
    return (last[2].lstrip("0") or "0") if last and not re.search(_NOT_A_STATION, last[1]) else ""
