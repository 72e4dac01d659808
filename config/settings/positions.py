"""Where vehicles report to. See docs/administrator/vehicle-positions.md."""

import ipaddress
import os
import re

from dispatch.rules.errors import Refused

_ENDPOINT = re.compile(r"(udp|tcp)://(?:\[([0-9a-f:.]+)\]|([a-z0-9.-]+)):([0-9]{1,5})/?")


def avl_endpoint(url: str) -> tuple[str, str, int]:
    found = _ENDPOINT.fullmatch(url.lower())
    if not found or not 0 < int(found[4]) <= 65535:
        raise Refused(
            f'ALARMROOM_AVL_LISTEN lists udp://HOST:PORT or tcp://HOST:PORT, not "{url}".'
        )
    return found[1], found[2] or found[3], int(found[4])


def avl_network(text: str) -> ipaddress.IPv4Network | ipaddress.IPv6Network:
    try:
        return ipaddress.ip_network(text, strict=False)
    except ValueError:
        raise Refused(
            f'ALARMROOM_AVL_SOURCES lists addresses or networks (10.0.0.0/24), not "{text}".'
        ) from None


def _words(name: str) -> list[str]:
    return os.environ.get(name, "").replace(",", " ").split()


AVL_LISTEN = [*map(avl_endpoint, _words("ALARMROOM_AVL_LISTEN"))]
AVL_SOURCES = [*map(avl_network, _words("ALARMROOM_AVL_SOURCES") or ["127.0.0.0/8", "::1"])]

_osmand = os.environ.get("ALARMROOM_AVL_OSMAND", "").strip().lower()
if _osmand not in ("", "on", "off"):
    raise Refused(f'ALARMROOM_AVL_OSMAND is on or off, not "{_osmand}".')
AVL_OSMAND = _osmand == "on"
