"""Which known streets some typed words may mean."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from django.db.models import Q, QuerySet

from dispatch.geo.addresses.aliases import Alias, aliases_by_stem
from dispatch.geo.addresses.cities import STATE_AND_ZIP, ZIP, names_city
from dispatch.geo.addresses.names import Name, Words, readings, slips, stem_of, street_name
from dispatch.geo.addresses.numerals import ORDINALS
from dispatch.geo.addresses.spellings import DIRECTIONS, IN_FULL, KINDS, LESSER_KINDS
from dispatch.geo.models import Street

MOST_WORDS = 12
MOST_ALIASES = 10
_JOINED_KIND = re.compile(f"(.{{3,}}?)({'|'.join(sorted(set(LESSER_KINDS.values())))})")

# By street name, the words left over after it: nothing, or perhaps a city.
Candidates = dict[str, set[str]]


@dataclass(frozen=True)
class _Reading:
    name: Name
    rest: str


def fitting(words: Words) -> Candidates:
    """Streets that agree with every part that was typed, by their own name or by an alias."""
    options = _readings(words)
    found: Candidates = defaultdict(set)
    for street, option in _agreeing(options) or _agreeing(_turned(options)):
        found[street.name].add(option.rest)
    aliases = aliases_by_stem()
    for option in options:
        for alias in (each for stem in option.name.stems for each in aliases.get(stem, ())):
            if alias.city and not is_in(alias.city, {option.rest}):
                continue
            for street in _known_as(alias, option.name):
                found[street.name].add(alias.city or option.rest)
    return dict(found)


def called(words: Words) -> list[Street]:
    """Streets whose own name agrees with all of the words."""
    options = [_Reading(name, "") for name in readings(words) if words]
    return list(dict.fromkeys(street for street, _ in _agreeing(options)))


def resembling(words: Words) -> list[str]:
    """Streets to offer: a letter off, or of another kind. Never the opposite direction."""
    names = [option.name for option in _readings(words)]
    likeliest = {name.stem for name in names if name.kind in KINDS} or {n.stem for n in names}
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


def starting(words: Words) -> QuerySet[Street]:
    """Streets that the words may become, the last word being unfinished."""
    if not words:
        return Street.objects.all()
    done, last = words[:-1], words[-1]
    wanted = Q(pk__in=[])
    for direction, stem in _beginnings(words):
        wanted |= Q(stem__startswith=stem, **_given(direction=direction))
    if not done:
        wanted |= Q(direction__in={to for word, to in DIRECTIONS.items() if word.startswith(last)})
    # A stem has SEVEN OAKS as 7OAKS and COUNTY ROAD as CR, which their beginnings do not show.
    for direction in ("", *sorted(set(DIRECTIONS.values()))):
        own = words[1:] if done and DIRECTIONS.get(done[0]) == direction else words
        wanted |= Q(name__startswith=" ".join((direction, *own)).lstrip())
    spelled = [number for word, number in ORDINALS.items() if word.startswith(last)]
    if len(last) > 2 and all(word in DIRECTIONS for word in done):
        facing = DIRECTIONS[done[0]] if done else ""
        wanted |= Q(stem__in=[str(number) for number in spelled], **_given(direction=facing))
    kinds = {kind for word, kind in (KINDS | LESSER_KINDS).items() if word.startswith(last)}
    quadrants = {to for word, to in DIRECTIONS.items() if word.startswith(last)}
    for name in readings(done) if done else ():
        parts = _given(direction=name.direction, kind=name.kind, quadrant=name.quadrant)
        following = Q() if name.kind else Q(kind__in=kinds) | Q(quadrant__in=quadrants)
        wanted |= Q(stem__in=name.stems, **parts) & following
    return Street.objects.filter(wanted)


def starting_alias(words: Words) -> Candidates:
    """Streets with an alias that the words may become, and the city where each has it."""
    found: Candidates = defaultdict(set)
    beginnings = _beginnings(words) if words else set()
    begun = [
        (alias, direction)
        for stem, aliases in aliases_by_stem().items()
        for alias in aliases
        for direction, start in beginnings
        if (stem + stem_of([alias.name.kind])).startswith(start)
        or " ".join((*alias.name.words, alias.name.kind)).startswith(
            " ".join(words[bool(direction) :])
        )
    ]
    for alias, direction in sorted(set(begun), key=str)[:MOST_ALIASES]:
        for street in _known_as(alias, replace(alias.name, direction=direction)):
            found[street.name].add(alias.city)
    return dict(found)


def is_in(city: str, rests: set[str]) -> bool:
    """Whether what follows the street is nothing, or this city, with any state and ZIP code."""
    return any(
        re.fullmatch(ZIP, rest and f" {rest}") or (city and names_city(rest, city))
        for rest in rests
    )


def _beginnings(words: Words) -> set[tuple[str, str]]:
    """Each direction and start of a stem that the words may be."""
    done, last = words[:-1], words[-1]
    begun = {re.sub(r"(?<=\d)[A-Z]{1,2}$", "", last), IN_FULL.get(last) or last}
    ways = [
        ("", done),
        *([(DIRECTIONS[done[0]], done[1:])] if done[:1] and done[0] in DIRECTIONS else []),
    ]
    found = {(direction, stem_of(own) + end) for direction, own in ways for end in begun}
    routes = (name for name in readings(words) if name.is_route and not name.quadrant)
    return found | {(name.direction, stem) for name in routes for stem in name.stems}


def _given(**parts: str) -> dict[str, str]:
    return {part: value for part, value in parts.items() if value}


def _readings(words: Words) -> list[_Reading]:
    found = [
        _Reading(name, _rest(name, words[end:]))
        for end in range(min(len(words), MOST_WORDS), 0, -1)
        for name in readings(words[:end])
        # A kind is never left over: 7TH AVE must not be read as 7TH, in a city called AVE.
        if name.kind or name.is_route or end == len(words) or not _is_kind(words[end:])
    ]
    for option in list(found):  # STONERIDGE may be listed as STONE RIDGE.
        *first, last = option.name.words
        if not option.name.kind and (joined := _JOINED_KIND.fullmatch(last)):
            name = replace(option.name, words=(*first, joined[1]), kind=joined[2])
            found.append(_Reading(name, option.rest))
    return found


def _is_kind(rest: Words) -> bool:
    """The ST of 12 MAIN ST PAUL may begin its city."""
    return rest[0] in KINDS and not (rest[0] == "ST" and rest[1:] and rest[1].isalpha())


def _rest(name: Name, words: Words) -> str:
    """A state with no city says nothing. A name in full may be a city's, and NE is a quadrant."""
    rest = " ".join(words)
    if not words or words[0] in DIRECTIONS or not re.fullmatch(STATE_AND_ZIP, f" {rest}"):
        return rest
    is_whole = name.kind in KINDS or name.is_route or words[-1].isdecimal()
    return "" if is_whole and len(words[0]) == 2 else rest


def _turned(options: list[_Reading]) -> list[_Reading]:
    """N MAIN ST for MAIN ST N, and the reverse."""
    return [
        replace(each, name=replace(name, direction=name.quadrant, quadrant=name.direction))
        for each in options
        if bool((name := each.name).direction) != bool(name.quadrant)
    ]


def _agreeing(options: Iterable[_Reading]) -> list[tuple[Street, _Reading]]:
    by_stem = defaultdict(list)
    for option in options:
        for stem in option.name.stems:
            by_stem[stem].append(option)
    return [
        (street, option)
        for street in Street.objects.filter(stem__in=by_stem)
        for option in by_stem[street.stem]
        if _agrees(option.name, street_name(street.name))
    ]


def _known_as(alias: Alias, typed: Name) -> Iterator[Street]:
    """A direction that the alias does not have is the street's."""
    own = alias.name
    direction = "" if own.direction else typed.direction
    quadrant = "" if own.quadrant else typed.quadrant
    whole = replace(own, direction=own.direction or direction, quadrant=own.quadrant or quadrant)
    if _agrees(typed, replace(whole, kind=own.kind or typed.kind)):
        for street in called(alias.street):
            facing = {street.direction, street.quadrant} - {""}
            if not facing or {direction, quadrant} - {""} <= facing:
                yield street


def _agrees(typed: Name, listed: Name) -> bool:
    # Stems ignore spaces, but W WOOD DR is not N WESTWOOD DR, nor GREEN WAY GREENWAY RD.
    first = DIRECTIONS.get(typed.words[0])
    if not typed.direction and first and first != DIRECTIONS.get(listed.words[0]):
        return False
    ends_in_kind = typed.words[-1] in KINDS and not typed.is_route
    if not typed.kind and ends_in_kind and listed.words[-1] not in KINDS:
        return False
    return (
        typed.direction in ("", listed.direction)
        and typed.kind in ("", listed.kind)
        and typed.quadrant in ("", listed.quadrant)
    )
