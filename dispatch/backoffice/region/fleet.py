from typing import Any

from django.contrib import admin
from django.db.models import Prefetch
from django.http import HttpRequest

from dispatch.backoffice.base.base import AuditedAdmin, Rows
from dispatch.backoffice.plans.checks import CheckedAdmin
from dispatch.region.models import Capability, Staffing, Station, Unit
from dispatch.region.models.fleet import CHASE_STEPS


@admin.register(Station)
class StationAdmin(CheckedAdmin):
    fields = (
        *("code", "name", "address", "jurisdiction", "battalion", "latitude", "longitude"),
        *("crews", *CHASE_STEPS),
    )
    list_display = ("code", "name", "jurisdiction", "battalion", "housed")
    list_filter = ("jurisdiction", "battalion")
    search_fields = ("code", "name", "units__code")

    def get_queryset(self, request: HttpRequest) -> Rows:
        rows: Rows = super().get_queryset(request)
        return rows.prefetch_related(Prefetch("units", Unit.objects.filter(retired=False)))

    @admin.display(description="units")
    def housed(self, station: Station) -> str:
        return " ".join(unit.code for unit in station.units.all())


class CapabilityFilter(admin.SimpleListFilter):
    title = "capability"
    parameter_name = "capability"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return list(Capability.objects.values_list("code", "code"))

    def queryset(self, request: HttpRequest, queryset: Rows) -> Rows:
        return queryset.filter(capabilities__contains=[self.value()]) if self.value() else queryset


@admin.register(Unit)
class UnitAdmin(CheckedAdmin):
    list_display = ("code", "name", "able_to", "station", "station__jurisdiction")
    list_select_related = ("station__jurisdiction",)
    list_filter = ("station__jurisdiction", CapabilityFilter)
    search_fields = ("code", "name", "station__name", "capabilities", "tracker")

    @admin.display(description="capabilities", ordering="capabilities")
    def able_to(self, unit: Unit) -> str:
        return " ".join(unit.capabilities)


@admin.register(Staffing)
class StaffingAdmin(CheckedAdmin):
    fields = list_display = ("unit", "schedule", "staffed", "delay_seconds")
    list_select_related = ("unit", "schedule")
    list_filter = ("unit__station__jurisdiction", "schedule")
    search_fields = ("unit__code", "schedule__code")


@admin.register(Capability)
class CapabilityAdmin(AuditedAdmin):
    list_display = ("code", "name", "rank")
    search_fields = ("code", "name")
