"""One client's stream of server-sent events."""

import asyncio
import json
import time
from collections.abc import AsyncGenerator, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from typing import ClassVar

from django.db import Error
from django.http import StreamingHttpResponse

from dispatch.live.changes import ACCESS, RESYNC, Change
from dispatch.live.hub import hub
from dispatch.live.sign_ins import SignIn
from dispatch.live.threads import Threads

BEAT_SECONDS = 2.0
BACKLOG = 1000

_checker = Threads("sign-ins", 1)


def message(data: object) -> bytes:
    return f"data: {json.dumps(data)}\n\n".encode()


class Stream:
    """Sends each change that its account may know of. A subclass may send something else."""

    BEAT = b": alive\n\n"
    TELLS_EVENTS = True
    open: ClassVar[set["Stream"]] = set()

    def __init__(self, sign_in: SignIn) -> None:
        self.sign_in = sign_in
        self._backlog: list[bytes] = []
        self._news = asyncio.Event()
        self._recheck_at = time.monotonic() + sign_in.seconds_to_next_check()
        self._ended = False

    def tell(self, change: Change) -> None:
        if change.is_public and change.reaches(self.sign_in.user):
            self.send(_event(change))

    def watching(self) -> AbstractContextManager[object]:
        """Whatever else feeds the stream while it is open."""
        return nullcontext()

    def send(self, chunk: bytes) -> None:
        self._backlog.append(chunk)
        if len(self._backlog) > BACKLOG:
            self.fall_behind()
        self._news.set()

    def fall_behind(self) -> None:
        self._backlog = [_event(Change(RESYNC))]

    def end(self) -> None:
        self._ended = True
        self._backlog.clear()
        self._news.set()

    async def chunks(self) -> AsyncGenerator[bytes]:
        """Nothing committed after the first chunk is missed. It beats only while that is so."""
        Stream.open.add(self)
        try:
            with hub.heard_by(self._hear, events=self.TELLS_EVENTS):
                with suppress(TimeoutError):
                    await asyncio.wait_for(hub.listening.wait(), BEAT_SECONDS)
                with self.watching():
                    while await self._may_go_on():
                        self._news.clear()
                        waiting, self._backlog = self._backlog, []
                        yield b"".join(waiting) or (self.BEAT if hub.listening.is_set() else b"")
                        with suppress(TimeoutError):
                            async with asyncio.timeout(BEAT_SECONDS):
                                await self._news.wait()
        finally:
            Stream.open.discard(self)

    def _hear(self, batch: Sequence[Change]) -> None:
        for change in batch:
            if change.kind == ACCESS:
                self._recheck_at = 0
                self._news.set()
            else:
                self.tell(change)

    async def _may_go_on(self) -> bool:
        while time.monotonic() >= self._recheck_at:
            self._recheck_at = time.monotonic() + self.sign_in.seconds_to_next_check()
            with suppress(Error):  # The end of an outage brings another check.
                if not await _checker.run(self.sign_in.holds):
                    return False
        return not self._ended


def _event(change: Change) -> bytes:
    return message({"kind": change.kind, "incident": change.incident, "unit": change.unit})


class StreamResponse(StreamingHttpResponse):
    def __init__(self, stream: Stream) -> None:
        self.chunks = stream.chunks()
        headers = {"Cache-Control": "no-store", "X-Accel-Buffering": "no"}
        super().__init__(self.chunks, content_type="text/event-stream", headers=headers)
