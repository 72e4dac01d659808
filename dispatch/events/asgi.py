"""Django keeps a thread and a connection for a request until its response ends.

So a stream's request is finished first, like any other, and the stream is sent after it.
"""

import asyncio
from contextlib import aclosing, nullcontext
from contextvars import ContextVar
from typing import Any

from django.core.handlers.asgi import ASGIHandler
from django.http import HttpRequest, HttpResponseBase, StreamingHttpResponse

from dispatch.events.streams import Stream

STREAM_PATHS = ("/live/", "/api/v1/events/")
# Together fewer than the pool's connections, which the consoles' actions need too.
AT_ONCE = {"stream": 2, "poll": 2, "API read": 4, "API write": 6}

_put_off: ContextVar[list["StreamResponse"]] = ContextVar("put_off")


class StreamResponse(StreamingHttpResponse):
    def __init__(self, stream: Stream) -> None:
        self.chunks = stream.chunks()
        headers = {"Cache-Control": "no-store", "X-Accel-Buffering": "no"}
        super().__init__(self.chunks, content_type="text/event-stream", headers=headers)


class Handler(ASGIHandler):
    def __init__(self) -> None:
        super().__init__()
        self._lines = {line: asyncio.Semaphore(places) for line, places in AT_ONCE.items()}

    async def run_get_response(self, request: HttpRequest) -> HttpResponseBase:
        """Screens after a restart, and programs, can all ask at once. They wait their turn here."""
        async with self._lines.get(_line_of(request)) or nullcontext():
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


def _line_of(request: HttpRequest) -> str:
    if request.path_info in STREAM_PATHS:
        return "stream"
    if request.path_info.startswith("/api/"):
        return "API read" if request.method == "GET" else "API write"
    return "poll" if "HTTP_CONSOLE_SEEN" in request.META else ""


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
