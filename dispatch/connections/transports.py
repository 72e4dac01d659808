"""Talking to mail and webhook servers. Nothing here touches the database."""

import json
from concurrent.futures import Future, wait
from contextlib import closing
from dataclasses import asdict
from http.client import HTTPConnection, HTTPSConnection
from threading import Thread
from urllib.parse import unquote, urlsplit

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.backends.smtp import EmailBackend
from django.core.serializers.json import DjangoJSONEncoder

from dispatch.connections.message import Message
from dispatch.incidents.models import Delivery
from dispatch.region.webhooks import USUAL_PORTS, allowed_webhook
from dispatch.rules.errors import Refused

TIMEOUT_SECONDS = 5.0
SMTP_PORTS = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}


def send(means: str, address: str, message: Message) -> None:
    """Return once the server has accepted the message, or raise within the timeout.

    A socket's timeout bounds neither a name look-up nor a server that drips its answer,
    so the exchange runs in a thread that can be left behind.
    """
    transport = _mail if means == Delivery.Means.EMAIL else _post
    exchange: Future[None] = Future()

    def run() -> None:
        try:
            transport(address, message)
        except Exception as error:
            exchange.set_exception(error)
        else:
            exchange.set_result(None)

    Thread(target=run, name="delivery", daemon=True).start()
    if wait([exchange], TIMEOUT_SECONDS).not_done:
        raise Refused(f"The server did not answer in {TIMEOUT_SECONDS:g} s.")
    exchange.result()


def _mail(address: str, message: Message) -> None:
    headers = {"Message-ID": f"<{message.id}@alarmroom>", "Auto-Submitted": "auto-generated"}
    EmailMessage(
        message.subject, message.body, to=[address], headers=headers, connection=_mail_server()
    ).send()


def _mail_server() -> EmailBackend:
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


def _post(address: str, message: Message) -> None:
    """`http.client` follows no redirect and uses no proxy, so only the allowed host is reached."""
    url = allowed_webhook(address)
    connect = HTTPSConnection if url.scheme == "https" else HTTPConnection
    port = url.port or USUAL_PORTS[url.scheme]
    target = (url.path or "/") + (f"?{url.query}" if url.query else "")
    body = json.dumps(asdict(message), cls=DjangoJSONEncoder).encode()
    headers = {"Content-Type": "application/json", "Idempotency-Key": message.id}
    with closing(connect(str(url.hostname), port, timeout=2 * TIMEOUT_SECONDS)) as server:
        server.request("POST", target, body, headers)
        with server.getresponse() as response:
            status = response.status
    if 300 <= status < 400:
        raise Refused(f"The server answered {status}, and redirects are not followed.")
    if not 200 <= status < 300:
        raise Refused(f"The server answered {status}.")
