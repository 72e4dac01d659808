"""Where a sign-in comes from. Each source has its own allowance of failures.

A browser that has signed in carries a signed cookie (OWASP's "device cookie"). An outsider has
none, and so cannot spend that browser's allowance, even from the same address.
"""

import ipaddress
import secrets
from dataclasses import dataclass
from datetime import timedelta

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.crypto import salted_hmac

COOKIE = "browser"
REMEMBERED_FOR = timedelta(days=365)


@dataclass(frozen=True)
class RequestSource:
    key: str
    is_known: bool


def name_digest(name: str) -> str:
    return salted_hmac(__name__, name, algorithm="sha256").hexdigest()


def source_of(request: HttpRequest, name: str) -> RequestSource:
    cookie = request.get_signed_cookie(COOKIE, "", salt=__name__, max_age=REMEMBERED_FOR)
    if not cookie:
        return RequestSource(
            f"address {_network(request.META.get('REMOTE_ADDR', ''))}", is_known=False
        )
    account, _, browser = cookie.partition(".")
    if account == name_digest(name):
        return RequestSource(f"browser {browser}", is_known=True)
    # The next shift, at a shared console. Counting by the account that vouches for the browser
    # means that collecting cookies buys no more guesses at a colleague's password.
    return RequestSource(f"account {account}", is_known=True)


def remember_browser(response: HttpResponse, name: str) -> None:
    response.set_signed_cookie(
        COOKIE,
        f"{name_digest(name)}.{secrets.token_hex(16)}",
        salt=__name__,
        max_age=REMEMBERED_FOR,
        path=reverse("login"),
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )


def _network(text: str) -> str:
    """One IPv6 subscriber has a whole /64 of addresses."""
    try:
        address = ipaddress.ip_address(text)
    except ValueError:
        return "unknown"
    if isinstance(address, ipaddress.IPv6Address):
        return str(address.ipv4_mapped or ipaddress.IPv6Network((int(address), 64), strict=False))
    return str(address)
