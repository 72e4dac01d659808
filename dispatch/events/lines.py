"""Screens after a restart, and programs, can all ask at once. They wait their turn here."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager

from django.http import HttpRequest

STREAM_PATHS = ("/live/", "/api/v1/events/")
# Together fewer than the pool's connections, which the consoles' actions need too.
AT_ONCE = {"stream": 2, "poll": 2, "API read": 4, "API write": 6}
# More threads than this get less done, as they fight for the interpreter.
SIDE_BY_SIDE = 2
# A request that takes longer is probably waiting for the database, so the next joins it.
HEAD_START_SECONDS = 0.25


class Lines:
    def __init__(self) -> None:
        self._places = {line: asyncio.Semaphore(count) for line, count in AT_ONCE.items()}
        self._starts = asyncio.Semaphore(SIDE_BY_SIDE)

    @asynccontextmanager
    async def turn(self, request: HttpRequest) -> AsyncIterator[None]:
        line = _line_of(request)
        async with AsyncExitStack() as held:
            if line:
                await held.enter_async_context(self._places[line])
            if line.startswith("API"):
                await held.enter_async_context(self._head_start())
            yield

    @asynccontextmanager
    async def _head_start(self) -> AsyncIterator[None]:
        await self._starts.acquire()
        ahead = True

        def let_the_next_start() -> None:
            nonlocal ahead
            if ahead:
                ahead = False
                self._starts.release()

        timer = asyncio.get_running_loop().call_later(HEAD_START_SECONDS, let_the_next_start)
        try:
            yield
        finally:
            timer.cancel()
            let_the_next_start()


def _line_of(request: HttpRequest) -> str:
    """A console's page or action waits in none."""
    if request.path_info in STREAM_PATHS:
        return "stream"
    if request.path_info.startswith("/api/"):
        return "API read" if request.method == "GET" else "API write"
    return "poll" if "HTTP_CONSOLE_SEEN" in request.META else ""
