"""The plan checks: on their page, and as warnings when a change is saved."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.html import format_html

from dispatch.audit.models import AuditedModel
from dispatch.backoffice.base.base import AuditedAdmin
from dispatch.backoffice.base.history import admin_url
from dispatch.backoffice.plans.pages import page
from dispatch.plans.checks import Check, findings

WARNINGS_SHOWN = 3
ADVICE = {
    Check.CYCLE: "Plans and timers are inherited in no sure order. Clear one of the parents.",
    Check.UNFILLABLE: "Every such call will show a shortfall. Ask for less, or add the units.",
    Check.NO_PLAN: "The dispatcher is offered no units. Add a plan, or retire the nature.",
    Check.TIE: (
        "The schedule with fewer hours is used, or else the plan that was added first. "
        "Change the hours or the groups so that only one applies."
    ),
    Check.RETIRED_UNIT: "It is never sent or notified. Name another, or restore it.",
    Check.SAME_AS_INHERITED: (
        "It will not follow a change to the plan above it. Delete it, unless that is the point."
    ),
}


def checks_page(request: HttpRequest) -> HttpResponse:
    found = findings()
    sections = [
        {
            "check": check,
            "advice": ADVICE[check],
            "findings": [(each, _url(each.row)) for each in found if each.check is check],
        }
        for check in Check
    ]
    return page(request, "checks", "Plan checks", sections=sections, count=len(found))


@contextmanager
def warnings(request: HttpRequest, row: AuditedModel | None = None) -> Iterator[None]:
    """Warn of what the enclosed change breaks anywhere, and of what is still wrong with `row`."""
    before = {(each.row, each.text) for each in findings()}
    yield
    found = [
        each
        for each in findings()
        if (each.row, each.text) not in before or (row and each.concerns(row))
    ]
    link = '<a class="text-link" href="{}">{}</a> {}'
    for each in found[:WARNINGS_SHOWN]:
        messages.warning(request, format_html(link, _url(each.row), each.row, each.text))
    if more := found[WARNINGS_SHOWN:]:
        url = reverse("admin:plans_checks")
        messages.warning(request, format_html(link, url, "Plan checks", f"has {len(more)} more."))


def _url(row: AuditedModel) -> str:
    return admin_url(row, "change", row.pk)


class CheckedAdmin(AuditedAdmin):
    """A table that the checks read. They never block a save: the fix may be the next edit."""

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        with warnings(request, obj):
            self.save_checked(request, obj, form, change)

    def save_checked(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        """Extend this to write other rows along with the form's."""
        super().save_model(request, obj, form, change)

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        with warnings(request):
            super().delete_model(request, obj)

    def response_action(self, request: HttpRequest, queryset: Any) -> Any:
        with warnings(request):
            return super().response_action(request, queryset)
