from django.contrib import admin
from django.utils import timezone
from django.utils.html import format_html, format_html_join

from dispatch.backoffice.base.base import AuditedAdmin
from dispatch.backoffice.base.history import admin_url
from dispatch.plans.models import Mode, ModeSwitch, Plan

SWITCHES_SHOWN = 20


@admin.register(Mode)
class ModeAdmin(AuditedAdmin):
    list_display = ("code", "name", "its_plans")
    search_fields = ("code", "name")
    readonly_fields = ("its_plans", "switches")

    @admin.display(description="plans")
    def its_plans(self, mode: Mode) -> str:
        if mode.pk is None:
            return "Save the mode, then add response plans that name it."
        url = f"{admin_url(Plan, 'changelist')}?mode__id__exact={mode.pk}"
        return format_html('<a class="text-link" href="{}">The plans of this mode</a>', url)

    @admin.display(description="latest switches")
    def switches(self, mode: Mode) -> str:
        used_in = ModeSwitch.objects.filter(mode=mode.pk or 0).values("jurisdiction")
        rows = ModeSwitch.objects.filter(jurisdiction__in=used_in).order_by("-id")
        lines = [
            (f"{timezone.localtime(row.at):%Y-%m-%d %H:%M %Z}", row, row.actor, row.reason)
            for row in rows.select_related("jurisdiction", "mode")[:SWITCHES_SHOWN]
        ]
        return format_html_join("", "<p>{} {}, by {}. {}</p>", lines) or "Never used."
