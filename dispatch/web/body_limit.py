"""Django stores a request's whole body before it looks at any of it, so this looks first."""

import json
from typing import Any

from django.conf import settings
from django.contrib import auth
from django.contrib.sessions.backends.db import SessionStore
from django.db import Error
from django.http import HttpRequest, parse_cookie

from dispatch.live.threads import Threads
from dispatch.region.models import User
from dispatch.region.roles import Right
from dispatch.web import content_policy

IMPORT_PATH = "/admin/import/"
_checker = Threads("uploads", 1)


class TooLarge(Exception):
    pass


class Allowance:
    """One request's. Who sent it is looked up only if the small allowance will not do."""

    def __init__(self, scope: Any, receive: Any) -> None:
        self._receive = receive
        self._headers = dict(scope["headers"])
        self._could_be_upload = scope["path"].startswith("/admin/")
        self._limit: int = settings.LARGEST_REQUEST
        self._largest: int = settings.LARGEST_UPLOAD
        if scope["path"] == IMPORT_PATH:
            self._largest += settings.LARGEST_IMPORT  # the file, and the form around it
        self._received = 0

    async def require_declared(self) -> None:
        await self._require(int(self._headers.get(b"content-length", 0)))

    async def receive(self) -> Any:
        """A chunked body declares no length."""
        message = await self._receive()
        self._received += len(message.get("body", b""))
        await self._require(self._received)
        return message

    async def _require(self, size: int) -> None:
        if size > self._limit and self._could_be_upload:
            self._could_be_upload = False
            if await _checker.run(_may_upload, self._headers.get(b"cookie", b"").decode("latin1")):
                self._limit = self._largest
        if size > self._limit:
            raise TooLarge(f"The request is over the limit of {self._limit:,} bytes.")


def _may_upload(cookies: str) -> bool:
    request = HttpRequest()
    request.session = SessionStore(parse_cookie(cookies).get(settings.SESSION_COOKIE_NAME))
    try:
        user = auth.get_user(request)
    except Error:
        return False
    return isinstance(user, User) and user.may(Right.CONFIGURE)


class BodyLimit:
    def __init__(self, application: Any) -> None:
        self.application = application

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        if scope["type"] != "http":
            await self.application(scope, receive, send)
            return
        allowance = Allowance(scope, receive)
        try:
            await allowance.require_declared()
            await self.application(scope, allowance.receive, send)
        except TooLarge as refusal:
            await _refuse(scope["path"], f"{refusal} Nothing was saved.", send)


async def _refuse(path: str, text: str, send: Any) -> None:
    """The connection stays open, or a client that is still sending would never read this."""
    kind = "text/plain; charset=utf-8"
    if path.startswith("/api/"):
        kind, text = "application/json", json.dumps({"detail": text})
    headers = {
        "Content-Type": kind,
        "Content-Length": str(len(text)),
        content_policy.HEADER: content_policy.STRICT,
    }
    encoded = [(name.encode(), value.encode()) for name, value in headers.items()]
    await send({"type": "http.response.start", "status": 413, "headers": encoded})
    await send({"type": "http.response.body", "body": text.encode()})
