"""Django keeps a thread and a connection for a request until its response ends.

So a stream's request is finished first, like any other, and the stream is sent after it.
"""

import asyncio
from contextlib import aclosing
from contextvars import ContextVar
from typing import Any

from django.http import HttpResponseBase

from dispatch.live.streams import StreamResponse
from dispatch.web.admission import Admission
from dispatch.web.one_thread import OneThreadHandler

_put_off: ContextVar[list["StreamResponse"]] = ContextVar("put_off")


class Handler(OneThreadHandler):
    def __init__(self) -> None:
        super().__init__()
        self._admission = Admission()

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        streams: list[StreamResponse] = []
        _put_off.set(streams)
        await self._admission.serve(super().__call__, scope, receive, send)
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
