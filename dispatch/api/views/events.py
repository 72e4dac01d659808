from typing import Any, cast

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.authentication import get_authorization_header
from rest_framework.request import Request

from dispatch.api.authentication import TokenAuthentication
from dispatch.api.serializers import ERRORS
from dispatch.api.views.base import ApiView
from dispatch.live.sign_ins import SignIn
from dispatch.live.streams import Stream, StreamResponse
from dispatch.region.models import User


class EventSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField(help_text="After `resync`, read again whatever you keep.")
    incident = serializers.CharField(allow_null=True)
    unit = serializers.CharField(allow_null=True)


class Events(ApiView):
    """Server-sent events, one for each change. A terminal gets only its own."""

    serializer_class = EventSerializer

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        """A client accepts only `text/event-stream`, but a refusal is still JSON."""
        return super().perform_content_negotiation(request, force=True)

    @extend_schema(responses={(200, "text/event-stream"): EventSerializer, **ERRORS})
    def get(self, request: Request) -> StreamResponse:
        if isinstance(request.successful_authenticator, TokenAuthentication):
            secret = get_authorization_header(request).split()[1].decode()
            sign_in = SignIn.by_token(cast(User, request.user), secret)
        else:
            sign_in = SignIn.by_session(request)
        return StreamResponse(Stream(sign_in))
