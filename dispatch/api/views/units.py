from django.db.models import F, QuerySet
from rest_framework import generics
from rest_framework.exceptions import NotFound

from dispatch.api.paging import UnitPages
from dispatch.api.serializers import UnitSerializer
from dispatch.api.views.base import ApiView
from dispatch.incidents.models import UnitState
from dispatch.incidents.record.access import visible_units
from dispatch.rules.errors import Unknown
from dispatch.rules.notation import normal_code


def called(units: QuerySet[UnitState], call_sign: str) -> UnitState:
    if state := units.filter(unit__code=normal_code(call_sign)).first():
        return state
    in_use = units.filter(unit__retired=False).values_list("unit__code", flat=True)
    unknown = Unknown("unit", call_sign, in_use)
    raise NotFound({"detail": str(unknown), "suggestions": unknown.suggestions})


class UnitView(ApiView):
    queryset = UnitState.objects.none()
    serializer_class = UnitSerializer

    def get_queryset(self) -> QuerySet[UnitState]:
        units = visible_units(self.actor).annotate(call_sign=F("unit__code"))
        return units.select_related("unit__station", "moved_to", "assignment__incident")


class Units(UnitView, generics.ListAPIView[UnitState]):
    """The fleet, by call sign."""

    pagination_class = UnitPages


class UnitDetail(UnitView, generics.RetrieveAPIView[UnitState]):
    """What a unit is doing, and where it is."""

    def get_object(self) -> UnitState:
        return called(self.get_queryset(), self.kwargs["unit"])
