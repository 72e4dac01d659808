from django.contrib import admin

from dispatch.backoffice.base.base import AuditedAdmin
from dispatch.plans.models import NerisTime


@admin.register(NerisTime)
class NerisTimeAdmin(AuditedAdmin):
    list_display = ("field", "jurisdiction", "filled_from")
    list_select_related = ("jurisdiction",)
    list_filter = ("jurisdiction",)
    search_fields = ("field", "sources")

    @admin.display(description="Sources")
    def filled_from(self, row: NerisTime) -> str:
        return " ".join(row.sources) or "Not sent"
