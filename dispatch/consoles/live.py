"""The parts of a page that keep themselves current.

A region is a template in `consoles/live/`. A page asks its own address for news, naming the digest
of each region that it shows, and gets back only those that differ. So an idle screen is left alone.
"""

import hashlib
from collections.abc import Mapping
from typing import Any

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
                '<div id="live-{}" data-digest="{}" hx-swap-oob="true">{}</div>',
                name,
                digest,
                content,
            )
    return changed
