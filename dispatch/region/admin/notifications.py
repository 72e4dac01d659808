from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from dispatch.audit.admin.base import AuditedAdmin
from dispatch.audit.admin.site import administers
from dispatch.region.models import CoverageMinimum, Recipient


@admin.register(Recipient)
class RecipientAdmin(AuditedAdmin):
    list_display = ("name", "role", "jurisdiction", "battalion", "email", "has_webhook")
    list_filter = ("role", "jurisdiction")
    search_fields = ("name", "email")

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        # A webhook's address is often its secret.
        return administers(request)

    @admin.display(boolean=True, description="webhook")
    def has_webhook(self, recipient: Recipient) -> bool:
        return bool(recipient.webhook)


@admin.register(CoverageMinimum)
class CoverageMinimumAdmin(AuditedAdmin):
    list_display = ("jurisdiction", "capability", "minimum")
    list_filter = ("jurisdiction",)
    search_fields = ("jurisdiction__code", "jurisdiction__name", "capability__code")
