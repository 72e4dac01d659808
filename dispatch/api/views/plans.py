from typing import Any

from rest_framework.request import Request
from rest_framework.response import Response

from dispatch.api.binding import validated
from dispatch.api.questions import RspreqForm, WhatIfForm
from dispatch.api.serializers import RecommendationSerializer, RspreqSerializer
from dispatch.api.views.base import ApiView, PostView
from dispatch.plans.rspreq import rspreq
from dispatch.region.roles import Right


class Rspreq(ApiView):
    """The response requirements of a nature code in a jurisdiction."""

    form_class = RspreqForm
    serializer_class = RspreqSerializer

    def get(self, request: Request) -> Response:
        asked = validated(RspreqForm(), request.query_params)
        return Response(self.get_serializer(rspreq(**asked.cleaned_data)).data)


class Recommend(PostView):
    """The units that a call at this point would get now. No unit or incident changes."""

    form_class = WhatIfForm
    serializer_class = RecommendationSerializer

    def perform(self) -> dict[str, Any]:
        self.actor.require(Right.READ)
        return validated(WhatIfForm(), self.body).recommendation()
