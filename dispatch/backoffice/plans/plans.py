from collections.abc import Sequence
from typing import Any

from django.contrib import admin
from django.core.exceptions import ValidationError
from django.http import HttpRequest
from django.urls import URLPattern
from django.utils.http import urlencode

from dispatch.audit.changes import AuditEntry, HistoryRow
from dispatch.backoffice.base.history import admin_url
from dispatch.backoffice.plans.checks import checks_page
from dispatch.backoffice.plans.matrix import RETURN_TO, back_to_matrix, matrix_page
from dispatch.backoffice.plans.pages import reading_route
from dispatch.backoffice.plans.plan_form import PlanForm
from dispatch.backoffice.plans.plan_history import missed_records, plan_records, with_requirements
from dispatch.backoffice.plans.requirements import RequirementsAdmin, spelled_out
from dispatch.backoffice.site import editor
from dispatch.plans.lookup import plans_of
from dispatch.plans.matrix import lineage_keys
from dispatch.plans.models import Plan
from dispatch.plans.own_type import own_response_type
from dispatch.plans.ranking import Circumstances
from dispatch.region.ground import ground


@admin.register(Plan)
class PlanAdmin(RequirementsAdmin):
    form = PlanForm
    change_form_outer_before_template = "admin/plan_override.html"
    fieldsets = (
        (None, {"fields": ("nature", "jurisdiction", "zone", "zone_group", "mode", "schedule")}),
        ("What it sends", {"fields": ("response_type", "requirements", "als_response_type")}),
    )
    list_display = ("plan", "description", "type_code", "notation", "as_als")
    list_select_related = (
        "nature",
        "jurisdiction",
        "zone",
        "zone_group",
        "mode",
        "schedule",
        "response_type",
        "als_response_type",
    )
    list_filter = ("jurisdiction", "zone", "zone_group", "mode", "schedule", "nature__category")
    search_fields = (
        "nature__code",
        "nature__description",
        "jurisdiction__code",
        "jurisdiction__name",
        "zone__name",
        "zone_group__code",
        "zone_group__name",
        "response_type__code",
        "response_type__requirements",
    )
    search_help_text = "Search, such as: HOUSE PHX"

    @admin.display(ordering="nature__code")
    def plan(self, plan: Plan) -> str:
        return str(plan)

    @admin.display(description="nature", ordering="nature__description")
    def description(self, plan: Plan) -> str:
        return plan.nature.description

    @admin.display(description="response type", ordering="response_type__code")
    def type_code(self, plan: Plan) -> str:
        return plan.response_type.code

    @admin.display(description="requirements")
    def notation(self, plan: Plan) -> str:
        return plan.response_type.requirements or "No suggestion"

    @admin.display(description="when sent as ALS")
    def as_als(self, plan: Plan) -> str:
        return plan.als_response_type.code if plan.als_response_type else ""

    @admin.display(description="requirements")
    def sends(self, row: Any) -> str:
        return spelled_out(row.response_type.requirements)

    def get_urls(self) -> list[URLPattern]:
        return [
            reading_route(self, "matrix/", matrix_page, "plans_matrix"),
            reading_route(self, "checks/", checks_page, "plans_checks"),
            *super().get_urls(),
        ]

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        if RETURN_TO in request.GET:
            return back_to_matrix(request)
        return super().changelist_view(request, extra_context)

    def save_checked(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        if form.own_requirements is not None:
            obj.response_type = own_response_type(
                obj.nature,
                obj.jurisdiction,
                obj.area,
                form.own_requirements,
                obj.mode,
                obj.schedule,
            )
        super().save_checked(request, obj, form, change)

    def history_records(self, key: int) -> list[HistoryRow]:
        return plan_records(key)

    def missed_since(self, row: Any, seen: Sequence[int]) -> list[HistoryRow]:
        return missed_records(row, seen)

    def describe(self, records: list[HistoryRow]) -> list[AuditEntry]:
        return with_requirements(super().describe(records))

    def render_change_form(self, request: HttpRequest, context: Any, **kwargs: Any) -> Any:
        plan = kwargs["obj"]
        elsewhere = plan and not self.has_change_permission(request, plan)
        if elsewhere and self.has_add_permission(request):
            context["override_url"] = _override_url(plan, editor(request).jurisdiction_id)
        if plan is None:
            context["inherited"] = _inherited(context["adminform"].form)
        return super().render_change_form(request, context, **kwargs)


def _inherited(form: PlanForm) -> Plan | None:
    """The plan that a new one would override, for a form opened from a cell or a link."""
    try:
        nature, where = (
            form.fields[name].clean(form.initial.get(name)) for name in ("nature", "jurisdiction")
        )
        mode, zone, group, schedule = (
            form.fields[name].clean(form.initial.get(name))
            for name in ("mode", "zone", "zone_group", "schedule")
        )
    except ValidationError:
        return None
    zones = ground().zones_for(where, None, zone) if zone else []
    minute = schedule.hours.openings[0] if schedule else None
    groups = [group.pk] if group else []
    case = Circumstances(lineage_keys(where), zones, mode and mode.pk, minute, groups)
    found = case.response(plans_of(nature.pk))
    return found.plan if found else None


def _override_url(plan: Plan, jurisdiction: int | None) -> str:
    """Where a planner changes this nature's response in their own jurisdiction."""
    own = plan.nature.plans.filter(
        jurisdiction=jurisdiction,
        zone=None,
        zone_group=None,
        mode=plan.mode,
        schedule=plan.schedule,
    ).first()
    if own:
        return admin_url(Plan, "change", own.pk)
    start = {"nature": plan.nature_id, "response_type": plan.response_type_id}
    if plan.mode_id:
        start["mode"] = plan.mode_id
    if plan.schedule_id:
        start["schedule"] = plan.schedule_id
    return f"{admin_url(Plan, 'add')}?{urlencode(start)}"
