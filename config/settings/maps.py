"""The map needs no tile server. If one is named, the consoles may load pictures from it."""

import os
import re

from django.core.exceptions import ImproperlyConfigured

_TEMPLATE = re.compile(r"(https?://)(\{s\}\.)?([a-z0-9.-]+(?::\d+)?)/\S+", re.IGNORECASE)


def tile_source(template: str) -> str:
    """The server of a tile address, as a content security policy names it."""
    found = _TEMPLATE.fullmatch(template)
    blanks = set(re.findall(r"\{(.*?)\}", template.replace("{-y}", "{y}")))
    if not found or blanks - {"s", "r"} != {"z", "x", "y"}:
        raise ImproperlyConfigured(
            "ALARMROOM_MAP_TILES must look like https://tiles.example.org/{z}/{x}/{y}.png"
        )
    scheme, subdomains, host = found.groups()
    return f"{scheme}{'*.' if subdomains else ''}{host}"


MAP_TILES = os.environ.get("ALARMROOM_MAP_TILES", "").strip()
MAP_TILES_SOURCE = tile_source(MAP_TILES) if MAP_TILES else ""
MAP_TILES_CREDIT = os.environ.get("ALARMROOM_MAP_TILES_CREDIT", "")
