"""When each of a center's events arrives."""

import json
import socket
import threading
import time
from contextlib import suppress
from http.client import HTTPConnection, HTTPException
from typing import Self

from benchmarks.rig.client import API, HOST, Client


class Events:
    """`with Events(client) as events:` listens to `/api/v1/events/` until the block ends."""

    def __init__(self, client: Client) -> None:
        self.client = client
        self._connection = HTTPConnection(HOST, client.port, timeout=client.timeout)
        self._arrivals: dict[tuple[str, str], float] = {}
        self._news = threading.Condition()
        self._listener = threading.Thread(target=self._listen, daemon=True)

    def __enter__(self) -> Self:
        self._connection.request("GET", f"{API}events/", headers=self.client.headers)
        self._socket = self._connection.sock
        self._stream = self._connection.getresponse()
        if self._stream.status != 200:
            raise RuntimeError(f"The stream of events answered {self._stream.status}.")
        self._stream.readline()  # nothing that is committed after the first line is missed
        self._listener.start()
        return self

    def __exit__(self, *exception: object) -> None:
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)
        self._listener.join()
        self._connection.close()

    def arrival(self, kind: str, incident: str) -> float:
        """Wait for the first such event. Its time is on the clock of `time.perf_counter`."""
        with self._news:
            if not self._news.wait_for(
                lambda: (kind, incident) in self._arrivals, self.client.timeout
            ):
                raise RuntimeError(f"No {kind} event came for incident {incident}.")
            return self._arrivals[kind, incident]

    def _listen(self) -> None:
        with suppress(OSError, HTTPException):
            for line in self._stream:
                if line.startswith(b"data:"):
                    at, event = time.perf_counter(), json.loads(line.removeprefix(b"data:"))
                    with self._news:
                        self._arrivals.setdefault((event["kind"], event["incident"]), at)
                        self._news.notify_all()
