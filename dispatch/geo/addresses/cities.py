"""The city at the end of a typed location. Nothing here reads the database."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from dispatch.geo.addresses.names import DIRECTIONS, KINDS, capitals, stem_of, words_of
from dispatch.geo.addresses.spellings import STATE

# Patterns for what may come before and after a city's words.
_FORM = "CITY|TOWN|VILLAGE|TOWNSHIP|TWP|BOROUGH|BORO"
BEFORE_CITY = f"(?:IN )?(?:(?:{_FORM}) OF )?"
ZIP = r"(?: \d{5}(?: ?\d{4})?)?(?: (?:USA?|U S A|UNITED STATES))?"
STATE_AND_ZIP = rf"(?: (?:{STATE}|[A-Z] [A-Z]))?{ZIP}"
_FORMAL = re.compile(f"(?:IN )?(?:({_FORM}) OF )?(.+?)(?: ({_FORM}))?")
_WORD = re.compile(r"(?:[^\W_]|['\u2019])+")
# After one of these, a city's name is a street's or a place's: 19TH AVE AND GLENDALE.
_LEADS_ON = {*DIRECTIONS, "AND", "AT", "OF", "ON", "THE", "TO", "BLOCK", "BLK"}


@dataclass(frozen=True)
class TypedCity:
    """`certain` is false where the name may end a street's instead, as in 12 CASA MESA."""

    name: str
    before: str
    certain: bool


def city_key(name: str) -> str:
    """As address points spell it."""
    return re.sub(r"^(?:CITY|TOWN|VILLAGE) OF ", "", " ".join(words_of(name)))


def typed_city(text: str, names: Iterable[str]) -> TypedCity | None:
    """Which of these cities the text ends with, before any state and ZIP code."""
    by_stem = {city_stem(name): name for name in names if city_key(name)}
    for word in _WORD.finditer(text) if by_stem else ():
        before = text[: word.start()].rstrip()
        for city, after in _cuts(" ".join(words_of(text[word.start() :]))):
            bare = re.sub(f"^{BEFORE_CITY}", "", city)
            if not (name := by_stem.get(stem_of(bare.split()))) or bare.startswith("AND "):
                continue
            certain = not before or bare != city or _ends_a_street(before)
            if certain or _may_end_a_street(before, after):
                return TypedCity(name, before.rstrip(" ,;(-"), certain)
    return None


def city_stem(name: str) -> str:
    """What all spellings share: ST PAUL and SAINT PAUL."""
    return stem_of(city_key(name).split())


@lru_cache(maxsize=4096)
def names_city(words: str, city: str) -> bool:
    """Whether they are this city, with any state and ZIP code. BARRE TOWN is not BARRE CITY."""
    stem, form = _name_and_form(city)
    for typed, _ in _cuts(words):
        typed_stem, typed_form = _name_and_form(typed)
        if typed_stem == stem and (typed_form == form or not (typed_form and form)):
            return True
        if typed_stem + typed_form == stem + form:  # GEORGE TOWN
            return True
    return False


def _name_and_form(city: str) -> tuple[str, str]:
    found = _FORMAL.fullmatch(city)
    before, name, after = found.groups("") if found else ("", "", "")
    if before and after:  # CITY OF UNION CITY
        return stem_of(name.split()), stem_of([after])
    return stem_of(name.split()), stem_of([before or after])


def _cuts(text: str) -> Iterator[tuple[str, list[str]]]:
    """Each way to end the words with a state and a ZIP code, or with neither."""
    words = text.split()
    for end in range(len(words), 0, -1):
        if re.fullmatch(STATE_AND_ZIP, "".join(f" {word}" for word in words[end:])):
            yield " ".join(words[:end]), words[end:]


def _ends_a_street(before: str) -> bool:
    if before.endswith((",", ";", "(")):
        return True
    *_, earlier, last = "", "", *words_of(before)
    is_named = last in KINDS or (last in DIRECTIONS and earlier in KINDS)
    return is_named and not before.endswith(("/", "\\", "&", "@"))


def _may_end_a_street(before: str, after: list[str]) -> bool:
    words = words_of(before)
    if not words or words[-1] in _LEADS_ON or before.endswith(("/", "\\", "&", "@")):
        return False
    if after and (after[0] in KINDS or after[0] in DIRECTIONS):
        return False  # BLACK MESA CT is not in Connecticut.
    return not re.fullmatch(r"[0-9]+(?:XX|-?[A-Z]|[ -][13]/[24])?", capitals(before))
