"""Form fields that take codes as dispatchers type them, from a page or from JSON."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from dispatch.audit.fields import split_codes
from dispatch.audit.lookup import by_code
from dispatch.audit.models import AuditedModel
from dispatch.incidents.finding import find_incident, find_stand_ins, find_unit, find_units
from dispatch.incidents.models import OfferedCall
from dispatch.rules.errors import Refused

MOST_UNITS = 100


@contextmanager
def as_field_error() -> Iterator[None]:
    try:
        yield
    except Refused as refusal:
        raise ValidationError("%(cause)s", params={"cause": refusal}) from None


class CodeOf(forms.CharField):
    """The configuration row with the typed code, or None."""

    def __init__(self, model: type[AuditedModel], **kwargs: Any) -> None:
        super().__init__(max_length=64, **kwargs)
        self.model = model

    def clean(self, value: Any) -> Any:
        code = super().clean(value)
        with as_field_error():
            return by_code(self.model, code) if code else None


class UnitField(forms.CharField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(max_length=20, **kwargs)

    def clean(self, value: Any) -> Any:
        call_sign = super().clean(value)
        with as_field_error():
            return find_unit(call_sign) if call_sign else None


class IncidentField(forms.CharField):
    """An incident's number or its last digits, with or without the #."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(max_length=41, **kwargs)

    def clean(self, value: Any) -> Any:
        with as_field_error():
            return find_incident(f"#{super().clean(value).removeprefix('#')}")


class OfferedCallField(forms.IntegerField):
    """The `id` of a call that the phone system offered."""

    def clean(self, value: Any) -> Any:
        if (key := super().clean(value)) is None:
            return None
        if call := OfferedCall.objects.filter(pk=key).first():
            return call
        raise ValidationError("No call with that id was offered.")


class CallSignsInput(forms.TextInput):
    """Gathers every input of its name, so that checkboxes and a text box can share it."""

    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> Any:
        value = data.getlist(name) if hasattr(data, "getlist") else data.get(name)
        return " ".join(map(str, value)) if isinstance(value, list) else value


class UnitsField(forms.CharField):
    """Call signs: a list, or text with spaces or commas between."""

    widget = CallSignsInput

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(max_length=21 * MOST_UNITS, **kwargs)

    def clean(self, value: Any) -> Any:
        with as_field_error():
            return find_units(split_codes(super().clean(value)))


class StandInsField(forms.CharField):
    """`L1 FOR ENG`, or several with commas between."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(max_length=1000, **kwargs)

    def clean(self, value: Any) -> Any:
        with as_field_error():
            units, stands_in = find_stand_ins(super().clean(value))
        if len(units) != len(stands_in):
            raise ValidationError("Give each unit with its slot, as in L1 FOR ENG.")
        return stands_in


def latitude(**kwargs: Any) -> forms.FloatField:
    return forms.FloatField(min_value=-90, max_value=90, **kwargs)


def longitude(**kwargs: Any) -> forms.FloatField:
    return forms.FloatField(min_value=-180, max_value=180, **kwargs)


def really_at() -> forms.CharField:
    return forms.CharField(
        label="Happened at", max_length=40, required=False, help_text="If logged late: 14:32."
    )


class RowsField(forms.Field):
    """A list of JSON objects, each for a form of its own."""
