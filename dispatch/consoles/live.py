"""The parts of a page that keep themselves current.

A region is a template in `consoles/live/`. It must look the same to every account with the same
post, so it holds no username and no CSRF token: `screens.py` draws it once and sends it to them
all. A page with no stream asks its own address instead, naming the digests that it has.
"""

import hashlib
from collections.abc import Mapping
from typing import Any

from django.http import HttpResponse
from django.template.loader import render_to_string
from django.utils.html import format_html
from django.utils.safestring import SafeString


def regions(names: list[str], context: Mapping[str, Any], seen: str = "") -> dict[str, SafeString]:
    """The named regions, without those whose digest is in `seen`."""
    changed = {}
    for name in names:
        content = render_to_string(f"consoles/live/{name}.html", context)
        digest = hashlib.blake2b(f"{name}{content}".encode(), digest_size=8).hexdigest()
        if digest not in seen:
            changed[name] = format_html(
                '<div id="live-{}" data-digest="{}">{}</div>', name, digest, content
            )
    return changed


class Regions(HttpResponse):
    """A page's regions alone. `about` names the `incident` or `units` that alone can change it."""

    def __init__(
        self, by_name: Mapping[str, str], about: Mapping[str, Any] | None, selected: str = ""
    ) -> None:
        super().__init__("".join(by_name.values()), headers={"Console-Part": "regions"})
        self.by_name, self.about, self.selected = by_name, about, selected

    @property
    def awaits_something(self) -> bool:
        """A region marks with `data-soon` what time alone may change."""
        return any(" data-soon" in html for html in self.by_name.values())

    def since(self, before: "Regions | None") -> str:
        old = before.by_name if before else {}
        return "".join(html for name, html in self.by_name.items() if old.get(name) != html)
