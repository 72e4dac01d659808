"""Street names: their parts, and the many ways to spell each."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from string import ascii_uppercase


def _spellings(table: str) -> list[list[str]]:
    return [entry.split() for entry in table.split(",")]


# Each entry is the postal abbreviation, the word in full, then other spellings.
_DIRECTIONS = _spellings(
    "N NORTH, S SOUTH, E EAST, W WEST, NE NORTHEAST, NW NORTHWEST, SE SOUTHEAST, SW SOUTHWEST"
)
_KINDS = _spellings(
    """ALY ALLEY AL, AVE AVENUE AV AVEN, BLVD BOULEVARD BL BLV BOUL, BYP BYPASS, CIR CIRCLE CI,
    CSWY CAUSEWAY, CT COURT CRT, CV COVE, CRES CRESCENT, DR DRIVE DRV, EXPY EXPRESSWAY EX EXPWY,
    FWY FREEWAY FW FRWY, HWY HIGHWAY HW HY, LN LANE, LOOP LOOP LP, MALL MALL ML, PATH PATH,
    PIKE PIKE, PKWY PARKWAY PW PKY PY, PL PLACE, PLZ PLAZA PZ, RD ROAD, SQ SQUARE, ST STREET STR,
    TER TERRACE TE TERR, TPKE TURNPIKE, TRL TRAIL TL, WALK WALK WK, WAY WAY WY, XING CROSSING"""
)
_OTHERS = _spellings(
    """ST SAINT, MT MOUNT, MTN MOUNTAIN, FT FORT, CYN CANYON, CTR CENTER, HTS HEIGHTS, PT POINT,
    JR JUNIOR, I I INTERSTATE, AND AND, 1 1 FIRST, 2 2 SECOND, 3 3 THIRD, 4 4 FOURTH, 5 5 FIFTH,
    6 6 SIXTH, 7 7 SEVENTH, 8 8 EIGHTH, 9 9 NINTH, 10 10 TENTH, 11 11 ELEVENTH, 12 12 TWELFTH"""
)
DIRECTIONS = {word: entry[0] for entry in _DIRECTIONS for word in entry}
KINDS = {word: entry[0] for entry in _KINDS for word in entry}
_IN_FULL = {word: entry[1] for entry in (*_DIRECTIONS, *_KINDS, *_OTHERS) for word in entry}
SHORTEST_WITH_SLIP = 3


@dataclass(frozen=True)
class Name:
    """W BOSTON WAY N is a direction, its own words, a kind and a quadrant."""

    direction: str
    words: tuple[str, ...]
    kind: str = ""
    quadrant: str = ""

    @property
    def stem(self) -> str:
        return stem_of(self.words)

    def __str__(self) -> str:
        own = _ordinal(int(self.stem)) if self.stem.isdecimal() else " ".join(self.words)
        return " ".join(filter(None, (self.direction, own, self.kind, self.quadrant)))


def capitals(text: str) -> str:
    """Upper case, with no accents or apostrophes."""
    plain = unicodedata.normalize("NFKD", text.replace("½", " 1/2")).upper()
    return " ".join(re.sub(r"[\u0300-\u036f'\u2019]", "", plain).split())


def words_of(text: str) -> tuple[str, ...]:
    return tuple(re.findall(r"(?:[^\W\d_]|[0-9])+", re.sub(r"\bMC ", "MC", capitals(text))))


def stem_of(words: Sequence[str]) -> str:
    """What all spellings share: MT VIEW and MOUNTVIEW, or 7TH, SEVENTH and 7."""
    return "".join(
        _IN_FULL.get(word) or re.sub(r"(?<=\d)(ST|ND|RD|TH)$", "", word) for word in words
    )


def spellings_of(word: str) -> list[str]:
    """The other usual ways to write a word of a street's name: ROAD for RD, MOUNT for MT."""
    entries = (entry for entry in (*_DIRECTIONS, *_KINDS, *_OTHERS) if word in entry)
    usual = (each for entry in entries if entry[0].isalpha() for each in entry[:3])
    return [each for each in dict.fromkeys(usual) if each != word]


def numbered_street(word: str) -> list[str]:
    """7TH and SEVENTH, given either or 7. Nothing for any other word."""
    if not re.fullmatch(r"[0-9]{1,3}", number := stem_of([word])):
        return []
    return [_ordinal(int(number)), *(entry[2] for entry in _OTHERS if entry[0] == number)]


def readings(words: tuple[str, ...]) -> Iterator[Name]:
    """Each way to take the words, the likeliest first: SOUTH MOUNTAIN may have no direction."""
    endings: list[tuple[tuple[str, ...], str, str]] = []
    if len(words) > 2 and words[-1] in DIRECTIONS and words[-2] in KINDS:
        endings.append((words[:-2], KINDS[words[-2]], DIRECTIONS[words[-1]]))
    if len(words) > 1 and words[-1] in KINDS:
        endings.append((words[:-1], KINDS[words[-1]], ""))
    for own, kind, quadrant in (*endings, (words, "", "")):
        if len(own) > 1 and own[0] in DIRECTIONS:
            yield Name(DIRECTIONS[own[0]], own[1:], kind, quadrant)
        yield Name("", own, kind, quadrant)


@lru_cache(maxsize=65536)
def street_name(text: str) -> Name:
    return next(readings(words_of(text)))


def slips(stem: str) -> set[str]:
    """Stems one letter away. A numbered street has none: 17TH is no slip for 7TH."""
    if not (stem.isalpha() and SHORTEST_WITH_SLIP <= len(stem) <= 30):
        return set()
    found = set()
    for cut in range(len(stem) + 1):
        head, tail = stem[:cut], stem[cut:]
        found |= {head + tail[1:], head + tail[1:2] + tail[:1] + tail[2:]}
        found |= {head + letter + rest for letter in ascii_uppercase for rest in (tail, tail[1:])}
    return found - {stem}


def _ordinal(number: int) -> str:
    endings = {} if number % 100 in (11, 12, 13) else {1: "ST", 2: "ND", 3: "RD"}
    return f"{number}{endings.get(number % 10, 'TH')}"
