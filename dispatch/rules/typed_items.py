"""Reads one item as people type it, such as `2eng+als staffed 4 else br`."""

import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

from dispatch.rules.errors import NotUnderstood, Unknown
from dispatch.rules.items import Item, Range

MAX_COUNT = 99
MAX_RANGE = 999
MAX_STAFFED = 99
MAX_CHOICES = 5

_RANGE_UNITS = {
    **dict.fromkeys(("MI", "MILE", "MILES"), "mi"),
    **dict.fromkeys(("KM", "KMS", "KILOMETER", "KILOMETERS", "KILOMETRE", "KILOMETRES"), "km"),
    **dict.fromkeys(("MIN", "MINS", "MINUTE", "MINUTES"), "min"),
}
_DISTANCE = rf"([0-9]+(?:\.[0-9]+)?|\.[0-9]+) ?({'|'.join(_RANGE_UNITS)})\.?"
_TYPED_RANGE = re.compile(rf"(?:^| )(?:WITHIN ?)?{_DISTANCE}$")
_TYPED_COUNT = re.compile(r"([0-9]+)(?: |(?=[A-Z]))(.+)")
_STAFFED = re.compile(rf" STAFFED ?([0-9]+)\+?(?=$| (?:WITHIN ?)?{_DISTANCE}$)")
_KEYWORD = re.compile(r"\b(?:ELSE|STAFFED|CLOSER)")


def typed_item(words: str, secondary: bool, known: Collection[str]) -> Item:
    """`words` are in capitals, with single spaces. A known name wins over a keyword."""
    if not _KEYWORD.search(words):
        return replace(_kind(words, known), secondary=secondary)
    with suppress(NotUnderstood):
        return replace(_kind(words, known), secondary=secondary)
    counted, _, added = words.partition(" PLUS CLOSER ")
    if_closer = words.endswith(" IF CLOSER")
    if if_closer and (secondary or added):
        raise NotUnderstood('"if closer" adds a unit, so it needs an item of its own.')
    item = _choices(counted.removesuffix(" IF CLOSER").split(" ELSE "), known)
    plus = _choice(added, known) if added else None
    if plus and plus.count > 1:
        raise NotUnderstood('"plus closer" takes no count: every closer one goes.')
    return replace(item, secondary=secondary, if_closer=if_closer, plus_closer=plus)


def _choices(typed: list[str], known: Collection[str]) -> Item:
    if len(typed) > MAX_CHOICES:
        raise NotUnderstood(f"an item may have at most {MAX_CHOICES} choices.")
    first, *others = (_choice(words, known) for words in typed)
    if any(other.count not in (1, first.count) for other in others):
        raise NotUnderstood("for a different count, use groups, as in [ENG] else [2 BR].")
    otherwise = None
    for other in reversed(others):
        otherwise = replace(other, count=1, otherwise=otherwise)
    return replace(first, otherwise=otherwise)


def _choice(words: str, known: Collection[str]) -> Item:
    staffed = 0
    if match := _STAFFED.search(words):
        words, staffed = words[: match.start()] + words[match.end() :], int(match[1])
        if not 0 < staffed <= MAX_STAFFED:
            raise NotUnderstood(f"staffed must be from 1 to {MAX_STAFFED}.")
    for keyword, use in [
        ("STAFFED", '"staffed" comes after the names, with a number, as in "ENG staffed 4".'),
        ("ELSE", '"else" stands between two choices, as in "ENG within 8 min else BR".'),
        ("CLOSER", 'write "BLS if closer", or "3 ENG plus closer PUMP".'),
    ]:
        if keyword in words.split() and keyword not in known:
            raise NotUnderstood(use)
    return replace(_kind(words, known), staffed=staffed)


def _kind(words: str, known: Collection[str]) -> Item:
    """A count, names and a range."""
    rest, limit = _take_range(words, known)
    typed = [[word.strip() for word in part.split("+")] for part in re.split(r"\|| OR ", rest)]
    count, typed[0][0] = _take_count(typed[0][0], known)
    names = (
        "+".join(dict.fromkeys(_name(word, known, "+" if each[1:] else "|") for word in each))
        for each in typed
    )
    return Item(tuple(dict.fromkeys(names)), count, range=limit)


def _take_range(words: str, known: Collection[str]) -> tuple[str, Range | None]:
    match = _TYPED_RANGE.search(words)
    # With a capability called MI, `2 MI` is two of those.
    if match and "WITHIN" not in match[0] and (match[2] in known or match[0].strip() in known):
        match = None
    rest = words[: match.start()] if match else words
    if re.search(r"(?:^| )WITHIN(?![A-Z])", rest) and "WITHIN" not in known:
        raise NotUnderstood('a range ends its item, as in "within 4 mi", "6 km" or "8 min".')
    if not match:
        return words, None
    if not rest:
        raise NotUnderstood('a range follows a name, as in "RES within 4 mi".')
    amount = round(float(match[1]), 3)
    if not 0 < amount <= MAX_RANGE:
        raise NotUnderstood(f"a range must be more than 0 and at most {MAX_RANGE}.")
    return rest, Range(amount, _RANGE_UNITS[match[2]])


def _take_count(words: str, known: Collection[str]) -> tuple[int, str]:
    match = _TYPED_COUNT.fullmatch(words)
    if not match or words in known or (_spelled(words, known) and match[2] not in known):
        return 1, words
    digits = match[1].lstrip("0")
    if not digits or len(digits) > len(str(MAX_COUNT)) or int(digits) > MAX_COUNT:
        raise NotUnderstood(f"a count must be from 1 to {MAX_COUNT}.")
    return int(digits), match[2]


def _spelled(word: str, known: Collection[str]) -> str | None:
    """The known name that one word spells: as it is, in the plural, or with a stray hyphen."""
    singular = word.removesuffix("S")
    readings = (word, singular, singular.removesuffix("'"), word.removesuffix("ES"))
    return next((name for name in (*readings, word.replace("-", "")) if name in known), None)


def _name(words: str, known: Collection[str], joiner: str) -> str:
    if not words:
        raise NotUnderstood(f'"{joiner}" needs a name on each side.')
    if name := _spelled(words, known):
        return name
    if (counted := _TYPED_COUNT.fullmatch(words)) and _spelled(counted[2], known):
        raise NotUnderstood("an item has one count, at its start.")
    first, *others = words.split()
    if others and _spelled(first, known):
        raise NotUnderstood(f"put a comma after {first}.")
    if not first.isdigit() and (closed_up := words.replace(" ", "")) in known:
        return closed_up
    raise Unknown("capability or unit", words, known)
