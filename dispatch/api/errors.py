"""How a refusal or an outage is answered. Every error has a `detail` for a person to read."""

import logging
from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS
from django.db import InterfaceError, OperationalError
from rest_framework import exceptions, status
from rest_framework.response import Response
from rest_framework.views import exception_handler

from dispatch.rules.errors import Conflict, Forbidden, Refused, Unknown

logger = logging.getLogger(__name__)

OUTAGE = (
    "The database is not answering. Send the request again, with the same Idempotency-Key"
    " if it had one."
)


def answer_error(error: Exception, context: dict[str, Any]) -> Response | None:
    match error:
        case Refused():
            return answer_refusal(error)
        case forms.ValidationError(error_dict=by_field):
            causes = [(e.params or {}).get("cause") for each in by_field.values() for e in each]
            return _answer_fields(error.message_dict, _suggestions(causes))
        case exceptions.ValidationError(detail=dict() as messages):
            return _answer_fields(messages, {})
        case OperationalError() | InterfaceError():
            logger.warning("The database did not answer a request: %s", error)
            outage = status.HTTP_503_SERVICE_UNAVAILABLE
            return Response({"detail": OUTAGE}, outage, headers={"Retry-After": "1"})
    return exception_handler(error, context)


def answer_refusal(refusal: Refused) -> Response:
    code: int = status.HTTP_400_BAD_REQUEST
    if isinstance(refusal, Forbidden):
        code = status.HTTP_403_FORBIDDEN
    elif isinstance(refusal, Conflict):
        code = status.HTTP_409_CONFLICT
    return Response({"detail": str(refusal), **_suggestions([refusal])}, code)


def _answer_fields(messages: Mapping[str, Any], extra: Mapping[str, Any]) -> Response:
    detail = " ".join(
        text if name == NON_FIELD_ERRORS else f"{name}: {text}"
        for name, texts in messages.items()
        for text in texts
    )
    by_field = {name: texts for name, texts in messages.items() if name != NON_FIELD_ERRORS}
    return Response({**by_field, "detail": detail, **extra}, status.HTTP_400_BAD_REQUEST)


def _suggestions(causes: Sequence[object]) -> dict[str, list[str]]:
    """The codes nearest to the first unknown one."""
    unknown = next((cause for cause in causes if isinstance(cause, Unknown)), None)
    return {"suggestions": unknown.suggestions} if unknown else {}
