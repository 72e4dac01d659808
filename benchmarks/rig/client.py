"""An API client that costs little CPU, since it shares the cores with the servers."""

import json
import time
import uuid
from collections import deque
from contextlib import suppress
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPException
from typing import Any, Self

HOST = "127.0.0.1"
API = "/api/v1/"
# The server closes a connection that is idle for 5 s, and a request must not race with that.
IDLE_SECONDS = 3


@dataclass(frozen=True)
class Answer:
    status: int  # 0 when none came
    body: Any  # the JSON, or else the text or the error
    began: float  # on the clock of time.perf_counter
    seconds: float

    @property
    def accepted(self) -> bool:
        return 200 <= self.status < 300

    @property
    def failed(self) -> bool:
        """Neither accepted nor refused, so the sender cannot tell whether it took effect."""
        return not 0 < self.status < 500

    def expected(self) -> Self:
        """Itself, for a caller that cannot go on without acceptance."""
        if not self.accepted:
            raise RuntimeError(f"The center answered {self}")
        return self

    def __str__(self) -> str:
        return f"{self.status or 'nothing'}: {str(self.body)[:300]}"


class Client:
    """One account's requests, over kept-alive connections. Any number of threads may share it."""

    def __init__(self, port: int, token: str, timeout: float = 30) -> None:
        self.port, self.timeout = port, timeout
        self.headers = {"Authorization": f"Token {token}", "Content-Type": "application/json"}
        self._idle: deque[tuple[HTTPConnection, float]] = deque()

    def get(self, route: str) -> Answer:
        return self.send("GET", route)

    def post(self, route: str, **body: object) -> Answer:
        return self.send("POST", route, body, key=uuid.uuid4().hex)

    def send(self, method: str, route: str, body: object = None, key: str = "") -> Answer:
        """One attempt. `route` is below the API's root, unless it begins with a slash."""
        path = route if route.startswith("/") else API + route
        headers = self.headers | ({"Idempotency-Key": key} if key else {})
        payload = None if body is None else json.dumps(body).encode()
        connection, began = self._connection(), time.perf_counter()
        try:
            connection.request(method, path, payload, headers)
            response = connection.getresponse()
            content = response.read()
        except (OSError, HTTPException) as error:
            connection.close()
            return Answer(0, repr(error), began, time.perf_counter() - began)
        ended = time.perf_counter()
        self._idle.append((connection, ended))
        return Answer(response.status, _decoded(content), began, ended - began)

    def close(self) -> None:
        while self._idle:
            self._idle.pop()[0].close()

    def _connection(self) -> HTTPConnection:
        with suppress(IndexError):
            while True:
                connection, since = self._idle.pop()
                if time.perf_counter() - since < IDLE_SECONDS:
                    return connection
                connection.close()
        return HTTPConnection(HOST, self.port, timeout=self.timeout)


def _decoded(content: bytes) -> Any:
    try:
        return json.loads(content)
    except ValueError:
        return content.decode(errors="replace")
