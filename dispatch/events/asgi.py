"""Django keeps a thread and a connection for a request until its response ends.

So a stream's request is finished first, like any other, and the stream is sent after it.
"""

import asyncio
from contextlib import AbstractAsyncContextManager, aclosing, nullcontext
from contextvars import ContextVar
from typing import Any

from django.core.handlers.asgi import ASGIHandler
from django.http import HttpRequest, HttpResponseBase, StreamingHttpResponse

from dispatch.events.streams import Stream

STREAM_PATHS = ("/live/", "/api/v1/events/")
# Far fewer than the pool's connections, which the floor's actions need too.
AT_ONCE = 2

_put_off: ContextVar[list["StreamResponse"]] = ContextVar("put_off")


class StreamResponse(StreamingHttpResponse):
    def __init__(self, stream: Stream) -> None:
        self.chunks = stream.chunks()
        headers = {"Cache-Control": "no-store", "X-Accel-Buffering": "no"}
        super().__init__(self.chunks, content_type="text/event-stream", headers=headers)


class Handler(ASGIHandler):
    def __init__(self) -> None:
        super().__init__()
        self._streams, self._polls = asyncio.Semaphore(AT_ONCE), asyncio.Semaphore(AT_ONCE)

    async def run_get_response(self, request: HttpRequest) -> HttpResponseBase:
        """After a restart every screen asks at once. They wait here, holding no connection."""
        turn: AbstractAsyncContextManager[None] = nullcontext()
        if request.path_info in STREAM_PATHS:
            turn = self._streams
        elif "HTTP_CONSOLE_SEEN" in request.META:
            turn = self._polls
        async with turn:
            return await super().run_get_response(request)

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        streams: list[StreamResponse] = []
        _put_off.set(streams)
        await super().__call__(scope, receive, send)
        for response in streams:
            async with asyncio.TaskGroup() as tasks:
                sending = tasks.create_task(_send_stream(response, send))
                # This also comes when the response is complete.
                while (await receive())["type"] != "http.disconnect":
                    pass
                sending.cancel()

    async def send_response(self, response: HttpResponseBase, send: Any) -> None:
        if isinstance(response, StreamResponse):
            _put_off.get().append(response)
        else:
            await super().send_response(response, send)


async def _send_stream(response: StreamResponse, send: Any) -> None:
    headers = [(name.encode(), value.encode()) for name, value in response.items()]
    async with aclosing(response.chunks) as chunks:
        # A client that has the headers may count on hearing of whatever it does next.
        chunk = await anext(chunks, None)
        await send({"type": "http.response.start", "status": 200, "headers": headers})
        while chunk is not None:
            await send({"type": "http.response.body", "body": chunk, "more_body": True})
            chunk = await anext(chunks, None)
    await send({"type": "http.response.body"})
