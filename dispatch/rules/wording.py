"""Requirements in plain words."""

import re
from collections.abc import Collection, Mapping

from dispatch.rules.notation import Item, Range

_RANGE_NOUNS = {"mi": "mile", "km": "kilometer", "min": "minute"}


def describe(item: Item, labels: Mapping[str, str], call_signs: Collection[str] = ()) -> str:
    """An item as it is spoken: "3 engines", "1 rescue within 4 miles", "Engine 8".

    `labels` gives a capability's singular noun and a call sign's name. A name without a label
    is printed as it is.
    """
    if item.groups:
        first, *others = (
            _listed([_in_group(each, labels, call_signs) for each in group], "and")
            for group in item.groups
        )
        return "; if those cannot all go, ".join([first, *others])
    first, *others = (_kind(choice, item.count, labels, call_signs) for choice in item.choices)
    words = " or, failing that, ".join([first, *others])
    if item.if_closer:
        return f"{words}, if closer than all the counted units"
    if item.plus_closer:
        last = "that" if item.count == 1 else "the last of those"
        also = _kind(item.plus_closer, 1, labels, call_signs).removeprefix("1 ")
        return f"{words}, and every {also} that is closer than {last}"
    return words


def _in_group(item: Item, labels: Mapping[str, str], call_signs: Collection[str]) -> str:
    return describe(item, labels, call_signs) + (" among them" if item.secondary else "")


def _kind(choice: Item, count: int, labels: Mapping[str, str], call_signs: Collection[str]) -> str:
    def label(code: str) -> str:
        if code in call_signs or not labels.get(code):
            return labels.get(code) or code
        return _counted(labels[code], count)

    def named(name: str) -> str:
        first, *also = name.split("+")
        if not also:
            return label(first)
        both = _listed([labels.get(code) or code for code in also], "and")
        return f"{label(first)} doubling as {both}"

    kinds = [name for name in choice.names if name.split("+")[0] not in call_signs]
    units = [name for name in choice.names if name not in kinds]
    words = _listed([named(name) for name in (*kinds, *units)], "or")
    if kinds:
        words = f"{count} {words}"
    elif count > 1:
        words = f"{count} of {words}"
    if choice.staffed:
        words = f"{words} with at least {choice.staffed} on board"
    return f"{words} {_within(choice.range)}" if choice.range else words


def _listed(words: list[str], joiner: str) -> str:
    *others, last = words
    return f"{', '.join(others)} {joiner} {last}" if others else last


def _within(limit: Range) -> str:
    return f"within {limit.amount:g} {_counted(_RANGE_NOUNS[limit.unit], limit.amount)}"


def _counted(noun: str, count: float) -> str:
    """The noun in its right number. In "unit with a winch", it is "unit" that takes the plural."""
    if count == 1:
        return noun
    head, *tail = re.split(r"(?= (?:with|of|for|in) | \(|,)", noun, maxsplit=1)
    if re.search(r"[^aeiou]y$", head):
        head = f"{head[:-1]}ies"
    elif re.search(r"(?:s|x|z|ch|sh)$", head):
        head = f"{head}es"
    else:
        head = f"{head}s"
    return "".join([head, *tail])
