"""Fields for the short codes that dispatchers type."""

import re
from typing import TYPE_CHECKING, Any

from django import forms
from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.validators import ArrayMaxLengthValidator
from django.core.validators import RegexValidator
from django.db import models

from dispatch.rules.notation import normal_code

if TYPE_CHECKING:
    _CharField = models.CharField[str, str]
    _ArrayField = ArrayField[list[str], list[str]]
else:
    _CharField, _ArrayField = models.CharField, ArrayField

MOST_CODES = 500

one_word = RegexValidator(
    r"^[A-Z0-9][A-Z0-9_-]*\Z", "A code is one word of letters, digits and hyphens."
)


def split_codes(text: str) -> list[str]:
    return list(dict.fromkeys(re.findall(r"[^\s,;]+", normal_code(text))))


class CodeField(_CharField):
    """Stored in capitals, however it was typed."""

    default_validators = [one_word]

    def to_python(self, value: Any) -> Any:
        value = super().to_python(value)
        return normal_code(value) if value else value


class CodeListFormField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return " ".join(value) if isinstance(value, list) else value

    def to_python(self, value: Any) -> Any:
        return split_codes(super().to_python(self.prepare_value(value)) or "")

    def has_changed(self, initial: Any, data: Any) -> bool:
        return bool(self.to_python(initial) != self.to_python(data))


class CodeListField(_ArrayField):
    """Codes in order, typed with spaces between. One column, so the row's history shows them."""

    default_validators = [ArrayMaxLengthValidator(MOST_CODES)]

    def __init__(self, **kwargs: Any) -> None:
        kwargs.setdefault("base_field", CodeField(max_length=20))
        kwargs.setdefault("default", list)
        super().__init__(**kwargs)

    def to_python(self, value: Any) -> Any:
        return split_codes(value) if isinstance(value, str) else value

    def value_to_string(self, obj: models.Model) -> str:
        return " ".join(self.value_from_object(obj))

    def formfield(self, **kwargs: Any) -> Any:
        kwargs.setdefault("show_hidden_initial", False)
        return models.Field.formfield(self, form_class=CodeListFormField, **kwargs)
