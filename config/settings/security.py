"""Where the site is reached, through what, and with how much. See docs/operator/security.md."""

import ipaddress
import os
import re

from dispatch.rules.errors import Refused

_ORIGIN = re.compile(r"(https?)://([a-z0-9][a-z0-9.-]*|\[[0-9a-f:]+\])(?::([0-9]{1,5}))?/?")


def public_origin(url: str) -> tuple[str, str]:
    """The origin as a browser sends it, and its host."""
    found = _ORIGIN.fullmatch(url.lower())
    if not found or int(found[3] or 0) > 65535:
        raise Refused("ALARMROOM_PUBLIC_URL must look like https://cad.example.org, with no path.")
    scheme, host, port = found.groups()
    usual = port in (None, "443" if scheme == "https" else "80")
    return f"{scheme}://{host}{'' if usual else f':{port}'}", host


def proxy_network(text: str) -> str:
    """uvicorn would take a misspelt address for a name, and silently trust nothing."""
    try:
        return str(ipaddress.ip_network(text, strict=False))
    except ValueError:
        raise Refused(
            f'ALARMROOM_TRUSTED_PROXIES lists addresses or networks (10.0.0.0/24), not "{text}".'
        ) from None


def _listed(name: str) -> list[str]:
    return os.environ.get(name, "").replace(",", " ").split()


LARGEST_REQUEST = 256 * 1024
# In the admin, from those who may edit. A boundary's outline is as large typed as in a file.
LARGEST_UPLOAD = DATA_UPLOAD_MAX_MEMORY_SIZE = 25_000_000
# On the import page alone. Such a file is spooled to disk, and never held in memory.
LARGEST_IMPORT = 1_000_000_000

_loopback = ["127.0.0.1", "::1"]
TRUSTED_PROXIES = [*map(proxy_network, _listed("ALARMROOM_TRUSTED_PROXIES") or _loopback)]
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *_listed("ALARMROOM_ALLOWED_HOSTS")]

if PUBLIC_URL := os.environ.get("ALARMROOM_PUBLIC_URL", "").strip():
    PUBLIC_URL, _host = public_origin(PUBLIC_URL)
    ALLOWED_HOSTS.append(_host)
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]

if PUBLIC_URL.startswith("https://"):
    # No SECURE_PROXY_SSL_HEADER, which believes anyone: config.asgi believes TRUSTED_PROXIES.
    SECURE_SSL_REDIRECT = True
    SECURE_SSL_HOST = PUBLIC_URL.removeprefix("https://")
    SECURE_REDIRECT_EXEMPT = [r"^(api/v1/)?healthz/?$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
