"""The process that vehicle modems send to, over UDP and TCP."""

import asyncio
import socket
import time
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from typing import Any

from django.utils import timezone

from dispatch.connections.positions.framing import Reader
from dispatch.connections.positions.inbox import Inbox
from dispatch.connections.positions.reports import Report, listed_sender
from dispatch.rules.fixes import Dropped

WRITE_SECONDS = 0.5
LOG_SECONDS = 60
MOST_CONNECTIONS = 4000
# Without a fix for this long, a connection is closed. A modem out of coverage never says goodbye.
IDLE_SECONDS = 600
READ_BYTES = 4096


class Receiver(asyncio.DatagramProtocol):
    def __init__(self, inbox: Inbox, most_connections: int = MOST_CONNECTIONS) -> None:
        self.inbox, self.most_connections = inbox, most_connections
        # The one that has gone longest without a fix comes first.
        self.connections: dict[asyncio.StreamWriter, None] = {}

    async def listen(self, sockets: Iterable[socket.socket]) -> None:
        for each in sockets:
            if each.type == socket.SOCK_DGRAM:
                await asyncio.get_running_loop().create_datagram_endpoint(lambda: self, sock=each)
            else:
                await asyncio.start_server(self.connected, sock=each, backlog=socket.SOMAXCONN)

    def datagram_received(self, data: bytes, addr: tuple[Any, ...]) -> None:
        if sender := self._admit(addr):
            self.inbox.add(Reader(sender).feed(data, timezone.now(), last=True))

    async def connected(self, stream: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        with closing(writer):
            if not (sender := self._admit(writer.get_extra_info("peername"))):
                return
            if len(self.connections) >= self.most_connections:
                idlest = next(iter(self.connections))
                del self.connections[idlest]
                idlest.close()
            self.connections[writer] = None
            reader = Reader(sender)
            try:
                with suppress(OSError):  # which a timeout is
                    await self._follow(stream, writer, reader)
                self.inbox.add(reader.feed(b"", timezone.now(), last=True))
            finally:
                self.connections.pop(writer, None)

    async def _follow(
        self, stream: asyncio.StreamReader, writer: asyncio.StreamWriter, reader: Reader
    ) -> None:
        async with asyncio.timeout(IDLE_SECONDS) as idle:
            while (data := await stream.read(READ_BYTES)) and writer in self.connections:
                arrivals = reader.feed(data, timezone.now())
                self.inbox.add(arrivals)
                if any(isinstance(each, Report) for each in arrivals):
                    idle.reschedule(asyncio.get_running_loop().time() + IDLE_SECONDS)
                    self.connections[writer] = self.connections.pop(writer)
                await asyncio.sleep(0)  # A sender that never pauses must not hold up the rest.

    def _admit(self, address: tuple[Any, ...] | None) -> str | None:
        sender = listed_sender(address[0]) if address else None
        if sender is None:
            self.inbox.add([Dropped.UNLISTED])
        return sender


async def run(sockets: Iterable[socket.socket], most_connections: int) -> None:
    inbox = Inbox()
    await Receiver(inbox, most_connections).listen(sockets)
    # One thread, and so one database connection.
    with ThreadPoolExecutor(max_workers=1) as writer:
        logged = time.monotonic()
        while True:
            await asyncio.sleep(WRITE_SECONDS)
            await asyncio.get_running_loop().run_in_executor(writer, inbox.write)
            if time.monotonic() - logged > LOG_SECONDS:
                inbox.log_dropped()
                logged = time.monotonic()
