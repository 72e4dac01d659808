from typing import Any

from django import forms
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from dispatch.api.binding import validated
from dispatch.api.feed import Cursor, changes_after
from dispatch.api.paging import Pages
from dispatch.api.views.base import ApiView
from dispatch.region.roles import Right


class ChangesForm(forms.Form):
    after = forms.CharField(
        max_length=200,
        required=False,
        help_text="The `cursor` of the last change read. Blank: from the start.",
    )
    page_size = forms.IntegerField(min_value=1, required=False, help_text="1,000 at most.")

    def clean_after(self) -> Cursor | None:
        if not (text := self.cleaned_data["after"]):
            return None
        if cursor := Cursor.read(text):
            return cursor
        raise forms.ValidationError("That is not a cursor. Send a change's `cursor` unaltered.")

    def clean_page_size(self) -> int:
        return min(self.cleaned_data["page_size"] or Pages.page_size, Pages.max_page_size)


class FeedChangeSerializer(serializers.Serializer[Any]):
    cursor = serializers.CharField(help_text="Keep the last one, and send it as `after`.")
    kind = serializers.CharField(help_text="A history entry's kind, or `unit_status`.")
    incident = serializers.CharField(allow_null=True)
    unit = serializers.CharField(allow_null=True)
    at = serializers.DateTimeField(help_text="When it was stored.")


class FeedSerializer(serializers.Serializer[Any]):
    results = FeedChangeSerializer(many=True)
    next = serializers.URLField(allow_null=True, help_text="Null once caught up.")


class Changes(ApiView):
    """What has changed on real incidents and units, oldest first, with no gap."""

    serializer_class = FeedSerializer
    form_class = ChangesForm

    def get(self, request: Request) -> Response:
        self.actor.require(Right.READ)
        asked = validated(ChangesForm(), request.query_params).cleaned_data
        size, following = asked["page_size"], None
        found = changes_after(asked["after"], size + 1)
        if len(found) > size:
            last = str(found[size - 1]["cursor"])
            following = replace_query_param(request.build_absolute_uri(), "after", last)
        return Response(self.get_serializer({"results": found[:size], "next": following}).data)
