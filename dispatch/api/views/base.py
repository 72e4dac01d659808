from abc import abstractmethod
from typing import Any, cast

from django import forms
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, JsonResponse
from django.views.decorators.csrf import csrf_exempt
from rest_framework import status
from rest_framework.generics import GenericAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from dispatch.api.idempotency import once
from dispatch.region.actors import Actor
from dispatch.region.models import User


class ApiView(GenericAPIView[Any]):
    form_class: type[forms.Form] | None = None

    @property
    def actor(self) -> Actor:
        return Actor.of(cast(User, self.request.user))

    @property
    def body(self) -> dict[str, Any]:
        return cast(dict[str, Any], self.request.data)  # The parser takes nothing else.

    def get_serializer_context(self) -> dict[str, Any]:
        return {**super().get_serializer_context(), "actor": self.actor}


class PostView(ApiView):
    """The base of every POST, so that each honours `Idempotency-Key`."""

    success_status: int = status.HTTP_200_OK

    @abstractmethod
    def perform(self) -> object:
        """Do what is asked, and return what the view's serializer is to show."""

    def answer(self) -> Response:
        return Response(self.get_serializer(self.perform()).data, self.success_status)

    def post(self, request: Request, **_route: object) -> Response:
        return once(request, self.answer)


@csrf_exempt
@login_not_required
def no_such_route(request: HttpRequest) -> JsonResponse:
    detail = "No such route. Each ends with a slash, and /api/v1/schema/ lists them."
    return JsonResponse({"detail": detail}, status=status.HTTP_404_NOT_FOUND)
