from typing import Any

from django.contrib import admin

from dispatch.backoffice.base.base import AuditedAdmin, Section
from dispatch.plans.models import StatusName, VoiceScript
from dispatch.rules.voice import PLACEHOLDERS


@admin.register(VoiceScript)
class VoiceScriptAdmin(AuditedAdmin):
    list_display = ("jurisdiction", "normal", "times", "secondary")
    list_select_related = ("jurisdiction",)
    search_fields = ("jurisdiction__code", "jurisdiction__name")

    def sections(self, row: Any, editable: bool) -> list[Section]:
        [(title, options)] = super().sections(row, editable)
        known = ", ".join(f"{{{name}}}" for name in PLACEHOLDERS)
        return [(title, options | {"description": f"A blank inherits. Placeholders: {known}."})]


@admin.register(StatusName)
class StatusNameAdmin(AuditedAdmin):
    list_display = ("name", "status", "jurisdiction")
    list_select_related = ("jurisdiction",)
    list_filter = ("jurisdiction",)
    search_fields = ("name", "status")
