"""Which URLs a pager may have. No refusal quotes one, since it may hold a secret."""

import re
from collections.abc import Callable
from enum import StrEnum
from urllib.parse import unquote, urlsplit

from django.core.exceptions import ValidationError
from django.core.validators import validate_email

from dispatch.region.apprise_urls import allowed_service
from dispatch.region.webhooks import allowed_webhook, require_listed
from dispatch.rules.errors import Refused

PRINTER_PORT = 9100


class Means(StrEnum):
    EMAIL = "page_email"
    WEBHOOK = "page_webhook"
    PRINTER = "page_printer"
    APPRISE = "page_apprise"


def means_of(url: str) -> Means:
    match url.partition(":")[0].lower():
        case "mailto":
            return Means.EMAIL
        case "http" | "https":
            return Means.WEBHOOK
        case "printer":
            return Means.PRINTER
    return Means.APPRISE


def check_url(url: str) -> None:
    checks: dict[Means, Callable[[str], object]] = {
        Means.EMAIL: mail_address,
        Means.WEBHOOK: allowed_webhook,
        Means.PRINTER: allowed_printer,
        Means.APPRISE: allowed_service,
    }
    checks[means_of(url)](url)


def mail_address(url: str) -> str:
    address = unquote(url.partition(":")[2]).removeprefix("//")
    malformed = Refused("Give one address and nothing else, as mailto:pages@example.org.")
    if re.search(r'[\s"?,:]', address):
        raise malformed
    try:
        validate_email(address)
    except ValidationError:
        raise malformed from None
    return address


def allowed_printer(url: str) -> tuple[str, int]:
    malformed = Refused("A printer's URL is printer://HOST:9100, with nothing after the port.")
    try:
        parts = urlsplit(url)
        host, port = parts.hostname, parts.port or PRINTER_PORT
    except ValueError:
        raise malformed from None
    if not host or not re.fullmatch(r"(?ia)printer://[\w.:\[\]-]+/?", url):
        raise malformed
    require_listed(host, port)
    return host, port
