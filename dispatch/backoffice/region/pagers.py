from django.contrib import admin

from dispatch.backoffice.base.base import AuditedAdmin
from dispatch.region.models import Pager


@admin.register(Pager)
class PagerAdmin(AuditedAdmin):
    list_display = ("name", "jurisdiction", "goes_to", "hears_of", "personal")
    list_select_related = ("jurisdiction",)
    list_filter = ("jurisdiction", "personal")
    search_fields = ("name",)
    fieldsets = (
        (None, {"fields": ("name", "jurisdiction", "url", "signing_key")}),
        ("What it hears of", {"fields": ("units", "stations", "natures", "alarm_from")}),
        ("What it says", {"fields": ("personal", "wording")}),
    )

    @admin.display
    def goes_to(self, pager: Pager) -> str:
        return Pager._meta.get_field("url").value_to_string(pager)

    @admin.display
    def hears_of(self, pager: Pager) -> str:
        who = [*pager.units, *(f"station {code}" for code in pager.stations)]
        parts = [", ".join(who) or "every unit", ", ".join(pager.natures)]
        parts.append(f"from alarm {pager.alarm_from}" if pager.alarm_from else "")
        return "; ".join(filter(None, parts))
