"""The requirements field: completed and read back in plain words as it is typed."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest, JsonResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse_lazy
from django.utils.html import format_html, format_html_join
from unfold.widgets import UnfoldAdminTextareaWidget

from dispatch.backoffice.base.base import AuditedAdmin, Section
from dispatch.backoffice.base.history import admin_url, key_in
from dispatch.backoffice.plans.checks import CheckedAdmin
from dispatch.backoffice.plans.trial import trial_panel
from dispatch.plans.checks_fleet import ConfiguredUnits
from dispatch.plans.fields import RequirementsField
from dispatch.plans.models import ResponseType
from dispatch.plans.usage import plans_using
from dispatch.plans.vocabulary import Vocabulary
from dispatch.region.models import Capability, Unit
from dispatch.rules import notation
from dispatch.rules.errors import NotUnderstood

NO_SUGGESTION = "No units are suggested: the dispatcher picks them."


class RequirementsWidget(UnfoldAdminTextareaWidget):  # type: ignore[misc]
    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        defaults = {
            "rows": 2,
            "spellcheck": "false",
            "data-read-back": reverse_lazy("admin:plans_read_back"),
            "data-names": reverse_lazy("admin:plans_names"),
        }
        super().__init__(defaults | (attrs or {}))

    class Media:
        js = ("admin-extra/requirements.js", "admin-extra/completion.js")


def in_words(items: tuple[notation.Item, ...], vocabulary: Vocabulary) -> list[str]:
    lines: list[str] = []
    for secondary, heading in [(False, "Sends"), (True, "Including, or adding if need be,")]:
        if words := [vocabulary.describe(item) for item in items if item.secondary == secondary]:
            joiner = ". Also " if any("," in each for each in words) else ", "
            lines.append(f"{heading if lines else 'Sends'} {joiner.join(words)}.")
    return lines or [NO_SUGGESTION]


def spelled_out(requirements: str) -> str:
    lines = in_words(notation.read(requirements), Vocabulary.load())
    words = format_html_join("", "<p>{}</p>", ([line] for line in lines))
    return format_html('<code>{}</code><div class="read-back">{}</div>', requirements, words)


def sharing(response_type: ResponseType) -> dict[str, str]:
    """A link to a response type that says how far an edit of it would reach."""
    count = plans_using(response_type).count()
    return {
        "url": admin_url(ResponseType, "change", response_type.pk),
        "text": f"Open {response_type}, used by {count} plan{'' if count == 1 else 's'}",
    }


def read_back(request: HttpRequest) -> JsonResponse:
    """Typed `text` in words or its fault; or, for a `response_type`, what that sends."""
    if "response_type" in request.GET:
        chosen = get_object_or_404(ResponseType, pk=key_in(request.GET["response_type"]))
        return JsonResponse({"requirements": chosen.requirements, "link": sharing(chosen)})
    vocabulary = Vocabulary.load()
    try:
        items = vocabulary.parse(request.GET.get("text", ""))
    except NotUnderstood as refusal:
        return JsonResponse({"error": str(refusal)})
    lacking = ConfiguredUnits.load().lacks(items)
    warning = lacking and f"With every unit free, the fleet is short of {lacking}."
    return JsonResponse({"words": in_words(items, vocabulary), "warning": warning})


def names(request: HttpRequest) -> JsonResponse:
    """What the field completes: capabilities, then call signs. Nothing retired is offered."""
    capabilities = Capability.objects.filter(retired=False).values("code", "name")
    units = Unit.objects.filter(retired=False, station__retired=False).values("code", "name")
    return JsonResponse({"names": [*capabilities, *units]})


class RequirementsAdmin(CheckedAdmin):
    """For a table whose form has a `requirements` field."""

    formfield_overrides = {
        **AuditedAdmin.formfield_overrides,
        RequirementsField: {"widget": RequirementsWidget},
    }

    class Media:
        js = ("admin-extra/trial.js", "admin-extra/way-back.js")
        css = {"all": ("admin-extra/plans.css",)}

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return [*super().get_readonly_fields(request, obj), "try_it"]

    def sections(self, row: Any, editable: bool) -> list[Section]:
        sections = [*super().sections(row, editable), ("Try it here", {"fields": ["try_it"]})]
        if editable:
            return sections
        return [
            (title, {"fields": ["sends" if f == "requirements" else f for f in options["fields"]]})
            for title, options in sections
        ]

    @admin.display(description="requirements")
    def sends(self, row: Any) -> str:
        return spelled_out(row.requirements)

    @admin.display(description="place")
    def try_it(self, row: Any) -> str:
        return trial_panel(row)
