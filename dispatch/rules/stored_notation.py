"""Reads canonical text back. It needs no names, so a plan stays readable after one is retired."""

import re
from dataclasses import replace
from functools import lru_cache

from dispatch.rules.errors import NotUnderstood
from dispatch.rules.items import Item, Range

_GROUP = r"\[[^\[\]]*\]"
_ITEM = re.compile(rf"(?:{_GROUP}|[^,])+")
_GROUPS = re.compile(rf"{_GROUP}(?: else {_GROUP})+")
_CLAUSES = re.compile(
    r"(?P<secondary>\()?(?:(?P<count>[1-9][0-9]{0,3}) (?![a-z]))?(?P<choices>[^()]+?)"
    r"(?:(?P<if_closer> if closer)| plus closer (?P<plus>[^()]+))?(?(secondary)\))"
)
_CHOICE = re.compile(
    r"(?P<names>[^\s(),\[\]]+)(?: staffed (?P<staffed>[1-9][0-9]?))?"
    r"(?: within (?P<amount>[0-9]+(?:\.[0-9]+)?) (?P<unit>mi|km|min))?"
)


@lru_cache(maxsize=2048)
def read(canonical_text: str) -> tuple[Item, ...]:
    """The items of stored, canonical text."""
    return tuple(map(_item, filter(None, map(str.strip, _ITEM.findall(canonical_text)))))


def refusal(item: str, cause: str) -> NotUnderstood:
    shown = item if len(item) <= 40 else f"{item[:39]}…"
    return NotUnderstood(f'In "{shown}": {cause}')


def _item(text: str) -> Item:
    if _GROUPS.fullmatch(text):
        return Item((), groups=tuple(read(group[1:-1]) for group in re.findall(_GROUP, text)))
    match = _matched(_CLAUSES, text, text)
    return replace(
        _choices(match["choices"], text),
        count=int(match["count"] or 1),
        secondary=bool(match["secondary"]),
        if_closer=bool(match["if_closer"]),
        plus_closer=_choices(match["plus"], text) if match["plus"] else None,
    )


def _choices(text: str, item: str) -> Item:
    first, _, others = text.partition(" else ")
    match = _matched(_CHOICE, first, item)
    return Item(
        tuple(match["names"].split("|")),
        range=Range(float(match["amount"]), match["unit"]) if match["unit"] else None,
        staffed=int(match["staffed"] or 0),
        otherwise=_choices(others, item) if others else None,
    )


def _matched(pattern: re.Pattern[str], text: str, item: str) -> re.Match[str]:
    if match := pattern.fullmatch(text):
        return match
    raise refusal(item, "this is not canonical notation.")
