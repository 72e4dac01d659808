"""An id for each request, and at INFO a line.

This is part of the handler and no middleware, so it changes no thread and sees every answer.
"""

import logging
import re
import secrets
import time

from django.core.handlers.asgi import ASGIHandler
from django.http import HttpRequest, HttpResponseBase

from dispatch.logs.context import Answering, answering

log = logging.getLogger(__name__)

_SAFE_ID = re.compile(r"[\w.-]{8,64}", re.ASCII)
CLIENT_LEFT = 499  # as nginx has it


class LoggedRequests(ASGIHandler):
    async def get_response_async(self, request: HttpRequest) -> HttpResponseBase:
        given = request.META.get("HTTP_X_REQUEST_ID", "")
        request_id = given if _SAFE_ID.fullmatch(given) else secrets.token_hex(8)
        token = answering.set(Answering(request, request_id))
        status, began = CLIENT_LEFT, time.perf_counter()
        try:
            response = await super().get_response_async(request)
            response["X-Request-ID"], status = request_id, response.status_code
            return response
        finally:
            if log.isEnabledFor(logging.INFO):
                _log_answer(request, status, time.perf_counter() - began)
            answering.reset(token)


def _log_answer(request: HttpRequest, status: int, seconds: float) -> None:
    # The path alone: a query holds what was searched for, an address, or a sign-in code.
    fields = {
        "method": request.method,
        "path": request.path,
        "status": status,
        "seconds": round(seconds, 4),
        "client": request.META.get("REMOTE_ADDR"),
    }
    log.info("Request answered", extra=fields)
