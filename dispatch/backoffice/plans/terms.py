from django.contrib import admin

from dispatch.backoffice.base.base import AuditedAdmin
from dispatch.plans.models import RadioTerm


@admin.register(RadioTerm)
class RadioTermAdmin(AuditedAdmin):
    list_display = ("term", "kind", "jurisdiction", "meaning")
    list_select_related = ("jurisdiction",)
    list_filter = ("kind", "jurisdiction")
    search_fields = ("term", "meaning")
