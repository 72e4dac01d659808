from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from dispatch.api.binding import validated
from dispatch.api.views.base import ApiView
from dispatch.incidents.forms.reference import ReferenceForm
from dispatch.plans.reference import KINDS, Listing, look_up


class ListingSerializer(serializers.Serializer[Listing]):
    kind = serializers.CharField(help_text=f"One of: {', '.join(KINDS)}.")
    term = serializers.CharField()
    meaning = serializers.CharField()
    jurisdiction = serializers.CharField(allow_null=True)
    tx_mhz = serializers.FloatField(allow_null=True)
    rx_mhz = serializers.FloatField(allow_null=True)
    tone_hz = serializers.FloatField(allow_null=True)


class ReferenceSerializer(serializers.Serializer[object]):
    results = ListingSerializer(many=True)
    next = serializers.URLField(allow_null=True, help_text="Always null: there is one page.")


class Reference(ApiView):
    """Channels, radio codes, unit designations and clear-text terms."""

    form_class = ReferenceForm
    serializer_class = ReferenceSerializer

    def get(self, request: Request) -> Response:
        asked = validated(ReferenceForm(), request.query_params)
        page = {"results": look_up(**asked.cleaned_data), "next": None}
        return Response(self.get_serializer(page).data)
