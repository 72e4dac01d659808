from django.contrib import admin

from dispatch.backoffice.base.base import AuditedAdmin
from dispatch.region.models import CoverageMinimum, Recipient


@admin.register(Recipient)
class RecipientAdmin(AuditedAdmin):
    list_display = ("name", "role", "jurisdiction", "battalion", "email", "has_webhook")
    list_filter = ("role", "jurisdiction")
    search_fields = ("name", "email")

    @admin.display(boolean=True, description="webhook")
    def has_webhook(self, recipient: Recipient) -> bool:
        return bool(recipient.webhook)


@admin.register(CoverageMinimum)
class CoverageMinimumAdmin(AuditedAdmin):
    list_display = ("jurisdiction", "capability", "minimum")
    list_filter = ("jurisdiction",)
    search_fields = ("jurisdiction__code", "jurisdiction__name", "capability__code")
