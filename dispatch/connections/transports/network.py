"""Talking to mail and web servers, for any transport. Nothing here touches the database."""

from collections.abc import Collection, Mapping
from contextlib import closing
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPSConnection
from urllib.parse import unquote, urlsplit

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.backends.smtp import EmailBackend

from dispatch.connections.transports.base import TIMEOUT_SECONDS
from dispatch.region.webhooks import USUAL_PORTS, allowed_webhook
from dispatch.rules.errors import Refused

SMTP_PORTS = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}
LONGEST_ANSWER = 100_000


def mail(address: str, subject: str, body: str, key: str) -> None:
    headers = {"Message-ID": f"<{key}@alarmroom>", "Auto-Submitted": "auto-generated"}
    EmailMessage(subject, body, to=[address], headers=headers, connection=mail_server()).send()


def mail_server() -> EmailBackend:
    if not settings.SMTP_URL:
        raise Refused("No mail server is set up: ALARMROOM_SMTP_URL is empty.")
    # The cause is not passed on, since it may quote the password.
    malformed = Refused("ALARMROOM_SMTP_URL must be like smtp+starttls://USER:PASSWORD@HOST:PORT.")
    try:
        url = urlsplit(settings.SMTP_URL)
        port = url.port or SMTP_PORTS.get(url.scheme)
    except ValueError:
        raise malformed from None
    if url.scheme not in SMTP_PORTS or not url.hostname:
        raise malformed
    return EmailBackend(
        host=url.hostname,
        port=port,
        username=unquote(url.username or ""),
        password=unquote(url.password or ""),
        use_tls=url.scheme == "smtp+starttls",
        use_ssl=url.scheme == "smtps",
        timeout=2 * TIMEOUT_SECONDS,
    )


@dataclass(frozen=True)
class Answer:
    status: int
    body: bytes

    def require_success(self) -> None:
        if 300 <= self.status < 400:
            raise Refused(f"The server answered {self.status}, and redirects are not followed.")
        if not 200 <= self.status < 300:
            raise Refused(f"The server answered {self.status}.")


def request(
    method: str,
    address: str,
    body: bytes,
    headers: Mapping[str, str],
    *,
    timeout: float = 2 * TIMEOUT_SECONDS,
    read: bool = True,
    also: Collection[str] = (),
) -> Answer:
    """`http.client` follows no redirect and uses no proxy, so only the allowed host is reached."""
    url = allowed_webhook(address, also)
    connect = HTTPSConnection if url.scheme == "https" else HTTPConnection
    port = url.port or USUAL_PORTS[url.scheme]
    target = (url.path or "/") + (f"?{url.query}" if url.query else "")
    with closing(connect(str(url.hostname), port, timeout=timeout)) as server:
        server.request(method, target, body, dict(headers))
        with server.getresponse() as response:
            return Answer(response.status, response.read(LONGEST_ANSWER) if read else b"")


def post(address: str, body: bytes, headers: Mapping[str, str]) -> None:
    request("POST", address, body, headers, read=False).require_success()
