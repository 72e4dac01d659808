"""The requirements notation: `3 ENG, LAD, RES within 4 mi, (2 ALS), (ENG|LAD), E8`.

`parse` reads what people type and checks it against the names on file. `read` takes back the
canonical text that `canonical` printed.
"""

import re
import unicodedata
from collections.abc import Collection, Iterator

from dispatch.rules.errors import NotUnderstood, Unknown
from dispatch.rules.items import Item, Range, canonical, leaves, names_in
from dispatch.rules.stored_notation import read, refusal
from dispatch.rules.typed_items import MAX_COUNT, MAX_RANGE, typed_item

__all__ = ["MAX_COUNT", "MAX_RANGE", "Item", "Range", "canonical", "names_in", "parse", "read"]

MAX_LENGTH = 1000
MAX_ITEMS = 60
MAX_ITEM_LENGTH = 300  # A recommendation stores each item by itself.
MAX_UNITS = 300

_LOOK_ALIKES = str.maketrans(
    "\u0410\u0412\u0415\u041a\u041c\u041d\u041e\u0420\u0421\u0422\u0423\u0425\u0405\u0406\u0408"
    "\u2010\u2012\u2013\u2014\u2212\u2019",
    "ABEKMHOPCTYXSIJ-----'",
    "\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff",  # invisible, and pasted in unawares
)
_GROUP = re.compile(r"\[([^\[\]]*)\]")
_TOKEN = re.compile(r"[(),;]|(?:\[[^\[\]]*\]|[^(),;])+")
_ELSE_BETWEEN_GROUPS = re.compile(r"\bELSE\b(?![^\[]*\])")


def normal_code(text: str) -> str:
    """A code as it is kept on file: trimmed, upper case, in Latin letters."""
    return unicodedata.normalize("NFKC", text).upper().translate(_LOOK_ALIKES).strip()


def parse(text: str, known: Collection[str]) -> tuple[Item, ...]:
    """The items of typed text. `known` holds the capability codes and call signs on file."""
    if len(text) > MAX_LENGTH:
        raise NotUnderstood(
            f"Requirements may be at most {MAX_LENGTH} characters long; these are {len(text)}."
        )
    text = re.sub(r"[\r\n]", ",", normal_code(text))
    # A long choice of groups is often broken over lines.
    text = re.sub(r"(?<=\])[\s,;]*ELSE\b[\s,;]*|\bELSE[\s,;]*(?=\[)", " ELSE ", text)
    items = _items(text, known)
    _check_number(len(plain := list(leaves(items))))
    if sum(item.count for item in plain) > MAX_UNITS:
        raise NotUnderstood(f"The counts may add up to at most {MAX_UNITS}.")
    if len(canonical(items)) > MAX_LENGTH:  # what is stored must be accepted when typed again
        raise NotUnderstood(f"Requirements may be at most {MAX_LENGTH} characters written out.")
    for written in map(str, plain):
        if len(written) > MAX_ITEM_LENGTH:
            raise refusal(written, f"an item may be at most {MAX_ITEM_LENGTH} characters long.")
    return items


def _check_number(items: int) -> None:
    if items > MAX_ITEMS:
        raise NotUnderstood(f"Requirements may have at most {MAX_ITEMS} items; these have {items}.")


def _items(text: str, known: Collection[str]) -> tuple[Item, ...]:
    _check_number(len(typed := list(_split(text))))
    items: list[Item] = []
    for words, secondary in typed:
        if "[" not in words and "]" not in words:
            items.append(_item(words, secondary, known))
        elif secondary:
            raise refusal(f"({words})", "a group cannot be secondary, though its items can.")
        else:
            first, *others = _groups(words, known)
            items += [Item((), groups=(first, *others))] if others else first
    return tuple(items)


def _split(text: str) -> Iterator[tuple[str, bool]]:
    """Each item's words, and whether they stand in parentheses."""
    inside, words, last = False, "", ""
    for token in _TOKEN.findall(text):
        if token == "(":
            if inside:
                raise refusal(f"({words}(", 'close the first "(" before opening another.')
            inside, last = True, ""
        elif token == ")":
            if not inside:
                raise refusal(f"{words})", 'this ")" has no "(".')
            if not last:
                raise refusal("()", "the parentheses are empty.")
            inside = False
        elif token not in (",", ";") and (words := " ".join(token.split())):
            last = words
            yield words, inside
    if inside:
        raise refusal(f"({last}", 'this "(" is never closed.')


def _groups(words: str, known: Collection[str]) -> Iterator[tuple[Item, ...]]:
    for part in map(str.strip, _ELSE_BETWEEN_GROUPS.split(words)):
        text = match[1] if (match := _GROUP.fullmatch(part)) else part
        if text.count("[") != text.count("]"):
            raise refusal(words, 'each "[" needs its "]".')
        if "[" in text:
            raise refusal(words, "write groups as in [ENG, TANKER] else [2 BR], none in another.")
        if not (group := _items(text, known)):
            raise refusal(words, "a group is empty.")
        if all(item.if_closer for item in group):
            raise refusal(words, 'a group needs an item besides "if closer".')
        yield group


def _item(words: str, secondary: bool, known: Collection[str]) -> Item:
    try:
        return typed_item(words, secondary, known)
    except NotUnderstood as cause:
        if not (isinstance(cause, Unknown) and f'"{words}"' in str(cause)):
            cause.args = refusal(f"({words})" if secondary else words, str(cause)).args
        raise
