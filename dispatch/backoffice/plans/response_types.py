from typing import Any

from django.contrib import admin
from django.db.models import F, Func, OuterRef, Q, Subquery
from django.http import HttpRequest
from django.urls import URLPattern
from django.utils.html import format_html, format_html_join

from dispatch.backoffice.base.base import Rows, Section
from dispatch.backoffice.base.drafting import seeing_draft
from dispatch.backoffice.base.history import admin_url
from dispatch.backoffice.plans.pages import reading_route
from dispatch.backoffice.plans.requirements import RequirementsAdmin, names, read_back
from dispatch.backoffice.plans.trial import trial
from dispatch.plans.models import GreaterAlarm, Plan, ResponseType
from dispatch.plans.usage import plans_using


@admin.register(ResponseType)
class ResponseTypeAdmin(RequirementsAdmin):
    list_display = ("code", "jurisdiction", "name", "requirements", "plan_count")
    list_filter = ("jurisdiction",)
    search_fields = ("code", "name", "jurisdiction__code", "requirements")
    readonly_fields = ("used_by",)

    def get_queryset(self, request: HttpRequest) -> Rows:
        either = Q(response_type=OuterRef("pk")) | Q(als_response_type=OuterRef("pk"))
        plans = Plan.objects.filter(either, retired=False).order_by()
        count = plans.annotate(count=Func(F("pk"), function="COUNT")).values("count")
        rows: Rows = super().get_queryset(request).annotate(plan_count=Subquery(count))
        return rows

    def get_urls(self) -> list[URLPattern]:
        return [
            reading_route(self, "read-back/", seeing_draft(read_back), "plans_read_back"),
            reading_route(self, "names/", seeing_draft(names), "plans_names"),
            reading_route(self, "try/", seeing_draft(trial), "plans_trial"),
            *super().get_urls(),
        ]

    def sections(self, row: Any, editable: bool) -> list[Section]:
        reach: list[Section] = [("A change here reaches", {"fields": ["used_by"]})]
        return super().sections(row, editable) + (reach if row else [])

    @admin.display(description="plans", ordering="plan_count")
    def plan_count(self, response_type: Any) -> int:
        return int(response_type.plan_count)

    @admin.display(description="plans")
    def used_by(self, response_type: ResponseType) -> str:
        plans = plans_using(response_type).select_related("nature", "jurisdiction", "zone")
        links = format_html_join(
            ", ",
            '<a class="text-link" href="{}">{}</a>',
            ((admin_url(Plan, "change", plan.pk), plan) for plan in plans),
        )
        return format_html("{}: {}", len(plans), links) if plans else "None"


@admin.register(GreaterAlarm)
class GreaterAlarmAdmin(RequirementsAdmin):
    list_display = ("type_or_any", "jurisdiction", "level", "through_level", "requirements")
    list_filter = ("jurisdiction", "level")
    search_fields = ("alarm_type", "jurisdiction__code", "requirements")

    @admin.display(description="type", ordering="alarm_type")
    def type_or_any(self, alarm: GreaterAlarm) -> str:
        return alarm.alarm_type or "Any"
