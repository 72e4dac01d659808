"""OpenAPI for input that Django forms take. A view names its form as `form_class`."""

import inspect
from typing import Any

from django import forms
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter

from dispatch.api import idempotency
from dispatch.api.binding import kind_of
from dispatch.api.serializers import ERRORS, ErrorSerializer

_LIMITS = {"min_value": "minimum", "max_value": "maximum", "max_length": "maxLength"}


def describe_field(field: forms.Field) -> dict[str, Any]:
    schema = dict(kind_of(field).schema)
    if text := " ".join(
        f"{each}".rstrip(".") + "." for each in (field.label, field.help_text) if each
    ):
        schema["description"] = text
    if schema["type"] == "array":
        return schema
    for attribute, keyword in _LIMITS.items():
        if (limit := getattr(field, attribute, None)) is not None:
            schema[keyword] = limit
    # Choices that come from the database are not a list, and are left open.
    if isinstance(choices := getattr(field, "choices", None), list) and choices:
        schema["enum"] = [str(value) for value, _label in choices if value != ""]
    return schema


def describe_form(form: type[forms.Form]) -> dict[str, Any]:
    fields = form.base_fields
    required = [name for name, field in fields.items() if field.required and field.initial is None]
    return {
        "type": "object",
        "properties": {name: describe_field(field) for name, field in fields.items()},
        "additionalProperties": False,
        **({"required": required} if required else {}),
    }


class FormSchema(AutoSchema):
    @property
    def form(self) -> type[forms.Form] | None:
        return getattr(self.view, "form_class", None)

    def get_description(self) -> str:  # type: ignore[override]
        if self.method == "POST" and self.form and self.form.__doc__:
            return inspect.cleandoc(self.form.__doc__)
        return super().get_description()

    def get_request_serializer(self) -> Any:
        return {"application/json": describe_form(self.form)} if self.form else None

    def get_response_serializers(self) -> Any:
        status = getattr(self.view, "success_status", 200) if self.method == "POST" else 200
        return {status: super().get_response_serializers(), **ERRORS}

    def _is_list_view(self, serializer: Any = None) -> bool:
        listing = self.method == "GET" and hasattr(self.view, "list")
        return listing and not isinstance(serializer, ErrorSerializer)

    def get_override_parameters(self) -> list[Any]:
        if self.method == "POST":
            about = "A repeat with the same key has no further effect, and gets the same answer."
            return [OpenApiParameter(idempotency.HEADER, str, "header", description=about)]
        if self.form is None or hasattr(self.view, "post"):
            return []
        return [
            OpenApiParameter(name, describe_field(field), required=field.required)
            for name, field in self.form.base_fields.items()
        ]
