"""Street names: their parts, and the many ways to spell each.

`Street` stores these parts, so a change in how a name is read needs a migration.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from string import ascii_uppercase

from dispatch.geo.addresses import routes
from dispatch.geo.addresses.numerals import CARDINALS, ORDINALS, in_digits, ordinal
from dispatch.geo.addresses.spellings import DIRECTIONS as DIRECTIONS
from dispatch.geo.addresses.spellings import ENTRIES, IN_FULL, LESSER_KINDS, TYPED_DIRECTIONS
from dispatch.geo.addresses.spellings import KINDS as KINDS

SHORTEST_WITH_SLIP = 3
# Apostrophes of every shape, and letters whose accent does not come off.
_PLAIN = str.maketrans(
    dict.fromkeys("'`\u00b4\u2018\u2019\u02bb\u02bc", "")
    | dict.fromkeys("\u2010\u2011\u2013\u2014", "-")
    | {"½": " 1/2", "¼": " 1/4", "¾": " 3/4", "\u2044": "/"}
    | {"Ø": "O", "Ł": "L", "Æ": "AE", "Œ": "OE"}
)
_KING = re.compile(r"^(?:REVEREND)?(?:DRIVE)?M(?:ARTIN)?L(?:UTHER)?K(?:ING)?(?:JUNIOR)?$")

Words = tuple[str, ...]


@dataclass(frozen=True)
class Name:
    """W BOSTON WAY N is a direction, its own words, a kind and a quadrant."""

    direction: str
    words: Words
    kind: str = ""
    quadrant: str = ""

    @property
    def stem(self) -> str:
        return _street_stem(self.words)

    @property
    def is_route(self) -> bool:
        return bool(routes.as_route(in_digits(" ".join(self.words))))

    @property
    def stems(self) -> set[str]:
        """Those of the streets that it may mean."""
        return {self.stem, *(routes.same_routes(self.stem) if self.is_route else ())}

    def __str__(self) -> str:
        own = " ".join(self.words)
        on_a_grid = own.isdecimal() and self.quadrant and not self.kind  # E 400 S
        if self.stem.isdecimal() and self.words[-1] not in CARDINALS and not on_a_grid:
            own = ordinal(int(self.stem))
        return " ".join(filter(None, (self.direction, own, self.kind, self.quadrant)))


def capitals(text: str) -> str:
    """Upper case, with no accents or apostrophes."""
    plain = unicodedata.normalize("NFKD", text.upper().translate(_PLAIN)).upper()
    return " ".join(re.sub(r"[\u0300-\u036f']", "", plain).split())


def words_of(text: str) -> Words:
    return tuple(re.findall(r"(?:[^\W\d_]|[0-9])+", re.sub(r"\bMC ", "MC", capitals(text))))


def stem_of(words: Sequence[str]) -> str:
    """What all spellings share: MT VIEW and MOUNTVIEW, or 7TH, SEVENTH and 7."""
    return "".join(IN_FULL.get(word, word) for word in in_digits(" ".join(words)).split())


@lru_cache(maxsize=65536)
def _street_stem(words: Words) -> str:
    route = routes.as_route(in_digits(" ".join(words)))
    stem = stem_of(route.split() or words) or "".join(words)
    return _KING.sub("MARTINLUTHERKING", stem)


def spellings_of(word: str) -> list[str]:
    """The other usual ways to write a word of a street's name: ROAD for RD, MOUNT for MT."""
    usual = (each for entry in ENTRIES if word in entry for each in entry[:3])
    ways = [each for each in dict.fromkeys(usual) if each not in ("NO", "SO")]
    return [each for each in ways if each != word] if word in ways or word in KINDS else []


def numbered_street(word: str) -> list[str]:
    """7TH and SEVENTH, given either or 7. Nothing for any other word."""
    if word in CARDINALS or not re.fullmatch(r"[0-9]{1,3}", number := stem_of([word])):
        return []
    return [ordinal(int(number)), *(each for each, n in ORDINALS.items() if n == int(number))]


def readings(words: Words) -> Iterator[Name]:
    """Each way to take the words, the likeliest first: SOUTH MOUNTAIN may have no direction."""
    for own, kind, quadrant in _endings(words):
        joined = _compass(own[:2]) if len(own) > 2 else ""
        # N W 5TH is in the northwest, but NORTH WEST TEMPLE is more likely WEST TEMPLE.
        if initials := joined and len(own[0] + own[1]) == 2:
            yield Name(joined, own[2:], kind, quadrant)
        if len(own) > 1 and own[0] in DIRECTIONS:
            yield Name(DIRECTIONS[own[0]], own[1:], kind, quadrant)
        yield Name("", own, kind, quadrant)
        if joined and not initials:
            yield Name(joined, own[2:], kind, quadrant)
        if len(own) > 1 and own[0] in TYPED_DIRECTIONS and own[0] not in DIRECTIONS:
            yield Name(TYPED_DIRECTIONS[own[0]], own[1:], kind, quadrant)


def _endings(words: Words) -> Iterator[tuple[Words, str, str]]:
    """The words before a kind and a quadrant, either of which may be missing."""
    cuts = [(words[:-n], to) for n in (2, 1) if len(words) > n and (to := _compass(words[-n:]))]
    for rest, quadrant in (*cuts, (words, "")):
        bare = rest[1:] if rest[:1] and rest[0] in DIRECTIONS else rest
        if quadrant and _is_lettered(bare, words[len(rest) :]):
            continue
        if len(rest) > 1 and rest[-1] in KINDS:
            yield rest[:-1], KINDS[rest[-1]], quadrant
        elif len(bare) > 1 and rest[-1] in LESSER_KINDS:
            yield rest[:-1], LESSER_KINDS[rest[-1]], quadrant
        if bare or not quadrant:
            yield rest, "", quadrant


def _is_lettered(before: Words, last: Words) -> bool:
    """The N of AVENUE N or COUNTY ROAD N is the street's name."""
    if routes.is_lettered(" ".join((*before, *last))):
        return True
    return len(before) == len(last) == len(last[0]) == 1 and KINDS.get(before[0]) == "AVE"


def _compass(words: Words) -> str:
    """NW for NORTHWEST, N W or NORTH WEST."""
    point = "".join(DIRECTIONS.get(word, "?") for word in words)
    return point if point in DIRECTIONS else ""


@lru_cache(maxsize=65536)
def street_name(text: str) -> Name:
    return next(readings(words_of(text)))


def agree(one: Name, other: Name) -> bool:
    """Whether they may be one street. A part that either leaves out agrees with any."""
    parts = (one.direction, other.direction), (one.kind, other.kind), (one.quadrant, other.quadrant)
    return other.stem in one.stems and all(a == b or not (a and b) for a, b in parts)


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
