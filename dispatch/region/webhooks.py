"""Which addresses a webhook may have. Whoever runs the server lists the hosts."""

import re
from collections.abc import Collection
from urllib.parse import SplitResult, urlsplit

from django.conf import settings

from dispatch.rules.errors import Refused

USUAL_PORTS = {"http": 80, "https": 443}


def allowed_webhook(address: str, also: Collection[str] = ()) -> SplitResult:
    """The address in parts. Connect to these parts, so that what is checked is what is used.

    `also` are hosts that need no listing, by HTTPS on its usual port. `.example.org` is any below.
    """
    try:
        url = urlsplit(address)
        port = url.port or USUAL_PORTS.get(url.scheme)
    except ValueError:
        raise Refused("The webhook's host or port is malformed.") from None
    if url.scheme not in USUAL_PORTS or not url.hostname or not re.fullmatch(r"[!-~]+", address):
        raise Refused("A webhook is an http:// or https:// address in ASCII, without spaces.")
    if "@" in url.netloc:
        raise Refused("A webhook's address may not hold a user name or password.")
    if (url.scheme, port) == ("https", 443) and any(_covers(each, url.hostname) for each in also):
        return url
    require_listed(url.hostname, port)
    return url


def require_listed(hostname: str, port: int | None) -> None:
    host = f"[{hostname}]" if ":" in hostname else hostname
    if not {host, f"{host}:{port}"} & set(settings.WEBHOOK_HOSTS):
        raise Refused(f"Webhooks may not go to {host}:{port}: ALARMROOM_WEBHOOK_HOSTS omits it.")


def _covers(known: str, host: str) -> bool:
    below = r"[a-z0-9.-]+" if known.startswith(".") else ""
    return bool(re.fullmatch(below + re.escape(known), host))
