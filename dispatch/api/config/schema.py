from typing import Any

from drf_spectacular.utils import OpenApiParameter

from dispatch.api.config.forms import WriteForm
from dispatch.api.config.serializers import StaleSerializer
from dispatch.api.schema import FormSchema, describe_field, describe_form
from dispatch.api.serializers import ERRORS
from dispatch.drafts.access import draftable

_CHANGING = ("PUT", "PATCH", "DELETE")


class ResourceSchema(FormSchema):
    view: Any

    def get_tags(self) -> list[str]:
        return [f"config: {self.view.resource.model._meta.verbose_name_plural}"]

    def get_request_serializer(self) -> Any:
        resource = self.view.resource
        body = describe_form(resource.form)
        for name, described in body["properties"].items():
            if not resource.form.base_fields[name].required:
                described["nullable"] = True
                if "enum" in described:
                    described["enum"] += ["", None]
        if self.method != "POST":
            body.pop("required", None)
            body["properties"] |= {name: {"description": "Ignored."} for name in resource.read_only}
        return {"application/json": body}

    def get_response_serializers(self) -> Any:
        if self.method not in _CHANGING:
            return super().get_response_serializers()
        done = {204: None} if self.method == "DELETE" else {200: self.view.resource.serializer}
        return {**done, 409: StaleSerializer, **ERRORS}

    def get_override_parameters(self) -> list[Any]:
        about = "A draft's `id`. The rows are as it leaves them, and a write goes into it."
        drafted = draftable(self.view.resource.model) and not self.path.endswith("history/")
        draft = [OpenApiParameter("draft", int, description=about)] if drafted else []
        if self.method not in _CHANGING:
            return [*super().get_override_parameters(), *draft]
        about = "The `ETag` that was read. It does what `version` does."
        queried = WriteForm.base_fields if self.method == "DELETE" else {}
        return [
            OpenApiParameter("If-Match", str, "header", description=about),
            *(OpenApiParameter(name, describe_field(field)) for name, field in queried.items()),
            *draft,
        ]
