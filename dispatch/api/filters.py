"""The query parameters of the lists. Retired codes are found too: the past refers to them."""

from datetime import datetime

import django_filters as filters
from django import forms
from django.db.models import Q, QuerySet

from dispatch.api.binding import read_boolean, read_time
from dispatch.incidents.models import Alert, Assignment, Incident
from dispatch.region.roles import Right
from dispatch.rules.notation import normal_code

SEARCHED = ("number", "address", "nature__code", "nature__description")
SEARCHED_PERSONAL = ("callback", "comments")


class _Code(forms.CharField):
    def to_python(self, value: str | None) -> str:
        return normal_code(value or "").removeprefix("#")


class _Time(forms.Field):
    def to_python(self, value: object) -> datetime | None:
        return read_time(value)


class _YesOrNo(forms.Field):
    def to_python(self, value: object) -> bool | None:
        return read_boolean(value) if value else None


class CodeFilter(filters.CharFilter):  # type: ignore[misc]
    field_class = _Code


class TimeFilter(filters.IsoDateTimeFilter):  # type: ignore[misc]
    field_class = _Time


class YesOrNoFilter(filters.BooleanFilter):  # type: ignore[misc]
    field_class = _YesOrNo


class IncidentFilters(filters.FilterSet):  # type: ignore[misc]
    q = filters.CharFilter(method="search", max_length=200, label="Words that must all be found.")
    state = filters.ChoiceFilter(choices=Incident.State.choices)
    origin = filters.ChoiceFilter(choices=Incident.Origin.choices)
    nature = CodeFilter("nature__code")
    unit = CodeFilter(method="ever_assigned", label="A unit that is or was on it.")
    jurisdiction = CodeFilter("jurisdiction__code")
    after = TimeFilter("received_at", "gte", label="Received at or after this time.")
    before = TimeFilter("received_at", "lt", label="Received before this time.")

    def search(self, incidents: QuerySet[Incident], _name: str, text: str) -> QuerySet[Incident]:
        personal = SEARCHED_PERSONAL if self.request.user.may(Right.SEE_PERSONAL) else ()
        for word in text.split():
            anywhere = Q()
            for column in (*SEARCHED, *personal):
                anywhere |= Q(**{f"{column}__icontains": word.removeprefix("#") or word})
            incidents = incidents.filter(anywhere)
        return incidents

    def ever_assigned(
        self, incidents: QuerySet[Incident], _name: str, call_sign: str
    ) -> QuerySet[Incident]:
        theirs = Assignment.objects.filter(unit__code=call_sign)
        return incidents.filter(pk__in=theirs.values("incident"))


class AlertFilters(filters.FilterSet):  # type: ignore[misc]
    incident = CodeFilter("incident__number")
    unit = CodeFilter("unit__code")
    kind = filters.ChoiceFilter(choices=Alert.Kind.choices)
    open = YesOrNoFilter("confirmed_at", "isnull", label="Still waiting for someone.")
