"""Puts JSON through a Django form.

Form fields expect what a browser sends: they would turn a list into text, and "no" into true.
So each kind of field has a reader, which also says how OpenAPI describes it.
"""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import datetime
from typing import Any, NamedTuple, TypeVar

from django import forms
from django.core.exceptions import ValidationError

from dispatch.audit.fields import CodeListFormField
from dispatch.incidents.forms.fields import MOST_UNITS, RowsField, UnitsField
from dispatch.rules.errors import NotUnderstood

Form = TypeVar("Form", bound=forms.Form)

_YES = {"true", "yes", "on", "1"}
_NO = {"false", "no", "off", "0", ""}
# In a query string, an offset's unescaped plus sign arrives as a space.
_LOST_PLUS = re.compile(r"(T[\d:.]+) (?=\d\d:?\d\d$)")


def read_text(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise ValidationError("Expected text.")
    if "\x00" in (text := str(value)):
        raise ValidationError("Null characters are not allowed.")
    return text


def read_texts(value: object) -> list[str]:
    return [read_text(each) for each in (value if isinstance(value, list) else [value])]


def read_number(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise ValidationError("Expected a number.")
    return str(value)


def read_boolean(value: object) -> bool:
    word = str(value).strip().lower()
    if word not in _YES | _NO:
        raise ValidationError("Expected true or false.")
    return word in _YES


def read_time(value: object) -> datetime | None:
    """A time with no offset is refused: the server cannot know whose clock it was read from."""
    if value in (None, ""):
        return None
    if isinstance(value, str):
        with suppress(ValueError):
            moment = datetime.fromisoformat(_LOST_PLUS.sub(r"\1+", value.strip()))
            if moment.tzinfo and 1900 <= moment.year < 9999:
                return moment
    raise ValidationError("Expected a time with its offset, such as 2026-03-08T14:05:00-07:00.")


def read_rows(value: object) -> list[Any]:
    if not isinstance(value, list) or not all(isinstance(row, dict) for row in value):
        raise ValidationError("Expected a list of objects.")
    if len(value) > MOST_UNITS:
        raise ValidationError(f"Give {MOST_UNITS} at most.")
    return value


class Kind(NamedTuple):
    read: Callable[[object], object]
    schema: dict[str, Any]


_TEXT = Kind(read_text, {"type": "string"})
_TEXTS = Kind(read_texts, {"type": "array", "items": {"type": "string"}})
_NUMBER = Kind(read_number, {"type": "number"})
_KINDS: dict[type, Kind] = {
    UnitsField: _TEXTS,
    RowsField: Kind(read_rows, {"type": "array", "items": {"type": "object"}}),
    CodeListFormField: _TEXTS,
    forms.MultipleChoiceField: _TEXTS,
    forms.ModelMultipleChoiceField: _TEXTS,
    forms.BooleanField: Kind(read_boolean, {"type": "boolean"}),
    forms.DateTimeField: Kind(read_time, {"type": "string", "format": "date-time"}),
    forms.DecimalField: _NUMBER,
    forms.FloatField: _NUMBER,
    forms.IntegerField: Kind(read_number, {"type": "integer"}),
}


def kind_of(field: forms.Field) -> Kind:
    return next((_KINDS[base] for base in type(field).__mro__ if base in _KINDS), _TEXT)


def validated(form: Form, values: Mapping[str, object]) -> Form:
    """Bind a new form to these values and clean it, or raise what is wrong with them.

    A null is a field left out, and a field left out takes its `initial` value.
    """
    # A misspelt `units`, if ignored, would dispatch the recommendation in their place.
    if stray := next((name for name in values if name not in form.fields), None):
        expected = ", ".join(form.fields) or "no fields"
        raise NotUnderstood(f'There is no field "{stray[:40]}" here. Expected: {expected}.')
    data, mistyped = {}, {}
    for name, field in form.fields.items():
        if (value := values.get(name)) is not None:
            try:
                data[name] = kind_of(field).read(value)
            except ValidationError as error:
                mistyped[name] = error
        elif field.initial is not None:
            data[name] = form[name].initial
    if mistyped:
        raise ValidationError(mistyped)
    form.data, form.is_bound = data, True
    if not form.is_valid():
        raise ValidationError(dict(form.errors.as_data()))
    return form
