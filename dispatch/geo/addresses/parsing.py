"""The shapes that a typed location takes. Nothing here reads the database."""

import re
from dataclasses import dataclass
from functools import lru_cache

from dispatch.geo.addresses.names import capitals, street_name, words_of
from dispatch.geo.addresses.numerals import CARDINALS

LONGEST = 200
LONGEST_KEY = 400  # Spelling a character out can make many of it.
_UNIT = re.compile(
    r"\b(?:APT|APARTMENT|UNIT|STE|SUITE|BLDG|BUILDING|LOT|SPC|SPACE|RM|ROOM|TRLR"
    r"|TRAILER|FLOOR|FLR|DEPT|HANGAR|SLIP)(?:\b|(?=\d))[.:# ]*(?:(?:NO|NUMBER)\b[. ]*)?"
    r"([A-Z]{0,2}-?\d[\w/-]*|[A-Z](?:-[A-Z])?\b|(?:PH|REAR|FRONT|UPPER|LOWER)(?=,|$))"
    r"|# ?([\w/-]*)"
    r"|\b(\d{1,2})(?:ST|ND|RD|TH) (?:FLOOR|FLR)\b"
    r"|(?<=[A-Z.,] )(REAR|BSMT|BASEMENT|UPSTAIRS|DOWNSTAIRS)(?=,|$)"
)
_HOUSE = re.compile(
    r"(?P<number>[0-9]{1,7}) (?:BLOCK|BLK)\b(?P<block>)(?: OF\b)?"
    r"|(?P<hundreds>[0-9]{0,5})XX\b|X\b"
    # Before the number: 112-10 in Queens; N123, W180N8085 or 28W123 on a county's grid.
    r"|(?P<prefix>[0-9]{1,4}-0*(?![13]/)|(?:[NSEW]?[0-9]{1,3}|[NSEW][0-9]{1,3} )?[NSEW])??"
    r"(?P<exact>[0-9]{1,7})(?:[ -](?P<half>[13]/[24])|-?(?P<letter>[A-Z]))?(?=[ ,]|$)"
)
_THOUSANDS = re.compile(r"^\s*([0-9]{1,3}),(?=[0-9]{3}(?:[A-Za-z]?\b))")
_CORNER = re.compile(r"[/\\&@]| (?:AND|AT) ")
_ANGLE = (
    r"([NSEW]?) ?([+-]?\d{1,3}(?:\.\d+)?)"
    r"(?: ?[°:] ?(?:([0-5]?\d(?:\.\d+)?)[ :\u2032]*(?:([0-5]?\d(?:\.\d+)?)[\"\u2032]*)?)?)?"
    r" ?([NSEW]??)"
)
_COORDINATES = re.compile(rf"\(?{_ANGLE}(?: ?[,;/] ?| ){_ANGLE}\)?")


@dataclass(frozen=True)
class House:
    """`words` holds the street, and the city if one was typed."""

    number: int
    suffix: str
    is_block: bool
    unit: str
    words: tuple[str, ...]
    prefix: str = ""

    @property
    def written(self) -> str:
        if self.is_block:
            return f"{self.number // 100 or ''}XX"
        return f"{self.prefix}{self.number}{' ' * ('/' in self.suffix)}{self.suffix}"


@lru_cache(maxsize=65536)
def without_unit(text: str) -> tuple[str, str]:
    """The text and its unit. BLDG 3 APT 12 is the unit 3-12."""
    plain = capitals(text)
    unit = "-".join(filter(None, map("".join, _UNIT.findall(plain))))
    return " ".join(_UNIT.sub(" ", plain).split()).lstrip(", "), unit


def house(text: str) -> House | None:
    plain, unit = without_unit(_THOUSANDS.sub(r"\1", text))
    if not (found := _HOUSE.match(plain)):
        return None
    words = words_of(plain[found.end() :])
    if not found["exact"]:
        hundreds = int(found["number"]) // 100 if found["number"] else int(found["hundreds"] or 0)
        return House(hundreds * 100, "", True, unit, words)
    suffix, prefix = found["half"] or found["letter"] or "", found["prefix"] or ""
    return House(int(found["exact"]), suffix, False, unit, words, prefix.replace(" ", ""))


def other_houses(text: str) -> list[House]:
    """Less likely ways to take the start: 12 A MAIN, N 123 MAIN, ONE MAIN, #12 MAIN, 12-5TH AVE."""
    plain = capitals(text)
    first, _, rest = plain.partition(" ")
    texts = (
        re.sub(r"^([0-9]+) (?![NSEW])([A-Z]) ", r"\1\2 ", plain),
        re.sub(r"^([NSEW])[ .-]+(?=[0-9])", r"\1", plain),
        re.sub(r"^(?:#|NO\b\.?) ?", "", plain),
        f"{CARDINALS.get(first.replace('-', ' '), first)} {rest}".strip(),
        re.sub(r"^([0-9]+)-(?=[0-9]+(?:ST|ND|RD|TH)\b|[A-Z]{2})", r"\1 ", plain),
    )
    return [typed for each in texts if each != plain and (typed := house(each)) and typed.words]


def corners(text: str) -> list[tuple[tuple[str, ...], tuple[str, ...]]]:
    """Each way to cut the text into two streets: AND may be part of a name."""
    plain = re.sub(r"\b[13]/[24]\b", "", without_unit(text)[0])
    cuts = list(_CORNER.finditer(plain))[:3]
    return [(words_of(plain[: cut.start()]), words_of(plain[cut.end() :])) for cut in cuts]


def coordinates(text: str) -> tuple[float, float] | None:
    """Latitude and longitude, in decimal degrees or with minutes and seconds. Not range-checked."""
    plain = capitals(text.replace("'", "\u2032").replace("\u2212", "-"))
    found = _COORDINATES.fullmatch(plain)
    if not found or not re.search(r"[.°:].*[.°:]", plain):
        return None
    first, second = found.groups("")[:5], found.groups("")[5:]
    if {first[0], first[4]} & {"E", "W"}:
        first, second = second, first
    return _degrees(*first), _degrees(*second)


def _degrees(*parts: str) -> float:
    before, degrees, minutes, seconds, after = parts
    size = abs(float(degrees)) + float(minutes or 0) / 60 + float(seconds or 0) / 3600
    return -size if degrees.startswith("-") or {before, after} & {"S", "W"} else size


def corner_key(first: str, second: str) -> str:
    return "/".join(sorted((first, second)))


def address_key(text: str) -> str:
    """One spelling for all ways to type an address, without its unit or what follows a comma."""
    return _spelling(text)[:LONGEST_KEY]


def _spelling(text: str) -> str:
    if point := coordinates(text[:LONGEST]):
        return f"{point[0]:.6f}, {point[1]:.6f}"
    plain = _THOUSANDS.sub(r"\1", text[:LONGEST]).partition(",")[0]
    typed, cuts = house(plain), corners(plain)
    if typed and not (cuts and len(cuts[0][0]) <= 2):  # 7 ST/MILL starts with no house number
        return f"{typed.written} {street_name(' '.join(typed.words))}".strip()
    if cuts:
        return corner_key(*(str(street_name(" ".join(words))) for words in cuts[0]))
    return " ".join(words_of(without_unit(plain)[0]))
