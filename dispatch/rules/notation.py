"""The requirements notation: `3 ENG, LAD, RES within 4 mi, (2 ALS), (ENG|LAD), E8`.

`parse` reads what people type and checks it against the names on file. `read` takes back the
canonical text that `canonical` printed, and needs no names, so a stored plan stays readable
after one of its names is retired.
"""

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from dispatch.rules.errors import NotUnderstood, Unknown

MAX_LENGTH = 1000
MAX_ITEMS = 60
MAX_ITEM_LENGTH = 300  # A recommendation stores each item by itself.
MAX_COUNT = 99
MAX_UNITS = 300
MAX_RANGE = 999

_LOOK_ALIKES = str.maketrans(
    "\u0410\u0412\u0415\u041a\u041c\u041d\u041e\u0420\u0421\u0422\u0423\u0425\u0405\u0406\u0408"
    "\u2010\u2012\u2013\u2014\u2212\u2019",
    "ABEKMHOPCTYXSIJ-----'",
    "\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff",  # invisible, and pasted in unawares
)
_RANGE_UNITS = {
    **dict.fromkeys(("MI", "MILE", "MILES"), "mi"),
    **dict.fromkeys(("KM", "KMS", "KILOMETER", "KILOMETERS", "KILOMETRE", "KILOMETRES"), "km"),
    **dict.fromkeys(("MIN", "MINS", "MINUTE", "MINUTES"), "min"),
}
_DISTANCE = rf"([0-9]+(?:\.[0-9]+)?|\.[0-9]+) ?({'|'.join(_RANGE_UNITS)})\.?"
_TYPED_RANGE = re.compile(rf"(?:^| )(?:WITHIN ?)?{_DISTANCE}$")
_TYPED_COUNT = re.compile(r"([0-9]+)(?: |(?=[A-Z]))(.+)")
_CANONICAL_ITEM = re.compile(
    r"(?P<secondary>\()?(?:(?P<count>[1-9][0-9]{0,3}) )?(?P<names>[^\s(),]+)"
    r"(?: within (?P<amount>[0-9]+(?:\.[0-9]+)?) (?P<unit>mi|km|min))?(?(secondary)\))"
)


@dataclass(frozen=True)
class Range:
    """How far away a unit may be and still fill an item."""

    amount: float
    unit: str  # "mi", "km" or "min"

    def __str__(self) -> str:
        return f"within {self.amount:g} {self.unit}"


@dataclass(frozen=True)
class Item:
    """`count` units, each with one of `names` as a capability or as its call sign."""

    names: tuple[str, ...]
    count: int = 1
    secondary: bool = False
    range: Range | None = None

    def __str__(self) -> str:
        text = "|".join(self.names)
        if self.count != 1:
            text = f"{self.count} {text}"
        if self.range:
            text = f"{text} {self.range}"
        return f"({text})" if self.secondary else text


def normal_code(text: str) -> str:
    """A code as it is kept on file: trimmed, upper case, in Latin letters."""
    return unicodedata.normalize("NFKC", text).upper().translate(_LOOK_ALIKES).strip()


def canonical(items: Iterable[Item]) -> str:
    return ", ".join(map(str, items))


def names_in(items: Iterable[Item]) -> set[str]:
    return {name for item in items for name in item.names}


@lru_cache(maxsize=2048)
def read(canonical_text: str) -> tuple[Item, ...]:
    """The items of stored, canonical text."""
    items = []
    for text in filter(None, map(str.strip, canonical_text.split(","))):
        match = _CANONICAL_ITEM.fullmatch(text)
        if not match:
            raise _refusal(text, "this is not canonical notation.")
        limit = Range(float(match["amount"]), match["unit"]) if match["unit"] else None
        names = tuple(match["names"].split("|"))
        items.append(Item(names, int(match["count"] or 1), bool(match["secondary"]), limit))
    return tuple(items)


def parse(text: str, known: Collection[str]) -> tuple[Item, ...]:
    """The items of typed text. `known` holds the capability codes and call signs on file."""
    if len(text) > MAX_LENGTH:
        raise NotUnderstood(
            f"Requirements may be at most {MAX_LENGTH} characters long; these are {len(text)}."
        )
    typed = list(_split(normal_code(text)))
    if len(typed) > MAX_ITEMS:
        raise NotUnderstood(
            f"Requirements may have at most {MAX_ITEMS} items; these have {len(typed)}."
        )
    items = tuple(_item(words, secondary, known) for words, secondary in typed)
    if sum(item.count for item in items) > MAX_UNITS:
        raise NotUnderstood(f"The counts may add up to at most {MAX_UNITS}.")
    if len(canonical(items)) > MAX_LENGTH:  # what is stored must be accepted when typed again
        raise NotUnderstood(f"Requirements may be at most {MAX_LENGTH} characters written out.")
    for written in map(str, items):
        if len(written) > MAX_ITEM_LENGTH:
            raise _refusal(written, f"an item may be at most {MAX_ITEM_LENGTH} characters long.")
    return items


def _split(text: str) -> Iterator[tuple[str, bool]]:
    """Each item's words, and whether they stand in parentheses."""
    inside, words, last = False, "", ""
    for token in re.split(r"([(),;\r\n])", text):
        if token == "(":
            if inside:
                raise _refusal(f"({words}(", 'close the first "(" before opening another.')
            inside, last = True, ""
        elif token == ")":
            if not inside:
                raise _refusal(f"{words})", 'this ")" has no "(".')
            if not last:
                raise _refusal("()", "the parentheses are empty.")
            inside = False
        elif token not in (",", ";") and (words := " ".join(token.split())):
            last = words
            yield words, inside
    if inside:
        raise _refusal(f"({last}", 'this "(" is never closed.')


def _item(words: str, secondary: bool, known: Collection[str]) -> Item:
    try:
        rest, limit = _take_range(words, known)
        first, *others = (part.strip() for part in re.split(r"\|| OR ", rest))
        count, first = _take_count(first, known)
        names = dict.fromkeys(_name(part, known) for part in (first, *others))
    except NotUnderstood as refusal:
        if not (isinstance(refusal, Unknown) and f'"{words}"' in str(refusal)):
            refusal.args = _refusal(f"({words})" if secondary else words, str(refusal)).args
        raise
    return Item(tuple(names), count, secondary, limit)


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


def _name(words: str, known: Collection[str]) -> str:
    if not words:
        raise NotUnderstood('"|" needs a name on each side.')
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


def _refusal(item: str, cause: str) -> NotUnderstood:
    shown = item if len(item) <= 40 else f"{item[:39]}…"
    return NotUnderstood(f'In "{shown}": {cause}')
