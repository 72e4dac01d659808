"""Screens after a restart, and programs, can all ask at once. They wait their turn here.

They wait ahead of Django, which would give each a thread, and so slow a server that is behind.
"""

import asyncio
from collections.abc import AsyncIterator, Coroutine
from contextlib import AsyncExitStack, asynccontextmanager
from typing import Any

STREAM_PATHS = ("/live/", "/api/v1/events/")
# Together fewer than the pool's connections, which the consoles' actions need too.
AT_ONCE = {"stream": 2, "poll": 2, "API read": 4, "API write": 6}
# More threads than this get less done, as they fight for the interpreter.
SIDE_BY_SIDE = 2
# A request that takes longer is probably waiting for the database, so the next joins it.
HEAD_START_SECONDS = 0.25


class Admission:
    def __init__(self) -> None:
        self._places = {queue: asyncio.Semaphore(count) for queue, count in AT_ONCE.items()}
        self._starts = asyncio.Semaphore(SIDE_BY_SIDE)

    async def serve(self, application: Any, scope: Any, receive: Any, send: Any) -> None:
        """The place is held until the answer is ready, and not while a slow client reads it."""
        if not (queue := _queue_of(scope)):
            await application(scope, receive, send)
            return
        unread = await _whole_request(receive)
        if unread[-1]["type"] == "http.disconnect":
            return

        async def receive_again() -> Any:
            return unread.pop(0) if unread else await receive()

        async def leave_and_send(message: Any) -> None:
            await place.aclose()
            await send(message)

        async with AsyncExitStack() as place:
            if await _unless_client_leaves(self._take(queue, place), receive):
                await application(scope, receive_again, leave_and_send)

    async def _take(self, queue: str, place: AsyncExitStack) -> None:
        await place.enter_async_context(self._places[queue])
        if queue.startswith("API"):
            await place.enter_async_context(self._head_start())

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


async def _whole_request(receive: Any) -> list[Any]:
    """Read before joining the queue, so that a slow sender holds no place in it."""
    messages = [await receive()]
    while messages[-1].get("more_body"):
        messages.append(await receive())
    return messages


async def _unless_client_leaves(turn: Coroutine[Any, Any, None], receive: Any) -> bool:
    """Whether the turn came. After the body, all that can be received is a disconnection."""
    waiting, leaving = asyncio.create_task(turn), asyncio.create_task(receive())
    try:
        await asyncio.wait([waiting, leaving], return_when=asyncio.FIRST_COMPLETED)
        return not leaving.done()
    finally:
        waiting.cancel()
        leaving.cancel()


def _queue_of(scope: Any) -> str:
    """A console's page or action waits in none."""
    path = scope["path"].removeprefix(scope.get("root_path", ""))
    if path in STREAM_PATHS:
        return "stream"
    if path.startswith("/api/"):
        return "API read" if scope["method"] == "GET" else "API write"
    return "poll" if b"console-seen" in dict(scope["headers"]) else ""
