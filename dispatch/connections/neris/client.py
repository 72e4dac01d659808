"""Talking to NERIS. Its own client is not used: that has no timeout, and swallows errors."""

import json
from base64 import b64encode
from collections.abc import Iterator
from typing import Any
from urllib.parse import quote

from dispatch.connections.transports.network import Answer, request
from dispatch.region.models import NerisConnection
from dispatch.rules.errors import Refused

LONGEST_COMPLAINT = 2000
AGENT = {"User-Agent": "Alarmroom", "Accept": "application/json"}


class Client:
    """Signs in as it is made. Nothing here touches the database."""

    def __init__(self, connection: NerisConnection) -> None:
        self._address = connection.address.rstrip("/")
        basic = b64encode(f"{connection.client_id}:{connection.client_secret}".encode()).decode()
        headers = {
            "Authorization": f"Basic {basic}",
            "Content-Type": "application/x-www-form-urlencoded",
        }
        grant = b"grant_type=client_credentials"
        answer = request("POST", f"{self._address}/token", grant, AGENT | headers)
        if answer.status in (400, 401, 403):
            raise Refused(f"NERIS did not accept the client id and secret ({answer.status}).")
        answer.require_success()
        self._token = text_in(answer, "access_token")
        if not (self._token.isascii() and self._token.isprintable() and self._token):
            raise Refused("The answer to signing in held no token. Check the address.")
        self._secrets = (basic, self._token, connection.client_secret)

    def call(self, method: str, *route: str, body: object = None) -> Answer:
        address = "/".join([self._address, *(quote(part, safe="") for part in route)])
        headers = {"Authorization": f"Bearer {self._token}", "Content-Type": "application/json"}
        content = b"" if body is None else json.dumps(body).encode()
        return request(method, address, content, AGENT | headers)

    def complaint(self, answer: Answer) -> str:
        """What NERIS found wrong, without any secret that it may have quoted."""
        words = "; ".join(dict.fromkeys(_faults(_json(answer).get("detail"))))
        for secret in self._secrets:
            words = words.replace(secret, "(hidden)")
        words = "".join(filter(str.isprintable, words))[:LONGEST_COMPLAINT].rstrip(".")
        return f"NERIS answered {answer.status}{words and ': '}{words}."


def text_in(answer: Answer, name: str) -> str:
    value = _json(answer).get(name)
    return value if isinstance(value, str) else ""


def _json(answer: Answer) -> dict[str, Any]:
    try:
        content = json.loads(answer.body)
    except ValueError:
        return {}
    return content if isinstance(content, dict) else {}


def _faults(detail: object) -> Iterator[str]:
    for fault in detail if isinstance(detail, list) else [detail]:
        if isinstance(fault, str):
            yield fault
        elif isinstance(fault, dict):
            path = fault.get("loc")
            where = ".".join(map(str, path)) if isinstance(path, list) else ""
            yield f"{where}{where and ': '}{fault.get('msg', '')}"
