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
    kinds = [
        _counted(labels[name], item.count) if labels.get(name) else name
        for name in item.names
        if name not in call_signs
    ]
    units = [labels.get(name) or name for name in item.names if name in call_signs]
    words = _any_of([*kinds, *units])
    if kinds:
        words = f"{item.count} {words}"
    elif item.count > 1:
        words = f"{item.count} of {words}"
    return f"{words} {_within(item.range)}" if item.range else words


def _any_of(choices: list[str]) -> str:
    *others, last = choices
    return f"{', '.join(others)} or {last}" if others else last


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
