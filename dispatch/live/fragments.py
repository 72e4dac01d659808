"""The parts of a page that keep themselves current.

A fragment is a template in `consoles/live/`. It must look the same to every account with the same
post, so it holds no username and no CSRF token: `screens.py` draws it once and sends it to them
all. A page with no stream asks its own address instead, naming the digests that it has.
"""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

from django.http import HttpResponse
from django.template.loader import render_to_string
from django.utils.safestring import SafeString, mark_safe

from dispatch.live.memory import remembered_for_screen
from dispatch.region.actors import Actor

# On both sides of each of a list's `rows`. Users' text is escaped, so it cannot hold this.
ROW_EDGE = "<!--row-->"
_ROW_START = re.compile(r'<(\w+) id="[^"]*"')


@dataclass(frozen=True)
class Fragment:
    name: str
    # Every second piece is a row.
    pieces: list[str]
    # The context's values that its template looked up.
    inputs: Mapping[str, Any] = field(default_factory=dict, compare=False)

    @cached_property
    def digest(self) -> str:
        content = "".join([self.name, *self.pieces])
        return hashlib.blake2b(content.encode(), digest_size=8).hexdigest()

    @cached_property
    def awaits_something(self) -> bool:
        """It marks with `data-soon` what time alone may change."""
        return any(" data-soon" in piece for piece in self.pieces[::2])

    @property
    def html(self) -> SafeString:
        return self._wrapped(self.pieces)

    def since(self, before: "Fragment | None") -> str:
        """For a browser that shows `before`: rows that it has are named, and not sent again."""
        if before and before.digest == self.digest:
            return ""
        if not before or not (known := set(before.pieces[1::2])):
            return self.html
        pieces = self.pieces.copy()
        pieces[1::2] = [_stub(row) if row in known else row for row in pieces[1::2]]
        return self._wrapped(pieces, f' data-base="{before.digest}"')

    def is_drawn_from(self, context: Mapping[str, Any]) -> bool:
        return all(_same(value, context.get(name)) for name, value in self.inputs.items())

    def _wrapped(self, pieces: list[str], more: str = "") -> SafeString:
        start = f'<div id="live-{self.name}" data-digest="{self.digest}"{more}>'
        return mark_safe("".join([start, *pieces, "</div>"]))


def render_fragments(
    names: list[str], context: Mapping[str, Any], seen: str = ""
) -> dict[str, Fragment]:
    """The named fragments, without those whose digest is in `seen`."""
    holds = partial(Fragment.is_drawn_from, context=context)
    drawn = (remembered_for_screen(name, partial(_draw, name, context), holds) for name in names)
    return {fragment.name: fragment for fragment in drawn if fragment.digest not in seen}


class FragmentsResponse(HttpResponse):
    """A page's fragments alone."""

    def __init__(self, by_name: Mapping[str, Fragment]) -> None:
        html = "".join(fragment.html for fragment in by_name.values())
        super().__init__(html, headers={"Console-Part": "regions"})
        self.by_name = by_name

    @property
    def awaits_something(self) -> bool:
        return any(fragment.awaits_something for fragment in self.by_name.values())

    def since(self, before: "FragmentsResponse | None") -> str:
        old = before.by_name if before else {}
        return "".join(fragment.since(old.get(name)) for name, fragment in self.by_name.items())


class _Watched(dict[str, Any]):
    """A template asks whether its context has a name before it takes the value."""

    def __init__(self, context: Mapping[str, Any]) -> None:
        super().__init__(context)
        self.asked: set[Any] = set()

    def __contains__(self, name: object) -> bool:
        self.asked.add(name)
        return super().__contains__(name)


def _draw(name: str, context: Mapping[str, Any]) -> Fragment:
    watched = _Watched(context)
    content = render_to_string(f"consoles/live/{name}.html", watched)
    return Fragment(name, content.split(ROW_EDGE), {key: context.get(key) for key in watched.asked})


def _same(old: object, new: object) -> bool:
    """What is kept stays the same object until it changes. Equal models may well differ."""
    if old is new:
        return True
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(_same, old, new))
    return isinstance(old, str | Actor) and old == new


def _stub(row: str) -> str:
    start = _ROW_START.match(row)
    return f"{start[0]} data-same></{start[1]}>" if start else row
