from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from dispatch.api.binding import validated
from dispatch.api.paging import Pages
from dispatch.api.serializers import ERRORS
from dispatch.api.views.base import ApiView
from dispatch.api.views.incidents import numbered
from dispatch.connections.neris.payloads import Payloads, with_records
from dispatch.incidents.record.access import visible_incidents
from dispatch.region.roles import Right
from dispatch.review.neris.bulk import ORDER, ExportForm, LeftOut


class LeftOutSerializer(serializers.Serializer[LeftOut]):
    number = serializers.CharField()
    reasons = serializers.ListField(child=serializers.CharField())


class NerisPageSerializer(serializers.Serializer[object]):
    results = serializers.ListField(child=serializers.DictField(), help_text="Dispatch payloads.")
    left_out = LeftOutSerializer(many=True)
    next = serializers.URLField(allow_null=True)


class NerisPages(Pages):
    ordering = ORDER
    page_size = 200


class NerisPayload(ApiView):
    """An incident as NERIS's DispatchPayload. A 409 names what is missing or out of order."""

    @extend_schema(responses={200: dict, **ERRORS})
    def get(self, request: Request, number: str) -> Response:
        self.actor.require(Right.SUPERVISE)
        incident = numbered(with_records(visible_incidents(self.actor)), number)
        return Response(Payloads().of(incident))


class NerisPayloads(ApiView):
    """NERIS dispatch payloads, oldest first. Each page names the incidents that it left out."""

    form_class = ExportForm
    serializer_class = NerisPageSerializer

    @extend_schema(parameters=[OpenApiParameter("cursor"), OpenApiParameter("page_size", int)])
    def get(self, request: Request) -> Response:
        self.actor.require(Right.SUPERVISE)
        pages = NerisPages()
        paging = (pages.cursor_query_param, pages.page_size_query_param)
        asked = {name: value for name, value in request.query_params.items() if name not in paging}
        form = validated(ExportForm(), asked)
        outcomes = list(form.export(pages.paginate_queryset(form.incidents(), request)))
        page = {
            "results": [each for each in outcomes if not isinstance(each, LeftOut)],
            "left_out": [each for each in outcomes if isinstance(each, LeftOut)],
            "next": pages.get_next_link(),
        }
        return Response(self.get_serializer(page).data)
