"""The query parameters of the lists. Retired codes are found too: the past refers to them."""

from datetime import datetime

import django_filters as filters
from django import forms

from dispatch.api.binding import read_boolean, read_time
from dispatch.incidents.models import Alert
from dispatch.rules.notation import normal_code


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


class AlertFilters(filters.FilterSet):  # type: ignore[misc]
    incident = CodeFilter("incident__number")
    unit = CodeFilter("unit__code")
    kind = filters.ChoiceFilter(choices=Alert.Kind.choices)
    open = YesOrNoFilter("confirmed_at", "isnull", label="Still waiting for someone.")
