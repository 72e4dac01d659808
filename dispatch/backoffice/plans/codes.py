from typing import Any

from django.contrib import admin
from django.db.models import Count, Q
from django.http import HttpRequest
from django.utils.html import format_html

from dispatch.backoffice.base.base import AuditedAdmin, Rows
from dispatch.backoffice.base.history import admin_url
from dispatch.backoffice.plans.checks import CheckedAdmin
from dispatch.plans.models import IncidentStatus, Milestone, Nature, Plan


@admin.register(Nature)
class NatureAdmin(CheckedAdmin):
    list_display = (
        "code",
        "description",
        "category",
        "priority",
        "response_code",
        "flags",
        "planned",
    )
    list_filter = ("category", "priority", "response_code", "aoi", "immediate", "stage")
    search_fields = ("code", "description")
    ordering = ("code",)

    def get_queryset(self, request: HttpRequest) -> Rows:
        rows: Rows = (
            super()
            .get_queryset(request)
            .annotate(plan_count=Count("plans", filter=Q(plans__retired=False)))
        )
        return rows

    def flags(self, nature: Nature) -> str:
        flags = {"AOI": nature.aoi, "immediate": nature.immediate, "stage": nature.stage}
        return ", ".join(name for name, is_set in flags.items() if is_set)

    @admin.display(description="plans", ordering="plan_count")
    def planned(self, nature: Any) -> str:
        url = admin_url(Plan, "changelist" if nature.plan_count else "add")
        text = nature.plan_count or "none: add one"
        return format_html('<a class="text-link" href="{}?nature={}">{}</a>', url, nature.pk, text)


class LocalTermAdmin(AuditedAdmin):
    list_select_related = ("jurisdiction",)
    list_filter = ("jurisdiction",)
    search_fields = ("code", "name")

    @admin.display(description="jurisdiction", ordering="jurisdiction")
    def applies_to(self, term: IncidentStatus | Milestone) -> str:
        return str(term.jurisdiction or "Whole region")


@admin.register(IncidentStatus)
class IncidentStatusAdmin(LocalTermAdmin):
    list_display = ("code", "name", "applies_to", "starts_elapsed", "usual_for")


@admin.register(Milestone)
class MilestoneAdmin(LocalTermAdmin):
    list_display = ("code", "name", "applies_to", "effect", "command_only", "usual_for")
