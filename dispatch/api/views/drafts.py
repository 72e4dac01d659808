"""Drafts, for a client to put its changes in. A person previews and publishes them."""

from typing import Any, cast

from django import forms
from django.db.models import QuerySet
from rest_framework import generics, serializers, status
from rest_framework.request import Request

from dispatch.api.binding import validated
from dispatch.api.paging import Pages
from dispatch.api.views.base import PostView
from dispatch.drafts.access import start
from dispatch.drafts.models import Draft
from dispatch.region.models import User
from dispatch.region.roles import Right


class DraftForm(forms.Form):
    """Start an empty draft. Give its `id` as `?draft=` to any route under `config/`."""

    name = forms.CharField(max_length=100)


class DraftSerializer(serializers.ModelSerializer[Draft]):
    author = serializers.CharField(source="author.username")
    status = serializers.CharField()

    class Meta:
        model = Draft
        fields = ("id", "name", "author", "status", "revision", "publish_at", "published_at")


class Drafts(PostView, generics.ListAPIView[Any]):
    """Drafts, in the order that they were started."""

    form_class = DraftForm
    serializer_class = DraftSerializer
    pagination_class = Pages
    success_status = status.HTTP_201_CREATED

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        self.actor.require(Right.READ)

    def get_queryset(self) -> QuerySet[Draft]:
        return Draft.objects.select_related("author")

    def perform(self) -> Draft:
        self.actor.require(Right.CONFIGURE)
        name = validated(DraftForm(), self.body).cleaned_data["name"]
        return start(name, cast(User, self.request.user))
