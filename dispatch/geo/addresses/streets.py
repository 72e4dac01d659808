"""Which known streets some typed words may mean."""

import re
from collections import defaultdict
from dataclasses import dataclass

from django.db.models import Q, QuerySet

from dispatch.geo.addresses.cities import BEFORE_CITY, STATE_AND_ZIP
from dispatch.geo.addresses.names import (
    DIRECTIONS,
    KINDS,
    Name,
    readings,
    slips,
    stem_of,
    street_name,
)
from dispatch.geo.models import Street

MOST_WORDS = 12

# By street name, the words left over after it: nothing, or perhaps a city.
Candidates = dict[str, set[str]]


@dataclass(frozen=True)
class _Reading:
    name: Name
    rest: str


def fitting(words: tuple[str, ...]) -> Candidates:
    """Streets that agree with every part that was typed."""
    found: Candidates = defaultdict(set)
    options = _readings(words)
    for street in Street.objects.filter(stem__in={option.name.stem for option in options}):
        for option in options:
            if option.name.stem == street.stem and _agrees(option.name, street):
                found[street.name].add(option.rest)
    return dict(found)


def resembling(words: tuple[str, ...]) -> list[str]:
    """Streets to offer: a letter off, or of another kind. Never the opposite direction."""
    names = [option.name for option in _readings(words)]
    likeliest = {name.stem for name in names if name.kind} or {name.stem for name in names}
    near = {slip for stem in sorted(likeliest, key=len)[:4] for slip in slips(stem)}
    typed = names[0].direction if names else ""
    kinds = {name.kind for name in names} - {""}
    streets = Street.objects.filter(stem__in=near | likeliest)
    if typed:
        streets = streets.filter(direction__in=(typed, ""))
    return [
        street.name
        for street in streets
        if not (street.stem.isdigit() and kinds and street.kind not in {"", *kinds})
    ]


def starting(words: tuple[str, ...]) -> QuerySet[Street]:
    """Streets that the words may become, the last word being unfinished."""
    if not words:
        return Street.objects.all()
    done, last = words[:-1], words[-1]
    begun = re.sub(r"(?<=\d)[A-Z]{1,2}$", "", last)
    wanted = Q(stem__startswith=stem_of(done) + begun)
    if not done:
        wanted |= Q(direction__in={to for word, to in DIRECTIONS.items() if word.startswith(last)})
    elif done[0] in DIRECTIONS:
        wanted |= Q(direction=DIRECTIONS[done[0]], stem__startswith=stem_of(done[1:]) + begun)
    kinds = {kind for word, kind in KINDS.items() if word.startswith(last)}
    for name in readings(done) if done else ():
        parts = {"direction": name.direction, "kind": name.kind}
        same = Q(stem=name.stem, **{part: value for part, value in parts.items() if value})
        wanted |= same if name.kind else same & Q(kind__in=kinds)
    return Street.objects.filter(wanted)


def is_in(city: str, rests: set[str]) -> bool:
    """Whether what follows the street is nothing, or this city, with any state and ZIP code."""
    named = f"{BEFORE_CITY}{re.escape(city)}{STATE_AND_ZIP}|" if city else ""
    return any(re.fullmatch(rf"{named}(?:\d{{5}}(?: \d{{4}})?)?", rest) for rest in rests)


def _readings(words: tuple[str, ...]) -> list[_Reading]:
    return [
        _Reading(name, " ".join(words[end:]))
        for end in range(min(len(words), MOST_WORDS), 0, -1)
        for name in readings(words[:end])
        # A kind is never left over: 7TH AVE must not be read as 7TH, in a city called AVE.
        if name.kind or end == len(words) or words[end] not in KINDS
    ]


def _agrees(typed: Name, street: Street) -> bool:
    own = street_name(street.name).words
    # Stems ignore spaces, but W WOOD DR is not N WESTWOOD DR, nor GREEN WAY GREENWAY RD.
    if not typed.direction and typed.words[0] in DIRECTIONS and typed.words[0] != own[0]:
        return False
    if not typed.kind and typed.words[-1] in KINDS and own[-1] not in KINDS:
        return False
    return (
        typed.direction in ("", street.direction)
        and typed.kind in ("", street.kind)
        and typed.quadrant in ("", street.quadrant)
    )
