from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import generics, status
from rest_framework.exceptions import NotFound

from dispatch.api.binding import validated
from dispatch.api.paging import HistoryPages, IncidentPages
from dispatch.api.serializers import EntrySerializer, IncidentSerializer
from dispatch.api.views.base import ApiView, PostView
from dispatch.audit.cache.editions import one_edition
from dispatch.incidents.forms.call import CallForm
from dispatch.incidents.models import Entry, Incident
from dispatch.incidents.record.access import visible_incidents
from dispatch.region.roles import Right
from dispatch.review.search import SearchForm, search

SEARCH_PARAMETERS = [
    OpenApiParameter(
        name,
        description=str(field.help_text),
        enum=[value for value, _label in getattr(field, "choices", ()) if value] or None,
    )
    for name, field in SearchForm.base_fields.items()
]


def numbered(incidents: QuerySet[Incident], number: str) -> Incident:
    if incident := incidents.filter(number=number).first():
        return incident
    raise NotFound(f"There is no incident {number[:40]} that you may see.")


@extend_schema_view(get=extend_schema(parameters=SEARCH_PARAMETERS))
class Incidents(PostView, generics.ListAPIView[Incident]):
    """List incidents, newest first, or enter a call."""

    queryset = Incident.objects.none()
    serializer_class = IncidentSerializer
    pagination_class = IncidentPages
    form_class = CallForm
    success_status = status.HTTP_201_CREATED

    def get_queryset(self) -> QuerySet[Incident]:
        found = search(self.actor, self.request.query_params)
        return found.select_related(*IncidentSerializer.JOINED)

    def count(self) -> int:
        return search(self.actor, self.request.query_params, counting=True).count()

    def paginate_queryset(self, queryset: Any) -> Any:
        page = super().paginate_queryset(queryset)
        IncidentSerializer.load(page or ())
        return page

    @one_edition()
    def perform(self) -> Incident:
        self.actor.require(Right.WORK)
        entered = validated(CallForm(), self.body).enter(self.actor)
        IncidentSerializer.load([entered])
        return entered


class IncidentDetail(ApiView, generics.RetrieveAPIView[Incident]):
    """An incident, with its units and the recommendation that awaits dispatch."""

    serializer_class = IncidentSerializer

    def get_object(self) -> Incident:
        everyone = self.actor.may(Right.READ)
        visible = Incident.objects.all() if everyone else visible_incidents(self.actor)
        found = numbered(visible.select_related(*IncidentSerializer.JOINED), self.kwargs["number"])
        IncidentSerializer.load([found])
        return found


class History(ApiView, generics.ListAPIView[Entry]):
    """All that happened on an incident, oldest first."""

    queryset = Entry.objects.none()
    serializer_class = EntrySerializer
    pagination_class = HistoryPages

    def get_queryset(self) -> QuerySet[Entry]:
        incident = numbered(visible_incidents(self.actor), self.kwargs["number"])
        return incident.entries.select_related("unit", "struck_by")
