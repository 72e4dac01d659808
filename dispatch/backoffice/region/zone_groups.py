from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from unfold.widgets import UnfoldAdminTextareaWidget

from dispatch.backoffice.base.base import AuditedAdmin
from dispatch.region.models import ZoneGroup


@admin.register(ZoneGroup)
class ZoneGroupAdmin(AuditedAdmin):
    fields = ("code", "name", "jurisdiction", "zones")
    list_display = ("code", "name", "jurisdiction", "size")
    list_filter = ("jurisdiction",)
    search_fields = ("code", "name", "zones")

    @admin.display(description="zones")
    def size(self, group: ZoneGroup) -> int:
        return len(group.zones)

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if db_field.name == "zones":
            kwargs["widget"] = UnfoldAdminTextareaWidget({"rows": 6})
        return super().formfield_for_dbfield(db_field, request, **kwargs)
