from django.contrib import admin

from dispatch.backoffice.base.base import AuditedAdmin
from dispatch.region.models import NerisConnection


@admin.register(NerisConnection)
class NerisConnectionAdmin(AuditedAdmin):
    fields = (
        *("jurisdiction", "department_id", "address", "client_id", "client_secret"),
        *("county", "state"),
    )
    list_display = ("department_id", "jurisdiction", "address", "on_since")
    list_select_related = ("jurisdiction",)
    search_fields = ("department_id", "jurisdiction__code", "jurisdiction__name")
