"""Django keeps a thread and a connection for a request until its response ends.

So a stream's request is finished first, like any other, and the stream is sent after it.
"""

import asyncio
from contextlib import aclosing
from contextvars import ContextVar
from typing import Any

from django.http import HttpResponseBase, StreamingHttpResponse

from dispatch.events.lines import Lines
from dispatch.events.one_thread import OneThreadHandler
from dispatch.events.streams import Stream

_put_off: ContextVar[list["StreamResponse"]] = ContextVar("put_off")


class StreamResponse(StreamingHttpResponse):
    def __init__(self, stream: Stream) -> None:
        self.chunks = stream.chunks()
        headers = {"Cache-Control": "no-store", "X-Accel-Buffering": "no"}
        super().__init__(self.chunks, content_type="text/event-stream", headers=headers)


class Handler(OneThreadHandler):
    def __init__(self) -> None:
        super().__init__()
        self._lines = Lines()

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        streams: list[StreamResponse] = []
        _put_off.set(streams)
        await self._lines.serve(super().__call__, scope, receive, send)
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
