from typing import Any

from django.contrib import admin
from django.utils.html import format_html

from dispatch.backoffice.base.base import AuditedAdmin
from dispatch.backoffice.base.history import admin_url
from dispatch.plans.models import Checklist, ChecklistItem


@admin.register(Checklist)
class ChecklistAdmin(AuditedAdmin):
    list_display = ("code", "name", "jurisdiction", "status", "first_alarm", "school", "its_items")
    list_select_related = ("jurisdiction",)
    list_filter = ("jurisdiction",)
    search_fields = ("code", "name")

    @admin.display(description="items")
    def its_items(self, checklist: Any) -> str:
        link = '<a class="text-link" href="{}?checklist__id__exact={}">Items</a>'
        return format_html(link, admin_url(ChecklistItem, "changelist"), checklist.pk)


@admin.register(ChecklistItem)
class ChecklistItemAdmin(AuditedAdmin):
    list_display = ("text", "checklist", "position", "code", "action", "argument")
    list_select_related = ("checklist",)
    list_filter = ("checklist", "action")
    search_fields = ("code", "text")
